"""What every kind of shaking gives."""

from abc import ABC, abstractmethod

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Basis
from hazard_core.ground.ground_map import GroundMap
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION
from hazard_core.shaking.shaking import Shaking

# The curves of damage were fitted to smooth maps, so they already hold the scatter from street to
# street. That is 26% of an equation's variance (`scripts/fit_station_terms.py`), and is taken out.
SMOOTH_SIGMA_FACTOR = (1 - 0.26) ** 0.5


class ShakingField(ABC):
    """One earthquake's median shaking, anywhere: from a rupture, readings or a grid.

    `at` gives a `Shaking` with one value a point. The real one is I + σ·z, with z as `scatter`.

    >>> from hazard_core.shaking.uniform import UniformField
    >>> UniformField(30).at(Points.at(139.8, 35.7), np.array([2.0])).pgv_cm_s.tolist()
    [60.0]
    """

    basis: Basis = "estimated"
    needs_position = True
    scatter = ABOUT_AN_EQUATION

    @property
    @abstractmethod
    def label(self) -> str:
        """Names it in a heading."""

    @property
    def description(self) -> str:
        """Completes "damage under …"."""
        return self.label

    @property
    def may_raise_tsunami(self) -> bool:
        """Whether it is on a plate boundary, or may be."""
        return False

    @property
    def notices(self) -> list[str]:
        """What a reader of losses under it should be told."""
        return []

    @property
    def warnings(self) -> list[str]:
        """Those of `notices` that change how a figure reads."""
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
