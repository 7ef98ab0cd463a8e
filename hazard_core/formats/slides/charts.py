"""Native charts, whose data PowerPoint opens in Excel."""

import math
import re
from typing import Any

from lxml import etree
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml.ns import qn
from pptx.util import Pt

from hazard_core.formats.exhibits import Axis, Bars, Lines
from hazard_core.formats.slides.text import INK, MUTED, RULE, Area, describe, rgb, write

_SIZE_PT = 12
_PERCENT, _COUNT = "[<0.00995]0.00%;[<0.0995]0.0%;0%", "#,##0"
# python-pptx puts the format of the data into XML unescaped, so that one can hold no "<".
_DATA_PERCENT = "0.00%"
_DASHES = (MSO_LINE.SOLID, MSO_LINE.DASH, MSO_LINE.SQUARE_DOT, MSO_LINE.DASH_DOT)
_ACTIVE_IN_A_CELL = re.compile(r"\{?=|(ftp|http)s?://|mailto:|(in|ex)ternal:|file://")


def _inert(text: str) -> str:
    """python-pptx would put these in the chart's sheet as formulas or links."""
    return f"\u200b{text}" if _ACTIVE_IN_A_CELL.match(text) else text


def _chart(shapes: Any, kind: XL_CHART_TYPE, area: Area, data: Any, title: str) -> Any:
    frame = shapes.add_chart(kind, *area.lengths, data)
    describe(frame, title)
    chart = frame.chart
    chart.font.size, chart.font.color.rgb = Pt(_SIZE_PT), rgb(INK)
    chart.has_title, chart.has_legend = False, len(data) > 1
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
        chart.legend.font.size = Pt(_SIZE_PT - 1)
    return chart


def _paint(fill: Any, colour: str) -> None:
    fill.solid()
    fill.fore_color.rgb = rgb(colour)


def add_bars(shapes: Any, area: Area, bars: Bars) -> None:
    number_format = _PERCENT if bars.is_percent else _COUNT
    data = CategoryChartData(_DATA_PERCENT if bars.is_percent else _COUNT)
    data.categories = [_inert(each) for each in bars.categories]
    for each in bars.series:
        data.add_series(_inert(each.name), [v if math.isfinite(v) else None for v in each.values])
    chart = _chart(shapes, XL_CHART_TYPE.BAR_CLUSTERED, area, data, bars.title)
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 45, False
    names, values = chart.category_axis, chart.value_axis
    names.reverse_order, names.major_tick_mark = True, XL_TICK_MARK.NONE
    names.format.line.color.rgb = rgb(RULE)
    row_pt = 72 * (area.height - 0.5) / len(bars.categories)
    names.tick_labels.font.size = Pt(max(8, min(_SIZE_PT, int(row_pt / 1.4))))
    values.visible, values.has_major_gridlines, values.minimum_scale = False, False, 0
    for own, series in zip(bars.series, chart.series, strict=True):
        _paint(series.format.fill, own.colours[0])
        series.invert_if_negative = False
        labels = series.data_labels
        labels.show_value, labels.position = True, XL_LABEL_POSITION.OUTSIDE_END
        labels.number_format, labels.number_format_is_linked = number_format, False
        for number, text in enumerate(own.texts):
            point = series.points[number]
            if len(own.colours) > 1:
                _paint(point.format.fill, own.colours[number])
                point.format.line.color.rgb, point.format.line.width = rgb(MUTED), Pt(0.25)
            # A label that reads as its value follows the data when they are edited.
            is_value = text == f"{own.values[number]:,.0f}"
            if not (re.fullmatch(r"[\d.]+%", text) if bars.is_percent else is_value):
                write(point.data_label.text_frame, [text], _SIZE_PT)
                point.data_label.text_frame.word_wrap = False
                point.data_label.position = XL_LABEL_POSITION.OUTSIDE_END


def _set_axis(axis: Any, own: Axis) -> None:
    write(axis.axis_title.text_frame, [own.title], _SIZE_PT, MUTED)
    axis.has_major_gridlines, axis.tick_label_position = True, XL_TICK_LABEL_POSITION.LOW
    axis.major_gridlines.format.line.color.rgb = axis.format.line.color.rgb = rgb(RULE)
    axis.tick_labels.number_format = own.number_format
    axis.tick_labels.number_format_is_linked = False
    if own.span:
        axis.minimum_scale, axis.maximum_scale = own.span
    if own.is_log:
        axis._element.find(qn("c:scaling")).insert(0, etree.Element(qn("c:logBase"), val="10"))
    axis._element.find(qn("c:crosses")).set("val", "min")


def add_lines(shapes: Any, area: Area, lines: Lines) -> None:
    data = XyChartData()
    for each in lines.series:
        points = data.add_series(_inert(each.name))
        for x, y in zip(each.x, each.y, strict=True):
            if math.isfinite(y) and (y > 0 or not lines.y.is_log):
                points.add_data_point(x, y)
    chart = _chart(shapes, XL_CHART_TYPE.XY_SCATTER_LINES, area, data, lines.title)
    _set_axis(chart.category_axis, lines.x)
    _set_axis(chart.value_axis, lines.y)
    for number, (own, series) in enumerate(zip(lines.series, chart.series, strict=True)):
        line, marker = series.format.line, series.marker
        series.smooth = False
        if own.is_dotted:
            line.fill.background()
            marker.style, marker.size = XL_MARKER_STYLE.CIRCLE, 8
            _paint(marker.format.fill, own.colour)
            marker.format.line.fill.background()
        else:
            marker.style = XL_MARKER_STYLE.NONE
            line.color.rgb, line.width = rgb(own.colour), Pt(1.75 if number else 3)
            line.dash_style = _DASHES[number % len(_DASHES)]
