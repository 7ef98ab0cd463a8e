"""Bakun (2005): JMA intensity in Japan, as printed in Grunewald (2006), eqs. 1 and 2."""

import math
from dataclasses import dataclass, fields
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.schema import Positive
from hazard_core.base.text import T
from hazard_core.ground.amplification import bedrock_factor
from hazard_core.ground_motion.base import LN10, GroundMotion, Paths
from hazard_core.ground_motion.coefficients import coefficients
from hazard_core.ground_motion.measures import JMA, Measure

_MIN_DISTANCE_KM = 5.0  # the equations have no near-field term
_INTENSITY_PER_DECADE_OF_PGV = 2.0  # Fujimoto & Midorikawa's slope near intensity 5.3


@dataclass(frozen=True)
class IntensityEquation:
    """I = constant + per_magnitude·Mj − per_km·Δ − spreading·log Δ, with Δ the slant distance."""

    constant: float
    per_magnitude: float
    per_km: float
    spreading: float

    def intensity(self, magnitude_mj: FloatArray | float, distance_km: FloatArray) -> FloatArray:
        distance_km = np.maximum(distance_km, _MIN_DISTANCE_KM)
        decay = self.per_km * distance_km + self.spreading * np.log10(distance_km)
        return self.constant + self.per_magnitude * magnitude_mj - decay


def _equation(region: str) -> IntensityEquation:
    row = coefficients("bakun_2005", JMA)
    return IntensityEquation(*(row[f"{each.name}_{region}"] for each in fields(IntensityEquation)))


HONSHU, SUBDUCTING_PLATE = _equation("honshu"), _equation("plate")


class Bakun2005(GroundMotion):
    """The Honshu equation for crustal events, and the subducting-plate one for the others."""

    citation = "Bakun (2005)"
    native_measures = (JMA,)

    model: Literal["bakun-2005"] = "bakun-2005"
    sigma_intensity: Positive = 0.6
    station_vs30_m_s: Positive = 300.0

    def amplification_slope(self, measure: Measure) -> float:
        return _INTENSITY_PER_DECADE_OF_PGV / LN10

    def predict(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        equation = HONSHU if paths.tectonic == "crustal" else SUBDUCTING_PLATE
        at_stations = equation.intensity(paths.magnitude_as("mj"), paths.distance_km)
        to_bedrock = math.log(bedrock_factor(self.station_vs30_m_s, self.bedrock_vs30_m_s))
        shift = self.amplification_slope(measure) * to_bedrock
        return at_stations + shift, np.array(self.sigma_intensity)

    def assumptions(self, measure: Measure) -> list[str]:
        return [
            *super().assumptions(measure),
            T(
                "The scatter of intensity, {sigma:g}, and the ground that the equation "
                "describes, Vs30 {vs30:g} m/s, are assumptions.",
                sigma=self.sigma_intensity,
                vs30=self.station_vs30_m_s,
            ),
        ]
