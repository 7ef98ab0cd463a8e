"""A table that the server sorts and pages, so that its order is part of the link."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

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


def _which_rows(first: int, rows: int, count: int) -> str:
    last = min(first + rows, count)
    return T("Rows {first:,} to {last:,} of {count:,}", first=first + 1, last=last, count=count)


def pager(first: int, page_rows: int, count: int) -> html.P:
    words = _which_rows(first, page_rows, count)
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


def _order(columns: Sequence[Column], settings: Settings, default: str) -> str:
    keys = {column.key for column in columns if column.is_sortable}
    return settings.sort if settings.sort and settings.sort.removeprefix("-") in keys else default


def place_in_order(
    frame: pd.DataFrame, columns: Sequence[Column], settings: Settings, default: str, label: int
) -> int:
    """From 0, of the row with that label in the frame's index. 0 if there is none."""
    return (
        int((_sorted(frame, _order(columns, settings, default), settings).index == label).argmax())
        if len(frame)
        else 0
    )


def _words(cell: Any) -> str:
    """Without its link, and the small print below it."""
    cell = cell[0] if isinstance(cell, list) else cell
    return (
        _words(cell.children)
        if isinstance(cell, Component)
        else cell
        if isinstance(cell, str)
        else str(cell)
    )


def as_exhibit(
    frame: pd.DataFrame,
    columns: Sequence[Column],
    settings: Settings,
    most_rows: int | None = None,
    most_columns: int | None = None,
    default: str = "",
) -> Table:
    """In the screen's order. If it is cut, its title says so, and it keeps the column that it is
    sorted by."""
    order = _order(columns, settings, default)
    kept = list(columns[:most_columns])
    if key := next((c for c in columns[len(kept) :] if c.key == order.removeprefix("-")), None):
        kept[-1] = key
    first = 0 if most_rows is None else min(settings.from_row, max(len(frame), 1)) - 1
    shown = _sorted(frame, order, settings)[first:][:most_rows]
    rows = [[_words(each.cell(row)) for each in kept] for row in shown.to_dict("records")]
    title = _which_rows(first, len(rows), len(frame)) if len(rows) < len(frame) else ""
    numeric_from = next((n for n, each in enumerate(kept) if n and each.is_numeric), len(kept))
    return Table(title, [each.header for each in kept], rows, numeric_from)


def sortable_table(
    frame: pd.DataFrame,
    columns: Sequence[Column],
    settings: Settings,
    default: str,
    page_rows: int = 100,
) -> list[Any]:
    """An order is a key, with a minus in front for falling. An empty one keeps the frame's.
    Empty cells always come last."""
    order = _order(columns, settings, default)
    key, is_falling = order.removeprefix("-"), order.startswith("-")
    first = max(min(settings.from_row, len(frame)) - 1, 0) // page_rows * page_rows
    shown = _sorted(frame, order, settings)[first:][:page_rows]
    rows = [html.Tr([_cell(column, row) for column in columns]) for row in shown.to_dict("records")]
    head = html.Thead(html.Tr([_header(column, key, is_falling) for column in columns]))
    table = html.Table([head, html.Tbody(rows)], className="sortable")
    return [table, pager(first, page_rows, len(frame)) if len(frame) > page_rows else None]
