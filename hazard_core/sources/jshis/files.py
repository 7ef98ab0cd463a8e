"""Finding the parameter files, loose or zipped. Only a file's name says what it holds."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hazard_core.base.errors import InputError
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T
from hazard_core.formats.files import ZIP_SIGNATURE, decode_text, open_zip, read_bytes

# A browser adds " (1)" to a second download.
_NAME = re.compile(r"(?i)P-Y(\d{4}(?:_M\d+)?)-PRM *[-_](.+?)(_EN)?(?: ?\(\d+\))?\.csv")
_EPOCH = re.compile(r"EPOCH\s*=\s*(\d{4})\D(\d\d?)")


def _match(name: str) -> re.Match[str] | None:
    return _NAME.fullmatch(re.split(r"[/\\]", name)[-1])


def is_parameter_file(name: str) -> bool:
    """
    >>> is_parameter_file("PRM/P-Y2017-PRM-SHP_TYPE1_LND_A98F_EN.csv")
    True
    """
    return _match(name) is not None


class Lines:
    """A file's rows without its comments, to be taken in order."""

    def __init__(self, name: str, content: bytes) -> None:
        text = decode_text(content, name)
        self.name, self.shortfall, self._next = name, "", 0
        epoch = _EPOCH.search(text[:4000])
        self.epoch_year = int(epoch[1]) + (int(epoch[2]) - 1) / 12 if epoch else None
        delimiter = max(",\t;", key=text[-4000:].count)
        self._has_decimal_commas = delimiter == ";"
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
        self._rows: list[tuple[int, list[str]]] = []
        try:
            for row in reader:
                while row and not row[-1].strip():  # a spreadsheet pads rows with commas
                    row.pop()
                if row and not row[0].lstrip().startswith(("#", "sep=")):
                    self._rows.append((reader.line_num, row))
        except csv.Error:
            raise self.error(T("this is not CSV"), reader.line_num) from None

    def __bool__(self) -> bool:
        return self._next < len(self._rows)

    def error(self, problem: str, line: int | None = None) -> InputError:
        line = line or (self._rows[max(self._next - 1, 0)][0] if self._rows else 1)
        return InputError(
            "{name}, line {line}: {problem}.", name=self.name, line=line, problem=problem
        )

    def peek(self) -> list[str]:
        return self._rows[self._next][1] if self else []

    def take(self, count: int, has_name: bool = False) -> list[str]:
        """The next row's `count` cells. A name comes last, and may itself hold commas."""
        if not self:
            raise self.error(T("the file ends before all that it announces"))
        row, self._next = self.peek(), self._next + 1
        if has_name and len(row) >= count - 1:
            row = [*row[: count - 1], ",".join(row[count - 1 :])]
        if len(row) != count:
            raise self.error(
                T("{found} values where this layout has {count}", found=len(row), count=count)
            )
        return [cell.strip() for cell in row]

    def number(self, text: str) -> float:
        try:
            return float(text)
        except ValueError:
            tidy = tidy_number(text)
            try:
                return float(tidy.replace(",", ".") if self._has_decimal_commas else tidy)
            except ValueError:
                raise self.error(T("{cell!r} is not a number", cell=text[:40])) from None

    def count(self, text: str) -> int:
        if not 0 <= (value := self.number(text)) < 1e9 or value % 1:
            raise self.error(T("{value!r} is not a whole number", value=text[:40]))
        return int(value)

    def numbers(self, rows: int, columns: int) -> list[list[float]]:
        return [[self.number(cell) for cell in self.take(columns)] for _ in range(rows)]

    def blocks(self) -> Iterator[int]:
        """Counts off the blocks that the first row announces. Whole ones may be missing."""
        announced = self.count(self.take(2)[1])
        for number in range(announced):
            if not self:
                self.shortfall = T(
                    "{name} announces {announced} faults and holds {count}.",
                    name=self.name,
                    announced=announced,
                    count=number,
                )
                return
            yield number

    def finish(self) -> None:
        if self:
            self._next += 1
            raise self.error(T("the file goes on after all that it announces"))


@dataclass(frozen=True)
class ParameterFile:
    name: str
    edition: str
    key: str  # the name without its edition and language, such as ACT_AVR_LND_A98F
    is_english: bool
    read: Callable[[], bytes]

    def lines(self) -> Lines:
        try:
            return Lines(self.name, self.read())
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise InputError(
                "{name} is a damaged or incomplete zip file.", name=self.name
            ) from None


def _members(path: Path) -> Iterator[tuple[str, Callable[[], bytes]]]:
    content = read_bytes(path)
    if not content.startswith(ZIP_SIGNATURE):
        yield path.name, lambda: content
        return
    archive = open_zip(content, path.name)
    for name in archive.namelist():
        yield name, partial(archive.read, name)


def parameter_files(paths: Sequence[Path]) -> tuple[list[ParameterFile], list[str]]:
    """Every file, the later of two copies last; and what is wrong with paths that do not open."""
    found, problems = [], list[str]()
    for path in paths:
        try:
            members = [(_match(name), read) for name, read in _members(path)]
        except InputError as error:
            problems.append(error.message)
            continue
        for match, read in members:
            if match:
                key = match[2].upper().replace("-", "_")
                found.append(ParameterFile(match[0], match[1].upper(), key, bool(match[3]), read))
    return found, problems
