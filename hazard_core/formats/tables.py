"""The one reader of CSV and Excel tables, however they were saved."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, joined
from hazard_core.formats.bodies import Body, Request, Row, header_remarks, read_body, too_many_rows
from hazard_core.formats.cells import Table, listed
from hazard_core.formats.columns import Column, header_key
from hazard_core.formats.files import read_bytes
from hazard_core.formats.headers import SEARCH_ROWS, Header, Needs, Opening, has_header
from hazard_core.formats.sheets import WORKBOOK_SIGNATURES, read_sheets
from hazard_core.formats.understood import tell
from hazard_core.formats.workbooks import Sheet

__all__ = ["MAX_ROWS", "Column", "Table", "has_header", "header_key", "leading_rows", "read_table"]

MAX_ROWS = 2_000_000
_EXAMPLE_SHEET = re.compile(r"(記入|記載|入力|作成)例|見本|サンプル|^(example|sample)s?$", re.I)


def read_table(
    path: Path,
    columns: Sequence[Column],
    max_rows: int = MAX_ROWS,
    *,
    any_of: Needs = ((),),
    keep_rows: bool = False,
    expected: str = "",
) -> Table:
    """The data rows of every visible sheet that has the columns, below any title rows.

    A header has the required columns, and all those of one group in `any_of`. `keep_rows` keeps
    the other columns' cells too. `expected` is a pattern for the keys of titles that belong to
    the format and are not worth a notice.
    """
    required = [column.name for column in columns if column.required]
    needs = [[*required, *group] for group in any_of]
    request = Request(path.name, columns, needs, max_rows, keep_rows)
    bodies: list[Body] = []
    skipped: list[str] = []
    remarks: list[str] = []
    nearest, delimiter = Header(0, 0, [], {}), ""
    fault: InputError | None = None
    for sheet in read_sheets(read_bytes(path), path.name):
        first, broken = _first_rows(sheet)
        header = Opening([row for _, row in first], sheet.merges).header(columns, needs)
        if not header.matches or header.lacks(needs):
            nearest = max(nearest, header, key=lambda each: len(each.matches))
            fault = fault or broken
            if sheet.is_hidden:
                skipped.append(T("{sheet} (hidden)", sheet=sheet.name))
            elif sheet.name and any("".join(row).strip() for _, row in first):
                skipped.append(T("{sheet} (lacks the columns)", sheet=sheet.name))
            continue
        if broken:
            raise broken
        below = header.bottom + 1
        rows = itertools.chain(first[below:], sheet.rows)
        body = read_body(request, sheet, first[:below], header, rows)
        remarks += header_remarks(request, header, body)
        bodies.append(body)
        if sum(len(each.row_numbers) for each in bodies) > max_rows:
            raise too_many_rows(request)
        if delimiter := sheet.delimiter:
            break
    if not bodies:
        raise fault or _no_header(path.name, _lacking(nearest, needs), skipped)
    bodies = _distinct(bodies, skipped)
    if not bodies:
        raise InputError("{name} has a header but no rows.", name=path.name)
    table = _joined(request, bodies, delimiter)
    tell(table.understood)
    unread = [t for t in table.other_headers if not re.fullmatch(expected or "$^", header_key(t))]
    remarks = _sheet_remarks(path.name, bodies, skipped) + list(dict.fromkeys(remarks))
    return replace(table, other_headers=unread, remarks=remarks)


def leading_rows(path: Path) -> list[set[str]]:
    """The possible headers as keys, under every reading, for telling what a file holds."""
    with path.open("rb") as file:
        start = file.read(32_768)
    content = read_bytes(path) if start.startswith(WORKBOOK_SIGNATURES) else start
    found = []
    for sheet in read_sheets(content, path.name, is_whole=False):
        first, _ = _first_rows(sheet)  # a fault below the header is the reader's to report
        found += Opening([row for _, row in first], sheet.merges).keys()
    return found


def _first_rows(sheet: Sheet) -> tuple[list[Row], InputError | None]:
    rows: list[Row] = []
    try:
        for row in itertools.islice(sheet.rows, SEARCH_ROWS):
            rows.append(row)
    except InputError as error:
        return rows, error
    return rows, None


def _lacking(nearest: Header, needs: Needs) -> str:
    """Every way out that the header has begun; or the first three, if it has begun none."""
    begun = [each for each in needs if set(each) & set(nearest.matches)] or needs[:3]
    missing = [[name for name in each if name not in nearest.matches] for each in begun]
    least = [each for each in missing if not any(set(other) < set(each) for other in missing)]
    return joined(dict.fromkeys(", ".join(each) for each in least[:4]), T("; or "))


def _no_header(name: str, missing: str, skipped: list[str]) -> InputError:
    error = InputError(
        "{name}: no header row has the column(s) {missing}.", name=name, missing=missing
    )
    if not skipped:
        return error
    return InputError("{problem} Sheets: {sheets}.", problem=error.message, sheets=listed(skipped))


def _distinct(bodies: list[Body], skipped: list[str]) -> list[Body]:
    """Without empty sheets, a form's worked example, and sheets that only repeat others."""
    bodies = [body for body in bodies if body.row_numbers]
    if len(bodies) < 2:
        return bodies
    kept: list[Body] = []
    seen: set[tuple[str, ...]] = set()
    has_real = not all(_EXAMPLE_SHEET.search(body.sheet.name) for body in bodies)
    for body in sorted(bodies, key=lambda each: -len(each.row_numbers)):
        rows = set(zip(*body.cells.values(), strict=True))
        if has_real and _EXAMPLE_SHEET.search(body.sheet.name):
            skipped.append(T("{sheet} (an example)", sheet=body.sheet.name))
        elif rows <= seen:
            skipped.append(T("{sheet} (repeats other sheets)", sheet=body.sheet.name))
        else:
            kept.append(body)
            seen |= rows
    return [body for body in bodies if any(body is each for each in kept)]


def _sheet_remarks(name: str, bodies: list[Body], skipped: list[str]) -> list[str]:
    if len(bodies) == 1 and not skipped:
        return []
    read = [
        T("{sheet} ({count:,} row(s))", sheet=body.sheet.name, count=len(body.row_numbers))
        for body in bodies
    ]
    remarks: list[str] = [T("{name}: read: sheet(s) {sheets}.", name=name, sheets=listed(read, 60))]
    if skipped:
        remarks.append(T("{name}: not read: sheet(s) {sheets}.", name=name, sheets=listed(skipped)))
    return remarks


def _joined(request: Request, bodies: list[Body], delimiter: str) -> Table:
    cells: dict[str, list[str]] = {name: [] for body in bodies for name in body.cells}
    headers: dict[str, str] = {}
    sheets, row_numbers = [], list[int]()
    for body in bodies:
        sheets.append(replace(body.sheet, first_index=len(row_numbers)))
        row_numbers += body.row_numbers
        for name, column in cells.items():
            column.extend(body.cells.pop(name, []) or [""] * len(body.row_numbers))
        for name, place in body.sheet.places.items():
            headers.setdefault(name, body.sheet.titles[place])
    return Table(
        request.file_name,
        cells,
        headers,
        row_numbers,
        list(dict.fromkeys(title for body in bodies for title in body.unread)),
        delimiter,
        sheets,
        [aside for body in bodies for aside in body.dropped],
        [row for body in bodies for row in body.raw_rows] if request.keep_rows else None,
        request.columns,
    )
