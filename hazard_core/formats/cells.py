"""A table that has been read: its cells as text or numbers, and where each row came from."""

import bisect
import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.numbers import (
    DecimalMark,
    decimal_marks_shown,
    parse_angle,
    parse_number,
    tidy_number,
)
from hazard_core.base.schema import describe_range
from hazard_core.base.text import T, Text, joined
from hazard_core.formats.asides import Aside
from hazard_core.formats.columns import Column
from hazard_core.formats.understood import read_as

DASHES = frozenset("-‐‑‒–—―─ー")
_COMPASS = {"lon": "EW", "lat": "NS"}
_MAX_LISTED = 20
LONGEST_NAME, _LONGEST_SHOWN = 200, 100
_SPACED = re.compile(r"\d\s+\d")
_MOST_TIMES_THE_REST = 30


@dataclass(frozen=True)
class SheetRead:
    """One sheet's part of a table. A CSV file is one sheet, with no name."""

    name: str
    header_rows: tuple[int, ...]  # counted from 1, as the rows are
    titles: list[str]  # of all its columns, from column A; the rows of a header are joined
    places: dict[str, int]  # of the recognised columns, from 0
    first_index: int = 0  # of its rows in the table
    factors: dict[str, float] = field(default_factory=dict)  # for titles that state a unit
    preamble: str = ""  # the text above the header


def listed(items: Sequence[str], limit: int = _MAX_LISTED) -> Text:
    shown = [each if isinstance(each, Text) else " ".join(each.split())[:60] for each in items]
    more = [T("and {count:,} more", count=len(items) - limit)] if len(items) > limit else []
    return joined([*shown[:limit], *more], ", ")


def shortened(name: str) -> str:
    """So that no name pushes the figures out of a table."""
    name = name.strip()
    return name if len(name) <= _LONGEST_SHOWN else f"{name[: _LONGEST_SHOWN - 1]}…"


def unread_columns_notice(file_name: str, titles: Sequence[str]) -> Text:
    return T(
        "{name}: not read: column(s) {other_headers}.", name=file_name, other_headers=listed(titles)
    )


@dataclass(frozen=True)
class Table:
    """The recognised columns as text, and each row's number in its file or sheet."""

    file_name: str
    cells: dict[str, list[str]]
    headers: dict[str, str]
    row_numbers: list[int]
    other_headers: list[str]
    delimiter: str
    sheets: Sequence[SheetRead] = ()
    dropped: Sequence[Aside] = ()  # totals and notes
    raw_rows: list[list[str]] | None = None  # every cell of each row, with `keep_rows`
    columns: Sequence[Column] = ()
    remarks: Sequence[str] = ()  # on sheets, and on what was assumed

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def sheet_of(self, index: int) -> SheetRead:
        after = bisect.bisect_right(self.sheets, index, key=lambda sheet: sheet.first_index)
        return self.sheets[after - 1]

    def _row_name(self, sheet: str, number: int) -> str:
        if len(self.sheets) > 1:
            return T("{row} of sheet {sheet}", row=number, sheet=sheet)
        return str(number)

    def row_name(self, index: int) -> str:
        """The row's number, and its sheet where several were read."""
        sheet = self.sheet_of(index).name if self.sheets else ""
        return self._row_name(sheet, self.row_numbers[index])

    def own_columns(self) -> dict[str, list[str]]:
        """All the file's columns under distinct titles. Needs `read_table(keep_rows=True)`."""
        assert self.raw_rows is not None
        found: dict[str, list[str]] = {}
        stops = [*(sheet.first_index for sheet in self.sheets[1:]), len(self)]
        for sheet, stop in zip(self.sheets, stops, strict=True):
            rows, taken = self.raw_rows[sheet.first_index : stop], set()
            columns = itertools.zip_longest(*rows, fillvalue="")
            for place, (title, cells) in enumerate(itertools.zip_longest(sheet.titles, columns)):
                if cells and (title or any(cells)):
                    title = title or f"column {place + 1}"
                    while title in taken:
                        title += f" ({place + 1})"
                    taken.add(title)
                    found.setdefault(title, [""] * len(self))[sheet.first_index : stop] = cells
        return found

    def without(self, asides: dict[int, Aside]) -> "Table":
        """Less the rows, by index, that only their reader can tell from data."""
        return replace(self.less(asides), dropped=[*self.dropped, *asides.values()])

    def less(self, indexes: Iterable[int]) -> "Table":
        if not (gone := set(indexes)):
            return self
        kept = [index for index in range(len(self)) if index not in gone]
        if not kept:
            raise InputError("{name} has a header but no rows.", name=self.file_name)
        return replace(
            self,
            cells={name: [cells[i] for i in kept] for name, cells in self.cells.items()},
            row_numbers=[self.row_numbers[i] for i in kept],
            raw_rows=self.raw_rows and [self.raw_rows[i] for i in kept],
            sheets=[
                replace(sheet, first_index=bisect.bisect_left(kept, sheet.first_index))
                for sheet in self.sheets
            ],
        )

    def states_unit(self, name: str) -> bool:
        return any(name in sheet.factors for sheet in self.sheets)

    @property
    def understood(self) -> Text:
        def unit(column: Column) -> str:
            factor = self.sheets[0].factors.get(column.name)
            return next((spelled for spelled, each in column.units if each == factor), "")

        read = [
            read_as(self.headers[c.name], c.name, unit(c)) for c in self.columns if c.name in self
        ]
        return T(
            "{count:,} row(s). Columns read: {columns}.",
            count=len(self),
            columns=joined(read, T("; ")),
        )

    @property
    def dropped_rows(self) -> list[str]:
        return [
            T("row {row} ({label})", row=self._row_name(a.sheet, a.row_number), label=a.label[:20])
            for a in self.dropped
        ]

    @property
    def row_notices(self) -> list[str]:
        """As `notices`, for a caller that hands the unread columns back."""
        if not self.dropped:
            return list(self.remarks)
        notice = T(
            "{name}: {used:,} row(s) read. Left out as totals or notes: {rows}.",
            name=self.file_name,
            used=len(self),
            rows=listed(self.dropped_rows, 8),
        )
        return [*self.remarks, notice]

    @property
    def notices(self) -> list[str]:
        """What was not read, and what was assumed. A file that is read whole has none."""
        if not self.other_headers:
            return self.row_notices
        return [*self.row_notices, unread_columns_notice(self.file_name, self.other_headers)]

    def error(self, index: int, name: str, problem: str) -> InputError:
        return InputError(
            "{name}, row {row}, column {column}: {problem}.",
            name=self.file_name,
            row=self.row_name(index),
            column=self.headers[name],
            problem=problem,
        )

    def text(self, name: str, allow_blank: bool = False) -> list[str]:
        values = [cell.strip() for cell in self.cells[name]]
        if not allow_blank and "" in values:
            raise self.error(values.index(""), name, T("the cell is empty"))
        if not allow_blank and len(longest := max(values, key=len)) > LONGEST_NAME:
            problem = T("{count:,} characters are too many for a name", count=len(longest))
            raise self.error(values.index(longest), name, problem)
        return values

    def numbers(
        self,
        name: str,
        low: float = -np.inf,
        high: float = np.inf,
        blank: float | None = None,
        is_count: bool = False,
    ) -> FloatArray:
        """A column's values. An empty cell is an error unless `blank` stands in for it."""
        values, reasons = self.lenient_numbers(name, low, high, blank, is_count, max_reasons=1)
        for index, reason in reasons.items():
            raise self.error(index, name, reason)
        return values

    def shares(self, name: str, blank: float | None = None) -> tuple[FloatArray, BoolArray]:
        """As fractions where the title or the cell has a percent sign; and which rows have one."""
        texts = [tidy_number(cell) for cell in self.cells[name]]
        in_title = "%" in tidy_number(self.headers[name])
        bare = replace(self, cells={name: [each.rstrip("% ") for each in texts]})
        is_percent = np.array([in_title or each.endswith("%") for each in texts])
        return bare.numbers(name, 0, 100, blank) / np.where(is_percent, 100, 1), is_percent

    def lenient_numbers(
        self,
        name: str,
        low: float = -np.inf,
        high: float = np.inf,
        blank: float | None = None,
        is_count: bool = False,
        max_reasons: int | None = None,
    ) -> tuple[FloatArray, dict[int, Text]]:
        """As `numbers`, but a faulty cell is NaN, and its reason is kept under its index."""
        reasons: dict[int, Text] = {}
        values = self._plain_numbers(name)
        if values is None:
            values, known = np.full(len(self), np.nan), dict[str, float | Text]()
            for index, cell in enumerate(self.cells[name]):
                if cell not in known:
                    known[cell] = self._number(cell, name, blank, is_count, high)
                if not isinstance(value := known[cell], Text):
                    values[index] = value
                    continue
                reasons[index] = value
                if len(reasons) == max_reasons:
                    return values, reasons
            reasons |= self._run_together(name, values)
        with np.errstate(over="ignore"):
            values *= self._factors(name)
        outside = np.flatnonzero((values < low) | (values > high) | np.isinf(values))
        for index in outside[:max_reasons].tolist():
            allowed = describe_range(low, high)
            reasons[index] = T("{values:g} is not {allowed}", values=values[index], allowed=allowed)
        values[outside] = np.nan
        return values, reasons

    def _run_together(self, name: str, values: FloatArray) -> dict[int, Text]:
        """A space may group thousands. Where that would dwarf the rest of the column, it more
        likely parts two numbers. Their values become NaN."""
        cells = self.cells[name]
        is_spaced = np.array([bool(_SPACED.search(cell)) for cell in cells])
        rest = np.abs(values[~is_spaced & np.isfinite(values)])
        if name in _COMPASS or not rest.any():
            return {}
        # 1 200 beside 30 is a number, since two numbers of such sizes would be stranger still.
        rows = np.flatnonzero(is_spaced & (values > max(_MOST_TIMES_THE_REST * rest.max(), 1e4)))
        values[rows] = np.nan
        return {
            row: T("{cell!r} may be several numbers; leave one", cell=cells[row].strip()[:40])
            for row in rows.tolist()
        }

    def _factors(self, name: str) -> FloatArray | float:
        if not self.states_unit(name):
            return 1.0
        counts = np.diff([*(sheet.first_index for sheet in self.sheets), len(self)])
        return np.repeat([sheet.factors.get(name, 1.0) for sheet in self.sheets], counts)

    def _plain_numbers(self, name: str) -> FloatArray | None:
        """The fast path, for a column that needs no interpretation."""
        if self.delimiter == ";" or "_" in "".join(self.cells[name]):
            return None
        try:
            values = np.array(self.cells[name], dtype=float)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    @cached_property
    def _decimal_marks(self) -> set[DecimalMark]:
        distinct = set(itertools.chain.from_iterable(self.cells.values()))
        return decimal_marks_shown(tidy_number(cell) for cell in distinct)

    def _number(
        self, cell: str, name: str, blank: float | None, is_count: bool, high: float
    ) -> float | Text:
        text = tidy_number(cell)
        if text in DASHES and any(c.adds_up for c in self.columns if c.name == name):
            return 0.0
        if not text or (text in DASHES and blank is not None):
            return T("the cell is empty") if blank is None else blank
        if re.search(r"\d\u3000+\d", cell) and name not in _COMPASS:
            return T("{cell!r} may be several numbers; leave one", cell=cell.strip()[:40])
        if is_count:
            text = text.rstrip("棟人戸件 ") or text
        with_point, with_comma = parse_number(text, "."), parse_number(text, ",")
        if with_point is None or with_comma is None or with_point == with_comma:
            value = with_comma if with_point is None else with_point
            if value is None and name in _COMPASS:
                value = parse_angle(cell, _COMPASS[name])
            return T("{cell!r} is not a number", cell=cell.strip()[:40]) if value is None else value
        # 1,500 or 1.500: the file, the column's range or its kind must settle which is meant.
        if len(self._decimal_marks) == 1:
            return with_point if "." in self._decimal_marks else with_comma
        smaller, larger = sorted((with_point, with_comma), key=abs)
        if not self._decimal_marks and not is_count and abs(larger) > high:
            return smaller
        if not self._decimal_marks and (self.delimiter != ";" or ("." in text and not is_count)):
            return with_point
        if not self._decimal_marks and is_count and "," in text:
            return with_point
        return T(
            "{text} could mean {with_point:g} or {with_comma:g}; write numbers with a "
            "decimal point and no thousands separator",
            text=text,
            with_point=with_point,
            with_comma=with_comma,
        )
