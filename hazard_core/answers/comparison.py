"""One site's chance by each model and by the official map, and why they differ."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hazard_core.answers.models import NATIONAL, government_model
from hazard_core.answers.site import SiteHazard, site_hazard
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined
from hazard_core.ground_motion.measures import HEADLINE_CLASSES, JMA_CLASSES
from hazard_core.hazard.site import HazardCurve
from hazard_core.intensity.model import TITLES
from hazard_core.seismicity import outlook
from hazard_core.settings import Settings
from hazard_core.sources.base import Source
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.workspace import Workspace
from hazard_core.workspace.national import JSHIS

_OFFICIAL_LEVELS = [JMA_CLASSES[name] for name in HEADLINE_CLASSES]
_OFFICIAL_YEARS = 30
_OUTLOOK_LEVEL, _OUTLOOK_MODEL = JMA_CLASSES["6 lower"], "stein"
_AGREES_WITHIN = 0.15  # of the logarithm of the expected count
_CAUSES = {
    "plates": T("frequent earthquakes on the plates below"),
    "great": T("great plate-boundary earthquakes"),
    "crust": T("faults and other shallow earthquakes"),
}


@dataclass(frozen=True)
class Estimate:
    """`differs` says how its question differs from the user's, and is empty if it does not."""

    key: str  # "chosen", "official", "outlook" or a model's name
    label: str
    chance: float
    differs: str = ""


@dataclass(frozen=True)
class Comparison:
    estimates: list[Estimate]
    reason: str

    @property
    def beside(self) -> Estimate | None:
        """The one figure to quote with the chosen model's: the government's, unless that is it."""
        by_key = {each.key: each for each in self.estimates}
        found = (
            by_key[key] for key in ("official", JSHIS, NATIONAL, DEFAULT_MODEL) if key in by_key
        )
        return next(found, None)


def _chance(hazard: SiteHazard) -> float:
    curve = hazard.curve
    return float(curve.probability[curve.levels.tolist().index(hazard.settings.focus_level)])


def _as_published(workspace: Workspace, settings: Settings, name: str) -> SiteHazard | None:
    """The same site, level, window and ground, with none of the user's changes to the sources."""
    with contextlib.suppress(InputError):
        own = settings.replace(model=name, off=(), process=None, aperiodicity=None)
        hazard = site_hazard(workspace, own, [settings.focus_level])
        return None if math.isnan(_chance(hazard)) else hazard
    return None


def _official(workspace: Workspace, chosen: SiteHazard) -> Iterator[Estimate]:
    settings = chosen.settings
    if settings.measure != "jma" or settings.focus_level not in _OFFICIAL_LEVELS:
        return
    for each in workspace.official_maps:
        chance = each.chances_at(settings.site)[0, _OFFICIAL_LEVELS.index(settings.focus_level)]
        if np.isnan(chance):
            continue
        differs: list[str] = []
        if each.start_year is None:
            differs.append(T("its own 30 years"))
        elif (settings.start, settings.years) != (each.start_year, _OFFICIAL_YEARS):
            end = each.start_year + _OFFICIAL_YEARS - 1
            differs.append(T("{start:.0f}–{end:.0f}", start=each.start_year, end=end))
        differs += [T("J-SHIS's ground")] if chosen.ground.basis != "j-shis" else []
        differs += [T("the maximum case")] if each.case == "maximum" else []
        label = T("Official map {edition}", edition=each.edition)
        yield Estimate("official", label, float(chance), joined(differs, T(", ")))
        return


def _record_based(workspace: Workspace, settings: Settings) -> Iterator[Estimate]:
    for name in sorted(set(TITLES) - {settings.model}, reverse=True):
        if hazard := _as_published(workspace, settings, name):
            yield Estimate(name, TITLES[name], _chance(hazard), T("the stations' ground"))
    is_asked = (settings.measure, settings.focus_level) == ("jma", _OUTLOOK_LEVEL)
    if is_asked and workspace.model(_OUTLOOK_MODEL).region.contains(settings.site)[0]:
        ansei_edo, taisho = (
            outlook.over_window(each, settings.years)
            for each in (outlook.ANSEI_EDO, outlook.TAISHO)
        )
        differs = T("an 1855 or 1923 type anywhere, not shaking here")
        yield Estimate("outlook", T("Outlook (Stein)"), ansei_edo.either(taisho).best, differs)


def _cause_of(source: Source) -> str:
    if source.rule_category == "land":
        return "crust"
    return "great" if isinstance(source, FaultSource) else "plates"


def _counts_by_cause(curve: HazardCurve, level: float) -> dict[str, float]:
    counts: dict[str, float] = defaultdict(float)
    parts = curve.log_survival[:, curve.levels.tolist().index(level)]
    for source, part in zip(curve.sources, parts.tolist(), strict=True):
        counts[_cause_of(source)] -= part
    return counts


def _reason(first: SiteHazard, national: SiteHazard | None, has_record: bool) -> str:
    record = T("the record-based ones see only what the stations felt in one century")
    if national is None or not isinstance(first.curve, HazardCurve):
        return T("The models differ in which earthquakes they count, and how often.")
    assert isinstance(national.curve, HazardCurve)
    level = first.settings.focus_level
    own, theirs = (_counts_by_cause(each, level) for each in (first.curve, national.curve))
    excess = {cause: theirs[cause] - own[cause] for cause in _CAUSES}
    model = from_data(first.curve.model.title or first.curve.model.name)
    if abs(sum(excess.values())) <= _AGREES_WITHIN * max(sum(own.values()), 1e-3):
        clause = T("The national model and “{model}” agree here", model=model)
    elif sum(excess.values()) > 0:
        clause = T(
            "The national model is above “{model}” mostly because it expects more shaking from "
            "{cause}",
            model=model,
            cause=_CAUSES[max(excess, key=excess.__getitem__)],
        )
    else:
        clause = T(
            "The national model is below “{model}” mostly because it expects less shaking from "
            "{cause}",
            model=model,
            cause=_CAUSES[min(excess, key=excess.__getitem__)],
        )
    if has_record:
        return T("{first}; {second}.", first=clause, second=record)
    return T("{sentence}.", sentence=clause)


def compare_models(
    workspace: Workspace, chosen: SiteHazard, with_studies: bool = True
) -> Comparison:
    """`chosen` must hold the settings' focus level."""
    settings = chosen.settings
    name = government_model(workspace, settings.site)
    is_unchanged = not (settings.off or settings.process or settings.aperiodicity)
    is_national = settings.model == name and is_unchanged
    national = chosen if is_national else _as_published(workspace, settings, name)
    # Beside the national model there always stands one of ours that has sources.
    first = chosen
    if settings.model in (NATIONAL, JSHIS, *TITLES):
        first = _as_published(workspace, settings, DEFAULT_MODEL) or chosen
    estimates = [Estimate("chosen", T("This model"), _chance(chosen))]
    for hazard in (first, national):
        if hazard and hazard is not chosen:
            model = hazard.curve.model
            title = from_data(model.title)
            label = title if is_unchanged else T("{title}, fixed as published", title=title)
            estimates.append(Estimate(model.name, label, _chance(hazard)))
    record = list(_record_based(workspace, settings)) if with_studies else []
    has_record = settings.model in TITLES or any(each.key in TITLES for each in record)
    is_comparable = national is not first and first.settings.model not in (NATIONAL, JSHIS)
    return Comparison(
        [*estimates, *_official(workspace, chosen), *record],
        _reason(first, national if is_comparable else None, has_record),
    )
