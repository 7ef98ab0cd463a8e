"""The shaking that an equation predicts for a rupture."""

from dataclasses import dataclass

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.ground.amplification import SURVEY_BEDROCK_VS30_M_S, bedrock_factor
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import JMA, PGV
from hazard_core.hazard.scenario import Scenario
from hazard_core.shaking.field import SMOOTH_SIGMA_FACTOR, ShakingField
from hazard_core.shaking.shaking import Shaking
from hazard_core.sources.model_files import DEFAULT_MODEL, built_in_model


def scenario_motion() -> GroundMotion:
    """The default model's, so that an earthquake shakes alike as a scenario and in its hazard.
    Losses take it under any model, because only it has been held against Tokyo's estimate."""
    return built_in_model(DEFAULT_MODEL).ground_motion


def from_own_bedrock(motion: GroundMotion, amplification: FloatArray) -> FloatArray:
    """An amplification from the survey's bedrock, as one from the equation's."""
    return amplification * bedrock_factor(motion.bedrock_vs30_m_s, SURVEY_BEDROCK_VS30_M_S)


@dataclass(frozen=True, eq=False)
class RuptureField(ShakingField):
    scenario: Scenario
    motion: GroundMotion

    @property
    def label(self) -> str:
        return self.scenario.label

    @property
    def description(self) -> str:
        return T(
            "the median shaking of “{scenario}” by {citation}",
            scenario=self.label,
            citation=self.motion.citation,
        )

    @property
    def may_raise_tsunami(self) -> bool:
        return self.scenario.source.tectonic == "interface"

    @property
    def notices(self) -> list[str]:
        method = T(
            "These are our estimates, not official ones: the median shaking by {citation}, on an "
            "estimated rupture.",
            citation=self.motion.citation,
        )
        calibrated = T("Its shaking in Tokyo is calibrated to the intensities of Tokyo's estimate.")
        return [method, *[calibrated] * bool(self.scenario.correction), *self.scenario.notices]

    def at(self, points: Points, amplification: FloatArray) -> Shaking:
        (intensity, sigma), (pgv_cm_s, half_span_cm_s) = self.scenario.shakings(
            self.motion, (JMA, PGV), points, from_own_bedrock(self.motion, amplification)
        )
        return Shaking(
            intensity,
            SMOOTH_SIGMA_FACTOR * sigma,
            pgv_cm_s,
            SMOOTH_SIGMA_FACTOR * np.arcsinh(half_span_cm_s / pgv_cm_s),
            self.scenario.magnitude_mw,
            self.scenario.source.rule_category,
        )
