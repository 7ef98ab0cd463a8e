"""Finding one list's blocks in another, by municipality code and town name."""

from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import IntArray
from hazard_core.blocks.block_set import BlockSet
from hazard_core.places.names import municipality_key, town_key


def _keys(blocks: BlockSet) -> list[tuple[int | str, str]]:
    columns = (blocks.table[name].tolist() for name in ("code", "municipality", "town"))
    rows = zip(*columns, strict=True)
    return [(code or municipality_key(name), town_key(town)) for code, name, town in rows]


@lru_cache(maxsize=4)
def rows_in(other: BlockSet, blocks: BlockSet) -> IntArray:
    """For each of `blocks`, the first row of `other` with its name, or −1."""
    rows = {key: row for row, key in reversed(list(enumerate(_keys(other))))}
    return np.array([rows.get(key, -1) for key in _keys(blocks)])
