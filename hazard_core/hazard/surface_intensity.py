"""A field's hazard as curves of instrumental intensity at each point's own surface."""

from collections.abc import Callable, Collection

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.schema import Category
from hazard_core.ground_motion.measures import JMA
from hazard_core.hazard.field import HazardField
from hazard_core.sources.occurrence import Window

# Nothing collapses below the first, and the last stands for all that is stronger.
INTENSITIES = np.arange(4.5, 7.76, 0.125)
_MAX_SHARED_GROUNDS = 32


def log_survival(
    field: HazardField, window: Window, families: Collection[str], pgv_amplification: FloatArray
) -> FloatArray:
    """Points by `INTENSITIES`. The field must be that of the measure `jma`."""
    motion, grid = field.motion, field.grid
    shifts = motion.shift(JMA, pgv_amplification)
    distinct, ground = np.unique(shifts, return_inverse=True)
    categories: list[Category | None] = ["land", "plate"] if motion.has_two_rules(JMA) else [None]
    total = np.zeros((len(shifts), len(INTENSITIES)))
    for category in categories:
        curves = field.curves(window, families, category)
        levels = motion.thresholds(JMA, INTENSITIES, category or "land")
        if len(distinct) > _MAX_SHARED_GROUNDS:
            total += grid.read(curves, np.clip(levels - shifts[:, None], grid.low, grid.high))
            continue
        for number, shift in enumerate(distinct):
            rows = np.flatnonzero(ground == number)
            total[rows] += grid.read_all(curves[rows], levels - shift)
    return total


def expectation_weights(response: Callable[[FloatArray], FloatArray]) -> FloatArray:
    """Turns a curve of exceedance at `INTENSITIES` into the mean of a response, by a product.

    E f(I) = ∫ P(I > x) f′(x) dx, so each level takes the response's rise around it.
    """
    half_step = (INTENSITIES[1] - INTENSITIES[0]) / 2
    return np.diff(response(INTENSITIES + half_step), axis=0, prepend=0)
