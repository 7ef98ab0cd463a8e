"""A finding as plain HTML."""

import base64
from collections.abc import Sequence
from typing import Any

from dash import html

from hazard_core.formats.exhibits import (
    Bars,
    BarSeries,
    Exhibit,
    Finding,
    KeyFigure,
    MapPicture,
    Table,
)
from pages.kit import parts
from pages.kit.page import Slots

_LONGEST_BAR = 74  # percent of its row: the rest is for its label


def headline(finding: Finding, tag: Any = html.H1, *beside: Any) -> list[Any]:
    warnings = [
        part for text in finding.warnings for part in (" ", html.Span(text, className="warning"))
    ]
    return parts.headline(
        finding.number, finding.sentence, [finding.context, *warnings, *beside], tag
    )


def figure_tiles(figures: Sequence[KeyFigure]) -> html.Div | None:
    tiles = [
        html.Div([html.Strong(each.number), html.Span(each.label), *map(html.Small, each.remarks)])
        for each in figures
    ]
    return html.Div(tiles, className="key-figures") if tiles else None


def finding_slots(finding: Finding) -> Slots:
    return {
        "headline": headline(finding),
        "key-figures": figure_tiles(finding.figures),
        "notes": parts.notes(filter(None, finding.notes)),
    }


def bars(chart: Bars) -> html.Div:
    """Plain boxes: a chart library would double the time of a slider's move."""
    most = max((v for each in chart.series for v in each.values if v > 0), default=1)

    def bar(series: BarSeries, at: int) -> html.Div:
        share = series.values[at] / most if series.values[at] > 0 else 0
        colour = series.colours[at % len(series.colours)]
        style = {"width": f"{_LONGEST_BAR * share:.1f}%", "background": colour}
        return html.Div([html.Span(style=style), series.texts[at]])

    rows = [
        html.Li([html.Span(name), html.Div([bar(each, at) for each in chart.series])])
        for at, name in enumerate(chart.categories)
    ]
    keys = [(each.colours[0], each.name) for each in chart.series if len(chart.series) > 1]
    return html.Div(
        [*parts.legend(chart.title, keys), html.Ul(rows, className="bars")], className="exhibit"
    )


def _map(picture: MapPicture) -> html.Div:
    source = f"data:image/png;base64,{base64.b64encode(picture.draw_png()).decode()}"
    labels = [
        html.Span(e.text, style={"left": f"{100 * e.across:.1f}%", "top": f"{100 * e.down:.1f}%"})
        for e in picture.labels
    ]
    drawn = html.Div([html.Img(src=source, alt=picture.title), *labels], className="picture")
    return html.Div([*parts.legend(picture.title, picture.keys), drawn], className="exhibit of-map")


def exhibit(own: Exhibit) -> html.Div:
    if isinstance(own, MapPicture):
        return _map(own)
    if isinstance(own, Bars):
        return bars(own)
    assert isinstance(own, Table), "lines are Plotly's, on their own page"
    return html.Div([*parts.legend(own.title, []), parts.drawn(own)], className="exhibit")


def section(finding: Finding, is_on_paper: bool = False) -> html.Section:
    """All of a finding that stands without a page."""
    body = [figure_tiles(finding.figures), *map(exhibit, finding.exhibits)]
    children = [
        html.P(finding.topic, className="topic"),
        html.Div(headline(finding, html.H2 if is_on_paper else html.H1), className="headline"),
        html.Div(body, className="finding-body"),
        *(map(exhibit, finding.details) if is_on_paper else ()),
        parts.explanation(finding.basis),
    ]
    return html.Section(children, className="finding")
