"""Collapse (全壊) and half-collapse (半壊) as normal curves in instrumental intensity.

The curves are estimates: fits to a third party's reading of the Cabinet Office's 2025 graphs.
"""

import numpy as np
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray
from hazard_core.blocks.fragility import CLASS_KEYS

# Mean and sigma of collapse, then of collapse or half-collapse.
_CURVES = {
    "wood to 1962": (6.25, 0.27, 5.90, 0.31),
    "wood 1963–71": (6.32, 0.30, 5.95, 0.30),
    "wood 1972–80": (6.48, 0.34, 6.06, 0.34),
    "wood 1981–89": (6.95, 0.44, 6.57, 0.44),
    "wood 1990–2001": (7.15, 0.44, 6.82, 0.44),
    "wood from 2002": (7.36, 0.44, 6.97, 0.44),
    "steel to 1980": (6.80, 0.42, 6.64, 0.47),
    "steel from 1981": (7.57, 0.62, 6.89, 0.52),
    "concrete to 1971": (6.94, 0.46, 6.72, 0.36),
    "concrete 1972–80": (7.27, 0.56, 6.83, 0.35),
    "concrete from 1981": (7.86, 0.81, 6.94, 0.47),
}
# The oldest wood is split as Tokyo's is. The survey gives "other" that class's curve too.
_OLDEST_WOOD = {"wood to 1962": 161_228.0, "wood 1963–71": 205_193.0}
_CURVES_OF_CLASS = {
    "wood_to1970": _OLDEST_WOOD,
    "wood_1971_1980": {"wood 1972–80": 1.0},
    "wood_1981_1990": {"wood 1981–89": 1.0},
    "wood_1991_2000": {"wood 1990–2001": 1.0},
    "wood_from2001": {"wood from 2002": 1.0},
    "light_steel_to1980": {"steel to 1980": 1.0},
    "light_steel_from1981": {"steel from 1981": 1.0},
    "rc_to1970": {"concrete to 1971": 1.0},
    "rc_1971_1980": {"concrete 1972–80": 1.0},
    "rc_from1981": {"concrete from 1981": 1.0},
    "steel_to1970": {"steel to 1980": 1.0},
    "steel_1971_1980": {"steel to 1980": 1.0},
    "steel_from1981": {"steel from 1981": 1.0},
    "other": _OLDEST_WOOD,
}
_WEIGHTS = np.array([[_CURVES_OF_CLASS[key].get(c, 0.0) for key in CLASS_KEYS] for c in _CURVES])
_WEIGHTS /= _WEIGHTS.sum(axis=0)
_MEAN, _SIGMA, _HALF_MEAN, _HALF_SIGMA = np.array(list(_CURVES.values())).T
IS_WOOD = np.array([key.startswith("wood") for key in CLASS_KEYS])


def collapse_probability(intensity: FloatArray, shaking_sigma: float = 0.0) -> FloatArray:
    """Φ((I − μ)/√(σ² + σs²)), with one more axis for the 14 classes. σs is in intensity.

    >>> round(float(collapse_probability(np.array(6.48))[1]), 2)
    0.5
    """
    return ndtr((intensity[..., None] - _MEAN) / np.hypot(_SIGMA, shaking_sigma)) @ _WEIGHTS


def half_or_worse_probability(intensity: FloatArray, collapse: FloatArray) -> FloatArray:
    """As `collapse`, which is `collapse_probability`, and never less where two curves cross."""
    half = ndtr((intensity[..., None] - _HALF_MEAN) / _HALF_SIGMA) @ _WEIGHTS
    return np.maximum(half, collapse)
