"""Locating an earthquake from its intensities (Bakun & Wentworth; Grunewald 2006, eqs. 1–4)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import scipy

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points, from_local_km, to_local_km
from hazard_core.base.text import T
from hazard_core.ground_motion.bakun import HONSHU, SUBDUCTING_PLATE
from hazard_core.intensity.observations import Observations

Attenuation = Literal["honshu", "subduction"]
MAGNITUDE_SIGMA = 0.25  # Bakun (2005), apart from what follows from the location
_EQUATIONS = {"honshu": (HONSHU, 5.0), "subduction": (SUBDUCTING_PLATE, 30.0)}  # with depth in km
_HALF_WIDTH_KM, _STEP_KM = 120.0, 2.5
# A minimum further than this from the strongest shaking is the misfit running away, not a source.
_REACH_KM = {"honshu": 50.0, "subduction": 80.0}
_FAR_KM, _FAINTEST, _ENOUGH = 150.0, 1.5, 12
_MIN_PLACES = 4
_MIN_DECAY_CORRELATION = 0.5
_RESAMPLES = 400
_CLUSTER_KM = 25.0
_PAIRS_PER_BATCH = 500_000
_OFFSETS_KM = np.arange(-_HALF_WIDTH_KM, _HALF_WIDTH_KM + 1, _STEP_KM)
_SHAPE = (len(_OFFSETS_KM), len(_OFFSETS_KM))


@dataclass(frozen=True, eq=False)
class Location:
    """Without `constrained`, the position says little more than where the shaking was strongest.

    `grid` is the trial epicentres, south to north and west to east, on which `misfit` and
    `magnitudes` are given.
    """

    observations: Observations
    attenuation: Attenuation
    grid: Points
    misfit: FloatArray
    magnitudes: FloatArray
    best: int
    constrained: bool

    @property
    def lon(self) -> float:
        return float(self.grid.lon[self.best])

    @property
    def lat(self) -> float:
        return float(self.grid.lat[self.best])

    @property
    def magnitude(self) -> float:
        return float(self.magnitudes.flat[self.best])

    def notices(self, given: int) -> list[str]:
        """`given` is the number of observations in the file."""
        notices: list[str] = []
        if not self.constrained:
            notices.append(
                T(
                    "The location is unconstrained: the misfit has no clear minimum near the "
                    "strongest shaking, so do not rely on the position or the magnitude."
                )
            )
        if left_out := given - len(self.observations):
            notices.append(
                T(
                    "{count:,} distant or faint observation(s) are not used, since such reports "
                    "are biased upwards.",
                    count=left_out,
                )
            )
        return notices

    @cached_property
    def _resampled(self) -> tuple[IntArray, FloatArray]:
        """Neighbouring stations share their ground and path, so whole clusters are drawn."""
        observed = self.observations
        offsets = np.column_stack(to_local_km(observed.points, self.lon, self.lat, 0))
        clusters = np.unique(offsets // _CLUSTER_KM, axis=0, return_inverse=True)[1].ravel()
        if clusters.max() < 20:
            clusters = np.arange(len(observed))
        count = clusters.max() + 1
        draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES).T
        weights = draws[clusters].astype(float)
        weights = weights[:, weights[~observed.is_felt_report].any(axis=0)]
        misfit, magnitudes = _surfaces(observed, self.attenuation, self.grid, weights)
        # A resample without a minimum in reach takes the best point at the edge of that reach.
        in_reach = _in_reach(self.attenuation).ravel()
        best = [_best_minimum(each.reshape(_SHAPE), self.attenuation) for each in misfit.T]
        edge = np.where(in_reach[:, None], misfit, np.inf).argmin(axis=0)
        chosen = np.array(
            [other if own is None else own for own, other in zip(best, edge, strict=True)]
        )
        return chosen, magnitudes[chosen, np.arange(len(chosen))]

    def samples(self) -> tuple[Points, FloatArray]:
        """Joint draws of position and magnitude, for a Monte Carlo."""
        nodes, magnitudes = self._resampled
        return self.grid[nodes], magnitudes + np.random.default_rng(1).normal(
            0, MAGNITUDE_SIGMA, len(nodes)
        )

    def confidence_region(self, level: float) -> Points:
        """The outline of an ellipse that holds this share of the resampled positions."""
        offsets = np.column_stack(to_local_km(self.grid[self._resampled[0]], self.lon, self.lat, 0))
        spread = np.linalg.cholesky(
            offsets.T @ offsets / len(offsets) + np.eye(2) * _STEP_KM**2 / 4
        )
        radius = max(
            np.quantile(np.linalg.norm(np.linalg.solve(spread, offsets.T), axis=0), level), 1.0
        )
        angles = np.linspace(0, 2 * np.pi, 48)
        north_km, east_km = radius * spread @ [np.cos(angles), np.sin(angles)]
        return from_local_km(north_km, east_km, self.lon, self.lat, 0)


def _surfaces(
    observed: Observations, attenuation: Attenuation, grid: Points, counts: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The rms of eq. 4 and the mean magnitude: trial epicentres by the columns of `counts`."""
    equation, depth_km = _EQUATIONS[attenuation]
    misfit, magnitudes = np.empty((2, len(grid), counts.shape[1]))
    damage_counts = counts * ~observed.is_felt_report[:, None]
    batch = max(1, _PAIRS_PER_BATCH // len(observed))
    for rows in (slice(first, first + batch) for first in range(0, len(grid), batch)):
        distance_km = grid[rows].distances_km(observed.points)
        at_zero = equation.intensity(0.0, np.sqrt(distance_km**2 + depth_km**2))
        each = (observed.intensity - at_zero) / equation.per_magnitude
        weight = (0.1 + np.where(distance_km < 150, np.cos(np.pi * distance_km / 300), 0)) ** 2
        mean = each @ counts / counts.sum(axis=0)
        total, first_moment, second_moment = ((weight * each**power) @ counts for power in range(3))
        misfit[rows] = np.sqrt(
            np.maximum(mean**2 + (second_moment - 2 * mean * first_moment) / total, 0)
        )
        magnitudes[rows] = each @ damage_counts / damage_counts.sum(axis=0)
    return misfit, magnitudes


def _in_reach(attenuation: Attenuation) -> np.ndarray:
    return np.hypot(*np.meshgrid(_OFFSETS_KM, _OFFSETS_KM)) <= _REACH_KM[attenuation]


def _best_minimum(misfit: FloatArray, attenuation: Attenuation) -> int | None:
    candidates = (misfit == scipy.ndimage.minimum_filter(misfit, size=5)) & _in_reach(attenuation)
    return int(np.where(candidates, misfit, np.inf).argmin()) if candidates.any() else None


def _strongest_shaking(observed: Observations) -> Points:
    """The densest gathering of high intensities, which one stray report does not move."""
    usable = np.where(observed.is_felt_report, -np.inf, observed.intensity)
    top = np.argsort(-usable, kind="stable")[:60]
    points, weights = observed.points[top], np.exp(2 * (usable[top] - usable.max()))
    width_km = 25 if len(observed) > 150 else 90  # about the spacing of new and of old stations
    pulls = np.exp(-((points.distances_km(points) / width_km) ** 2)) * weights
    pull = pulls[pulls.sum(axis=1).argmax()]
    return points.middle(pull)


def _informative(observed: Observations, centre: Points) -> Observations:
    """Far away, and at intensity 1, only those who felt more than their neighbours report at all.

    That flattens the decay and drives the solution outwards, so they go if enough others remain.
    """
    distance_km = centre.distances_km(observed.points)[0]
    kept = (distance_km <= _FAR_KM) & (observed.intensity >= _FAINTEST)
    if kept.sum() < _ENOUGH:
        kept = distance_km <= max(_FAR_KM, np.sort(distance_km)[:_ENOUGH][-1])
    if observed.is_felt_report[kept].all():
        return observed
    return Observations(
        observed.points[kept], observed.intensity[kept], observed.is_felt_report[kept]
    )


def _is_constrained(
    used: Observations, grid: Points, misfit: FloatArray, best: int, reach_km: float
) -> bool:
    """Intensity must fall away from the solution, nowhere far off may fit as well, and stations
    must be near unless the minimum is sharp."""
    places = np.unique(np.column_stack([used.points.lon, used.points.lat]), axis=0)
    if len(places) < _MIN_PLACES or np.ptp(used.intensity) == 0:
        return False
    centre = grid[best : best + 1]
    distance_km = centre.distances_km(used.points)[0]
    if np.corrcoef(np.log1p(distance_km), -used.intensity)[0, 1] < _MIN_DECAY_CORRELATION:
        return False
    elsewhere = misfit.ravel()[centre.distances_km(grid)[0] > 1.4 * reach_km].min()
    has_neighbours = (distance_km <= reach_km).sum() >= 3
    return bool(elsewhere > misfit.flat[best] * (1.05 if has_neighbours else 2.5))


def locate(observations: Observations, attenuation: Attenuation = "honshu") -> Location:
    """The best local minimum of the misfit near the strongest shaking."""
    if observations.is_felt_report.all():
        raise InputError(
            "All the observations are felt reports (e, E, S), which give no magnitude."
        )
    centre = _strongest_shaking(observations)
    used = _informative(observations, centre)
    east_km, north_km = np.meshgrid(_OFFSETS_KM, _OFFSETS_KM)
    grid = from_local_km(north_km, east_km, centre.lon[0], centre.lat[0], 0)
    surfaces = _surfaces(used, attenuation, grid, np.ones((len(used), 1)))
    misfit, magnitudes = (each.reshape(_SHAPE) for each in surfaces)
    best = _best_minimum(misfit, attenuation)
    if best is None:
        return Location(used, attenuation, grid, misfit, magnitudes, len(grid) // 2, False)
    constrained = _is_constrained(used, grid, misfit, best, _REACH_KM[attenuation])
    return Location(used, attenuation, grid, misfit, magnitudes, best, constrained)
