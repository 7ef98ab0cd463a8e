"""The five damage ranks, from 1 (lowest) to 5. Rank 0 means that damage is not known."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray

RankRule = Literal["baseline", "shares", "thresholds"]

# Blocks of ranks 1 to 5 in the 9th survey, and the collapse amounts at which its ranks change.
SURVEY_RANK_COUNTS = (2344, 1653, 822, 288, 85)
THRESHOLDS_PER_HA = (1.225, 2.94, 6.19, 9.595)
_TIE_DECIMALS = 9


def ranks_by_thresholds(damaged_per_ha: FloatArray) -> IntArray:
    rounded = np.round(damaged_per_ha, _TIE_DECIMALS)
    return np.where(np.isnan(rounded), 0, 1 + np.searchsorted(THRESHOLDS_PER_HA, rounded, "right"))


def positions(damaged_per_ha: FloatArray, tie_break: FloatArray | None = None) -> FloatArray:
    """1 for the most damaged block. A lower `tie_break` goes first; ties left share their mean."""
    places = pd.Series(-np.round(damaged_per_ha, _TIE_DECIMALS)).rank()
    if tie_break is not None:
        places = (places + tie_break / (4 * np.nanmax(tie_break))).rank()
    return places.to_numpy()


def ranks_by_shares(
    damaged_per_ha: FloatArray,
    tie_break: FloatArray | None = None,
    counts: tuple[int, ...] = SURVEY_RANK_COUNTS,
) -> IntArray:
    """Each rank takes the share of blocks that it has in `counts`."""
    known = ~np.isnan(damaged_per_ha)
    share_below = 1 - (positions(damaged_per_ha, tie_break) - 0.5) / max(known.sum(), 1)
    ranks = 1 + np.searchsorted(np.cumsum(counts[:-1]) / sum(counts), share_below)
    return np.where(known, ranks, 0)


@dataclass(frozen=True, eq=False)
class Baseline:
    """A case that is ranked by shares, and fixes the lines between ranks for every other."""

    description: str
    damaged_per_ha: FloatArray
    ranks: IntArray
    lines_from: "Baseline | None" = None

    def extended(self, damaged_per_ha: FloatArray, own_rows: IntArray) -> "Baseline":
        """The same case and lines for other blocks. `own_rows` is each one's row here, or −1."""
        ranks = 1 + np.searchsorted(self.lines_per_ha, damaged_per_ha, "right")
        ranks = np.where(own_rows >= 0, self.ranks[own_rows], ranks) * ~np.isnan(damaged_per_ha)
        return Baseline(self.description, damaged_per_ha, ranks, self)

    @cached_property
    def lines_per_ha(self) -> tuple[float, ...]:
        """Midway between neighbouring ranks. A short list may have no block on one side."""
        if self.lines_from:
            return self.lines_from.lines_per_ha
        values, lines = self.damaged_per_ha, []
        for rank in range(2, 6):
            below, above = (
                values[(self.ranks > 0) & (self.ranks < rank)],
                values[self.ranks >= rank],
            )
            if len(above):
                lines.append(float(below.max(initial=0) + above.min()) / 2)
            else:
                lines.append(2 * max([float(below.max(initial=10.0**-_TIE_DECIMALS)), *lines]))
        return tuple(lines)

    def rank(self, damaged_per_ha: FloatArray) -> IntArray:
        """A block whose damage is unchanged keeps its rank, even where a line runs through ties."""
        ranks = 1 + np.searchsorted(self.lines_per_ha, damaged_per_ha, "right")
        unchanged = np.isclose(damaged_per_ha, self.damaged_per_ha, rtol=1e-9, atol=0)
        return np.where(np.isnan(damaged_per_ha), 0, np.where(unchanged, self.ranks, ranks))
