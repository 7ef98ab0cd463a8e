"""A file's rows of text: CSV under each likely delimiter, or the sheets of a workbook."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.files import ZIP_SIGNATURE, decode_text
from hazard_core.formats.foreign import OLE_SIGNATURE, foreign_kind, not_a_table
from hazard_core.formats.workbooks import NumberedRows, Sheet, workbook_sheets

WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, OLE_SIGNATURE)
_DELIMITERS = (",", "\t", ";", "|")
_PIECE_CHARACTERS = 1_000_000


def read_sheets(content: bytes, name: str, is_whole: bool = True) -> Iterator[Sheet]:
    """Sheets with a delimiter are rival readings of one text; the others are all in the file."""
    if kind := foreign_kind(content):
        raise not_a_table(name, kind)
    if content.startswith(WORKBOOK_SIGNATURES):
        yield from workbook_sheets(content, name)
        return
    if content.startswith((b"\x00\x00\x27\x0a", b"SQLite format 3\x00")):
        raise not_a_table(name, T("a GIS file or a database"))
    text = decode_text(content, name, is_whole)
    del content
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
        raise not_a_table(name, T("a JSON file"))
    for delimiter in _DELIMITERS:
        if delimiter == "," or delimiter in text[:32_768]:
            yield Sheet(
                "", (_csv_rows if '"' in text else _unquoted_rows)(text, delimiter, name), delimiter
            )


def _pieces(text: str) -> Iterator[io.StringIO]:
    """A StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _PIECE_CHARACTERS) + 1 or len(text)
        yield io.StringIO(text[start:stop], newline=None)
        start = stop


def _lines(text: str, held: list[str]) -> Iterator[str]:
    for line in itertools.chain.from_iterable(_pieces(text)):
        held.append(line)
        yield line


def _too_long(name: str, row: int) -> InputError:
    return InputError("{name}, row {row}: a cell is too long to be a table's.", name=name, row=row)


def _unquoted_rows(text: str, delimiter: str, name: str) -> NumberedRows:
    """Each line is then a row, which is quicker."""
    lines = itertools.chain.from_iterable(_pieces(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        yield from enumerate(reader, start=1)
    except csv.Error:
        raise _too_long(name, reader.line_num) from None


def _csv_rows(text: str, delimiter: str, name: str) -> NumberedRows:
    held: list[str] = []
    number = 1
    try:
        for row in csv.reader(_lines(text, held), delimiter=delimiter, skipinitialspace=True):
            if len(held) > 1 or (row and row[-1].endswith("\n")):
                _require_closed(held, delimiter)
            yield number, row
            number += len(held)
            held.clear()
    except csv.Error:
        if '"' not in held[0]:
            raise _too_long(name, number) from None
        raise InputError(
            "{name}, row {next_line}: a quotation mark is not closed.", name=name, next_line=number
        ) from None


def _require_closed(lines: list[str], delimiter: str) -> None:
    """A cell may span lines, but a stray quotation mark must not swallow the rows below it."""
    tight = [re.sub(r'" +', '"', line) for line in lines]
    (row,) = csv.reader(tight, delimiter=delimiter, skipinitialspace=True, strict=True)
    # Two stray marks in one column make valid CSV, in which every line is a whole row.
    are_rows = len(row) > 2 and all(line.count(delimiter) == len(row) - 1 for line in lines)
    if are_rows and any(cell.count(delimiter) >= len(row) - 1 and "\n" in cell for cell in row):
        raise csv.Error
