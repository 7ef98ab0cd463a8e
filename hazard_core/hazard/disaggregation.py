"""Where a site's hazard comes from, by source and by magnitude and distance.

Each source's share is its part of −ln survival, the quantity that adds over sources.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import Measure
from hazard_core.hazard.site import HazardCurve
from hazard_core.sources.model import SourceModel

MAGNITUDE_EDGES = np.arange(5.0, 9.6, 0.5)  # Mw; the outer bins take all beyond them
DISTANCE_EDGES_KM = np.array([0, 10, 20, 30, 50, 75, 100, 150, 200, np.inf])
_SHAPE = (len(MAGNITUDE_EDGES) - 1, len(DISTANCE_EDGES_KM) - 1)


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """Parts of `probability`. Either split sums to it. A level that is never exceeded has no
    parts, and its means are None."""

    probability: float
    by_source: dict[str, float]  # largest first
    by_magnitude_and_distance: FloatArray
    mean_magnitude: float | None
    mean_distance_km: float | None


@lru_cache(maxsize=64)
def _within_sources(
    model: SourceModel, measure: Measure, level: float, amplification: float, lon: float, lat: float
) -> dict[str, FloatArray]:
    """Each source's share in each bin, followed by its mean magnitude and mean distance."""
    motion, site, result = model.ground_motion, Points.at(lon, lat), {}
    for source in model.sources:
        sums = np.zeros(_SHAPE[0] * _SHAPE[1] + 2)
        on_surface = motion.thresholds(measure, np.array([level]), source.rule_category)
        threshold = on_surface - motion.shift(measure, amplification)
        for paths, shares in source.ruptures(site, motion.max_distance_km):
            mean, sigma = motion.predict_in_range(motion.native_for(measure), paths)
            weights = motion.scatter.exceedance(mean, sigma, threshold).ravel() * shares
            magnitude, distance_km = paths.magnitude_as("mw"), paths.distance_km.ravel()
            row = np.searchsorted(MAGNITUDE_EDGES[1:-1], magnitude, "right")
            column = np.searchsorted(DISTANCE_EDGES_KM[1:-1], distance_km, "right")
            sums += np.bincount(row * _SHAPE[1] + column, weights, len(sums))
            sums[-2:] += (weights * magnitude).sum(), weights @ distance_km
        total = sums[:-2].sum()
        result[source.name] = sums / total if total else sums
    return result


def source_shares(curve: HazardCurve, column: int) -> dict[str, float]:
    """Largest first. Empty if nothing reaches the level."""
    parts = -curve.log_survival[:, column]
    order = np.argsort(-parts, kind="stable")
    return {curve.sources[i].name: parts[i] / parts.sum() for i in order if parts[i] > 0}


def disaggregate(curve: HazardCurve, column: int) -> Disaggregation:
    """At the curve's level number `column`."""
    within = _within_sources(
        curve.model,
        curve.measure,
        curve.levels[column],
        curve.pgv_amplification,
        curve.lon,
        curve.lat,
    )
    shares, total = source_shares(curve, column), float(curve.probability[column])
    sums = sum(
        (share * within[name] for name, share in shares.items()),
        np.zeros(_SHAPE[0] * _SHAPE[1] + 2),
    )
    if not (total and sums[:-2].any()):
        return Disaggregation(total, {}, np.zeros(_SHAPE), None, None)
    sums /= sums[:-2].sum()
    return Disaggregation(
        total,
        {name: share * total for name, share in shares.items()},
        total * sums[:-2].reshape(_SHAPE),
        float(sums[-2]),
        float(sums[-1]),
    )
