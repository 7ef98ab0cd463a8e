"""One earthquake's losses: by block, by municipality and in total."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.losses import spread
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.quantities import DEATH_KEYS, SHARES, Losses
from hazard_core.losses.shaking.field import Shaking, ShakingField


@dataclass(frozen=True, eq=False)
class EventLosses:
    """Figures are for the median shaking. Arrays are by block, and NaN for an unplaced one."""

    exposed: ExposedBlocks
    field: ShakingField
    conditions: Conditions
    municipality: str | None  # limits the totals and the table of blocks

    @cached_property
    def shaking(self) -> Shaking:
        return self.exposed.shaken(self.field)

    @property
    def intensity(self) -> FloatArray:
        return self.shaking.intensity

    @cached_property
    def _impact(self) -> Impact:
        return Impact(
            self.exposed.exposure,
            self.intensity,
            self.conditions,
            self.shaking.pgv_cm_s,
            self.field.magnitude_mw,
        )

    @cached_property
    def by_block(self) -> Losses:
        return Losses.of(self._impact)

    @cached_property
    def by_quantity(self) -> dict[str, FloatArray]:
        """Counts, and then shares."""
        shares = {key: each.formula(self._impact) for key, each in SHARES.items() if each.formula}
        return self.by_block.by_name() | shares

    @property
    def liquefaction(self) -> FloatArray:
        """The share of each block's ground that liquefies."""
        return self.by_quantity["liquefied_share"]

    @cached_property
    def rows(self) -> IntArray:
        """The blocks of the chosen municipality, or else all."""
        return self.exposed.rows_in(self.municipality)

    def summed(self, groups: Sequence[IntArray]) -> dict[str, FloatArray]:
        """Buildings, residents and every quantity, with one value for each group of blocks."""
        exposure, rows = self.exposed.exposure, np.concatenate(groups)
        sizes = np.array([len(each) for each in groups])

        def total(values: FloatArray) -> FloatArray:
            return np.add.reduceat(values[rows], sizes.cumsum() - sizes)

        totals = {
            "buildings": total(self.exposed.stock.all_buildings),
            "residents": total(exposure.residents),
        }
        for key, values in self.by_quantity.items():
            if key in SHARES:
                weights = getattr(exposure, SHARES[key].share_of)
                totals[key] = total(values * weights) / total(weights)
            else:
                totals[key] = np.where((sizes == 1) & (key in DEATH_KEYS), np.nan, total(values))
        return totals

    @cached_property
    def totals(self) -> dict[str, float]:
        return {key: float(each[0]) for key, each in self.summed([self.rows]).items()}

    @cached_property
    def _drawn(self) -> dict[str, FloatArray]:
        """Municipalities by draws."""
        return spread.drawn_totals(self.exposed, self.shaking, self.conditions).by_name()

    @cached_property
    def _is_chosen(self) -> np.ndarray:
        """For each municipality."""
        return np.isin([rows[0] for rows in self.exposed.municipalities.values()], self.rows)

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """From 10% to 90% over the scatter of shaking, widened to hold the median's figure."""
        ranges = {}
        for key, drawn in self._drawn.items():
            low, high = spread.range_around(self.totals[key], drawn[self._is_chosen].sum(axis=0))
            ranges[key] = float(low), float(high)
        return ranges

    def _municipality_rows(self, with_ranges: bool) -> pd.DataFrame:
        groups = self.exposed.municipalities
        columns = self.summed(list(groups.values()))
        for key, drawn in self._drawn.items() if with_ranges else ():
            columns[f"{key}_low"], columns[f"{key}_high"] = spread.range_around(columns[key], drawn)
        return pd.DataFrame({"municipality": list(groups), **columns})

    def municipality_table(self, with_ranges: bool = False) -> pd.DataFrame:
        """Every municipality, the one with most buildings destroyed first."""
        return _worst_first(self._municipality_rows(with_ranges))

    def shown_municipalities(self, with_ranges: bool = False) -> pd.DataFrame:
        """As `municipality_table`, for those that are chosen."""
        return _worst_first(self._municipality_rows(with_ranges)[self._is_chosen])

    def block_table(self) -> pd.DataFrame:
        """The chosen blocks. Without deaths, which are never given for one block."""
        blocks, stock = self.exposed.blocks, self.exposed.stock
        table = blocks.table[["municipality", "town"]].assign(
            intensity=self.intensity,
            buildings=stock.all_buildings,
            residents=stock.residents,
            **{key: each for key, each in self.by_quantity.items() if key not in DEATH_KEYS},
        )
        return table[blocks.in_municipality(self.municipality)]


def _worst_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values("destroyed", ascending=False, kind="stable", ignore_index=True)
