"""The strongest shaking that a window brings. It is no one earthquake, and so no field."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import JMA, PGV, IntensityRule
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.field import hazard_field
from hazard_core.hazard.surface_intensity import log_survival
from hazard_core.shaking.field import SMOOTH_SIGMA_FACTOR
from hazard_core.shaking.rupture import from_own_bedrock
from hazard_core.shaking.sampling import draw_reaching
from hazard_core.shaking.shaking import USUAL_MAGNITUDE_MW
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window


@lru_cache(maxsize=8)
def smoothed(model: SourceModel) -> SourceModel:
    """Without the scatter from street to street, which our curves of damage hold already."""
    motion = model.ground_motion.narrowed(SMOOTH_SIGMA_FACTOR)
    return model.model_copy(update={"ground_motion": motion})


class Typical(NamedTuple):
    """What a hazard curve's shaking is taken to come from, since a curve does not tell."""

    rule: IntensityRule
    magnitude_mw: float


@lru_cache(maxsize=8)
def typical_earthquake(model: SourceModel) -> Typical:
    """A plate's, of the mean size of those that bring 5 upper to lowland amid the region."""
    motion, box = model.ground_motion, model.region
    middle = Points.at((box.west + box.east) / 2, (box.south + box.north) / 2)
    on_bedrock = motion.thresholds(JMA, np.array(5.0), "plate") - motion.shift(JMA, 2.0)
    events = draw_reaching(model, middle, JMA, np.full(len(model.sources), on_bedrock), 2000)
    rates = events.yearly_rates(Window(100, 3000, "poisson"))
    size = float(rates @ events.magnitude_mw / rates.sum()) if rates.any() else USUAL_MAGNITUDE_MW
    return Typical(motion.plate_intensity, round(size, 2))


@dataclass(frozen=True)
class StrongestShaking:
    """`amplification` is each point's, of PGV from the survey's bedrock."""

    model: SourceModel
    window: Window
    families: tuple[str, ...]

    @property
    def typical(self) -> Typical:
        return typical_earthquake(self.model)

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
