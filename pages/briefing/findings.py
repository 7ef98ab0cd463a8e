"""A view as a slide. It is read from the page's own answer, so the two cannot disagree."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from hazard_core.base.text import T, joined, led_by
from hazard_core.formats.exhibits import Exhibit, Finding, Key, Table
from pages.briefing.charts import chart_exhibit
from pages.briefing.pictures import map_picture
from pages.kit.figures.base import is_figure
from pages.kit.page import Page, Slots, View
from pages.kit.parts import Explained, Lead
from pages.kit.provenance import credits, lasting_link

_TABLE_ROWS = 10


def _words(content: Any) -> str:
    if isinstance(content, Explained):
        return content.sentence
    if isinstance(content, Lead):
        return led_by(content.number, _words(content.sentence))
    if isinstance(content, list | tuple):
        return joined(map(_words, content), "")
    if isinstance(content, Component):
        return "" if isinstance(content, html.Button) else _words(getattr(content, "children", ""))
    return content if isinstance(content, str) else "" if content is None else str(content)


def _elements(content: Any, kind: type) -> Iterator[Any]:
    if isinstance(content, kind):
        yield content
    elif isinstance(content, list | tuple):
        for each in content:
            yield from _elements(each, kind)
    elif isinstance(content, Component):
        yield from _elements(getattr(content, "children", None), kind)


def _map(view: View, slots: Slots) -> Exhibit | None:
    legend = slots.get("map-legend")
    keys = [
        Key(item.style["borderColor"], item.children)
        for item in _elements(legend, html.Li)
        if hasattr(item, "style")
    ]
    title = _words(next(_elements(legend, html.Div), ""))
    return map_picture(view, slots["map"], title, keys) if "map" in slots else None


def _first_table(slots: Slots) -> Exhibit | None:
    for table in _elements(list(slots.values()), html.Table):
        head, *rows = ([_words(c) for c in row.children] for row in _elements(table, html.Tr))
        title = T("The first {count} rows", count=_TABLE_ROWS) if len(rows) > _TABLE_ROWS else ""
        return Table(title, head, rows[:_TABLE_ROWS])
    return None


def _exhibits(view: View, slots: Slots, own: Finding) -> list[Exhibit]:
    picture = _map(view, slots) if own.has_map else None
    figures = [slots[slots["slide-chart"]]] if "slide-chart" in slots else slots.values()
    charts = (chart_exhibit(each, view.settings) for each in figures if is_figure(each))
    others = [*own.exhibits, *filter(None, charts)][:1]
    if not others and not own.figures and not picture:
        others = list(filter(None, [_first_table(slots)]))
    return [picture, *others] if picture else others


def finding_of(page: Page, view: View, title: str = "") -> Finding:
    slots = page.update(view)
    own: Finding = slots.pop("slide", lambda: Finding(""))()
    if own.is_whole:
        return replace(own, title=title, credits=credits(view), link=lasting_link(view, page.path))
    if not own.sentence:
        headline = slots.get("headline")
        heading = next(_elements(headline, html.H1), None)
        shown = _words(heading.children) if heading else page.title
        own = replace(own, sentence=shown, context=_words(next(_elements(headline, html.P), "")))
    notes = [_words(each) for each in _elements(slots.get("notes"), html.Li)]
    badge = _words(slots.get("map-badge")) if own.has_map else ""
    return replace(
        own,
        title=title,
        exhibits=_exhibits(view, slots, own),
        basis=joined([badge and T("Map: {basis}.", basis=badge), own.basis]),
        notes=[*own.notes, *notes],
        credits=credits(view),
        link=lasting_link(view, page.path),
    )
