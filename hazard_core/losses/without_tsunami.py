"""What stands beside the deaths of a coast, when the earthquake could raise a tsunami."""

from collections.abc import Sequence

import numpy as np

from hazard_core.base.arrays import BoolArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import BlockSet
from hazard_core.losses.quantities import QUANTITIES
from hazard_core.zones.coast import is_coastal, official_height


@keep_latest(8)
def in_coastal_municipality(blocks: BlockSet) -> BoolArray:
    numbers = blocks.municipality_numbers
    return np.isin(numbers, numbers[is_coastal(blocks.points, blocks.codes)])


def height_sentence(blocks: BlockSet, rows: IntArray | Sequence[int]) -> str:
    """Empty where we have no official height."""
    if not (found := official_height(np.unique(blocks.codes[rows]).tolist())):
        return ""
    return T(
        "The highest tsunami foreseen on this coast is {height:g} m ({source}).",
        height=found[0],
        source=found[1],
    )


def tsunami_warning(blocks: BlockSet, rows: IntArray) -> str:
    """Empty inland."""
    if not in_coastal_municipality(blocks)[rows].any():
        return ""
    return joined([T("Deaths are without tsunami."), height_sentence(blocks, rows)])


def label_beside_sea(key: str, warning: str) -> str:
    label = QUANTITIES[key].label
    return T("{label}, without tsunami", label=label) if warning and key == "deaths" else label
