"""The one model of how shaking scatters together in space. Ranges and event sets both draw it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points, to_local_km
from hazard_core.ground_motion.scatter import Scatter

GOLDEN = (5**0.5 - 1) / 2  # its multiples fill the unit interval evenly, however many are taken
_ORIGIN = (139.7, 35.7)  # fixed, so that a place draws the same in any area
_WAVES, _POINTS_PER_BATCH = 256, 250
_SHORTEST_KM = 1e-4  # stands for none
_WIDEST_SIGMAS, _STEPS_PER_SIGMA = 6, 1024


class Correlation(NamedTuple):
    """Two places d km apart scatter together by ρ = s + (1 − s)·exp(−d/b).

    s is `common_share`, the part of the variance that belongs to the earthquake, and b is
    `correlation_km`. Draws are in sigmas, seeded, and a function of position alone.

    >>> draws = Correlation(0.42, 20).draws(Points.at([139, 139], [35, 35.18]), 4000)
    >>> draws.shape, round(float(np.corrcoef(draws.T)[0, 1]), 1)  # 0.42 + 0.58/e at 20 km
    ((4000, 2), 0.6)
    """

    common_share: float
    correlation_km: float

    def at_km(self, distance_km: FloatArray) -> FloatArray:
        near = np.exp(-distance_km / max(self.correlation_km, _SHORTEST_KM))
        return self.common_share + (1 - self.common_share) * near

    def within(self, points: Points, count: int, seed: int = 0) -> FloatArray:
        """Fields by points: the scatter within an earthquake. Each point takes every one of
        `count` normal quantiles once, so that few fields still give it the right tails."""
        numbers, heights = _waves(count, seed)
        place = np.column_stack(to_local_km(points, *_ORIGIN, 0)) / max(
            self.correlation_km, _SHORTEST_KM
        )
        fields = np.empty((len(points), count), np.float32)
        quantiles = ndtri((np.arange(count) + 0.5) / count).astype("f4")
        for first in range(0, len(points), _POINTS_PER_BATCH):
            rows = slice(first, first + _POINTS_PER_BATCH)
            phases = place[rows] @ numbers
            summed = np.hstack([np.cos(phases), np.sin(phases)]).astype("f4") @ heights
            np.put_along_axis(fields[rows], summed.argsort(axis=1), quantiles, axis=1)
        return np.ascontiguousarray(fields.T)

    def total(self, between: FloatArray, within: FloatArray, cut: Scatter) -> FloatArray:
        """Cases by places, from each case's own term. It is mapped onto the normal as `cut`."""
        position = within * np.float32(_STEPS_PER_SIGMA * (1 - self.common_share) ** 0.5)
        own = _STEPS_PER_SIGMA * (self.common_share**0.5 * between + _WIDEST_SIGMAS) + 0.5
        position += own.astype("f4")[:, None]
        return _cut_normal(cut).take(position.astype(np.intp), mode="clip")

    def draws(self, points: Points, count: int, seed: int = 0) -> FloatArray:
        """Equally likely cases by points, cut at three sigmas. `count` is even."""
        between = ndtri((np.arange(count // 2) + 0.5) / count)
        half = self.total(between, self.within(points, count // 2, seed), Scatter("two-sided", 3))
        return np.vstack([half, -half])  # mirrored, which steadies the quantiles


# The share is from `scripts/fit_station_terms.py`, and the distance is assumed.
ABOUT_AN_EQUATION = Correlation(0.42, 20.0)


@lru_cache(maxsize=4)
def _waves(count: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """Wave numbers with P(k) = 1 − 1/√(1 + k²) add up to a correlation of exp(−d) in a plane."""
    steps = np.arange(_WAVES) + 0.5
    size, angle = np.sqrt((1 - steps / _WAVES) ** -2 - 1), np.pi * GOLDEN * steps
    heights: np.ndarray = np.random.default_rng(seed).standard_normal(
        (2 * _WAVES, count), np.float32
    )
    return size * np.array([np.cos(angle), np.sin(angle)]), heights


@lru_cache(maxsize=8)
def _cut_normal(cut: Scatter) -> FloatArray:
    """For each step of a whole normal, the value that is as likely to be passed once it is cut."""
    reach = _WIDEST_SIGMAS * _STEPS_PER_SIGMA
    whole = np.arange(-reach, reach + 1) / _STEPS_PER_SIGMA
    if cut.truncation in ("none", "median-only"):
        return (whole * (cut.truncation == "none")).astype("f4")
    low = ndtr(-cut.sigmas) * (cut.truncation == "two-sided")
    return ndtri(low + ndtr(whole) * (ndtr(cut.sigmas) - low)).astype("f4")


@lru_cache(maxsize=8)
def _whole_normal(cut: Scatter) -> FloatArray:
    steps = np.arange(-_WIDEST_SIGMAS * _STEPS_PER_SIGMA, _WIDEST_SIGMAS * _STEPS_PER_SIGMA + 1)
    passed = cut.exceedance(np.zeros(1), np.ones(1), steps / _STEPS_PER_SIGMA)[0]
    return (-ndtri(passed)).clip(-1e3, 1e3).astype("f4")


def as_whole_normal(sigmas: FloatArray, cut: Scatter) -> FloatArray:
    """What a whole normal must pass, for its value once it is cut to pass `sigmas`."""
    position = (sigmas.clip(-1e3, 1e3) + _WIDEST_SIGMAS) * _STEPS_PER_SIGMA + 0.5
    return _whole_normal(cut).take(position.astype(np.intp), mode="clip")
