"""How far one earthquake's totals may fall from their median, given the scatter of shaking.

Part of the scatter belongs to the event and is shared by every block. The rest differs from place
to place, and is alike in places that are near each other.
"""

import numpy as np
from scipy.special import ndtri

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points, to_local_km
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.quantities import FORMULAS, Losses
from hazard_core.losses.shaking.field import Shaking

QUANTILES = (0.1, 0.9)
EVENT_SHARE = 0.36  # of the variance; assumed
CORRELATION_KM = 20.0  # assumed: where the rest has lost all but 1/e of its correlation
_DRAWS, _WAVES, _CUT_SIGMAS = 200, 400, 3.0
_LEVELS = np.arange(4.0, 7.81, 0.1)
_BLOCKS_PER_BATCH = 2000


def scatter_draws(points: Points, draws: int = _DRAWS, seed: int = 0) -> FloatArray:
    """Points by draws, in sigmas. Seeded, so that a view always shows the same range."""
    rng = np.random.default_rng(seed)
    place_km = np.column_stack(to_local_km(points, points.lon.mean(), points.lat.mean(), 0))
    # Waves whose numbers follow a Cauchy law add up to an exponential correlation.
    numbers = rng.normal(size=(2, _WAVES)) / np.abs(rng.normal(size=_WAVES)) / CORRELATION_KM
    phases, heights = rng.uniform(0, 2 * np.pi, _WAVES), rng.normal(size=(_WAVES, draws // 2))
    event = np.sqrt(EVENT_SHARE) * ndtri((np.arange(draws // 2) + 0.5) / draws)
    result = np.empty((len(points), 2 * (draws // 2)), dtype=np.float32)
    for first in range(0, len(points), _BLOCKS_PER_BATCH):
        rows = slice(first, first + _BLOCKS_PER_BATCH)
        local = np.cos(place_km[rows] @ numbers + phases) @ heights * np.sqrt(2 / _WAVES)
        half = event + np.sqrt(1 - EVENT_SHARE) * local
        result[rows] = np.hstack([half, -half])  # mirrored, which steadies the quantiles
    return np.clip(result, -_CUT_SIGMAS, _CUT_SIGMAS)


@keep_latest(1, may_drop=True)
def _draws(exposed: ExposedBlocks) -> FloatArray:
    drawn = scatter_draws(exposed.placed_points)
    draws = np.zeros((len(exposed.blocks), drawn.shape[1]), drawn.dtype)
    draws[exposed.placed] = drawn
    return draws


@keep_latest(1, may_drop=True)
def _response(exposed: ExposedBlocks, conditions: Conditions) -> np.ndarray:
    """Blocks and levels, by `FORMULAS`, so that a draw of shaking is a look-up."""
    exposure = exposed.exposure
    table = np.empty((len(exposure), len(_LEVELS), len(FORMULAS)), dtype=np.float32)
    for first in range(0, len(exposure), _BLOCKS_PER_BATCH):
        rows = slice(first, first + _BLOCKS_PER_BATCH)
        losses = Losses.of(Impact(exposure[rows], _LEVELS[:, None], conditions))
        table[rows] = np.transpose(losses.stack())
    return table.reshape(-1, len(FORMULAS))


def drawn_totals(exposed: ExposedBlocks, shaking: Shaking, conditions: Conditions) -> Losses:
    """Municipalities by draws."""
    table, draws, step = _response(exposed, conditions), _draws(exposed), _LEVELS[1] - _LEVELS[0]
    start = ((shaking.intensity - _LEVELS[0]) / step + 0.5).astype("f4")
    stride, totals = (shaking.sigma / step).astype("f4"), []
    for rows in exposed.municipalities.values():
        level = np.clip(start[rows, None] + stride[rows, None] * draws[rows], 0, len(_LEVELS) - 1)
        found = table.take(level.astype(np.intp) + len(_LEVELS) * rows[:, None], axis=0)
        totals.append(found.sum(axis=0, dtype=np.float32))
    return Losses.from_stack(np.moveaxis(np.array(totals, dtype=float), -1, 0))


def range_around(figure: FloatArray | float, drawn: FloatArray) -> tuple[FloatArray, FloatArray]:
    """`QUANTILES` over the last axis, widened to hold the figure."""
    low, high = np.quantile(drawn, QUANTILES, axis=-1)
    return np.minimum(low, figure), np.maximum(high, figure)
