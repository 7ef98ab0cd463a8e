"""Each block's buildings and people."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.text import T

RESIDENTS_PER_HOUSE, MOST_IN_HOUSES = 3.0, 0.95  # assumed; the second is a share of residents
StockBasis = Literal["counted", "inferred", "estimated", "mixed"]


@dataclass(frozen=True, eq=False)
class Stock:
    """One row for each block, with no NaN."""

    buildings: FloatArray  # blocks by the 14 classes
    residents: FloatArray
    daytime: FloatArray
    area_ha: FloatArray  # estimated where a block has no outline
    burned_in_survey: FloatArray  # buildings, under the survey's uniform shaking
    basis: StockBasis
    notices: tuple[str, ...]
    sheds: FloatArray  # and stores. They are in no class, and their damage is not counted

    @cached_property
    def buildings_per_ha(self) -> FloatArray:
        return self.buildings / self.area_ha[:, None]

    @cached_property
    def all_buildings(self) -> FloatArray:
        return self.buildings.sum(axis=1) + self.sheds

    @classmethod
    def joined(cls, parts: Sequence[tuple["Stock", IntArray]]) -> "Stock":
        """Those rows of each, in order."""
        stocks = [stock for stock, _ in parts]
        arrays = {
            name: np.concatenate([getattr(stock, name)[rows] for stock, rows in parts])
            for name in {each.name for each in fields(cls)} - {"basis", "notices"}
        }
        basis = stocks[0].basis if len({each.basis for each in stocks}) == 1 else "mixed"
        notices = dict.fromkeys(notice for each in stocks for notice in each.notices)
        return cls(**arrays, basis=basis, notices=tuple(notices))

    def with_mix(self, mix: tuple[float, ...], changed: BoolArray) -> "Stock":
        """The `changed` blocks keep their totals, in the 14 shares of `mix`."""
        mixed = np.outer(self.buildings.sum(axis=1), np.array(mix) / sum(mix))
        buildings = np.where(changed[:, None], mixed, self.buildings)
        notice = T("Your mix of classes replaces each block's own.")
        return replace(self, buildings=buildings, notices=(*self.notices, notice))


def filled(values: FloatArray, fallback: FloatArray | float) -> FloatArray:
    return np.where(np.isnan(values), fallback, values)
