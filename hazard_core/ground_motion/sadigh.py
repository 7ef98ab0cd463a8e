"""Sadigh et al. (1997), PGA on rock: the equation of the PEER verification cases."""

import math
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.ground_motion.base import GroundMotion, Paths
from hazard_core.ground_motion.coefficients import coefficients
from hazard_core.ground_motion.measures import PGA, Measure

_REVERSE_FACTOR = 1.2


class Sadigh1997(GroundMotion):
    """ln PGA = C1 + C2·M − 2.1·ln(R + exp(C5 + C6·M)), in g."""

    citation = "Sadigh et al. (1997)"
    native_measures = (PGA,)

    model: Literal["sadigh-1997"] = "sadigh-1997"

    def predict(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        magnitude = paths.magnitude_as("mw")
        row = coefficients("sadigh_1997", measure)
        c1, c2, c5, c6 = (
            np.where(magnitude <= 6.5, row[f"{name}_small"], row[f"{name}_large"])
            for name in ("c1", "c2", "c5", "c6")
        )
        style = math.log(_REVERSE_FACTOR) if paths.mechanism == "reverse" else 0.0
        spreading = 2.1 * np.log(paths.distance_km + np.exp(c5 + c6 * magnitude))
        sigma = np.where(magnitude < 7.21, 1.39 - 0.14 * magnitude, 0.38)
        return c1 + c2 * magnitude + style - spreading, sigma
