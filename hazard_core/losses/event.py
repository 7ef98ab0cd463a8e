"""One earthquake's losses: by block, by municipality and in total."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.text import T
from hazard_core.losses import spread
from hazard_core.losses.assets import TINY
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.model_error import fitted_error
from hazard_core.losses.quantities import (
    COUNTS,
    IN_FILE_ORDER,
    QUANTITIES,
    Losses,
    released_first,
    value_of,
)
from hazard_core.places.codes import code_text
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.shaking import Shaking

_NAMED_BLOCKS = 15  # the most that a slide or a sheet lists


@dataclass(frozen=True, eq=False)
class EventLosses:
    """Figures are for the median shaking. Arrays are by block, and NaN where it is unknown."""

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
    def impact(self) -> Impact:
        return Impact(self.exposed.exposure, self.shaking.still_where_unknown(), self.conditions)

    def values(self, key: str) -> FloatArray:
        """One quantity, by block."""
        is_known = ~np.isnan(self.intensity) & self.exposed.can_tell(key)
        return np.where(is_known, value_of(key, self.impact), np.nan)

    @cached_property
    def by_block(self) -> Losses:
        return Losses({key: self.values(key) for key in COUNTS})

    @property
    def liquefaction(self) -> FloatArray:
        """The share of each block's ground that liquefies."""
        return self.values("liquefied_share")

    @cached_property
    def _groups(self) -> dict[str, IntArray]:
        """Each municipality's blocks whose shaking is known, if it has any."""
        is_known = ~np.isnan(self.intensity)
        groups = {name: rows[is_known[rows]] for name, rows in self.exposed.municipalities.items()}
        return {name: rows for name, rows in groups.items() if len(rows)}

    @cached_property
    def rows(self) -> IntArray:
        """The blocks of the chosen municipality, or else all, whose shaking is known."""
        rows = self.exposed.rows_in(self.municipality)
        return rows[~np.isnan(self.intensity[rows])]

    @cached_property
    def _chosen(self) -> tuple[str, ...]:
        is_chosen = self.exposed.blocks.in_municipality(self.municipality)
        return tuple(name for name, rows in self._groups.items() if is_chosen[rows[0]])

    def summed(
        self, groups: Sequence[IntArray], keys: Sequence[str] = IN_FILE_ORDER
    ) -> dict[str, FloatArray]:
        """Buildings, residents and those quantities, with one value for each group of blocks."""
        exposure, rows = self.exposed.exposure, np.concatenate(groups)
        sizes = np.array([len(each) for each in groups])

        def total(values: FloatArray, how: np.ufunc = np.add) -> FloatArray:
            return how.reduceat(values[rows], sizes.cumsum() - sizes)

        totals = {
            "buildings": total(self.exposed.stock.all_buildings),
            "residents": total(exposure.residents),
        }
        for key in keys:
            quantity, values = QUANTITIES[key], value_of(key, self.impact)
            if quantity.share_of:
                weights = getattr(exposure, quantity.share_of) + TINY
                totals[key] = total(values * weights) / total(weights)
            else:
                own = total(values, np.add if quantity.adds_up else np.maximum)
                is_told = total(self.exposed.can_tell(key).astype(float)) > 0
                is_told &= (sizes > 1) | (not quantity.is_of_deaths)
                totals[key] = np.where(is_told, own, np.nan)
        return totals

    def told(self, keys: Iterable[str]) -> list[str]:
        """Without the quantities of a peril whose files are not loaded here."""
        return [key for key in keys if self.exposed.can_tell(key)[self.rows].any()]

    def totals_of(self, keys: Sequence[str]) -> dict[str, float]:
        return {key: float(each[0]) for key, each in self.summed([self.rows], keys).items()}

    @cached_property
    def totals(self) -> dict[str, float]:
        return self.totals_of(self.told(IN_FILE_ORDER))

    def _drawn(
        self, names: tuple[str, ...], keys: Sequence[str], intensity_sigma: float
    ) -> dict[str, FloatArray]:
        own = self.shaking, self.field.scatter, self.conditions
        return spread.drawn_totals(self.exposed, names, *own, keys, intensity_sigma)

    def drawn(self, keys: Sequence[str], intensity_sigma: float) -> dict[str, FloatArray]:
        """The totals in each draw of the shaking, with a common shift of that sigma."""
        totals = {}
        for key, own in self._drawn(self._chosen, keys, intensity_sigma).items():
            if share_of := QUANTITIES[key].share_of:
                whole = getattr(self.exposed.exposure, share_of)
                weights = [whole[self._groups[name]].sum() + TINY for name in self._chosen]
                totals[key] = np.average(own, axis=0, weights=weights)
            else:
                totals[key] = own.sum(axis=0) if QUANTITIES[key].adds_up else own.max(axis=0)
        return totals

    def _most(self, key: str, groups: Sequence[IntArray]) -> FloatArray:
        """What no range of that quantity can pass, in each group of blocks."""
        own, unit = self.exposed.exposure, QUANTITIES[key].unit
        if unit not in ("buildings", "people"):
            return np.full(len(groups), 1.0 if unit == "share" else np.inf)
        wholes = [own.all_buildings] if unit == "buildings" else [own.residents, own.daytime]
        is_of_residents = QUANTITIES[key].topic != "damage" and key != "stranded"
        wholes = wholes[:1] if is_of_residents else wholes
        return np.array([max(each[rows].sum() for each in wholes) for rows in groups])

    def ranges_of(self, keys: Sequence[str]) -> dict[str, tuple[float, float]]:
        """From 10% to 90%, over the scatter of shaking and the model's own error."""
        ranges, totals, error = {}, self.totals_of(keys), fitted_error()
        for key, drawn in self.drawn(keys, error.intensity_sigma).items():
            low, high = error.range_of(key, totals[key], drawn, self._most(key, [self.rows])[0])
            ranges[key] = float(low), float(high)
        return ranges

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        return self.ranges_of(self.told(IN_FILE_ORDER))

    def _table(
        self, names: tuple[str, ...], with_ranges: bool, keys: Sequence[str]
    ) -> pd.DataFrame:
        groups = [self._groups[name] for name in names]
        columns = self.summed(groups, list(dict.fromkeys([*keys, "destroyed"])))
        counts, error = [key for key in keys if key in COUNTS], fitted_error()
        drawn = self._drawn(names, counts, error.intensity_sigma) if with_ranges else {}
        for key, own in drawn.items():
            ends = error.range_of(key, columns[key], own, self._most(key, groups))
            columns[f"{key}_low"], columns[f"{key}_high"] = ends
        codes = [code_text(self.exposed.blocks.code_of[name]) for name in names]
        table = released_first(pd.DataFrame({"municipality": names, **columns, "code": codes}))
        table["highest_intensity"] = [self.intensity[rows].max() for rows in groups]
        return table.sort_values("destroyed", ascending=False, kind="stable", ignore_index=True)

    def municipality_table(
        self, with_ranges: bool = False, keys: Sequence[str] = IN_FILE_ORDER
    ) -> pd.DataFrame:
        """Every municipality, the one with most buildings destroyed first."""
        return self._table(tuple(self._groups), with_ranges, keys)

    def shown_municipalities(self, with_ranges: bool = False) -> pd.DataFrame:
        """As `municipality_table`, for those that are chosen."""
        return self._table(self._chosen, with_ranges, IN_FILE_ORDER)

    def prefecture_table(self) -> pd.DataFrame:
        """The chosen blocks' totals by two-digit code. "00" is for those of no known one."""
        own = self.exposed.blocks.codes[self.rows] // 1000
        codes = pd.unique(own)
        totals = self.summed([self.rows[own == code] for code in codes])
        return pd.DataFrame({"code": [f"{code:02}" for code in codes], **totals})

    def worst_blocks(self, count: int) -> IntArray:
        """Those in view with most buildings destroyed or half-collapsed; then by shaking."""
        harm = self.values("destroyed") + self.values("half_collapsed") / 2
        return self.rows[
            np.lexsort((-self.intensity[self.rows], -harm[self.rows].round(2)))[:count]
        ]

    @property
    def can_name_blocks(self) -> bool:
        return self.exposed.blocks.can_name(self.worst_blocks(_NAMED_BLOCKS))

    def block_table(self) -> pd.DataFrame:
        """The chosen blocks. Without deaths, which are never given for one block."""
        blocks, stock = self.exposed.blocks, self.exposed.stock
        hidden = [
            key for key, each in QUANTITIES.items() if each.is_of_deaths or each.is_by_district
        ]
        table = blocks.table[["municipality", "town"]].assign(
            intensity=self.intensity,
            buildings=stock.all_buildings,
            residents=stock.residents,
            **{key: self.values(key) for key in IN_FILE_ORDER if key not in hidden},
        )
        return table[blocks.in_municipality(self.municipality)]

    @property
    def coverage_notices(self) -> list[str]:
        if not (count := len(self.exposed.rows_in(self.municipality)) - len(self.rows)):
            return []
        return [
            T("The shaking does not reach {count:,} block(s). They are in no total.", count=count)
        ]
