"""Buildings that shaking collapses or half-collapses."""

from dataclasses import dataclass

from hazard_core.base.arrays import FloatArray
from hazard_core.blocks.collapse import collapse_probability, half_or_worse_probability
from hazard_core.losses.exposure import KINDS, Exposure, Pair


@dataclass(frozen=True, eq=False)
class Damage:
    """Buildings, before any fire."""

    collapsed: Pair
    half_or_worse: Pair

    def shares(self, exposure: Exposure) -> list[tuple[FloatArray, FloatArray]]:
        """For each kind of building: the share collapsed, and the share half-collapsed or worse."""
        kinds = zip(self.collapsed, self.half_or_worse, exposure.standing, strict=True)
        return [(down / standing, hit / standing) for down, hit, standing in kinds]


def counted(buildings: FloatArray, chances: FloatArray) -> Pair:
    """Both are blocks by classes. Chances that are levels by 1 by classes give levels by blocks."""
    if chances.ndim == 3:
        return [chances[:, 0, kind] @ buildings[:, kind].T for kind in KINDS]
    return [(chances * buildings) @ kind for kind in KINDS]


def damage(exposure: Exposure, intensity: FloatArray) -> Damage:
    """`intensity` has one value a block, or is a column of levels that each block takes in turn."""
    collapse = collapse_probability(intensity)
    half_or_worse = half_or_worse_probability(intensity, collapse)
    return Damage(counted(exposure.buildings, collapse), counted(exposure.buildings, half_or_worse))
