"""What every kind of shaking gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Basis


@dataclass(frozen=True, eq=False)
class Shaking:
    """The median at the surface, one value a point. NaN where it is not known."""

    intensity: FloatArray
    sigma: FloatArray  # of the intensity
    pgv_cm_s: FloatArray


class ShakingField(ABC):
    """One earthquake's shaking, anywhere."""

    basis: Basis = "estimated"
    needs_position = True

    @property
    @abstractmethod
    def label(self) -> str:
        """Names it in a heading."""

    @property
    def description(self) -> str:
        """Completes "damage under …"."""
        return self.label

    @property
    def magnitude_mw(self) -> float | None:
        return None

    @property
    def notices(self) -> list[str]:
        """What a reader of losses under it should be told."""
        return []

    @abstractmethod
    def at(self, points: Points, amplification: FloatArray) -> Shaking:
        """`amplification` is each point's, of PGV from the survey's bedrock (Vs 500 m/s)."""
