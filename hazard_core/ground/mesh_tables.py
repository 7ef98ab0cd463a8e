"""Tables of 250 m mesh cells, which may hold all Japan: zipped or not, and read piece by piece."""

import codecs
import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T
from hazard_core.formats.files import MAX_FILE_BYTES, require_size, zip_errors, zip_members
from hazard_core.formats.tables import Column, Table, has_header, header_key, read_table
from hazard_core.ground.reading import Reading
from hazard_core.places.mesh import Mesh, cell_keys, quarter_cells, to_tokyo_datum

MESH = Mesh(250)
CODE = Column("CODE", ("mesh_code", "メッシュコード"))
MAX_BYTES = 2_500_000_000
MAX_CELLS = 8_000_000  # Japan has 6.2 million
PIECE_BYTES = 4_000_000
_START_BYTES = 32_768
_TOKYO_DATUM = 1 << 31  # added to a cell's key


@dataclass(frozen=True)
class Field:
    column: Column
    highest: float
    blank: float | None = None


@dataclass(frozen=True)
class Part:
    """A file, or one member of a zip."""

    path: Path
    member: str | None
    size_bytes: int
    start: bytes

    @property
    def name(self) -> str:
        return re.split(r"[/\\]", self.member)[-1] if self.member else self.path.name

    @property
    def label(self) -> str:
        return f"{self.path.name} ({self.name})" if self.member else self.path.name

    @property
    def opening(self) -> str:
        """The first lines, legible enough to find headers and comments in."""
        text = self.start.replace(b"\0", b"")
        try:
            return codecs.getincrementaldecoder("utf-8")().decode(text)
        except UnicodeDecodeError:
            return text.removeprefix(b"\xff\xfe").decode("cp932", errors="replace")

    def has_columns(self, columns: Sequence[Column]) -> bool:
        lines = (re.split(r"[,;\t|]", line) for line in self.opening.splitlines()[:60])
        return has_header(({header_key(cell) for cell in line} for line in lines), columns)

    def open(self) -> IO[bytes]:
        if self.member is None:
            return self.path.open("rb")
        with zipfile.ZipFile(self.path) as archive:
            return archive.open(self.member)  # which keeps the file open


@dataclass(frozen=True, eq=False)
class Rows:
    """A piece of a table."""

    keys: IntArray
    values: dict[str, FloatArray]
    table: Callable[[], Table]  # the same rows as text, for a message
    reading: Reading

    def refuse(self, faulty: BoolArray, column: str, problem: str) -> None:
        if faulty.any():
            raise self.table().error(int(faulty.argmax()), column, problem)


def parts_of(path: Path, columns: Sequence[Column]) -> list[Part]:
    """The file itself, or those members of a zip that have the columns."""
    with zip_errors(path):
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
        members = zip_members(path) if start.startswith(b"PK") else None
        if members is None or any(each.filename == "xl/workbook.xml" for each in members):
            return [Part(path, None, path.stat().st_size, start)]
        parts = []
        with zipfile.ZipFile(path) as archive:
            for member in members:
                with archive.open(member) as stream:
                    start = stream.read(_START_BYTES)
                part = Part(path, member.filename, member.file_size, start)
                parts += [part] if part.has_columns(columns) else []
    return parts


def other_members(path: Path, parts: Sequence[Part]) -> list[str]:
    """The files in a zip that are not among `parts`."""
    if parts[0].member is None:
        return []
    read = {part.member for part in parts}
    return [each.filename for each in zip_members(path) if each.filename not in read]


def read_rows(parts: Sequence[Part], fields: Sequence[Field], digits: int = 10) -> Iterator[Rows]:
    """A code of 8 digits gets the key of its cell's south-west 250 m."""
    name, count = parts[0].path.name, 0
    require_size(name, sum(part.size_bytes for part in parts), MAX_BYTES)
    for part in parts:
        with zip_errors(part.path), part.open() as stream:
            for rows in _pieces(part, stream, fields, digits):
                if (count := count + len(rows.keys)) > MAX_CELLS:
                    raise InputError(
                        "{name} has more than {limit:,} rows, which is the limit.",
                        name=name,
                        limit=MAX_CELLS,
                    )
                yield rows


def find_cells(
    keys: IntArray, points: Points, on_tokyo_datum: bool = False, digits: int = 10
) -> IntArray:
    """Each point's place among the sorted keys, or −1."""
    column, row = MESH.locate(to_tokyo_datum(points) if on_tokyo_datum else points)
    across = 2 ** (10 - digits)
    wanted = cell_keys(column - column % across, row - row % across)
    wanted += _TOKYO_DATUM * on_tokyo_datum
    index = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[index] == wanted, index, -1)


def is_on_tokyo_datum(keys: IntArray) -> BoolArray:
    return (keys & _TOKYO_DATUM) > 0


def _pieces(part: Part, stream: IO[bytes], fields: Sequence[Field], digits: int) -> Iterator[Rows]:
    columns = [CODE, *(field.column for field in fields)]
    head, header = _plain_head(part.start, columns)
    if not head:
        require_size(part.label, part.size_bytes, MAX_FILE_BYTES)
        yield _carefully(
            _table(part, stream.read() if part.member else None, columns), fields, digits
        )
        return
    stream.read(len(head))
    lines_before = 0
    while piece := stream.read(PIECE_BYTES) + stream.readline(PIECE_BYTES):
        if lines_before and not piece.strip(b", \t\r\n\x1a"):
            continue

        def table(piece: bytes = piece, skipped: int = lines_before) -> Table:
            # Blank lines stand in for the rows above, so that a message has the right number.
            return _table(part, head + b"\n" * skipped + piece, columns)

        yield _quickly(piece, header, fields, table, digits) or _carefully(table(), fields, digits)
        lines_before += piece.count(b"\n")
    if stream.tell() == len(head):
        raise InputError("{name} has a header but no rows.", name=part.label)


def _plain_head(start: bytes, columns: Sequence[Column]) -> tuple[bytes, list[str]]:
    """The lines down to a header that is spelt as J-SHIS spells it, and that header's names."""
    found = re.search(rb"(?m)^#? *CODE *,[A-Z0-9_, ]*\r?\n", start)
    header = [cell.strip("# \r\n") for cell in found[0].decode().split(",")] if found else []
    if found and all(header.count(each.name) in (1, each.required) for each in columns):
        return start[: found.end()], header
    return b"", []


def _table(part: Part, content: bytes | None, columns: Sequence[Column]) -> Table:
    if content is None:
        return read_table(part.path, columns)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, part.label[-80:] if part.member else part.label)
        copy.write_bytes(content)
        return read_table(copy, columns)


def _quickly(
    piece: bytes,
    header: list[str],
    fields: Sequence[Field],
    table: Callable[[], Table],
    digits: int,
) -> Rows | None:
    """None unless every row is plain and sound: what is not goes to the general reader."""
    places = {each.column.name: each for each in fields if each.column.name in header}
    on_tokyo_datum = piece.count(b"N,")
    try:
        frame = pd.read_csv(
            io.BytesIO(piece.replace(b"N,", b",") if on_tokyo_datum else piece),
            header=None,
            usecols=[0, *map(header.index, places)],
            dtype=float,
            skipinitialspace=True,
            na_filter=False,
        )
    except ValueError:
        return None
    commas = piece.partition(b"\n")[0].count(b",")
    if commas >= len(header) or piece.count(b",") != commas * len(frame) or b"\0" in piece:
        return None
    column, row, is_code = quarter_cells(_with_ten_digits(frame[0].to_numpy(), digits))
    values = {name: frame[header.index(name)].to_numpy() for name in places}
    in_range = (((v >= 0) & (v <= places[name].highest)).all() for name, v in values.items())
    if on_tokyo_datum not in (0, len(frame)) or not (is_code.all() and all(in_range)):
        return None
    keys = cell_keys(column, row) + _TOKYO_DATUM * bool(on_tokyo_datum)
    unread = [title for title in header[1 : commas + 1] if title and title not in places]
    return Rows(keys, values, table, Reading(columns=unread))


def _with_ten_digits(codes: FloatArray, digits: int) -> FloatArray:
    return codes if digits == 10 else 100 * codes + 11


def _carefully(table: Table, fields: Sequence[Field], digits: int) -> Rows:
    codes = table.text("CODE")
    tidied = [re.sub(r"[, ']|\.0+$", "", tidy_number(code)).upper() for code in codes]
    numbers = [float(t[:digits]) if re.fullmatch(f"[0-9]{{{digits}}}N?", t) else 0 for t in tidied]
    column, row, is_code = quarter_cells(_with_ten_digits(np.array(numbers), digits))
    for index in np.flatnonzero(~is_code)[:1]:
        problem = T(
            "{code!r} is not a {digits}-digit mesh code", code=codes[index][:40], digits=digits
        )
        raise table.error(index, "CODE", problem)
    datum = _TOKYO_DATUM * np.array([code.endswith("N") for code in tidied])
    values = {
        field.column.name: table.numbers(field.column.name, 0, field.highest, field.blank)
        for field in fields
        if field.column.name in table
    }
    reading = Reading(
        asides=table.dropped_rows, columns=table.other_headers, remarks=[*table.remarks]
    )
    return Rows(cell_keys(column, row) + datum, values, lambda: table, reading)
