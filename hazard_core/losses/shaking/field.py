"""What every kind of shaking gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Basis
from hazard_core.ground.ground_map import GroundMap

# The curves of damage were fitted to smooth maps, so they already hold the scatter from street to
# street. That is 26% of an equation's variance (`scripts/fit_station_terms.py`), and is taken out.
SMOOTH_SIGMA_FACTOR = (1 - 0.26) ** 0.5


@dataclass(frozen=True, eq=False)
class Shaking:
    """The median at the surface, one value a point. NaN where it is not known."""

    intensity: FloatArray
    sigma: FloatArray  # of the smooth intensity, without the scatter from street to street
    pgv_cm_s: FloatArray


class Scatter(NamedTuple):
    """How a field's errors go together: a share of their variance is common to every place, and
    the rest keeps 1/e of its correlation at a distance."""

    common_share: float
    correlation_km: float


class ShakingField(ABC):
    """One earthquake's shaking, anywhere."""

    basis: Basis = "estimated"
    needs_position = True
    scatter = Scatter(0.42, 20.0)  # the share is from the same fit; the distance is assumed

    @property
    @abstractmethod
    def label(self) -> str:
        """Names it in a heading."""

    @property
    def description(self) -> str:
        """Completes "damage under …"."""
        return self.label

    @property
    def notices(self) -> list[str]:
        """What a reader of losses under it should be told."""
        return []

    @property
    def basis_line(self) -> str:
        """What every figure under it must carry, beside its label."""
        return ""

    @abstractmethod
    def at(self, points: Points, amplification: FloatArray) -> Shaking:
        """`amplification` is each point's, of PGV from the survey's bedrock (Vs 500 m/s)."""

    def as_measured(self, points: Points, ground: GroundMap) -> tuple[FloatArray, FloatArray]:
        """What an instrument at each point would read, and its sigma."""
        own = self.at(points, ground.sample(points).from_survey_bedrock)
        return own.intensity, own.sigma / SMOOTH_SIGMA_FACTOR

    def at_sites(self, points: Points, ground: GroundMap) -> tuple[FloatArray, FloatArray]:
        """`as_measured`, with NaN for a point that has no position."""
        values, is_placed = np.full((2, len(points)), np.nan), np.isfinite(points.lon)
        values[:, is_placed] = self.as_measured(points[is_placed], ground)
        return values[0], values[1]
