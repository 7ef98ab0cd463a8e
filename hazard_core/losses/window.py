"""Mean losses over a window, as an integral over each block's hazard curve: the sliders' fast path.

Each block meets the window's strongest shaking, so nothing is lost twice. A curve tells no
magnitude or type, so each level is taken for a plate earthquake's, of the typical magnitude.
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
from hazard_core.losses.assets import Assets
from hazard_core.losses.conditions import Conditions, over_the_year
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.perils import SLOPES
from hazard_core.losses.quantities import (
    DEATH_KEYS,
    IN_FILE_ORDER,
    IN_WINDOWS,
    released_first,
    value_of,
)
from hazard_core.shaking.shaking import Shaking
from hazard_core.shaking.strongest import StrongestShaking, Typical
from hazard_core.sources.model import SourceModel

_KEYS = [key for key in IN_FILE_ORDER if key in IN_WINDOWS]
_KEPT_WEIGHTS_BYTES = 90_000_000
_VALUES_PER_PIECE = 100_000  # blocks times levels; each stage of an impact is an array that large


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


def year_weights(
    assets: Assets,
    typical: Typical,
    conditions: Conditions,
    outcomes: Callable[[Impact], Sequence[FloatArray]],
) -> FloatArray:
    """Blocks by outcomes by `INTENSITIES`. With the chances of reaching each, their product is
    the outcome's mean over the window, the seasons and the hours."""

    def mean(levels: FloatArray) -> FloatArray:
        shaking = Shaking.of_intensity(levels[:, None], 0, typical.magnitude_mw, rule=typical.rule)
        total, impact = np.zeros(()), Impact(assets, shaking, conditions)
        for share, each in over_the_year(conditions):
            impact = impact.under(each)
            total = total + share * np.stack(outcomes(impact), axis=1)
        return total

    def in_pieces(levels: FloatArray) -> FloatArray:
        # By level, because the blocks of a district share their fire engines.
        count = min(1 + len(assets) * len(levels) // _VALUES_PER_PIECE, len(levels))
        return np.concatenate([mean(each) for each in np.array_split(levels, count)])

    return expectation_weights(in_pieces).T


def _keys(exposed: ExposedBlocks) -> list[str]:
    return [key for key in _KEYS if exposed.landslide or key not in SLOPES.gives]


@keep_latest(400, may_drop=True, max_bytes=_KEPT_WEIGHTS_BYTES)
def _weights(
    exposed: ExposedBlocks, municipality: int, typical: Typical, conditions: Conditions
) -> np.ndarray:
    """Those of the blocks of one of `municipality_numbers`."""
    assets = exposed.exposure[exposed.blocks.municipality_numbers == municipality]
    weights = year_weights(
        assets, typical, conditions, lambda impact: [value_of(k, impact) for k in _keys(exposed)]
    )
    return np.ascontiguousarray(weights, np.float32)


@dataclass(frozen=True, eq=False)
class ExpectedLosses:
    """For one municipality, or else all blocks."""

    exposed: ExposedBlocks
    shaking: StrongestShaking
    municipality: str | None
    conditions: Conditions  # whose hour and season do not count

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
    def by_block(self) -> dict[str, FloatArray]:
        """By `rows`. It lacks the quantities of a peril whose files are not loaded here."""
        numbers, keys = self.exposed.blocks.municipality_numbers, _keys(self.exposed)
        chances = np.zeros((len(numbers), len(INTENSITIES), 1), np.float32)
        chances[self.rows, :, 0], means = self.chance_reaching, np.zeros((len(numbers), len(keys)))
        groups = list(self.exposed.blocks.rows_by_municipality.values())
        for number in np.unique(numbers[self.rows]).tolist():
            rows = groups[number]
            weights = _weights(self.exposed, number, self.shaking.typical, self.conditions)
            means[rows] = (weights @ chances[rows])[..., 0]
        found = dict(zip(keys, means[self.rows].T, strict=True))
        return {
            key: each for key, each in found.items() if self.exposed.can_tell(key)[self.rows].any()
        }

    @cached_property
    def expected(self) -> dict[str, float]:
        totals = {name: float(each.sum()) for name, each in self.by_block.items()}
        return self._without_one_blocks_deaths(totals)

    def municipality_table(self) -> pd.DataFrame:
        """Expected losses of those in view, the one with most collapses first."""
        by_block = pd.DataFrame(self.by_block, self.rows).assign(blocks=1)
        table = self.exposed.blocks.municipality_sums(by_block)
        table.loc[table.pop("blocks") == 1, table.columns.isin(DEATH_KEYS)] = np.nan
        return released_first(table).sort_values("collapsed", ascending=False, ignore_index=True)
