"""A page to print for each building. Facilities links to it."""

from typing import Any

from dash import html

from hazard_core.answers.portfolio import Portfolio, portfolio
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.portfolio.classes import description
from hazard_core.portfolio.wording import days_text, loss_text
from pages.facilities import showing
from pages.facilities.earthquakes import MEDIAN, planned
from pages.kit import parts
from pages.kit.building import figure_rows, figure_text, pml_sentence
from pages.kit.export_links import print_button
from pages.kit.losses import intensity_text
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import row, slot
from pages.kit.provenance import CAVEAT, made_by
from pages.kit.sortable import pager

_SHEETS_AT_ONCE, _MOST_NOTES = 100, 4


def layout(view: View, panel: Panel) -> list[Any]:
    button = print_button()
    back = html.A(T("Facilities"), href=f"{view.prefix}facilities", className="page-link button")
    tools = [html.Div([button, back], className="downloads"), slot("pager")]
    return [row(*tools, class_name="tools"), slot("sheets", "sheet-pile")]


def _sheet(result: Portfolio, own: Any, index: int) -> html.Article:
    listed = result.listed
    place = T("Lon {lon:.4f}, lat {lat:.4f}", lon=own["lon"], lat=own["lat"])
    about = joined([*description(listed.stated[index]), place, own["note"]], " · ")
    events = [
        [
            field.label,
            intensity_text(each["intensity"]),
            percent(each["half_or_worse"]),
            percent(each["loss_ratio"]),
            loss_text(each["loss_yen"], True),
            days_text(each["days_out"]),
        ]
        for field, table in planned(listed)
        for each in [table.iloc[index]]
    ]
    headers = [
        T("Earthquake"),
        T("Intensity"),
        T("Half-collapse or worse"),
        T("Loss"),
        T("In yen"),
        T("Days out"),
    ]
    notes = [each for each in result.notices if each != result.left_out][:_MOST_NOTES]
    return html.Article(
        [
            html.H2(own["name"], className="sheet-title"),
            html.Div(
                parts.headline(figure_text(own, "pml"), pml_sentence(own["name"]), about, html.H2),
                className="headline",
            ),
            parts.table(
                [T("In {period}", period=result.settings.period), T("Our estimate")],
                figure_rows(own),
            ),
            html.H2(T("Losses in the earthquakes to plan for")),
            parts.table(headers, events),
            parts.notes([MEDIAN, showing.context(result), *notes, CAVEAT, made_by()]),
        ],
        className="sheet",
    )


def update(view: View) -> Slots:
    if not view.workspace.of_kind("sites"):
        return {"pager": None, "sheets": html.H1(T("Upload a list on Facilities first."))}
    result = portfolio(view.workspace, view.settings.replace(head_office=None))
    listed, table, name = result.listed, result.table(), view.settings.facility
    rows = [listed.row_named(name, "facility")] if name else sorted(listed.rows.tolist())
    first = (min(view.settings.from_row, len(rows)) - 1) // _SHEETS_AT_ONCE * _SHEETS_AT_ONCE
    title = html.H1(T("A sheet for each building"), className="unseen")
    return {
        "pager": pager(first, _SHEETS_AT_ONCE, len(rows)) if len(rows) > _SHEETS_AT_ONCE else None,
        "sheets": [
            title,
            *(_sheet(result, table.iloc[n], n) for n in rows[first:][:_SHEETS_AT_ONCE]),
        ],
    }


PAGE = Page("buildings", T("A sheet for each building"), (), layout, update)
