"""Si & Midorikawa (1999), with the national maps' cap and sigmas.

Scalars are Python's own here, so that arrays in single precision stay so.
"""

import math
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.schema import Correction
from hazard_core.ground.amplification import bedrock_factor
from hazard_core.ground_motion.base import LN10, GroundMotion, Paths
from hazard_core.ground_motion.coefficients import coefficients
from hazard_core.ground_motion.measures import CM_S2_PER_G, PGA, PGV, Measure
from hazard_core.ground_motion.plate_lines import FRONT_REACH_KM

_TABLE = "si_midorikawa_1999"
_MAGNITUDE_CAP = 8.3
_EQUATION_VS30_M_S = 600.0
_PGA_SIGMA_LOG10 = 0.27  # the paper's, as Douglas's compendium gives it


def _log10_by_equivalent_distance(measure: Measure, paths: Paths, km: FloatArray) -> FloatArray:
    """The paper's other form. The distance grows with the rupture, so the magnitude has no cap."""
    row = coefficients(f"{_TABLE}_equivalent", measure)
    source = row["a"] * paths.magnitude_as("mw") + (row[f"d_{paths.tectonic}"] + row["e"])
    return source + row["h"] * paths.depth_km - row["k"] * km - np.log(km) / LN10


def log10_median(measure: Measure, paths: Paths) -> FloatArray:
    """log Y = a·M + h·D + d + e − log(X + c·10^(M/2)) − k·X, in cm/s or cm/s², on Vs 600."""
    if paths.equivalent_km is not None:
        return _log10_by_equivalent_distance(measure, paths, paths.equivalent_km)
    row = coefficients(_TABLE, measure)
    magnitude = np.minimum(paths.magnitude_as("mw"), _MAGNITUDE_CAP)
    source = row["a"] * magnitude + (row[f"d_{paths.tectonic}"] + row["e"])
    near_km = row["c"] * np.exp(LN10 / 2 * magnitude)
    path = row["h"] * paths.depth_km - row["k"] * paths.distance_km
    return source - np.log(paths.distance_km + near_km) / LN10 + path


def national_sigma_log10(paths: Paths, log10_pgv: FloatArray | None = None) -> FloatArray:
    """Falls with distance for events on land, and with the median PGV on Vs 600 for the others."""
    if paths.is_on_land:
        return 0.23 - 0.03 / math.log(1.5) * np.log(np.clip(paths.distance_km, 20, 30) / 20)
    pgv_cm_s = np.exp(LN10 * (log10_median(PGV, paths) if log10_pgv is None else log10_pgv))
    return 0.25 - 0.002 * np.clip(pgv_cm_s, 25, 50)


def north_east_log10(
    measure: Measure, depth_km: FloatArray, trench_km: FloatArray, hypocentral_km: FloatArray
) -> FloatArray:
    """The national maps' correction for the weak attenuation inside the Pacific plate."""
    row = coefficients(_TABLE, measure)
    at_1_km = row["u"] - row["w"] * math.log10(300)
    far = np.maximum(at_1_km + row["w"] / LN10 * np.log(np.maximum(hypocentral_km, 1)), 0)
    return (row["p"] * trench_km + row["q"]) * np.maximum(depth_km - 30, 0) + far


def _correction_log10(measure: Measure, paths: Paths) -> FloatArray:
    if paths.correction == "south-west":
        front_km = np.clip(paths.from_line_km("south-west front"), -FRONT_REACH_KM, FRONT_REACH_KM)
        gamma = coefficients(_TABLE, measure)["south_west"]
        return gamma * front_km * np.maximum(paths.depth_km - 30, 0)
    # A rupture has no hypocentre here, so its shortest distance stands in.
    trench_km = np.abs(paths.from_line_km("trench"))
    return north_east_log10(measure, paths.depth_km, trench_km, paths.distance_km)


class SiMidorikawa1999(GroundMotion):
    citation = "Si & Midorikawa (1999)"
    native_measures = (PGV, PGA)

    model: Literal["si-midorikawa-1999"] = "si-midorikawa-1999"
    pga_sigma: Literal["national", "paper"] = "national"
    north_east_correction: bool = False

    def depends_on_site_position(self, plate: str, correction: Correction | None = None) -> bool:
        return correction is not None or (self.north_east_correction and plate == "pacific")

    def predict(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        log_median = log10_median(measure, paths)
        if measure == PGV:
            sigma = national_sigma_log10(paths, log_median)
            factor = bedrock_factor(_EQUATION_VS30_M_S, self.bedrock_vs30_m_s)
        else:
            sigma, factor = self._pga_sigma_log10(paths), 1 / CM_S2_PER_G
        if self.depends_on_site_position(paths.plate, paths.correction):
            log_median = log_median + _correction_log10(measure, paths)
        return LN10 * log_median + math.log(factor), LN10 * sigma

    def _pga_sigma_log10(self, paths: Paths) -> FloatArray:
        if self.pga_sigma == "paper":
            return np.array(_PGA_SIGMA_LOG10)
        return national_sigma_log10(paths)
