"""Kriging from each place's nearest stations (after Worden et al. 2018).

A neighbourhood of fixed size makes the work grow with the places alone, however many stations
there are, and gives a place the same value whatever else is asked for.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from scipy.special import log_ndtr

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import EARTH_RADIUS_KM, Points

NEIGHBOURS = 20
_PLACES_PER_BATCH = 1000
# Each part is a standard deviation and the distance in km over which its correlation falls to 1/e.
Covariance = tuple[tuple[float, float], ...]


def _covariance(parts: Covariance, distances_km: np.ndarray) -> np.ndarray:
    total = np.zeros_like(distances_km)
    for sigma, range_km in parts:
        total += sigma**2 * np.exp(distances_km * (-1 / range_km))
    return total


@dataclass(frozen=True, eq=False)
class Kriging:
    """`values` have a mean of zero, and each has its own `noise`, a variance."""

    points: Points
    values: FloatArray
    noise: FloatArray
    covariance: Covariance

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.points.unit_vectors * EARTH_RADIUS_KM)

    def nearest(self, places: Points) -> tuple[FloatArray, IntArray]:
        """The distance in km, and the row."""
        return self._tree.query(places.unit_vectors * EARTH_RADIUS_KM)

    def weights(self, places: Points, skip: IntArray | None = None) -> tuple[np.ndarray, ...]:
        """Places by neighbours: their rows and weights; and each place's variance, without noise.
        `skip` names, for each place, a row to leave out."""
        count = min(NEIGHBOURS + (skip is not None), len(self.points))
        where = places.unit_vectors * EARTH_RADIUS_KM
        to_place_km, rows = self._tree.query(where, [*range(1, count + 1)])
        weights, diagonal = np.empty(rows.shape), np.arange(count)
        towards = _covariance(self.covariance, to_place_km)
        for first in range(0, len(places), _PLACES_PER_BATCH):
            batch = slice(first, first + _PLACES_PER_BATCH)
            offsets = self._tree.data[rows[batch]] - where[batch, None]
            squares = to_place_km[batch] ** 2
            apart = squares[:, :, None] + squares[:, None] - 2 * offsets @ offsets.swapaxes(1, 2)
            among = _covariance(self.covariance, np.sqrt(np.maximum(apart, 0)))
            among[:, diagonal, diagonal] += self.noise[rows[batch]]
            if skip is not None:
                among[:, diagonal, diagonal] += 1e9 * (rows[batch] == skip[batch, None])
            weights[batch] = np.linalg.solve(among, towards[batch, :, None])[..., 0]
        prior = sum(sigma**2 for sigma, _ in self.covariance)
        return rows, weights, np.maximum(prior - (weights * towards).sum(axis=1), 0)

    def at(self, places: Points, skip: IntArray | None = None) -> tuple[FloatArray, FloatArray]:
        """The mean and the variance of the smooth field."""
        rows, weights, variance = self.weights(places, skip)
        return (weights * self.values[rows]).sum(axis=1), variance


def as_reading(
    mean: FloatArray, variance: FloatArray, at_least: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The value and noise of a reading that would move a normal prior as knowing "at least" does.

    >>> value, noise = as_reading(np.zeros(1), np.ones(1), np.zeros(1))
    >>> (value / (1 + noise)).round(3).tolist()  # the mean of a half-normal
    [0.798]
    """
    z = np.clip((at_least - mean) / np.sqrt(variance), -6, 6)
    hazard = np.exp(-(z**2) / 2 - log_ndtr(-z)) / np.sqrt(2 * np.pi)
    lost = hazard * (hazard - z)  # the share of the variance
    return mean + np.sqrt(variance) / (hazard - z), variance * (1 - lost) / lost
