"""Blocks that shake as one, wherever many cases are drawn: those of one municipality that are
near each other and on like ground."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from hazard_core.base.arrays import IntArray
from hazard_core.losses.assets import Assets

_POOL_DEGREES, _POOL_LN_AMPLIFICATION = 0.04, 0.15
_POOLS_PER_BATCH = 250


@dataclass(frozen=True, eq=False)
class Pools:
    """Those of some whole municipalities."""

    assets: Assets
    means: csr_array  # pools by all blocks: weights by buildings


def _pool_numbers(assets: Assets, rows: IntArray) -> IntArray:
    points, ground = assets.points[rows], np.log(assets.amplification[rows])
    keys = [points.lon / _POOL_DEGREES, points.lat / _POOL_DEGREES, ground / _POOL_LN_AMPLIFICATION]
    keys.append(assets.liquefaction_class[rows].astype(float))
    return np.unique(np.floor(keys).T @ [1e7, 1e3, 10, 1], return_inverse=True)[1]


def _pooled(assets: Assets, batch: list[tuple[IntArray, IntArray]]) -> Pools:
    starts = np.cumsum([0, *(numbers.max() + 1 for _, numbers in batch)])[:-1]
    rows = np.concatenate([own for own, _ in batch])
    pool = np.concatenate([n + start for (_, n), start in zip(batch, starts, strict=True)])
    weights = assets.all_buildings[rows]
    weights = weights / np.bincount(pool, weights)[pool]
    means = csr_array((weights, (pool, rows)), (pool.max() + 1, len(assets)))
    return Pools(assets[rows].pooled(pool), means)


def in_batches(assets: Assets, municipalities: Sequence[IntArray]) -> list[Pools]:
    """Each of `municipalities` is the rows of its blocks, which have positions."""
    batches: list[list[tuple[IntArray, IntArray]]] = [[]]
    for rows in municipalities:
        if sum(numbers.max() + 1 for _, numbers in batches[-1]) > _POOLS_PER_BATCH:
            batches.append([])
        batches[-1].append((rows, _pool_numbers(assets, rows)))
    return [_pooled(assets, batch) for batch in batches]
