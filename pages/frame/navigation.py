"""The header: six questions, the evidence behind them, and tools."""

from collections.abc import Iterable
from typing import Any

from dash import html

from hazard_core.base.text import T
from pages.frame.requests import Site
from pages.kit.page import Page, View
from pages.kit.parts import attributes, slot

QUESTIONS = ("", "map", "blocks", "scenario", "facilities", "network")
EVIDENCE = ("evidence", "check", "observed", "history", "outlook", "bayesian", "simplified")
TOOLS = ("data", "report", "briefing")


def _link(site: Site, path: str, title: str, current: str | None) -> html.A:
    return html.A(
        title, href=site.prefix + path, className="page-link", **attributes(aria_current=current)
    )


def _links(site: Site, paths: Iterable[str], current: Page | None) -> list[Any]:
    pages = {page.path: page for page in site.pages}
    return [
        _link(site, path, pages[path].title, "page" if pages[path] is current else None)
        for path in paths
        if path in pages
    ]


def _is_evidence(page: Page | None) -> bool:
    return page is not None and page.path in EVIDENCE


def header(site: Site, current: Page | None, view: View) -> html.Header:
    evidence = _link(site, EVIDENCE[0], T("Evidence"), "true" if _is_evidence(current) else None)
    questions = html.Nav(
        [*_links(site, QUESTIONS, current), evidence],
        className="questions",
        **attributes(aria_label=T("Questions")),
    )
    save = html.Button(T("Save view"), id="save-view", **attributes(data_action="save-view"))
    export = html.Details([html.Summary(T("Export")), slot("exports")], id="export")
    tools = html.Nav(
        [*_links(site, TOOLS, current), save, export],
        className="header-tools",
        **attributes(aria_label=T("Tools")),
    )
    other, name = ("en", "English") if view.settings.lang == "ja" else ("ja", "日本語")
    language = html.Button(name, id="language", lang=other, **attributes(data_set=f"lang={other}"))
    menu = html.Button(
        T("Menu"), id="menu", **attributes(aria_expanded="false", aria_controls="pages")
    )
    return html.Header(
        [
            html.A(T("Skip to the answer"), href="#results", className="skip"),
            html.Strong(T("Tokyo Hazard"), className="brand"),
            html.Span(current.title if current else "", className="here"),
            html.Div([questions, tools], id="pages"),
            language,
            menu,
            html.Div(id="slide-bar"),
        ]
    )


def evidence_menu(site: Site, current: Page | None) -> list[Any]:
    if not _is_evidence(current):
        return []
    label = attributes(aria_label=T("Evidence"))
    return [html.Nav(_links(site, EVIDENCE, current), className="evidence-menu", **label)]
