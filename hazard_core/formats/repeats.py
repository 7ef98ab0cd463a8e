"""Rows that share a key. A copy counts once, and two answers for one key are never blended."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, Text, joined
from hazard_core.formats.cells import Table, listed


def repeated(keys: Sequence[Hashable]) -> Iterator[tuple[int, int]]:
    """The index of each key that came before, and that of its first time. None is no key."""
    first_seen: dict[Hashable, int] = {}
    for index, key in enumerate(keys):
        if key is not None and (first := first_seen.setdefault(key, index)) != index:
            yield index, first


def copies_notice(file_name: str, rows: Sequence[str]) -> Text:
    return T(
        "{name}: {count:,} row(s) only repeat an earlier one, and count once: {rows}.",
        name=file_name,
        count=len(rows),
        rows=listed(rows, 8),
    )


def conflict(table: Table, index: int, first: int, named_by: Sequence[str]) -> InputError:
    """`named_by` are the columns of the key."""
    problem = T(
        "{name}, row {row}: {key} is also in row {first}, with other values. Give each one row.",
        name=table.file_name,
        row=table.row_name(index),
        key=" ".join(table.cells[name][index].strip()[:40] for name in named_by if name in table),
        first=table.row_name(first),
    )
    hint = T(
        "If {titles} tells cases apart, keep the rows of one.",
        titles=listed(table.other_headers, 4),
    )
    return InputError(joined([problem, hint if table.other_headers else ""]))


def once_each(table: Table, keys: Sequence[Hashable], named_by: Sequence[str]) -> Table:
    """Less its copies. Rows of one key that differ in any other column that is read are refused."""
    others = [cells for name, cells in table.cells.items() if name not in named_by]
    copies = []
    for index, first in repeated(keys):
        if any(cells[index].strip() != cells[first].strip() for cells in others):
            raise conflict(table, index, first, named_by)
        copies.append(index)
    if not copies:
        return table
    notice = copies_notice(table.file_name, [table.row_name(index) for index in copies])
    return replace(table.less(copies), remarks=[*table.remarks, notice])
