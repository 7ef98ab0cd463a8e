"""Whether the blocks in view are all of a place that has official figures."""

from hazard_core.blocks.block_set import BlockSet
from hazard_core.places.areas import Area
from hazard_core.places.census import municipal_census

_WHOLE_SHARE = 0.95  # of residents


def _real_codes(blocks: BlockSet) -> set[int]:
    """The municipalities that are whole, and not made up as the example inventory's are."""
    made_up = (p for p in blocks.sources if p.blocks.has_counts and p.blocks.basis == "estimated")
    return blocks.whole_codes - {code for part in made_up for code in part.blocks.rows_by_code}


def is_whole(blocks: BlockSet, prefecture: int) -> bool:
    residents = municipal_census()["residents"]
    own = residents[residents.index // 1000 == prefecture]
    return bool(own[own.index.isin(_real_codes(blocks))].sum() > _WHOLE_SHARE * own.sum())


def official_place(blocks: BlockSet, area: Area, municipality: str | None) -> str:
    """As `official.official_losses` takes it; empty if they are not."""
    if municipality:
        code = blocks.code_of.get(municipality, 0)
        return f"{code:05}" if code in _real_codes(blocks) else ""
    prefectures = area.prefectures or tuple({code // 1000 for code in blocks.rows_by_code})
    if not all(is_whole(blocks, each) for each in prefectures):
        return ""
    return f"{prefectures[0]:02}" if len(prefectures) == 1 else area.key
