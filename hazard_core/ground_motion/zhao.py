"""Zhao et al. (2006), eqs. 1, 2 and 5: the geometric mean of the two horizontal accelerations."""

import math
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.ground_motion.base import GroundMotion, Paths
from hazard_core.ground_motion.coefficients import coefficients
from hazard_core.ground_motion.measures import CM_S2_PER_G, PGA, Measure

_TABLE = "zhao_2006"
_DEPTH_COUNTS_KM = 15.0, 125.0
_SITE_CLASSES = ("soft_soil", "medium_soil", "hard_soil", "rock", "hard_rock")
_CLASS_ENDS_M_S = (200.0, 300.0, 600.0, 1100.0)
_NEAREST_SLAB_KM = 0.1  # its path term is infinite at zero


class Zhao2006(GroundMotion):
    """ln y = a·M + b·X − ln(X + c·exp(d·M)) + e·(h − 15) + source and site terms, in cm/s²."""

    citation = "Zhao et al. (2006)"
    native_measures = (PGA,)
    spectral_table = _TABLE

    model: Literal["zhao-2006"] = "zhao-2006"

    def site_term(
        self, measure: Measure, vs30_m_s: FloatArray, sediment_m: FloatArray | None = None
    ) -> FloatArray:
        """By site class. The equation has no term for deep sediments."""
        row = coefficients(_TABLE, measure)
        terms = np.array([row[name] for name in _SITE_CLASSES])
        return terms[np.searchsorted(_CLASS_ENDS_M_S, vs30_m_s)]

    def predict(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        row, kind = coefficients(_TABLE, measure), paths.tectonic
        magnitude, distance_km = paths.magnitude_as("mw"), paths.distance_km
        excess = magnitude - (6.5 if kind == "slab" else 6.3)
        source = row["a"] * magnitude + row[f"q_{kind}"] * excess**2 + row[f"w_{kind}"]
        if kind == "slab":
            distance_km = np.maximum(distance_km, _NEAREST_SLAB_KM)
            source = source + row["p_slab"] * excess + row["s_slab"]
            source = source + row["slab_path"] * np.log(distance_km)
        elif kind == "interface":
            source = source + row["s_interface"]
        elif paths.mechanism == "reverse":
            source = source + row["reverse"]
        depth = row["e"] * (np.clip(paths.depth_km, *_DEPTH_COUNTS_KM) - _DEPTH_COUNTS_KM[0])
        near_km = row["c"] * np.exp(row["d"] * magnitude)
        path = row["b"] * distance_km - np.log(distance_km + near_km)
        site = float(self.site_term(measure, np.array(self.bedrock_vs30_m_s)))
        mean = source + (depth + site - math.log(CM_S2_PER_G)) + path
        return mean, np.array(math.hypot(row["sigma"], row[f"tau_{kind}"]))
