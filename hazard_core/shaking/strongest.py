"""The strongest shaking that a window brings. It is no one earthquake, and so no field."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import JMA, PGV, IntensityRule
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.field import hazard_field
from hazard_core.hazard.surface_intensity import log_survival
from hazard_core.shaking.field import SMOOTH_SIGMA_FACTOR
from hazard_core.shaking.rupture import from_own_bedrock
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window


@lru_cache(maxsize=8)
def smoothed(model: SourceModel) -> SourceModel:
    """Without the scatter from street to street, which our curves of damage hold already."""
    motion = model.ground_motion.narrowed(SMOOTH_SIGMA_FACTOR)
    return model.model_copy(update={"ground_motion": motion})


@dataclass(frozen=True)
class StrongestShaking:
    """`amplification` is each point's, of PGV from the survey's bedrock."""

    model: SourceModel
    window: Window
    families: tuple[str, ...]

    @property
    def rule(self) -> IntensityRule:
        """That which links intensity and PGV in most of its earthquakes."""
        return self.model.ground_motion.plate_intensity

    def log_survival(self, points: Points, amplification: FloatArray) -> FloatArray:
        """Points by `INTENSITIES`: ln of the chance that the smooth intensity stays below each."""
        field, motion = hazard_field(smoothed(self.model), JMA, points), self.model.ground_motion
        own = from_own_bedrock(motion, amplification)
        return log_survival(field, self.window, self.families, own)

    def pgv_curves(
        self, points: Points, amplification: FloatArray
    ) -> tuple[FloatArray, FloatArray, IntArray]:
        """Each point's chances of exceeding; each distinct ground's surface levels in cm/s; and
        each point's ground among those."""
        field, motion = hazard_field(self.model, PGV, points), self.model.ground_motion
        grounds, ground = np.unique(from_own_bedrock(motion, amplification), return_inverse=True)
        levels = motion.levels(PGV, field.grid.values + motion.shift(PGV, grounds)[:, None])
        return probability(field.curves(self.window, self.families)), levels, ground
