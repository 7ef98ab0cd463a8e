"""Site amplification of PGV, and the one place where bedrocks are converted."""

import math
from dataclasses import dataclass

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T

SURVEY_BEDROCK_VS30_M_S = 500.0
JSHIS_BEDROCK_VS30_M_S = 400.0
_VS30_EXPONENT = 0.852
# The national maps' 1.41 from Vs 600 to 400 is (600/400)^0.852 rounded; it is kept as published.
_VS600_TO_VS400 = 1.41
_STIFF_EXPONENT = math.log(_VS600_TO_VS400) / math.log(600 / 400)


def _pgv_relative_to_vs400(vs30_m_s: float) -> float:
    if vs30_m_s <= 400:
        return float((400 / vs30_m_s) ** _VS30_EXPONENT)
    return float((400 / vs30_m_s) ** _STIFF_EXPONENT)


def bedrock_factor(from_vs30_m_s: float, to_vs30_m_s: float) -> float:
    """What turns PGV on one ground into PGV on another.

    >>> round(bedrock_factor(600, 400), 6)
    1.41
    """
    return _pgv_relative_to_vs400(to_vs30_m_s) / _pgv_relative_to_vs400(from_vs30_m_s)


def vs30_for(pgv_amplification: FloatArray, bedrock_vs30_m_s: float) -> FloatArray:
    """In m/s: the ground that amplifies that bedrock's PGV so much.

    >>> vs30_for(np.array([1.0, 1.41]), 600).tolist()
    [600.0, 400.0]
    """
    relative = pgv_amplification * _pgv_relative_to_vs400(bedrock_vs30_m_s)
    exponent = np.where(relative >= 1, _VS30_EXPONENT, _STIFF_EXPONENT)
    # Rounded, so that the bedrock itself cannot slip over the edge of a site class.
    return np.round(400 / relative ** (1 / exponent), 6)


@dataclass(frozen=True)
class GroundClass:
    key: str
    japanese: str
    english: str
    amplification: float  # from the survey's Vs 500 m/s bedrock

    @property
    def label(self) -> str:
        return T("{english} ({japanese})", english=self.english, japanese=self.japanese)


GROUND_CLASSES = {
    ground.key: ground
    for ground in (
        GroundClass("mountain", "山地", "Mountain", 1.0),
        GroundClass("hill", "丘陵", "Hill", 1.4),
        GroundClass("upland-1", "台地1", "Upland 1", 1.6),
        GroundClass("upland-2", "台地2", "Upland 2", 1.7),
        GroundClass("valley-1", "谷底低地1", "Valley floor 1", 1.5),
        GroundClass("valley-2", "谷底低地2", "Valley floor 2", 1.8),
        GroundClass("valley-3", "谷底低地3", "Valley floor 3", 2.0),
        GroundClass("lowland-1", "沖積低地1", "Alluvial lowland 1", 1.5),
        GroundClass("lowland-2", "沖積低地2", "Alluvial lowland 2", 2.3),
        GroundClass("lowland-3", "沖積低地3", "Alluvial lowland 3", 2.6),
        GroundClass("lowland-4", "沖積低地4", "Alluvial lowland 4", 2.9),
        GroundClass("lowland-5", "沖積低地5", "Alluvial lowland 5", 2.9),
    )
}
