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
from hazard_core.places.codes import code_text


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
    def _chosen(self) -> tuple[str, ...]:
        is_chosen = self.exposed.blocks.in_municipality(self.municipality)
        return tuple(
            name for name, rows in self.exposed.municipalities.items() if is_chosen[rows[0]]
        )

    @cached_property
    def _drawn(self) -> dict[str, FloatArray]:
        """The chosen municipalities by draws."""
        return self._draw(self._chosen)

    def _draw(self, names: tuple[str, ...]) -> dict[str, FloatArray]:
        return spread.drawn_totals(self.exposed, names, self.shaking, self.conditions).by_name()

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """From 10% to 90% over the scatter of shaking, widened to hold the median's figure."""
        ranges = {}
        for key, drawn in self._drawn.items():
            low, high = spread.range_around(self.totals[key], drawn.sum(axis=0))
            ranges[key] = float(low), float(high)
        return ranges

    def _table(self, names: tuple[str, ...], with_ranges: bool) -> pd.DataFrame:
        columns = self.summed([self.exposed.municipalities[name] for name in names])
        if with_ranges:
            for key, own in (self._drawn if names == self._chosen else self._draw(names)).items():
                columns[f"{key}_low"], columns[f"{key}_high"] = spread.range_around(
                    columns[key], own
                )
        codes = [code_text(self.exposed.blocks.code_of[name]) for name in names]
        table = pd.DataFrame({"municipality": names, **columns, "code": codes})
        return table.sort_values("destroyed", ascending=False, kind="stable", ignore_index=True)

    def municipality_table(self, with_ranges: bool = False) -> pd.DataFrame:
        """Every municipality, the one with most buildings destroyed first."""
        return self._table(tuple(self.exposed.municipalities), with_ranges)

    def shown_municipalities(self, with_ranges: bool = False) -> pd.DataFrame:
        """As `municipality_table`, for those that are chosen."""
        return self._table(self._chosen, with_ranges)

    def prefecture_table(self) -> pd.DataFrame:
        """The chosen blocks' totals by two-digit code. "00" is for those of no known one."""
        own = self.exposed.blocks.codes[self.rows] // 1000
        codes = pd.unique(own)
        totals = self.summed([self.rows[own == code] for code in codes])
        return pd.DataFrame({"code": [f"{code:02}" for code in codes], **totals})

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
