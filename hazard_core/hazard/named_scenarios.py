"""Earthquakes by name: those that the prefectures plan for, six of history, a model's faults."""

import re
import unicodedata
from dataclasses import replace
from functools import cache, lru_cache

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined, translate
from hazard_core.hazard.calibration import corrections
from hazard_core.hazard.scenario import CUSTOM, Scenario, placed_scenario, with_one_way
from hazard_core.sources.faults import FaultSource, Rupture
from hazard_core.sources.magnitudes import Characteristic
from hazard_core.sources.model import SourceModel
from hazard_core.sources.model_files import DEFAULT_MODEL, built_in_model
from hazard_core.sources.planes import Plane

TOKYO_FOUR = ("south-central", "tama-east", "taisho", "tachikawa")
# By prefecture, the one that matters most to it first.
_PLANNED_FOR = {
    11: ("south-central", "tachikawa", "chiba-northwest", "taisho"),
    12: ("chiba-northwest", "south-central", "taisho"),
    13: TOKYO_FOUR,
    14: ("taisho", "south-central", "tama-east"),
}
_MAX_LISTED = 12
_OTHER_NAMES = {
    "south-central": ("toshin nanbu",),
    "tama-east": ("tama tobu",),
    "taisho": ("関東大震災", "大正型関東", "great kanto"),
    "chiba-northwest": ("chiba hokuseibu", "northwest chiba"),
    "1944": ("Nankai Trough: as in 1944 and 1946", "南海トラフ：1944年・1946年と同じ範囲"),
}


def fault_scenario(source: FaultSource, way_number: int) -> Scenario:
    """One of `ways_to_break`, whole and at its largest magnitude."""
    way, title = source.ways_to_break[way_number], from_data(source.name)
    largest = Characteristic(magnitude=round(float(way.magnitudes.bins()[0].max()), 3))
    alone = way.model_copy(update={"magnitudes": largest, "weight": 1.0})
    if len(source.alternatives) > 1 or way.name:
        title = T("{source}: {way}", source=title, way=from_data(way.name or str(way_number + 1)))
    return Scenario(title, with_one_way(source, alone), str(title))


def _fault_scenarios(model: SourceModel) -> dict[str, Scenario]:
    """Each way in which a fault breaks at once."""
    found = (
        fault_scenario(source, number)
        for source in model.sources
        if isinstance(source, FaultSource)
        for number, way in enumerate(source.ways_to_break)
        if not way.followed_by
    )
    return {each.key: each for each in found}


def _of_one_plane(title: str, plane: Plane, magnitude_mw: float, **traits: str) -> Scenario:
    source = FaultSource(
        kind="fault",
        name=title,
        family="scenario",
        magnitudes=Characteristic(magnitude=magnitude_mw),
        planes=(plane,),
        occurrence={"kind": "poisson", "rate_per_year": 0},
        **traits,
    )
    return Scenario(title, source)


def _in_the_slab(title: str, lon: float, lat: float, top_km: float) -> Scenario:
    """The national model's M 7.3 plane in the Philippine Sea plate. Its place is an estimate."""
    plane = Plane(lon=lon, lat=lat, strike=0, dip=90, length_km=28.1, width_km=32.1, top_km=top_km)
    return _of_one_plane(title, plane, 7.3, tectonic="slab", plate="philippine-sea")


def _of_the_sequence(title: str, number: int) -> Scenario:
    (source,) = (s for s in built_in_model(DEFAULT_MODEL).sources if s.name == "Nankai Trough")
    assert isinstance(source, FaultSource)
    event = source.alternatives[1].events[number]
    alone = Rupture(magnitudes=event.magnitudes, planes=event.planes)
    return Scenario(title, with_one_way(source, alone))


def _tohoku(title: str) -> Scenario:
    """The plane is `national`'s. The default model has no such source: it is centuries away."""
    plane = Plane(
        lon=143.78, lat=39.96, strike=199.8, dip=23.5, length_km=511.9, width_km=124.2, top_km=0
    )
    return _of_one_plane(
        title, plane, 9.0, tectonic="interface", plate="pacific", distance="equivalent"
    )


@cache
def _built_in() -> dict[str, Scenario]:
    faults = _fault_scenarios(built_in_model(DEFAULT_MODEL))
    sagami = {name[-9:]: each.source for name, each in faults.items()}
    tachikawa = faults["Tachikawa fault"].source
    assert isinstance(tachikawa, FaultSource)
    as_tokyo_has_it = {"magnitudes": Characteristic(magnitude=7.4)}
    way = tachikawa.alternatives[0].model_copy(update=as_tokyo_has_it)
    scenarios = {
        "south-central": _in_the_slab(T("Under south-central Tokyo"), 139.73, 35.45, 30),
        "tama-east": _in_the_slab(T("Under eastern Tama"), 139.50, 35.55, 35),
        "taisho": Scenario(T("Taisho Kanto earthquake"), sagami["1923 type"]),
        "tachikawa": Scenario(T("Tachikawa fault zone"), with_one_way(tachikawa, way)),
        "chiba-northwest": _in_the_slab(T("Under north-west Chiba"), 140.04, 35.534, 34),
        # Stein et al. (2006): Mw 7.3, near Chiba, on top of the Pacific plate.
        "1855": placed_scenario(
            T("1855 Ansei-Edo type, placed near Chiba"), 139.95, 35.65, 70, 7.3, "interface"
        ),
        "1923": Scenario(T("1923 Taisho type"), sagami["1923 type"]),
        "1703": Scenario(T("1703 Genroku type"), sagami["1703 type"]),
        "1944": _of_the_sequence(T("1944 Tonankai type"), 0),
        "1946": _of_the_sequence(T("1946 Nankai type"), 1),
        "2011": _tohoku(T("2011 Tohoku type")),
    }
    return {
        key: replace(each, key=key, correction=corrections().get(key))
        for key, each in scenarios.items()
    }


@lru_cache(maxsize=16)
def named_scenarios(model: SourceModel | None) -> dict[str, Scenario]:
    return _built_in() | (_fault_scenarios(model) if model else {})


@lru_cache(maxsize=16)
def distinct_scenarios(model: SourceModel | None) -> dict[str, Scenario]:
    """Without those that break the same planes as an earlier one."""
    found: dict[object, Scenario] = {}
    for each in named_scenarios(model).values():
        events = each.source.events if isinstance(each.source, FaultSource) else ()
        found.setdefault(tuple(p for event in events for p in event.planes) or each.key, each)
    return {each.key: each for each in found.values()}


def planned_scenarios(prefecture: int) -> tuple[str, ...]:
    """The keys of those that its government has estimated."""
    return _PLANNED_FOR.get(prefecture, ())


def _folded(text: str) -> str:
    """Without case, width, accents, spaces and punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", re.sub(r"[^\w\u3099\u309a]|_", "", letters))


def _names(scenario: Scenario) -> set[str]:
    titles = (translate(scenario.title, language) for language in ("en", "ja"))
    return set(map(_folded, (scenario.key, *titles, *_OTHER_NAMES.get(scenario.key, ()))))


def _choices(scenarios: list[Scenario]) -> str:
    names = [
        each.key if each.key == each.title else f"{each.key} ({translate(each.title, 'ja')})"
        for each in scenarios[:_MAX_LISTED]
    ]
    return joined([*names, "…"] if len(scenarios) > _MAX_LISTED else names, T(", "))


def find_scenario(model: SourceModel | None, name: str) -> Scenario:
    """By its key or title, in either language and any case, whole or in part.

    Where a part fits several, Tokyo's four go first, and then the historical ones.
    """
    scenarios = named_scenarios(model)
    if name in scenarios:
        return scenarios[name]
    wanted = _folded(name)
    stem = re.sub("(地震|earthquake)$", "", wanted) or wanted
    whole = [each for each in scenarios.values() if {wanted, stem} & _names(each)]
    in_part = [s for s in scenarios.values() if stem and any(stem in each for each in _names(s))]
    found = whole or in_part
    for keys in (TOKYO_FOUR, _built_in(), scenarios):
        if len(preferred := [each for each in found if each.key in keys]) == 1:
            return preferred[0]
        if preferred:
            raise InputError(
                "scenario: {name!r} could be any of {choices}.",
                name=name[:60],
                choices=_choices(found),
            )
    raise InputError(
        "scenario: there is no earthquake {name!r}. Choose {choices}, {custom} or the name of one "
        "of the model's faults.",
        name=name[:60],
        choices=_choices(list(_built_in().values())),
        custom=CUSTOM,
    )
