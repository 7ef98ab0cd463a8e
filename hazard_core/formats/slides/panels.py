"""One exhibit or key figure, in its area of a slide."""

import io
from typing import Any

from lxml import etree
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Inches, Pt

from hazard_core.formats.exhibits import (
    Bars,
    Exhibit,
    KeyFigure,
    Lines,
    MapPicture,
    Table,
    width_em,
)
from hazard_core.formats.slides import charts
from hazard_core.formats.slides.text import (
    ACCENT,
    MUTED,
    RULE,
    Area,
    add_text,
    describe,
    height_in,
    rgb,
    without_margins,
    write,
)

_TITLE_PT, _KEY_PT, _LABEL_PT = 14, 11, 10
_KEY_ROW_IN, _SWATCH_IN, _CELL_MARGIN_IN = 0.24, 0.17, 0.06
_LIGHT_TABLE_STYLE = "{3B4B98B0-60AC-42C2-AFA5-B58CD77FA1E5}"


def figure_height_in(figure: KeyFigure) -> float:
    return 0.78 + 0.19 * len(figure.remarks)


def add_figure(shapes: Any, area: Area, figure: KeyFigure) -> None:
    label, rest = area.cut(0.25)
    number, remarks = rest.cut(0.53)
    group = shapes.add_group_shape().shapes
    add_text(group, label, [figure.label], 14)
    add_text(group, number, [figure.number], 30, colour=ACCENT, bold=True)
    if figure.remarks:
        room = remarks._replace(height=0.2 * len(figure.remarks))
        add_text(group, room, figure.remarks, 11, colour=MUTED)


def _header_em(header: str) -> float:
    """It may take two lines, but a word in Latin letters must not break."""
    words = (word for word in header.split() if word.isascii())
    return 1.1 * max([width_em(header) / 2, *map(width_em, words)])


def _add_table(shapes: Any, area: Area, table: Table) -> None:
    needs_em = [
        min(max(_header_em(header), *map(width_em, cells), 2), 28) + 1.5
        for header, *cells in zip(table.headers, *table.rows, strict=True)
    ]
    widths = [area.width * each / sum(needs_em) for each in needs_em]
    rows = [table.headers, *table.rows]

    def heights(size_pt: int) -> list[float]:
        inner = [width - 2 * _CELL_MARGIN_IN for width in widths]
        return [
            0.08 + max(height_in([text], w, size_pt) for text, w in zip(row, inner, strict=True))
            for row in rows
        ]

    unwrapped_pt = max(10, min(15, int(72 * area.width / sum(needs_em))))
    size_pt = next((s for s in range(unwrapped_pt, 7, -1) if sum(heights(s)) <= area.height), 7)
    frame = shapes.add_table(len(rows), len(widths), *area.lengths)
    describe(frame, table.title)
    grid = frame.table
    grid._tbl.tblPr.find(qn("a:tableStyleId")).text = _LIGHT_TABLE_STYLE
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Inches(width)
    for number, (row, height) in enumerate(zip(grid.rows, heights(size_pt), strict=True)):
        row.height = Inches(height)
        for place, (cell, text) in enumerate(zip(row.cells, rows[number], strict=True)):
            cell.margin_left = cell.margin_right = Inches(_CELL_MARGIN_IN)
            cell.margin_top = cell.margin_bottom = Inches(0.03)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            side = PP_ALIGN.RIGHT if place >= table.numeric_from else PP_ALIGN.LEFT
            write(cell.text_frame, [text or " "], size_pt, bold=number == 0, align=side)


def _key_places(picture: MapPicture, width_in: float) -> list[Area]:
    """From the legend's top left, running on as text does."""
    places, left, top = [], 0.0, 0.0
    for _, label in picture.keys:
        width = min(_SWATCH_IN + 0.22 + 1.06 * width_em(label) * _KEY_PT / 72, width_in)
        if left + width > width_in:
            left, top = 0, top + _KEY_ROW_IN
        places.append(Area(left, top, width, _KEY_ROW_IN))
        left += width
    return places


def _add_map(shapes: Any, area: Area, picture: MapPicture) -> None:
    places = _key_places(picture, area.width)
    legend_in = places[-1].top + _KEY_ROW_IN + 0.06 if places else 0
    key_in = max((each.width for each in places), default=0) + 0.15
    beside = min(area.height, (area.width - key_in) / picture.aspect)
    height = max(beside, min(area.height - legend_in, area.width / picture.aspect))
    frame = area._replace(width=height * picture.aspect, height=height)
    corner = area.left, area.top + height + 0.06
    if height == beside:  # the legend goes wherever it leaves the larger map
        corner = frame.left + frame.width + 0.15, area.top
        places = [each._replace(left=0, top=n * _KEY_ROW_IN) for n, each in enumerate(places)]
    group = shapes.add_group_shape().shapes
    image = group.add_picture(io.BytesIO(picture.draw_png()), *frame.lengths)
    image.line.color.rgb = rgb(RULE)
    describe(image, picture.title)
    for label in picture.labels:
        width, tall = width_em(label.text) * _LABEL_PT / 72 + 0.08, 0.18
        left, top = frame.left + label.across * frame.width, frame.top + label.down * height
        box = group.add_textbox(*Area(left - width / 2, top - tall / 2, width, tall).lengths)
        text = without_margins(box.text_frame, MSO_ANCHOR.MIDDLE)
        write(text, [label.text], _LABEL_PT, align=PP_ALIGN.CENTER)
        text.word_wrap = False
        box.fill.solid()
        box.fill.fore_color.rgb = rgb("#ffffff")
        etree.SubElement(box._element.spPr.find(qn("a:solidFill"))[0], qn("a:alpha"), val="72000")
    for (colour, words), place in zip(picture.keys, places, strict=True):
        left, top = corner[0] + place.left, corner[1] + place.top
        square = Area(left, top + 0.035, _SWATCH_IN, _SWATCH_IN)
        swatch = group.add_shape(MSO_SHAPE.RECTANGLE, *square.lengths)
        swatch.fill.solid()
        swatch.fill.fore_color.rgb, swatch.shadow.inherit = rgb(colour), False
        swatch.line.color.rgb, swatch.line.width = rgb(MUTED), Pt(0.25)
        words_at = Area(left + _SWATCH_IN + 0.05, top, place.width - _SWATCH_IN - 0.05, _KEY_ROW_IN)
        add_text(group, words_at, [words], _KEY_PT, MSO_ANCHOR.MIDDLE)


def add_exhibit(shapes: Any, area: Area, exhibit: Exhibit) -> None:
    rest = area
    if exhibit.title:
        title, rest = area.cut(min(height_in([exhibit.title], area.width, _TITLE_PT), 0.5) + 0.05)
        add_text(shapes, title, [exhibit.title], _TITLE_PT, bold=True)
    if isinstance(exhibit, Table):
        _add_table(shapes, rest, exhibit)
    elif isinstance(exhibit, Bars):
        charts.add_bars(shapes, rest, exhibit)
    elif isinstance(exhibit, Lines):
        charts.add_lines(shapes, rest, exhibit)
    else:
        _add_map(shapes, rest, exhibit)
