"""The rows under one sheet's header."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from hazard_core.base.errors import InputError
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T, joined
from hazard_core.formats.asides import MAY_BE_ASIDE, Aside, note_label, total_label
from hazard_core.formats.cells import SheetRead
from hazard_core.formats.columns import GUESSED, Column, angle_named, angle_part, is_on_tokyo_datum
from hazard_core.formats.headers import Header, Needs
from hazard_core.formats.workbooks import Sheet

_DITTO_MARKS = {"〃", "同上", "″", "仝"}
_ROWS_AT_ONCE = 2000
Row = tuple[int, list[str]]


@dataclass
class Body:
    sheet: SheetRead
    cells: dict[str, list[str]]
    row_numbers: list[int] = field(default_factory=list)
    raw_rows: list[list[str]] = field(default_factory=list)
    dropped: list[Aside] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Request:
    file_name: str
    columns: Sequence[Column]
    needs: Needs
    max_rows: int
    keep_rows: bool


def too_many_rows(request: Request) -> InputError:
    return InputError(
        "{name} has more than {limit:,} rows, which is the limit.",
        name=request.file_name,
        limit=request.max_rows,
    )


def read_body(
    request: Request, sheet: Sheet, head: Sequence[Row], header: Header, rows: Iterable[Row]
) -> Body:
    """`head` is the rows down to the header's last, and `rows` those below it."""
    titles = [" ".join(" ".join(title).split()) for title in header.titles]
    numbers = tuple(number for number, _ in head[header.top :])
    places = _places(request, header, titles, numbers[0])
    factors = {name: f for name in places if (f := header.matches[name][0].factor) is not None}
    preamble = " ".join(cell for _, row in head[: header.top] for cell in row if cell)
    read = SheetRead(sheet.name, numbers, titles, places, 0, factors, preamble)
    parts = _angle_parts(header, places)
    body = Body(read, {name: [] for name in (*places, *parts)})
    targets = [(body.cells[name], place) for name, place in (places | parts).items()]
    unread = set(range(len(titles))) - {*places.values(), *parts.values()}
    empty = set(unread)  # a column that holds nothing is not missed
    repeats = [row for _, row in head[header.top :]]
    data = _data_rows(request, sheet, body, repeats, rows)
    while batch := list(itertools.islice(data, _ROWS_AT_ONCE)):
        if len(body.row_numbers) + len(batch) > request.max_rows:
            raise too_many_rows(request)
        body.row_numbers += [number for number, _ in batch]
        for column, place in targets:
            column += [row[place] for _, row in batch]
        empty -= {place for place in empty if any(row[place].strip() for _, row in batch)}
        if request.keep_rows:
            body.raw_rows += [row for _, row in batch]
    body.unread = [
        titles[place] or T("no. {number} (no title)", number=place + 1)
        for place in sorted(unread - empty)
    ]
    _join_angles(body.cells)
    for cells in body.cells.values():
        _repeat_dittos(cells)
    return body


def _places(request: Request, header: Header, titles: list[str], row: int) -> dict[str, int]:
    """A column that several titles give is left unread, unless the table cannot do without it."""
    needed = {*next(names for names in request.needs if set(names) <= set(header.matches))}
    counted = {each.name for each in request.columns if each.adds_up}
    settled = {each.name for each in request.columns if each.first_counts}
    for name, matches in header.matches.items():
        is_vital = name in needed or (name in counted and matches[0].distance == 0)
        if len(matches) > 1 and is_vital and name not in settled:
            both = (f"{each.place + 1} ({titles[each.place]})" for each in matches[:2])
            raise InputError(
                "{where}: columns {both} both give {name}. Remove one.",
                where=T("{name}, row {row}", name=request.file_name, row=row),
                both=joined(both, T(" and ")),
                name=name,
            )
    return {
        name: each[0].place
        for name, each in header.matches.items()
        if len(each) == 1 or name in settled
    }


def _data_rows(
    request: Request, sheet: Sheet, body: Body, repeats: list[list[str]], rows: Iterable[Row]
) -> Iterator[Row]:
    width, places = len(body.sheet.titles), body.sheet.places
    names = next((each for each in request.needs if set(each) <= set(places)), ())
    needed = [places[name] for name in names]
    merged = _merged_rows(request, sheet, body.sheet)
    above: dict[int, str] = {}
    last_note, has_one_column = -1, sum(map(bool, body.sheet.titles)) == 1
    for number, row in rows:
        written = "".join(row)
        is_full = len(row) == width > 1 and "" not in row and number not in merged
        if is_full and not written.strip("0123456789.-"):  # plain numbers need none of the rest
            yield number, row
            continue
        if not written.strip() or row in repeats:
            continue
        if len(row) < width:
            row = row + [""] * (width - len(row))
        if len(row) - row.count("") <= 2:
            runs_on = number == last_note + 1 and written in row and not has_one_column
            is_indented = written[0].isspace() or not any(row[p] for p in places.values())
            if label := note_label(row) or (written.strip() if runs_on and is_indented else ""):
                last_note = number
                if not label.startswith("#"):
                    body.dropped.append(Aside(sheet.name, number, "note", label))
                continue
        if len(row) > width and sheet.delimiter and "".join(row[width:]).strip():
            if row[0].startswith("※"):  # a note with a comma in it
                body.dropped.append(Aside(sheet.name, number, "note", row[0]))
                continue
            raise InputError(
                "{name}, row {number}: {count} cells under {width} headers. A value that "
                "contains {delimiter!r} needs quotation marks.",
                name=request.file_name,
                number=number,
                count=len(row),
                width=width,
                delimiter=sheet.delimiter,
            )
        for place, is_top in merged.get(number, ()):
            if is_top:
                above[place] = row[place]
            row[place] = above.get(place, "")
            written += row[place]
        if MAY_BE_ASIDE.search(written) and (label := total_label(row, places, needed)):
            body.dropped.append(Aside(sheet.name, number, "total", label))
            continue
        yield number, row


def _merged_rows(
    request: Request, sheet: Sheet, read: SheetRead
) -> dict[int, list[tuple[int, bool]]]:
    """By row number, the places that are merged downwards, and whether the merge starts there."""
    once = {read.places.get(column.name) for column in request.columns if column.adds_up}
    merged: dict[int, list[tuple[int, bool]]] = {}
    room = request.max_rows
    for (top, left), (bottom, _) in sheet.merges:
        if read.header_rows[-1] <= top < bottom and left < len(read.titles) and left not in once:
            for row in range(top, min(bottom + 1, top + room)):
                merged.setdefault(row + 1, []).append((left, row == top))
                room -= 1
    return merged


def _angle_parts(header: Header, places: dict[str, int]) -> dict[str, int]:
    """Columns of minutes and seconds that follow a column of degrees."""
    parts = {}
    for name in {"lon", "lat"} & set(places):
        for step in (1, 2):
            title = next(iter(header.titles[places[name] + step :]), ())
            alone = ("緯度", *title) if not angle_named(title) else title
            if angle_named(title) not in ("", name) or angle_part(alone) != step:
                break
            parts[f"{name} {step}"] = places[name] + step
    return parts


def _join_angles(cells: dict[str, list[str]]) -> None:
    for name in ("lon", "lat"):
        if parts := [cells.pop(key) for key in (f"{name} 1", f"{name} 2") if key in cells]:
            cells[name] = [
                "".join(
                    re.sub(r"\.0*$", "", tidy_number(cell) or "?" * (mark == "′")) + mark
                    for cell, mark in zip(row, "°′″", strict=False)
                    if cell.strip() or mark == "′"
                )
                if "".join(row[1:]).strip()
                else row[0]
                for row in zip(cells[name], *parts, strict=True)
            ]


def _repeat_dittos(cells: list[str]) -> None:
    if not _DITTO_MARKS.isdisjoint(cells):
        for index in range(1, len(cells)):
            if cells[index] in _DITTO_MARKS:
                cells[index] = cells[index - 1]


def header_remarks(request: Request, header: Header, body: Body) -> list[str]:
    """Says which titles were guessed at, and brings coordinates to the world datum."""
    angles = {name: header.matches[name][0] for name in body.sheet.places if name in ("lon", "lat")}
    names = [name for name, each in angles.items() if each.distance >= GUESSED or each.has_rival]
    titles = [body.sheet.titles[body.sheet.places[name]] for name in names]
    if any(is_on_tokyo_datum((title,)) for title in titles):
        raise InputError(
            "{name}: {titles} are on the old Tokyo datum, about 450 m from today's. Convert them "
            "to JGD2011 or WGS 84.",
            name=request.file_name,
            titles=", ".join(titles),
        )
    if not names:
        return []
    return [
        T(
            "{name}: the position is read from {titles}.",
            name=request.file_name,
            titles=", ".join(titles),
        )
    ]
