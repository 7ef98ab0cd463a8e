"""Tables as the sheets of an Excel workbook. A text is always written as text."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import pandas as pd

from hazard_core.base.text import Language, T
from hazard_core.formats.exhibits import in_language, width_em

_CHARACTERS_PER_EM, _WIDEST, _LINE_PT = 2.0, 110, 15
_MAX_LINK_LENGTH = 2079  # Excel's
_MAX_CELL_LENGTH = 32_767  # Excel's, in which a rare kanji or an emoji counts twice
_TALLEST_PT = 409  # Excel's
_A4 = 9
# A chance as the pages word it: never rounded to nothing, or to certainty.
CHANCE_FORMAT = '[<0.001]"<0.1%";[>=0.995]">99%";0.0%'


@dataclass(frozen=True)
class Column:
    """`number_format` is as Excel spells it, and empty for a column of text."""

    header: str
    cells: Sequence[Any]
    number_format: str = ""


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    remark: str
    columns: Sequence[Column]
    frozen_columns: int = 0  # a list with any also gets filters


class Link(str):
    """An address of ours. No other text becomes a link."""


def _cell_text(cell: str, language: Language) -> str:
    """A text that no cell can hold says where it is cut."""
    text = in_language(cell, language)
    units = text.encode("utf-16-le")
    if len(units) <= 2 * _MAX_CELL_LENGTH:
        return text
    mark = T(
        "… [cut here: the text has {count:,} characters, and a cell holds {limit:,}]",
        count=len(text),
        limit=_MAX_CELL_LENGTH,
    )
    ending = in_language(mark, language)
    return units[: 2 * (_MAX_CELL_LENGTH - len(ending))].decode("utf-16-le", "ignore") + ending


def _width(column: Column, language: Language) -> float:
    texts = {in_language(each, language) for each in column.cells if isinstance(each, str)}
    # A number that does not fit is shown as ###.
    sizes = (abs(float(each)) for each in column.cells if isinstance(each, Real))
    texts.add(f"-{max(filter(math.isfinite, sizes), default=0):,.0f}")
    header = width_em(in_language(column.header, language)) / 2 + 2
    widest_em = max([header, 5.5, *map(width_em, texts)])
    return min(_CHARACTERS_PER_EM * widest_em + 2, _WIDEST)


def _write_column(book: Any, page: Any, place: int, column: Column, language: Language) -> None:
    width, is_numeric = _width(column, language), bool(column.number_format)
    side = {"align": "right" if is_numeric else "left", "valign": "top"}
    wraps = width == _WIDEST
    look = book.add_format({"num_format": column.number_format or "@", "text_wrap": wraps, **side})
    header = {"bold": True, "font_color": "white", "bg_color": "#14293d", "text_wrap": True}
    page.set_column(place, place, width)
    page.write_string(2, place, _cell_text(column.header, language), book.add_format(header | side))
    for row, cell in enumerate(column.cells, start=3):
        if isinstance(cell, Link) and len(cell) <= _MAX_LINK_LENGTH:
            page.write_url(row, place, cell)
        elif isinstance(cell, str):
            text = _cell_text(cell, language)
            page.write_string(row, place, text, look)
            if wraps:
                lines = math.ceil(_CHARACTERS_PER_EM * width_em(text) / (width - 4))
                page.set_row(row, min(_LINE_PT * max(lines, 1) + 2, _TALLEST_PT))
        elif isinstance(cell, Real) and not pd.isna(cell) and math.isfinite(cell):
            page.write_number(row, place, cell, look)


def workbook(title: str, sheets: Sequence[Sheet], language: Language) -> bytes:
    import xlsxwriter  # here, to keep it out of a worker that never needs it

    content = io.BytesIO()
    font = {"font_name": "Yu Gothic" if language == "ja" else "Calibri", "font_size": 11}
    with xlsxwriter.Workbook(content, {"default_format_properties": font}) as book:
        book.set_properties({"title": in_language(title, language)})
        heading, remark = map(book.add_format, ({"bold": True, "font_size": 14}, {"italic": True}))
        for sheet in sheets:
            page = book.add_worksheet(in_language(sheet.name, language))
            page.write_string(0, 0, in_language(sheet.title, language), heading)
            page.write_string(1, 0, _cell_text(sheet.remark, language), remark)
            page.set_row(2, 3 * _LINE_PT if len(sheet.columns) > 4 else _LINE_PT + 2)
            for place, column in enumerate(sheet.columns):
                _write_column(book, page, place, column, language)
            page.freeze_panes(3, sheet.frozen_columns)
            if sheet.frozen_columns:
                page.autofilter(2, 0, 2 + len(sheet.columns[0].cells), len(sheet.columns) - 1)
            page.set_paper(_A4)
            page.set_landscape()
            page.fit_to_pages(1, 0)
            page.repeat_rows(0, 2)
    return content.getvalue()
