"""Rows that are not data: totals, and notes under or within a table."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

AsideKind = Literal["total", "note"]
# One quick search of a whole row, so that the many ordinary rows cost little.
MAY_BE_ASIDE = re.compile(r"[計総全再]|otal|OTAL|[Ss]um|SUM")
_TOTAL = re.compile(
    r"(.*([区市町村都道府県部域目]|[合小総中累])計|計|.*総数|.*[区市町村都県]全[体域]|全[体域区市]|再掲.*"
    r"|(grand|sub)?-?totals?|sum)(\(.*\))?(\d+[件所校]|\d+[かヶケ箇カ]所|\d+施設)?:?"
)
_BARE_TOTALS = ("合計", "総計", "小計", "total")
_ENGLISH_TOTAL = re.compile(r"(.* (sub-?)?total|(sub-?)?total(,| for| of) .*)")
_NOTE = re.compile(
    r"[※*#†]|[(\[【<]?(注|注記|注意|備考|資料|出典|出所|単位|凡例|notes?|sources?)\s*(\d|[\s:)\]】>.]|$)"
    r"|\d+\)|.*(現在|時点|調べ|。)\)?$|以上$|以下余白$",
    re.DOTALL,
)


@dataclass(frozen=True)
class Aside:
    sheet: str
    row_number: int
    kind: AsideKind
    label: str


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:300]).casefold().strip()


def is_total_label(text: str) -> bool:
    """
    >>> [is_total_label(text) for text in ("合　計", "墨田区計", "（小計）", "主計町", "時計")]
    [True, True, True, False, False]
    """
    text = _plain(text)
    tight = re.sub(r"\s", "", text)
    tight = re.sub(r"^[(\[【<〈*](.*)[)\]】>〉*]$", r"\1", tight)
    return bool(_TOTAL.fullmatch(tight) or _ENGLISH_TOTAL.fullmatch(text))


def total_label(row: Sequence[str], places: Mapping[str, int], needed: Sequence[int]) -> str:
    """The word that makes this row a total, if any. A row with a position is one only by
    the bare word, as when a spreadsheet has summed every column."""
    if all(name in places and re.search(r"\d", row[places[name]]) for name in ("lon", "lat")):
        return row[0].strip() if _plain(row[0]).replace(" ", "") in _BARE_TOTALS else ""
    labels = [row[place] for place in needed]
    if not all(cell.strip() for cell in labels):
        labels += [cell for cell in row if cell.strip()][:2]
    return next((label.strip() for label in labels if is_total_label(label)), "")


def note_label(row: Sequence[str]) -> str:
    """The start of a note: a row of one text, or of a mark and a text."""
    cells = [cell.strip() for cell in row if cell.strip()]
    is_mark_and_text = len(cells) == 2 and len(cells[0]) <= 4 and not re.match(r"[#*]\w", cells[0])
    is_comment = cells[0].startswith("#") and not "".join(row[1:]).strip()
    if is_comment or ((len(cells) == 1 or is_mark_and_text) and _NOTE.match(_plain(cells[0]))):
        return " ".join(cells)
    return ""
