"""Telling main shocks from aftershocks."""

import numpy as np

from hazard_core.arrays import BoolArray, FloatArray
from hazard_core.geometry import Points

_MIN_MAIN_SHOCK = 6.0
_AFTERSHOCK_DAYS = 90.0


def is_main_shock(days: FloatArray, epicentres: Points, magnitudes: FloatArray) -> BoolArray:
    """Drops the smaller events within 90 days and 10^(M − 3.2) km² of one of M 6 or more.

    This is the Public Works Research Institute's rule (1983), as recalled.
    """
    keep = np.ones(len(days), dtype=bool)
    for index in np.argsort(-magnitudes, kind="stable"):
        if magnitudes[index] < _MIN_MAIN_SHOCK:
            break
        if not keep[index]:
            continue
        radius_km = np.sqrt(10 ** (magnitudes[index] - 3.2) / np.pi)
        near = epicentres[index : index + 1].distances_km(epicentres)[0] <= radius_km
        after = (days > days[index]) & (days <= days[index] + _AFTERSHOCK_DAYS)
        keep &= ~(near & after & (magnitudes <= magnitudes[index]))
    return keep
