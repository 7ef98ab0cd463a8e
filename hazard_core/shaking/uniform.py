"""The same bedrock shaking everywhere, as Tokyo's survey assumes."""

from dataclasses import dataclass

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.ground_motion.measures import MIDORIKAWA, IntensityRule, intensity_from_pgv
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.shaking import Shaking


@dataclass(frozen=True)
class UniformField(ShakingField):
    bedrock_pgv_cm_s: float
    rule: IntensityRule = MIDORIKAWA  # that of plate earthquakes
    needs_position = False

    @property
    def label(self) -> str:
        return T("uniform bedrock PGV of {pgv:g} cm/s", pgv=self.bedrock_pgv_cm_s)

    def at(self, points: Points, amplification: FloatArray) -> Shaking:
        pgv_cm_s = self.bedrock_pgv_cm_s * amplification
        none = np.zeros(len(points))
        return Shaking(intensity_from_pgv(pgv_cm_s, self.rule), none, pgv_cm_s, none)
