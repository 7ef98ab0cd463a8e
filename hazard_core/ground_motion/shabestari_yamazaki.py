"""Shabestari & Yamazaki (1999): SI value, as printed in the Tokyo Gas study's Fig. 11."""

from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.schema import Positive
from hazard_core.base.text import T
from hazard_core.ground.amplification import bedrock_factor
from hazard_core.ground_motion.base import LN10, GroundMotion, Paths
from hazard_core.ground_motion.coefficients import coefficients
from hazard_core.ground_motion.measures import SI, Measure

_MIN_DISTANCE_KM = 1.0  # the equation has no near-field term and is infinite at zero


class ShabestariYamazaki1999(GroundMotion):
    """log SI = −0.785 + 0.491·Mj − 0.00146·r − log r + 0.00359·h + c, in cm/s."""

    citation = "Shabestari & Yamazaki (1999)"
    native_measures = (SI,)

    model: Literal["shabestari-yamazaki-1999"] = "shabestari-yamazaki-1999"
    sigma_log10: Positive = 0.25

    def predict(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        distance_km = np.maximum(paths.distance_km, _MIN_DISTANCE_KM)
        row = coefficients("shabestari_yamazaki_1999", measure)
        source = row["per_magnitude"] * paths.magnitude_as("mj") + row["constant"]
        path = row["per_depth_km"] * paths.depth_km - row["per_km"] * distance_km
        log_si = source + path - np.log10(distance_km) + row["vs600_site_term"]
        on_bedrock = np.log(bedrock_factor(600, self.bedrock_vs30_m_s))
        return LN10 * log_si + on_bedrock, np.array(LN10 * self.sigma_log10)

    def assumptions(self, measure: Measure) -> list[str]:
        scatter = T(
            "The scatter of log SI, {sigma_log10:g}, is an assumption.",
            sigma_log10=self.sigma_log10,
        )
        return [*super().assumptions(measure), scatter]
