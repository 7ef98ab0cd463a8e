"""The spread of a site's hazard over a model's weighted alternatives."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.ground.amplification import bedrock_factor
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.site import HazardCurve, per_event_at_site
from hazard_core.sources.base import Source
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.model import SourceModel, Uncertainty
from hazard_core.sources.occurrence import (
    MAX_APERIODICITY,
    MIN_APERIODICITY,
    EventCount,
    Renewal,
    Window,
)

BAND_QUANTILES = (0.1, 0.9)
# Sigmas and weights that stand for a normal distribution: its 10%, 50% and 90% points.
_GROUND_BRANCHES = ((-1.2816, 0.3), (0.0, 0.4), (1.2816, 0.3))


@dataclass(frozen=True, eq=False)
class Band:
    low: FloatArray
    mean: FloatArray
    high: FloatArray
    branch_count: int


@lru_cache(maxsize=16)
def _with_motion(model: SourceModel, motion: GroundMotion | None) -> SourceModel:
    return model.model_copy(update={"ground_motion": motion}) if motion else model


def _count(
    source: Source, window: Window, interval_factor: float, spread_factor: float
) -> EventCount:
    """The factors apply to faults: the background's rates rest on far more events."""
    timing = source.timing_in(window)
    if not isinstance(source, FaultSource):
        return timing.count(window)
    if not isinstance(timing, Renewal):
        return EventCount(timing.count(window).mean / interval_factor)
    aperiodicity = (window.aperiodicity or timing.aperiodicity) * spread_factor
    varied = timing.model_copy(update={"interval_years": timing.interval_years * interval_factor})
    return varied.count(
        replace(window, aperiodicity=min(max(aperiodicity, MIN_APERIODICITY), MAX_APERIODICITY))
    )


def uncertainty_band(curve: HazardCurve, window: Window, ground_sigma: float = 0) -> Band | None:
    """`ground_sigma` is that of ln amplification. None if there are no alternatives at all.

    A ground-motion branch that lacks the measure is left out.
    """
    model, measure = curve.model, curve.measure
    if model.uncertainty is None and not ground_sigma:
        return None
    tree, names = model.uncertainty or Uncertainty(), {source.name for source in curve.sources}
    active = [source.name in names for source in model.sources]
    timings = [
        (
            a.weight * b.weight,
            [_count(source, window, a.factor, b.factor) for source in curve.sources],
        )
        for a, b in itertools.product(tree.interval, tree.aperiodicity)
    ]
    grounds = _GROUND_BRANCHES if ground_sigma else ((0.0, 1.0),)
    weights, curves = [], []
    for branch in tree.ground_motion:
        varied = _with_motion(model, branch.ground_motion)
        motion = varied.ground_motion
        if not motion.gives(measure):
            continue
        same_ground = bedrock_factor(motion.bedrock_vs30_m_s, model.ground_motion.bedrock_vs30_m_s)
        factors = [
            curve.pgv_amplification * same_ground * math.exp(sigmas * ground_sigma)
            for sigmas, _ in grounds
        ]
        site = tuple(curve.levels), curve.lon, curve.lat
        per_event = np.stack(  # sources by grounds by levels
            [per_event_at_site(varied, measure, *site, each)[active] for each in factors], axis=1
        )
        for weight, counts in timings:
            parts = [count.log_survival(row) for count, row in zip(counts, per_event, strict=True)]
            weights += [branch.weight * weight * share for _, share in grounds]
            curves += list(probability(np.sum(parts, axis=0)))
    if not curves:
        return None
    low, high = np.quantile(
        curves, BAND_QUANTILES, axis=0, weights=np.array(weights), method="inverted_cdf"
    )
    return Band(low, np.average(curves, axis=0, weights=weights), high, len(curves))
