"""The Briefing page. `assets/js/briefing` keeps the visitor's saved views and presents them."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import html

from hazard_core.base.text import T, from_data
from hazard_core.settings.saved_views import SavedView, built_in_briefing, ward_briefing
from pages.kit import parts
from pages.kit.controls.places import place_controls
from pages.kit.page import Page, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, card, row

_SHOWS = {
    "": T("One site's chance, its hazard curve and the government's figure"),
    "map": T("The chance of strong shaking over all Kanto"),
    "outlook": T("The chance of an earthquake like those of 1855 and 1923"),
    "check": T("Each model's forecast against what the stations felt"),
    "scenario": T("Collapses, fires, deaths and evacuees, beside Tokyo's estimate"),
    "blocks": T("Block ranks on the map, with the controls live"),
    "rebuild": T("The collapses, deaths and evacuees that rebuilding avoids"),
    "budget": T("What a sum in yen buys, and in which blocks"),
}


def briefing_views(views: Sequence[SavedView] = ()) -> list[dict[str, str]]:
    return [
        dict(each) | {"title": from_data(each.title)} for each in views or built_in_briefing().views
    ]


def ward_views(view: View) -> dict[str, Any]:
    """Each municipality's prefecture, and the views of a deck in each of those."""
    blocks = view.blocks
    prefectures = {
        name: int(blocks.codes[rows[0]]) // 1000 for name, rows in blocks.choices.items()
    }
    views = {code: briefing_views(ward_briefing(code)) for code in prefectures.values()}
    return {"prefectures": prefectures, "views": {str(code): each for code, each in views.items()}}


def _button(label: str, action: str) -> html.Button:
    return html.Button(label, id=action, className="button", **attributes(data_action=action))


def _built_in(view: View) -> html.Section:
    language = f"&{urlencode({'lang': view.values['lang']})}" if "lang" in view.values else ""
    slides = [
        html.Li(
            [
                parts.view_link(e["title"], f"{view.prefix}{e['page']}?{e['query']}{language}"),
                parts.explanation(_SHOWS[dict(parse_qsl(e["query"])).get("tab", e["page"])]),
            ]
        )
        for e in briefing_views()
    ]
    buttons = [_button(T("Present"), "present-briefing"), _button(T("PowerPoint"), "deck-briefing")]
    title = T("From how likely to which blocks first")
    contents = [html.P(buttons, className="downloads"), html.Ol(slides, className="slides")]
    return card(title, row(html.Div(contents), html.Div(id="slide-preview", className="wider")))


def _for_a_ward(view: View, panel: Panel) -> html.Section:
    contents = T(
        "A summary, the earthquakes to plan for, needs, the worst blocks and what a budget buys, "
        "with editable charts and a link on each slide."
    )
    return card(
        T("A deck for one ward"),
        parts.explanation(contents),
        place_controls(view, panel, T("Choose one"), T("What the deck is about.")),
        parts.when("municipality!=", _button(T("PowerPoint"), "deck-ward")),
    )


def _saved() -> html.Section:
    buttons = [
        _button(T("Present"), "present-mine"),
        _button(T("PowerPoint"), "deck-mine"),
        _button(T("Save to a file"), "download-views"),
        _button(T("Load from a file"), "load-views"),
    ]
    how = T("Press Save view on any page. Views stay in this browser until you remove them.")
    return card(
        T("Your saved views"),
        parts.explanation(how),
        html.Div(id="views-problem", role="alert"),
        html.Ol(id="saved-views"),
        html.P(buttons, className="downloads"),
    )


def layout(view: View, panel: Panel) -> list[Any]:
    keys = T("The arrow keys move between views, and Esc leaves. The sliders stay live.")
    headline = parts.headline("", T("Present full screen, or take the slides with you"), keys)
    return [
        html.Div(headline, className="headline"),
        _built_in(view),
        row(_for_a_ward(view, panel), _saved()),
    ]


PAGE = Page("briefing", T("Briefing"), (), layout, lambda view: {})
