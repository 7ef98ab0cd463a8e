"""The Briefing page. `assets/js/briefing` keeps the visitor's saved views and presents them."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import html

from hazard_core.base.text import T, from_data
from hazard_core.settings.saved_views import built_in_briefing
from pages.kit import parts
from pages.kit.controls.places import place_controls
from pages.kit.export_links import story_links
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, card, row, slot

_SHOWS = {
    "": T("One site's chance, its hazard curve and the government's figure"),
    "map": T("The chance of strong shaking over all Kanto"),
    "outlook": T("The chance of an earthquake like those of 1855 and 1923"),
    "check": T("Each model's forecast against what the stations felt"),
    "scenario": T("Collapses, fires, deaths and evacuees, beside Tokyo's estimate"),
    "blocks": T("Block ranks on the map, with the controls live"),
    "plan": T("The cheapest mix of measures, its cost, and the losses before and after"),
}


def briefing_views() -> list[dict[str, str]]:
    return [dict(each) | {"title": from_data(each.title)} for each in built_in_briefing().views]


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
    title = T("A tour of greater Tokyo")
    contents = [html.P(buttons, className="downloads"), html.Ol(slides, className="slides")]
    return card(title, row(html.Div(contents), html.Div(id="slide-preview", className="wider")))


def _story(view: View, panel: Panel) -> html.Section:
    contents = T(
        "How likely, which earthquakes, the shaking, the losses, where, the needs, the plan, and "
        "what to decide. It takes the settings that you have made on the other pages."
    )
    choice = place_controls(view, panel, T("All"), T("What the story is about."))
    ways = html.Div(
        [_button(T("Present"), "present-story"), slot("story-files")], className="downloads"
    )
    return card(
        T("One city's story, for its council"),
        parts.explanation(contents),
        choice,
        ways,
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
        html.Div(id="views-undo", role="status"),
        html.P(buttons, className="downloads"),
    )


def layout(view: View, panel: Panel) -> list[Any]:
    keys = T("The arrow keys move between views, and Esc leaves. The sliders stay live.")
    headline = parts.headline("", T("Present full screen, or take the slides with you"), keys)
    return [
        html.Div(headline, className="headline"),
        row(_story(view, panel), _saved()),
        _built_in(view),
    ]


def update(view: View) -> Slots:
    """The Export menu has the story's files too, as on every page."""
    return {"story-files": story_links(view), "exports": story_links(view)}


PAGE = Page("briefing", T("Briefing"), (), layout, update)
