"""The rows of a list of shelters that are something else."""

import re
from collections.abc import Iterator

import numpy as np

from hazard_core.base.arrays import BoolArray
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T
from hazard_core.formats.cells import DASHES, listed
from hazard_core.formats.columns import header_key
from hazard_core.places.sites import SiteList

_YES = ("1", "1.0", "○", "◯", "〇", "◎", "●", "✓", "true", "yes", "y", "有", "あり", "可", "該当")
_NO = ("", "0", "0.0", "×", "✕", "x", "無", "なし", "不明", "不可", "false", "no", "n", *DASHES)
_SHELTER_FLAG = re.compile(r"(指定)?(一般)?避難所(との重複|フラグ|指定)?|shelter")
_KIND_TITLE = re.compile(
    r"(?!.*災害).*(種別|区分|分類|種類)|(facility|shelter)?(type|kind|category)"
)
_HAZARD_TITLE = re.compile(r".*災害(の?種[別類]|区分)?|hazards?(type)?|disaster(type)?")
_EARTHQUAKE_FLAG = re.compile(r"(.*災害(種別)?)?地震(時|対応)?|earthquake")
_EARTHQUAKE = re.compile(r"地震|震災|全て|すべて|共通|earthquake|all|^\s*$", re.IGNORECASE)
_OPEN_SPACE = re.compile(r"避難場所|集合場所|避難地|open ?space", re.IGNORECASE)
_FOR_HOURS = re.compile(
    r"帰宅困難|一時滞在|帰宅支援|津波避難|避難(ビル|タワー)|commuter|tsunami", re.I
)
_OPEN_NAME = re.compile(
    r"(公園|広場|緑地|河川敷|グラウンド|グランド|運動場|校庭\)?|校庭）)(一帯)?$"
)

Columns = dict[str, list[str]]


def is_marked(cell: str) -> bool:
    return tidy_number(cell).casefold() in _YES


def _titled(own: Columns, title: re.Pattern[str]) -> Iterator[list[str]]:
    return (cells for key, cells in own.items() if title.fullmatch(key))


def _unmarked(own: Columns, title: re.Pattern[str]) -> BoolArray | None:
    """None unless such a column marks some row."""
    for cells in _titled(own, title):
        is_no = {cell: tidy_number(cell).casefold() in _NO for cell in set(cells)}
        if not all(is_no.values()):
            return np.array([is_no[cell] for cell in cells])
    return None


def _of_kind(own: Columns, kind: re.Pattern[str], count: int) -> BoolArray:
    """A row that is a shelter as well is not."""
    rows = map(" ".join, zip([""] * count, *_titled(own, _KIND_TITLE), strict=True))
    return np.array([bool(kind.search(row)) and "避難所" not in row for row in rows])


def _open_spaces(sites: SiteList, own: Columns) -> BoolArray:
    """By a column that marks the shelters; else by kind; else by name."""
    if (unmarked := _unmarked(own, _SHELTER_FLAG)) is not None:
        return unmarked
    kinds = {cell for cells in _titled(own, _KIND_TITLE) for cell in cells}
    if any("避難" in each or _OPEN_SPACE.search(each) for each in kinds):
        return _of_kind(own, _OPEN_SPACE, len(sites))
    return np.array([bool(_OPEN_NAME.search(name)) for name in sites.names or [""] * len(sites)])


def _for_other_hazards(own: Columns, count: int) -> BoolArray:
    if (unmarked := _unmarked(own, _EARTHQUAKE_FLAG)) is not None:
        return unmarked
    for cells in _titled(own, _HAZARD_TITLE):
        if any(cell.strip() and _EARTHQUAKE.search(cell) for cell in set(cells)):
            return np.array([not _EARTHQUAKE.search(cell) for cell in cells])
    return np.zeros(count, bool)


def other_places(sites: SiteList) -> tuple[BoolArray, list[str]]:
    """Which rows are not shelters for an earthquake's homeless, and a notice for each reason."""
    own = {header_key(title): cells for title, cells in sites.own_columns.items()}
    reasons = {
        T("places for commuters, or to flee a tsunami"): _of_kind(own, _FOR_HOURS, len(sites)),
        T("open spaces"): _open_spaces(sites, own),
        T("not marked for earthquakes"): _for_other_hazards(own, len(sites)),
    }
    is_other, notices = np.zeros(len(sites), bool), list[str]()
    for reason, is_so in reasons.items():
        if len(rows := np.flatnonzero(is_so & ~is_other)):
            notice = T(
                "{name}: {count:,} row(s) are {reason}, and do not count as shelters: {rows}.",
                name=sites.file_name,
                count=len(rows),
                reason=reason,
                rows=listed([str(sites.row_numbers[row]) for row in rows], 8),
            )
            notices.append(notice)
        is_other |= is_so
    return is_other, notices
