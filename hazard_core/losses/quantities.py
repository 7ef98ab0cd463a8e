"""The one table of what is lost. Settings, commands, routes, tables, maps and exports follow it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.losses import casualties, damage, fire, liquefaction, money, needs, outages
from hazard_core.losses.impact import Impact

Formula = Callable[[Impact], FloatArray]
Topic = Literal["damage", "outages", "needs"]
TOPICS: dict[Topic, str] = {
    "damage": T("Damage and casualties"),
    "outages": T("Outages"),
    "needs": T("Evacuees and stocks"),
}


@dataclass(frozen=True)
class MapLayer:
    """A count is mapped per hectare, and a share as it is."""

    key: str
    label: str
    breaks: tuple[float, ...]


@dataclass(frozen=True)
class Quantity:
    """It has a `formula`, or is the sum of its `parts`."""

    key: str
    label: str
    unit: str
    formula: Formula | None = None
    parts: tuple[str, ...] = ()
    share_of: str = ""  # a field of `Assets`: it then does not add up, but is averaged over that
    is_of_deaths: bool = False  # rounded in files, never under 10, and never for one block
    column: str = ""  # its heading in a table of municipalities, if it is one of the main ones
    has_curve: bool = False  # the chance of each size in a window can be asked for
    layer: MapLayer | None = None
    topic: Topic = "damage"
    is_by_district: bool = False  # it says nothing of one block

    @property
    def adds_up(self) -> bool:
        """Otherwise it is a share; or it is in days, and the longest counts."""
        return not self.share_of and self.unit != "days"

    @property
    def errs_like(self) -> str:
        """Quantities of one kind share a factor of error, since few of them have been counted."""
        if self.topic != "damage":
            return self.topic
        if self.unit == "people":
            return "deaths" if self.is_of_deaths else "injured"
        return "fire" if self.formula in (fire.ignitions, fire.burned) else "buildings"

    @property
    def is_in_windows(self) -> bool:
        """A mean over decades of the other topics would size nothing."""
        return self.adds_up and (self.topic == "damage" or self.has_curve)


def _outage(key: str, label: str, formula: Formula, layer: MapLayer | None = None) -> Quantity:
    return Quantity(
        key, label, "share", formula, share_of="residents", layer=layer, topic="outages"
    )


def _days(key: str, label: str, formula: Formula) -> Quantity:
    return Quantity(key, label, "days", formula, topic="outages", is_by_district=True)


def _need(key: str, label: str, unit: str, formula: Formula) -> Quantity:
    return Quantity(key, label, unit, formula, topic="needs")


_BUILDINGS_PER_HA, _OUTAGE_SHARES = (0.1, 0.5, 2, 5), (0.05, 0.1, 0.25, 0.5)
_TABLE = (
    Quantity(
        "collapsed",
        T("Buildings collapsed"),
        "buildings",
        damage.collapsed,
        column=T("Collapsed"),
        has_curve=True,
        layer=MapLayer("collapsed", T("Collapsed per hectare"), _BUILDINGS_PER_HA),
    ),
    Quantity(
        "burned",
        T("Buildings burned, not collapsed"),
        "buildings",
        fire.burned,
        column=T("Burned"),
        layer=MapLayer("burned", T("Burned per hectare"), _BUILDINGS_PER_HA),
    ),
    Quantity(
        "destroyed",
        T("Collapsed or burned"),
        "buildings",
        parts=("collapsed", "burned"),
        has_curve=True,
        layer=MapLayer("destroyed", T("Collapsed or burned per hectare"), (0.5, 2, 5, 10)),
    ),
    Quantity("half_collapsed", T("Buildings half-collapsed"), "buildings", fire.half_collapsed),
    Quantity(
        "deaths",
        T("Deaths"),
        "people",
        parts=("deaths_by_collapse", "deaths_by_fire", "deaths_by_slopes"),
        is_of_deaths=True,
        column=T("Deaths"),
        has_curve=True,
    ),
    Quantity(
        "deaths_by_collapse",
        T("Deaths by collapse"),
        "people",
        casualties.deaths_by_collapse,
        is_of_deaths=True,
    ),
    Quantity(
        "deaths_by_fire",
        T("Deaths by fire"),
        "people",
        casualties.deaths_by_fire,
        is_of_deaths=True,
    ),
    Quantity("injured", T("Injured"), "people", casualties.injured, column=T("Injured")),
    Quantity(
        "evacuees",
        T("Evacuees at the peak"),
        "people",
        needs.evacuees,
        column=T("Evacuees"),
        has_curve=True,
        layer=MapLayer("evacuees", T("Evacuees per hectare"), (1, 5, 20, 50)),
        topic="needs",
    ),
    Quantity("debris_t", T("Debris (t)"), "t", money.debris_t),
    Quantity(
        "liquefied_share",
        T("Share of the ground that liquefies"),
        "share",
        liquefaction.liquefied_share,
        share_of="area_ha",
        layer=MapLayer(
            "liquefaction", T("Share of the ground that liquefies"), (0.001, 0.01, 0.05, 0.2)
        ),
    ),
    Quantity(
        "collapsed_by_liquefaction",
        T("Of the collapsed, by liquefaction"),
        "buildings",
        damage.collapsed_by_liquefaction,
    ),
    Quantity("ignitions", T("Fires that break out"), "fires", fire.ignitions),
    Quantity("seriously_injured", T("Seriously injured"), "people", casualties.seriously_injured),
    Quantity("direct_loss_yen", T("Direct loss"), "yen", money.direct_loss_yen, has_curve=True),
    _outage(
        "without_water",
        T("Without water"),
        outages.without_water,
        MapLayer("water", T("Share without water, by municipality"), _OUTAGE_SHARES),
    ),
    _days("water_days", T("Days to restore water"), outages.water_days),
    _outage(
        "without_power",
        T("Without power"),
        outages.without_power,
        MapLayer("power", T("Share without power"), _OUTAGE_SHARES),
    ),
    _days("power_days", T("Days to restore power"), outages.power_days),
    _outage("gas_shut_off", T("Mains gas shut off as a precaution"), outages.gas_shut_off),
    _outage("without_gas", T("Without mains gas until repairs"), outages.without_gas),
    _days("gas_days", T("Days to restore gas"), outages.gas_days),
    _outage("lifts_stopped", T("Lifts that fail"), outages.lifts_stopped),
    Quantity(
        "without_lift",
        T("Residents above floor 5 without a lift"),
        "people",
        outages.without_lift,
        topic="outages",
    ),
    _days("lift_days", T("Days to restore lifts"), outages.lift_days),
    _need("in_shelters", T("In shelters at the peak"), "people", needs.in_shelters),
    _need("aged_evacuees", T("Evacuees aged 65 or more"), "people", needs.aged_evacuees),
    _need("evacuees_day_1", T("Evacuees on day 1"), "people", needs.evacuees_day_1),
    _need("in_shelters_day_1", T("In shelters on day 1"), "people", needs.in_shelters_day_1),
    _need(
        "evacuees_after_month", T("Evacuees after a month"), "people", needs.evacuees_after_month
    ),
    _need(
        "in_shelters_after_month",
        T("In shelters after a month"),
        "people",
        needs.in_shelters_after_month,
    ),
    _need("stranded", T("Stranded away from home"), "people", needs.stranded),
    _need("meals", T("Meals for the first week"), "meals", needs.meals),
    _need("water_litres", T("Litres of water for the first week"), "L", needs.water_litres),
    _need("toilets", T("Toilets in shelters"), "toilets", needs.toilets),
    _need("blankets", T("Blankets"), "blankets", needs.blankets),
    _need("floor_m2", T("Shelter floor (m²)"), "m²", needs.floor_m2),
    Quantity("partly_damaged", T("Buildings partly damaged"), "buildings", fire.partly_damaged),
    Quantity(
        "partly_damaged_yen",
        T("Of the direct loss, partial damage"),
        "yen",
        money.partly_damaged_yen,
    ),
    Quantity(
        "injured_without_collapse",
        T("Of the injured, by falls and furniture"),
        "people",
        casualties.injured_without_collapse,
    ),
    Quantity(
        "collapsed_by_slopes",
        T("Of the collapsed, by slope failure"),
        "buildings",
        damage.collapsed_by_slopes,
    ),
    Quantity(
        "deaths_by_slopes",
        T("Deaths by slope failure"),
        "people",
        casualties.deaths_by_slopes,
        is_of_deaths=True,
    ),
)
QUANTITIES = {each.key: each for each in _TABLE}
COUNTS = {key: each for key, each in QUANTITIES.items() if each.adds_up}
SHARES = {key: each for key, each in QUANTITIES.items() if each.share_of}
IN_WINDOWS = tuple(key for key, each in QUANTITIES.items() if each.is_in_windows)
WITH_CURVES = tuple(key for key, each in QUANTITIES.items() if each.has_curve)
DEATH_KEYS = tuple(key for key, each in QUANTITIES.items() if each.is_of_deaths)
MAPPED = {each.layer.key: each for each in _TABLE if each.layer}
# Programs may unpack these, and read files' columns by position.
_UNPACKED = (
    "collapsed", "half_collapsed", "burned", "deaths_by_collapse", "deaths_by_fire", "injured",
    "evacuees", "debris_t",
)  # fmt: skip
_RELEASED = (*_UNPACKED, "destroyed", "deaths", "liquefied_share")
IN_FILE_ORDER = tuple(dict.fromkeys([*_RELEASED, *QUANTITIES]))


def value_of(key: str, impact: Impact) -> FloatArray:
    own = QUANTITIES[key]
    if own.formula:
        return own.formula(impact)
    first, *others = (value_of(part, impact) for part in own.parts)
    return sum(others, first)


def released_first(table: pd.DataFrame) -> pd.DataFrame:
    """The columns of later quantities, and the code, go after all others."""
    later = {"code", *QUANTITIES} - set(_RELEASED)
    is_later = table.columns.str.replace("_(low|high)$", "", regex=True).isin(later)
    return table[[*table.columns[~is_later], *table.columns[is_later]]]


class Losses:
    """Counts as attributes, in arrays of the impact's shape: buildings, people, tonnes or yen.

    Nothing is lost twice: collapsed + burned + half_collapsed never passes the buildings.

    >>> import numpy as np
    >>> from hazard_core.losses.assets import Assets
    >>> from hazard_core.losses.conditions import Conditions
    >>> from hazard_core.shaking.shaking import Shaking
    >>> cases = Shaking.of_intensity(np.array([[5.0], [6.48]]))
    >>> own = Losses.of(Impact(Assets.of_one_block(300, wood_1971_1980=100), cases, Conditions()))
    >>> own.collapsed.round().tolist()
    [[0.0], [50.0]]
    """

    def __init__(self, by_key: Mapping[str, FloatArray]) -> None:
        self._named = {key: by_key[key] for key in IN_FILE_ORDER if key in by_key and key in COUNTS}

    @classmethod
    def of(cls, impact: Impact) -> "Losses":
        return cls({key: value_of(key, impact) for key in COUNTS})

    def by_name(self) -> dict[str, FloatArray]:
        return dict(self._named)

    def __getattr__(self, key: str) -> FloatArray:
        if key not in COUNTS:
            raise AttributeError(key)
        return self._named[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *COUNTS]

    def __iter__(self) -> Iterator[FloatArray]:
        return (self._named[key] for key in _UNPACKED)

    def __getitem__(self, position: int) -> FloatArray:
        return self._named[_UNPACKED[position]]

    def _asdict(self) -> dict[str, FloatArray]:
        return dict(zip(_UNPACKED, self, strict=True))
