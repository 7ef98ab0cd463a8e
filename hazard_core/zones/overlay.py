"""How much of each block lies in each zone or district."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import Arrays, cached_arrays, digest
from hazard_core.base.geometry import Points
from hazard_core.zones.strips import Runs, Strips, counted_up, key_of, place_of, runs_of

Distances = Callable[[FloatArray, FloatArray], FloatArray]  # metres, from lon and lat
_PIECE_STEPS = 300  # about 27 m
_DISTANCE_STEP_M = 10


def _block_runs(outlines: np.ndarray, points: Points) -> Iterator[Runs]:
    """A block without an outline lies wholly at its point."""
    is_cut = np.zeros(len(outlines), bool)
    for runs in runs_of(outlines):
        is_cut[runs.value] = True
        yield runs
    keys = key_of(points.lon[~is_cut], points.lat[~is_cut])
    yield Runs(keys, keys + 1, np.flatnonzero(~is_cut))


def _shortened(pieces: Runs) -> tuple[Runs, np.ndarray]:
    counts = -((pieces.start - pieces.end) // _PIECE_STEPS)
    step, piece = counted_up(np.zeros(len(counts), int), counts)
    start = pieces.start[piece] + _PIECE_STEPS * step
    return Runs(
        start, np.minimum(start + _PIECE_STEPS, pieces.end[piece]), pieces.value[piece]
    ), piece


def _summed(strips: Strips, runs: Runs, distances: Distances | None) -> pd.DataFrame:
    pieces, blocks = strips.under(runs)
    metres = np.zeros(len(blocks))
    if distances:
        pieces, piece = _shortened(pieces)
        blocks, metres = blocks[piece], distances(*place_of((pieces.start + pieces.end) // 2))
    table = pd.DataFrame({"block": blocks, "value": pieces.value.astype(np.int32)}).assign(
        distance_m=_DISTANCE_STEP_M * np.ceil(metres / _DISTANCE_STEP_M), area_km2=pieces.area_km2
    )
    table = table.groupby(["block", "value", "distance_m"], as_index=False).sum()
    whole_km2 = np.bincount(runs.value, runs.area_km2)
    return table.assign(share=table["area_km2"] / whole_km2[table["block"]])


def overlay(
    outlines: np.ndarray,
    points: Points,
    key: str,
    prepare: Callable[[], tuple[Strips, Distances | None]],
) -> pd.DataFrame:
    """Rows of block, value, distance_m, area_km2, and `share` of the block. It is kept on disk
    under `key`, which names all that `prepare` rests on."""

    def compute() -> Arrays:
        strips, distances = prepare()
        table = pd.concat(
            [_summed(strips, runs, distances) for runs in _block_runs(outlines, points)]
        )
        return {str(name): column.to_numpy() for name, column in table.items()}

    shapes = (shapely.bounds(outlines), shapely.area(outlines), points.lon, points.lat)
    return pd.DataFrame(cached_arrays(digest(key, *(each.tobytes() for each in shapes)), compute))
