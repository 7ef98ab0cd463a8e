"""Whether an inventory holds the whole of the municipalities that it stands for."""

from hazard_core.base.arrays import IntArray
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import BlockSet
from hazard_core.places.labels import municipality_label

_MOST_NAMED = 4


def partial_warning(blocks: BlockSet, rows: IntArray) -> str:
    """For the municipalities of these rows that the blocks hold only in part; else empty."""
    if not any(part.blocks.has_counts for part in blocks.sources):
        return ""
    codes = set(blocks.codes[rows].tolist()) - blocks.whole_codes
    parts = [
        T(
            "{place}, {count:,} block(s)",
            place=municipality_label(name),
            count=len(blocks.rows_by_code[code]),
        )
        for name, code in blocks.code_of.items()
        if code and code in codes
    ]
    if not parts:
        return ""
    return T(
        "The inventory holds only part of the place ({parts}). The figures leave out the rest, "
        "and are too low.",
        parts=joined([*parts[:_MOST_NAMED], *["…"] * (len(parts) > _MOST_NAMED)], T("; ")),
    )
