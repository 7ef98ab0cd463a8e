"""What stands in some blocks, and who is there."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.losses.conditions import Hour

KINDS = (IS_WOOD, ~IS_WOOD)
Pair = list[FloatArray]  # for wooden buildings, then for the others
RESIDENTS_PER_HOUSE = 3.0  # assumed
TINY = 1e-12


def dot(first: Pair, second: Pair) -> FloatArray:
    return first[0] * second[0] + first[1] * second[1]


@dataclass(frozen=True, eq=False)
class Exposure:
    """One row a block. It does not know which prefecture or file it came from."""

    buildings: FloatArray  # blocks by the 14 classes
    residents: FloatArray
    daytime: FloatArray
    fire_potential: FloatArray  # buildings; see `fire.fire_potential`
    area_ha: FloatArray
    liquefaction_class: IntArray  # into `ground.liquefaction.CLASSES`

    def __len__(self) -> int:
        return len(self.residents)

    def __getitem__(self, rows: np.ndarray | slice) -> "Exposure":
        return Exposure(*(getattr(self, each.name)[rows] for each in fields(self)))

    def pooled(self, groups: IntArray) -> "Exposure":
        """A row for each group, in single precision. `groups` number the blocks from 0 up."""
        order = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[order], np.arange(groups.max() + 1))
        columns = (getattr(self, each.name)[order] for each in fields(self))
        return Exposure(
            *(
                np.add.reduceat(each, starts).astype("f4")
                if each.dtype.kind == "f"
                else each[starts]
                for each in columns
            )
        )

    @cached_property
    def standing(self) -> Pair:
        """Buildings. Never zero, so that they can divide."""
        return [self.buildings @ kind + TINY for kind in KINDS]

    @cached_property
    def all_buildings(self) -> FloatArray:
        return self.standing[0] + self.standing[1]

    @cached_property
    def living(self) -> Pair:
        """Residents. Houses fill first, unless there is nowhere else to live."""
        houses, others = self.standing
        in_houses = np.minimum(RESIDENTS_PER_HOUSE * houses, 0.95 * self.residents)
        in_houses = np.where(others < 1, self.residents, in_houses) * (houses > 2 * TINY)
        return [in_houses, self.residents - in_houses]

    def inside(self, hour: Hour) -> Pair:
        """People indoors."""
        present = self.residents + hour.daytime * (self.daytime - self.residents)
        in_houses = hour.at_home * self.living[0]
        return [in_houses, np.maximum(hour.indoors * present - in_houses, 0)]
