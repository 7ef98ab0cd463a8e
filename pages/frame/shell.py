"""The header, the bar of controls and the page below them."""

from importlib.metadata import version
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import html

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, Text
from hazard_core.intensity.model import TITLES
from hazard_core.places.railways import CREDIT as RAILWAYS_CREDIT
from hazard_core.workspace.uploads import ExpiredUploadError
from pages.briefing.page import briefing_views
from pages.frame.geography import railways_address
from pages.frame.navigation import evidence_menu, header
from pages.frame.requests import Site
from pages.kit import parts
from pages.kit.controls.shared import control_bar
from pages.kit.page import Page, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes
from pages.kit.provenance import CAVEAT
from pages.kit.tiles import tile_sources

_PLOTLY_VERSION = version("plotly")


def _laid_out(
    site: Site, request: dict[str, Any]
) -> tuple[Page | None, View, Panel, list[Any], list[Any]]:
    """Last are the page's own components, and the bar of controls."""
    try:
        page: Page | None = site.page(request)
    except InputError:
        page = None  # the update that follows says so
    view = site.lenient_view(request, page)
    panel = Panel(view.settings, page.own_defaults if page else {})
    try:
        content = page.layout(view, panel) if page else []
    except InputError:
        content, panel.bindings = [], []
    bar = control_bar(view, panel, page.shared_controls) if page else []
    return page, view, panel, content, bar


def build_shell(site: Site, request: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
    """The components, and what the browser must know to bind their controls to the URL."""
    page, view, panel, content, bar = _laid_out(site, request)
    footer = html.Footer(
        [html.Strong(CAVEAT), " ", T("Version {version}", version=version("tokyo-hazard"))]
    )
    main = html.Main(
        [
            html.Div(id="alert", **attributes(data_slot="alert")),
            html.Div(content, id="results", tabIndex=-1),
            footer,
        ],
        tabIndex=0,
        **attributes(data_built=request.get("number")),
    )
    # The key makes React start afresh, so that nothing of the last page lingers.
    frame = html.Div(
        [*evidence_menu(site, page), *bar, main], className="frame", key=str(request.get("number"))
    )
    spec = {
        "bindings": panel.bindings,
        "defaults": panel.defaults,
        "prefix": site.prefix,
        "title": T("{page} · Tokyo Hazard", page=page.title) if page else T("Tokyo Hazard"),
        "followsViewport": bool(page and page.follows_viewport and content),
        "tiles": tile_sources(),
        "plotly": f"{site.prefix}plotly.js?version={_PLOTLY_VERSION}",
        "withoutSources": list(TITLES),
        "briefing": briefing_views(),
        "built": request.get("number"),
        "railways": railways_address(view),
        "edition": site.edition,
        "followsFolder": site.follows_folder,
        "words": {
            "newData": T("The server's data have changed, and the figures with them."),
            "download": T("Progress of the download"),
            "close": T("Dismiss"),
            "busy": T("The server is busy. This page will go on by itself."),
            "cancel": T("Cancel"),
            "details": T("Details"),
            "railways": RAILWAYS_CREDIT,
            "offline": T(
                "The server does not answer, so the numbers are hidden. Reload to try again."
            ),
            "search": T("Address, station or postal code"),
            "notFound": T("Nothing found. Try the town's name alone, or click the map."),
            "choose": T("Several places fit. Choose one."),
            "title": T("Title"),
            "open": T("Open"),
            "earlier": T("Move up"),
            "remove": T("Remove"),
            "undo": T("Undo"),
            "removed": T("Removed:"),
            "previous": T("Previous view"),
            "next": T("Next view"),
            "leave": T("Leave the presentation"),
        },
    }
    return [header(site, page, view), frame], spec


def _in_the_pages_words(site: Site, request: dict[str, Any], message: str) -> str:
    """A message names a setting by its key, and a page by the label of its control."""
    if not (isinstance(message, Text) and message.values and "key" in message.values):
        return message
    key, labels = message.values["key"], _laid_out(site, request)[2].labels
    return T(message.template, **message.values | {"key": labels.get(key, key)})


def _fresh_starts(site: Site, request: dict[str, Any]) -> list[Any]:
    """Only the link holds the uploads, so it keeps them, unless they are what is wrong."""
    given = dict(parse_qsl(request["query"].removeprefix("?")))

    def link(label: str, *keys: str) -> Any:
        query = urlencode({key: given[key] for key in keys if key in given}, safe=",")
        return parts.view_link(label, site.prefix + f"?{query}" * bool(query), "button")

    without_files = [link(T("Start again without my files"), "lang")] * ("uploads" in given)
    return [link(T("Start again"), "uploads", "lang"), *without_files]


def failure(site: Site, request: dict[str, Any], error: InputError) -> Any:
    """The cause, and a way out."""
    keys = getattr(error, "keys", ())
    if not keys:
        return parts.problem(error.message, *_fresh_starts(site, request))
    if isinstance(error, ExpiredUploadError):
        only_the_rest = attributes(data_set=f"uploads={','.join(error.remaining)}")
        button = html.Button(T("Go on without it"), className="button", **only_the_rest)
        return parts.problem(error.message, button)
    reset = parts.reset_button(T("Undo that setting"), *keys)
    return parts.problem(_in_the_pages_words(site, request, error.message), reset)
