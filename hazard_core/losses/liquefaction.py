"""Ground that liquefies, as normal curves in intensity."""

import numpy as np
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.text import T
from hazard_core.losses.impact import Impact, ramp, shaking_stage

NOTE = T(
    "Liquefaction follows curves in intensity after Matsuoka et al. (2011), which a model "
    "recalled. Each ground's curve, and the damage on it, are our assumptions. Long shaking of "
    "loose fill, as at Urayasu in 2011, is understated."
)
# By class of susceptibility: the curve of the chance that any of a 250 m cell liquefies. "High" is
# between the curves of levees and of deltas, since a ground class does not tell them apart.
_MEANS = np.array([99, 9.873, 7.231, 7.906, 7.3, 6.960], "f4")
_SIGMAS = np.array([1, 1.197, 0.628, 0.933, 0.82, 0.761], "f4")
_SHARE_OF_A_CELL = 0.2  # assumed
_FROM_INTENSITY = 4.5


def chance_in_cell(level: IntArray, intensity: FloatArray) -> FloatArray:
    """`level` is into `ground.liquefaction.CLASSES`."""
    return ndtr((intensity - _MEANS[level]) / _SIGMAS[level]) * ramp(
        intensity, _FROM_INTENSITY, 5.5
    )


@shaking_stage
def liquefaction_chance(impact: Impact) -> FloatArray:
    return chance_in_cell(impact.exposure.liquefaction_class, impact.intensity)


def liquefied_share(impact: Impact) -> FloatArray:
    """Of each block's ground."""
    return _SHARE_OF_A_CELL * liquefaction_chance(impact)
