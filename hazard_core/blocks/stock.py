"""Each block's buildings and people."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T


@dataclass(frozen=True, eq=False)
class Stock:
    """One row for each block, with no NaN."""

    buildings: FloatArray  # blocks by the 14 classes
    residents: FloatArray
    daytime: FloatArray
    area_ha: FloatArray  # estimated where a block has no outline
    burned_in_survey: FloatArray  # buildings, under the survey's uniform shaking
    basis: Literal["counted", "inferred", "estimated"]
    notices: tuple[str, ...]

    @cached_property
    def buildings_per_ha(self) -> FloatArray:
        return self.buildings / self.area_ha[:, None]

    @cached_property
    def all_buildings(self) -> FloatArray:
        return self.buildings.sum(axis=1)

    def with_mix(self, mix: tuple[float, ...]) -> "Stock":
        """Every block keeps its total, in the same 14 shares. Counted buildings stay."""
        if self.basis == "counted":
            return self
        buildings = np.outer(self.all_buildings, np.array(mix) / sum(mix))
        notice = T("Your mix of classes replaces each block's own.")
        return replace(self, buildings=buildings, notices=(*self.notices, notice))
