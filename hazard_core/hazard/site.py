"""Hazard at one site, by source and by family."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Category
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import Measure
from hazard_core.hazard.distance_tables import suits_tables
from hazard_core.hazard.exceedance import Exceedance, probability
from hazard_core.hazard.medians import site_medians
from hazard_core.sources.base import Source
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import EventCounts, Window


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """Chances of exceeding each level at least once in a window.

    P = 1 − exp(Σ `log_survival`) over the sources, with one fraction for each of `levels`, which
    are in the measure's unit.

    >>> from hazard_core.sources.model_files import built_in_model
    >>> stein, window = built_in_model("stein"), Window(30, 2027)
    >>> curve = hazard_curve(stein, 139.767, 35.681, window, Measure("jma"), np.array([0.5]))
    >>> curve.log_survival.shape, curve.probability.round(3).tolist()
    ((2, 1), [0.288])
    """

    model: SourceModel
    lon: float
    lat: float
    measure: Measure
    levels: FloatArray
    pgv_amplification: float
    sources: Sequence[Source]
    log_survival: FloatArray  # sources by levels

    @property
    def thresholds(self) -> FloatArray:
        """The levels as the ground motion's variable on bedrock, for earthquakes on land."""
        motion = self.model.ground_motion
        shift = motion.shift(self.measure, self.pgv_amplification)
        return motion.thresholds(self.measure, self.levels) - shift

    @property
    def total_log_survival(self) -> FloatArray:
        return self.log_survival.sum(axis=0)

    @property
    def probability(self) -> FloatArray:
        return probability(self.total_log_survival)

    @property
    def by_source(self) -> dict[str, FloatArray]:
        rows = zip(self.sources, probability(self.log_survival), strict=True)
        return {source.name: row for source, row in rows}

    @property
    def by_family(self) -> dict[str, FloatArray]:
        families = np.array([source.family for source in self.sources])
        return {
            family: probability(self.log_survival[families == family].sum(axis=0))
            for family in dict.fromkeys(families.tolist())
        }


def bedrock_thresholds(
    motion: GroundMotion, measure: Measure, levels: FloatArray, amplification: float
) -> dict[Category, FloatArray]:
    shift = motion.shift(measure, amplification)
    on_land = motion.thresholds(measure, levels, "land") - shift
    if not motion.has_two_rules(measure):
        return {"land": on_land, "plate": on_land}
    return {"land": on_land, "plate": motion.thresholds(measure, levels, "plate") - shift}


@lru_cache(maxsize=8)
def _exceedance(model: SourceModel, measure: Measure, thresholds: tuple[float, ...]) -> Exceedance:
    """Sites on the same ground share its distance tables."""
    return Exceedance(model.ground_motion, measure, np.array(thresholds))


@lru_cache(maxsize=8)
def _evaluated_apart(model: SourceModel) -> dict[int, Source]:
    """Those with distance tables, so that one site and a list of sites agree to the last digit.
    Without scatter it is all of them: exceedance is then a step that merged ruptures would blur."""
    motion = model.ground_motion
    is_step = motion.truncation == "median-only"
    return {
        n: each for n, each in enumerate(model.sources) if is_step or suits_tables(motion, each)
    }


@lru_cache(maxsize=96)
def per_event_at_site(
    model: SourceModel,
    measure: Measure,
    levels: tuple[float, ...],
    lon: float,
    lat: float,
    pgv_amplification: float,
) -> FloatArray:
    """Sources by levels. Cached, because moving a slider does not change it."""
    motion = model.ground_motion
    thresholds = bedrock_thresholds(motion, measure, np.array(levels), pgv_amplification)
    apart, site = _evaluated_apart(model), Points.at(lon, lat)
    per_event = np.zeros((len(model.sources), len(levels)))
    if len(apart) < len(model.sources):
        natives = (motion.native_for(measure),)
        per_event = site_medians(model, natives, lon, lat, tuple(apart.values()))[0].per_event(
            thresholds
        )
    for number, source in apart.items():
        exceedance = _exceedance(model, measure, tuple(thresholds[source.rule_category]))
        per_event[number] = exceedance.per_event(source, site)[0]
    return per_event


@dataclass(frozen=True, eq=False)
class ActiveSources:
    numbers: IntArray  # among the model's
    sources: Sequence[Source]
    counts: EventCounts


@lru_cache(maxsize=8)
def _switched_on(
    model: SourceModel, off: tuple[str, ...]
) -> tuple[IntArray, list[Source], list[float | None]]:
    """Their numbers, the sources, and the yearly rates of those that are steady."""
    families = model.active_families(off)
    numbers = np.flatnonzero([source.family in families for source in model.sources])
    sources: list[Source] = [model.sources[number] for number in numbers]
    year = Window(1, 0)
    return numbers, sources, [each.count(year).mean if each.is_steady else None for each in sources]


@lru_cache(maxsize=8)
def active_sources(model: SourceModel, window: Window, off: tuple[str, ...]) -> ActiveSources:
    numbers, sources, rates = _switched_on(model, off)
    counts = [
        source.count(window) if rate is None else rate * window.years
        for source, rate in zip(sources, rates, strict=True)
    ]
    return ActiveSources(numbers, sources, EventCounts.of(counts))


def hazard_curve(
    model: SourceModel,
    lon: float,
    lat: float,
    window: Window,
    measure: Measure,
    levels: FloatArray,
    pgv_amplification: float = 1.0,
    off: tuple[str, ...] = (),
) -> HazardCurve:
    """The curve on ground that amplifies the model's bedrock PGV by `pgv_amplification`.

    For a spectral acceleration that is the factor from `GroundMotion.amplification`.
    """
    model.require_inside(Points.at(lon, lat))
    active = active_sources(model, window, off)
    per_event = per_event_at_site(model, measure, tuple(levels), lon, lat, pgv_amplification)
    log_survival = active.counts.log_survival(per_event[active.numbers])
    return HazardCurve(
        model, lon, lat, measure, levels, pgv_amplification, active.sources, log_survival
    )
