"""Finding a table's header: below any title rows, and one to four rows deep."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from hazard_core.base.numbers import parse_angle, tidy_number
from hazard_core.formats.columns import (
    Column,
    Match,
    Title,
    angle_named,
    header_key,
    is_remark,
    match_titles,
    spellings_with_units,
    title_keys,
)

SEARCH_ROWS = 60
_MAX_DEPTH = 4
_MAX_WIDTH = 2_000
_FIGURE = re.compile(r"(?!(19|20)\d\d$)[+-]?[\d,.]*\d")  # a year may be a header
_UNIT = re.compile(r"(単位)?(ha|k?m2?|[mc]m|ヘクタール|平方(キロ)?メートル|分|秒|ms|cms)")
Merge = tuple[tuple[int, int], tuple[int, int]]  # first and last cell, as (row, column) from 0
Needs = Sequence[Sequence[str]]  # a header has all the columns of one of these


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    titles: list[Title]
    matches: dict[str, list[Match]]

    def lacks(self, needs: Needs) -> list[str]:
        return min(([name for name in each if name not in self.matches] for each in needs), key=len)


class Opening:
    """The first rows of a sheet, with each merged cell's text in all of its places."""

    def __init__(self, rows: Sequence[Sequence[str]], merges: Iterable[Merge] = ()) -> None:
        width = min(max(map(len, rows), default=0), _MAX_WIDTH)
        self.lengths = [min(len(row), width) for row in rows]
        self.rows = [
            [cell.strip()[:200] for cell in row[:width]] + [""] * (width - len(row)) for row in rows
        ]
        self.is_words = [
            any(row) and not any(_FIGURE.fullmatch(tidy_number(cell)) for cell in row if cell)
            for row in self.rows
        ]
        self.merges = [each for each in merges if each[0][0] < len(rows) and each[0][1] < width]
        for (top, left), (bottom, right) in self.merges:
            for row in self.rows[top : bottom + 1]:
                row[left : right + 1] = [self.rows[top][left]] * len(row[left : right + 1])

    def windows(self) -> Iterator[tuple[int, int]]:
        """The runs of rows that could be a header, earliest and shallowest first."""
        for bottom, row in enumerate(self.rows):
            if any(row):
                yield bottom, bottom
                yield from ((top, bottom) for top in self._tops(bottom, bottom))

    def _tops(self, top: int, bottom: int) -> Iterator[int]:
        for higher in range(top - 1, max(bottom - _MAX_DEPTH, -1), -1):
            if not all(self.is_words[higher : bottom + 1]):
                return
            yield higher

    def titles(self, top: int, bottom: int) -> list[Title]:
        """A group's name also stands over the columns to its right, as far as they have none."""
        titles: list[Title] = []
        left: list[str] = []
        width = max(self.lengths[top : bottom + 1])
        for cells in list(zip(*self.rows[top : bottom + 1], strict=True))[:width]:
            levels = list(cells)
            first = next((level for level, cell in enumerate(cells) if cell), 0)
            if left and any(left[first:]):
                levels[:first] = left[:first]
            titles.append(tuple(dict.fromkeys(filter(None, levels))))
            left = levels
        return titles

    def keys(self) -> list[set[str]]:
        """Every reading of each possible header, for telling what a file holds."""
        return [
            {key for title in self.titles(*window) for key in _loose_keys(title)}
            for window in self.windows()
        ]

    def header(self, columns: Sequence[Column], needs: Needs) -> Header:
        """The first header that has what is needed, or else the nearest miss."""
        nearest = Header(0, 0, [], {})
        for top, bottom in self.windows():
            header = self._at(top, bottom, columns)
            if header.matches and not header.lacks(needs):
                header = self._whole(header, columns)
                if not header.lacks(needs):
                    return header
            nearest = max(nearest, header, key=lambda each: len(each.matches))
        return nearest

    def _at(self, top: int, bottom: int, columns: Sequence[Column]) -> Header:
        titles = self.titles(top, bottom)
        return Header(top, bottom, titles, match_titles(titles, columns))

    def _whole(self, header: Header, columns: Sequence[Column]) -> Header:
        while header.bottom + 1 < min(len(self.rows), header.top + _MAX_DEPTH):
            deeper = self._at(header.top, header.bottom + 1, columns)
            if not self._continues(header, deeper):
                break
            header = deeper
        for top in self._tops(header.top, header.bottom):
            taller = self._at(top, header.bottom, columns)
            has_groups = len(set(filter(None, self.rows[top]))) > 1 and top == header.top - 1
            tells_more = _clear(taller) > _clear(header) or (
                has_groups and len(set(filter(None, header.titles))) < sum(map(bool, header.titles))
            )
            if tells_more or self._is_merged_down(top):
                header = taller
        return header

    def _is_merged_down(self, row: int) -> bool:
        return any(top <= row < bottom for (top, _), (bottom, _) in self.merges)

    def _continues(self, header: Header, deeper: Header) -> bool:
        """Whether the next row belongs to the header. In doubt it is data, which is never lost."""
        row = self.rows[deeper.bottom]
        if not self.is_words[deeper.bottom]:
            return False
        if self._is_merged_down(header.bottom) or all(map(_is_unit, filter(None, row))):
            return True
        under = [row[matches[0].place] for matches in header.matches.values()]
        if any(parse_angle(cell) is not None for cell in under if not cell.endswith("m")):
            return False
        if all(under) and set(header.matches) <= set(deeper.matches):
            return True  # the same names in another language
        upper = self.rows[header.bottom]
        splits_a_group = any(
            row[place] and row[place - 1] and upper[place] in ("", upper[place - 1])
            for place in range(1, len(row))
        )
        tells_more = not set(deeper.matches) <= set(header.matches)
        leaves_names = not row[min(matches[0].place for matches in header.matches.values())]
        return tells_more or (splits_a_group and leaves_names and not row[0])


def _clear(header: Header) -> int:
    return sum(len(matches) == 1 for matches in header.matches.values())


def _is_unit(cell: str) -> bool:
    key = header_key(cell)
    is_word = len(key) > 1 or not key.isascii()
    return bool(_UNIT.fullmatch(key)) or (is_word and is_remark(cell)) or cell in ("%", "°", "-")


def _loose_keys(title: Title) -> tuple[str, ...]:
    return (*title_keys(title), angle_named(title)) if title else ()


def has_header(rows: Iterable[set[str]], columns: Sequence[Column]) -> bool:
    wanted = [spellings_with_units(column).keys() for column in columns if column.required]
    return any(all(names & keys for names in wanted) for keys in rows)
