"""A table that the server sorts and pages, so that its order is part of the link."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from dash import html

from hazard_core.base.text import T, translate
from hazard_core.formats.exhibits import Table
from hazard_core.settings import Settings
from pages.kit.parts import attributes


@dataclass(frozen=True)
class Column:
    """`key` names the column of the frame that it sorts by. `cell` takes one row."""

    key: str
    header: str
    cell: Callable[[Any], Any]
    is_numeric: bool = True
    is_sortable: bool = True


def _header(column: Column, key: str, is_falling: bool) -> html.Th:
    is_chosen = column.key == key
    then_falls = not is_falling if is_chosen else column.is_numeric
    sets = attributes(data_set=f"sort={'-' * then_falls}{column.key}&from_row=")
    order = ("descending" if is_falling else "ascending") if is_chosen else None
    return html.Th(
        html.Button(column.header, **sets) if column.is_sortable else column.header,
        scope="col",
        className="number" * column.is_numeric,
        **attributes(aria_sort=order),
    )


def _cell(column: Column, row: Any) -> Any:
    """As `html.Td` is sent. Hundreds of those would cost as much as the losses in them."""
    props = {"children": column.cell(row), "className": "number" * column.is_numeric}
    return {"type": "Td", "namespace": "dash_html_components", "props": props}


def pager(first: int, page_rows: int, count: int) -> html.P:
    last = min(first + page_rows, count)
    words = T("Rows {first:,} to {last:,} of {count:,}", first=first + 1, last=last, count=count)
    steps = ((T("Previous"), first - page_rows), (T("Next"), first + page_rows))
    buttons = [
        html.Button(label, className="button", **attributes(data_set=f"from_row={row + 1}"))
        for label, row in steps
        if 0 <= row < count
    ]
    return html.P([html.Span(words), *buttons], className="downloads")


def _sorted(frame: pd.DataFrame, order: str, settings: Settings) -> pd.DataFrame:
    """Names sort as the reader sees them."""

    def as_read(cells: pd.Series) -> pd.Series:
        if cells.dtype != object:
            return cells
        return cells.map(lambda cell: translate(cell, settings.lang or "en"))

    if not order:
        return frame
    key = order.removeprefix("-")
    return frame.sort_values(key, ascending=key == order, kind="stable", key=as_read)


def as_exhibit(title: str, frame: pd.DataFrame, columns: Sequence[Column], count: int) -> Table:
    """The first rows, without their links."""

    def words(cell: Any) -> str:
        return cell.children if isinstance(cell, html.Button) else cell

    rows = [[words(c.cell(row)) for c in columns] for row in frame.head(count).to_dict("records")]
    return Table(title, [each.header for each in columns], rows)


def sortable_table(
    frame: pd.DataFrame,
    columns: Sequence[Column],
    settings: Settings,
    default: str,
    page_rows: int = 100,
) -> list[Any]:
    """An order is a key, with a minus in front for falling. An empty one keeps the frame's.
    Empty cells always come last."""
    keys = {column.key for column in columns if column.is_sortable}
    order = settings.sort if (settings.sort or "").removeprefix("-") in keys else default
    assert order is not None
    key, is_falling = order.removeprefix("-"), order.startswith("-")
    first = max(min(settings.from_row, len(frame)) - 1, 0) // page_rows * page_rows
    shown = _sorted(frame, order, settings)[first:][:page_rows]
    rows = [html.Tr([_cell(column, row) for column in columns]) for row in shown.to_dict("records")]
    head = html.Thead(html.Tr([_header(column, key, is_falling) for column in columns]))
    table = html.Table([head, html.Tbody(rows)], className="sortable")
    return [table, pager(first, page_rows, len(frame)) if len(frame) > page_rows else None]
