"""Buildings that burn."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposure import Exposure

# Calibrated: `scripts/calibrate_fire.py` sets it from the buildings burned in 都心南部直下.
FIRE_FACTOR = 1.91
_IGNITIONS_PER_HALF_UNIT = 3.2  # assumed: how many times more fires start in the next class
_FIRES_FROM_INTENSITY = 4.5
_REFERENCE_INTENSITY = 6.0


def _times_more_fires(intensity: FloatArray) -> FloatArray:
    return np.exp(2 * np.log(_IGNITIONS_PER_HALF_UNIT) * (intensity - _REFERENCE_INTENSITY))


def fire_potential(burned: FloatArray, intensity: FloatArray) -> FloatArray:
    """The buildings that burn at intensity 6.0, in blocks where `burned` do at `intensity`."""
    return burned / _times_more_fires(intensity)


def burned_share(exposure: Exposure, intensity: FloatArray, conditions: Conditions) -> FloatArray:
    """Of each block's buildings, collapsed or not."""
    fires = _times_more_fires(intensity) * (intensity >= _FIRES_FROM_INTENSITY)
    expected = FIRE_FACTOR * conditions.hour.fire * exposure.fire_potential * fires
    return -np.expm1(-expected / exposure.all_buildings)
