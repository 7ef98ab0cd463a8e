"""Losses over a window: their mean, and the chance of each size.

Each block meets the window's strongest shaking, so nothing is lost twice.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.surface_intensity import INTENSITIES, expectation_weights
from hazard_core.losses.conditions import HOURS, Conditions
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.exposure import Exposure
from hazard_core.losses.impact import Impact
from hazard_core.losses.quantities import DEATH_KEYS, FORMULAS, Losses
from hazard_core.losses.shaking.strongest import StrongestShaking
from hazard_core.sources.model import SourceModel

# Expected numbers of earthquakes, at which the loss curve has its points.
_COUNTS = np.geomspace(5, 1e-4, 60)
_SHARES_OF_DAY = np.array([hour.share_of_day for hour in HOURS.values()])


@keep_latest(8)
def covered(exposed: ExposedBlocks, model: SourceModel) -> list[tuple[IntArray, Points]]:
    """The blocks inside the model's region, and their points. Each list of blocks is apart, so
    that its hazard does not depend on what else is loaded."""
    inside, sizes = (
        model.region.contains(exposed.points),
        [len(p.rows) for p in exposed.blocks.sources],
    )
    parts = (rows[inside[rows]] for rows in np.split(np.arange(len(inside)), np.cumsum(sizes)[:-1]))
    return [(rows, exposed.points[rows]) for rows in parts if len(rows)]


@keep_latest(3)
def strongest_intensity(
    exposed: ExposedBlocks, shaking: StrongestShaking
) -> tuple[IntArray, FloatArray]:
    """The blocks in the model's region; and those by `INTENSITIES`, ln of the chance that the
    window's strongest shaking stays below each."""
    parts, amplification = covered(exposed, shaking.model), exposed.blocks.amplification
    curves = [shaking.log_survival(points, amplification[rows]) for rows, points in parts]
    return np.concatenate([rows for rows, _ in parts]), np.concatenate(curves)


def day_weights(
    exposure: Exposure, outcomes: Callable[[Impact], Sequence[FloatArray]]
) -> FloatArray:
    """Blocks by outcomes by `INTENSITIES`. With the chances of reaching each, their product is
    the outcome's mean over the window and the hours of the day."""

    def over_the_day(levels: FloatArray) -> FloatArray:
        total = np.zeros(())
        for time, hour in HOURS.items():
            impact = Impact(exposure, levels[:, None], Conditions(time))
            total = total + hour.share_of_day * np.stack(outcomes(impact), axis=1)
        return total

    return expectation_weights(over_the_day).T


@keep_latest(1, may_drop=True)
def _weights(exposed: ExposedBlocks) -> np.ndarray:
    weights = np.empty((len(exposed.blocks), len(FORMULAS), len(INTENSITIES)), np.float32)
    for rows in exposed.blocks.rows_by_municipality.values():
        weights[rows] = day_weights(exposed.exposure[rows], lambda own: Losses.of(own).stack())
    return weights


@dataclass(frozen=True, eq=False)
class ExpectedLosses:
    """For one municipality, or else all blocks."""

    exposed: ExposedBlocks
    shaking: StrongestShaking
    municipality: str | None

    @cached_property
    def _in_view(self) -> tuple[IntArray, FloatArray]:
        rows, log_survival = strongest_intensity(self.exposed, self.shaking)
        is_in_view = self.exposed.blocks.in_municipality(self.municipality)[rows]
        return rows[is_in_view], log_survival[is_in_view]

    @property
    def rows(self) -> IntArray:
        return self._in_view[0]

    @cached_property
    def chance_reaching(self) -> FloatArray:
        """`rows` by `INTENSITIES`."""
        return probability(self._in_view[1])

    def _without_one_blocks_deaths(self, values: dict[str, Any]) -> dict[str, Any]:
        hidden = DEATH_KEYS if len(self.rows) == 1 else ()
        return {name: np.nan * each if name in hidden else each for name, each in values.items()}

    @cached_property
    def _by_block(self) -> dict[str, FloatArray]:
        weights = _weights(self.exposed)[self.rows]
        return Losses.from_stack(np.einsum("bql,bl->qb", weights, self.chance_reaching)).by_name()

    @cached_property
    def expected(self) -> dict[str, float]:
        totals = {name: float(each.sum()) for name, each in self._by_block.items()}
        return self._without_one_blocks_deaths(totals)

    def municipality_table(self) -> pd.DataFrame:
        """Expected losses of those in view, the one with most collapses first."""
        by_block = pd.DataFrame(self._by_block, self.rows).assign(blocks=1)
        table = self.exposed.blocks.municipality_sums(by_block)
        table.loc[table.pop("blocks") == 1, list(DEATH_KEYS)] = np.nan
        return table.sort_values("collapsed", ascending=False, ignore_index=True)

    @cached_property
    def _sizes(self) -> dict[str, FloatArray]:
        """Hours by `_COUNTS`. Every block takes the shaking that it reaches equally often."""
        counts = -self._in_view[1]
        falling = -np.log(np.maximum(np.minimum.accumulate(counts, axis=1), 1e-30))
        intensity = np.column_stack(
            [np.interp(-np.log(_COUNTS), each, INTENSITIES, left=0) for each in falling]
        )
        exposure = self.exposed.exposure[self.rows]
        by_hour = (Losses.of(Impact(exposure, intensity, Conditions(time))) for time in HOURS)
        totals = np.array([np.sum(each.stack(), axis=2) for each in by_hour])
        return self._without_one_blocks_deaths(Losses.from_stack(totals.swapaxes(0, 1)).by_name())

    def sizes_of(self, quantity: str) -> FloatArray:
        """Hours by falling frequency."""
        return self._sizes[quantity]

    def chance_of(self, quantity: str, sizes: FloatArray) -> FloatArray:
        """That one earthquake in the window causes a loss of at least each size."""
        if np.isnan(own := self.sizes_of(quantity)).any():
            return np.full(len(sizes), np.nan)
        log_counts = [
            np.interp(
                np.log(sizes), np.log(np.maximum(each, 1e-12)), np.log(_COUNTS), right=-np.inf
            )
            for each in np.maximum.accumulate(own, axis=1)
        ]
        return -np.expm1(-_SHARES_OF_DAY @ np.exp(log_counts))

    def curve(self, quantity: str) -> tuple[FloatArray, FloatArray]:
        """Sizes from 1 up to the largest that the hazard reaches, and the chance of each."""
        largest = np.nan_to_num(self.sizes_of(quantity).max())
        sizes = np.geomspace(1, max(largest, 10), 48)
        return sizes, self.chance_of(quantity, sizes)
