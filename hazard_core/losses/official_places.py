"""The places that the blocks hold whole, and that official figures can therefore be for."""

from dataclasses import dataclass

import numpy as np

from hazard_core.base.arrays import IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.blocks.block_set import BlockSet
from hazard_core.places.areas import Area, prefecture_area
from hazard_core.places.census import municipal_census
from hazard_core.places.labels import municipality_label

_WHOLE_SHARE = 0.95  # of residents


def _real_codes(blocks: BlockSet) -> set[int]:
    """The municipalities that are whole, and not made up as the example inventory's are."""
    made_up = (p for p in blocks.sources if p.blocks.has_counts and p.blocks.basis == "estimated")
    return blocks.whole_codes - {code for part in made_up for code in part.blocks.rows_by_code}


def is_whole(blocks: BlockSet, prefecture: int) -> bool:
    residents = municipal_census()["residents"]
    own = residents[residents.index // 1000 == prefecture]
    return bool(own[own.index.isin(_real_codes(blocks))].sum() > _WHOLE_SHARE * own.sum())


@dataclass(frozen=True, eq=False)
class Place:
    code: str  # of five digits, or a prefecture's two
    name: str  # as the blocks spell it; empty for a prefecture
    rows: IntArray

    @property
    def label(self) -> str:
        return municipality_label(self.name) if self.name else prefecture_area(int(self.code)).label


@keep_latest(8)
def whole_places(blocks: BlockSet) -> list[Place]:
    """Municipalities and wards, then designated cities, then prefectures."""
    real, found = _real_codes(blocks), []
    for name in sorted(blocks.choices, key=lambda name: name not in blocks.code_of):
        codes = set(blocks.codes[blocks.choices[name]].tolist())
        if codes <= real:  # a designated city's code is one below its first ward's
            code = min(codes) - (name not in blocks.code_of)
            found.append(Place(f"{code:05}", name, blocks.choices[name]))
    for prefecture in sorted({code // 1000 for code in real}):
        if is_whole(blocks, prefecture):
            rows = np.flatnonzero(blocks.codes // 1000 == prefecture)
            found.append(Place(f"{prefecture:02}", "", rows))
    return found


def official_place(blocks: BlockSet, area: Area, municipality: str | None) -> str:
    """That of the blocks in view, as `official.official_losses` takes it; empty if not whole."""
    places = whole_places(blocks)
    if municipality:
        return next((each.code for each in places if each.name == municipality), "")
    prefectures = area.prefectures or tuple({code // 1000 for code in blocks.rows_by_code})
    if not {f"{each:02}" for each in prefectures} <= {each.code for each in places}:
        return ""
    return f"{prefectures[0]:02}" if len(prefectures) == 1 else area.key
