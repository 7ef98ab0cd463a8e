"""One sheet on an earthquake that has happened, or on a drill. If it struck links to it."""

from dataclasses import replace
from typing import Any

from dash import html

from hazard_core.answers.scenario import RECORDED
from hazard_core.answers.scenario_losses import (
    METHOD_NOTES,
    ScenarioLosses,
    recorded_losses,
    scenario_losses,
)
from hazard_core.base.notices import without
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.losses.wording import LABELS, count_text
from hazard_core.shaking.recorded import DRILL
from hazard_core.workspace.shelter_files import shelter_lists
from pages.kit import parts
from pages.kit.event_lists import LISTS, NAMES
from pages.kit.export_links import print_button, situation_link
from pages.kit.losses import event_finding
from pages.kit.maps.component import map_view
from pages.kit.maps.event import event_map
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import row, slot
from pages.kit.provenance import made_by
from pages.kit.sortable import as_exhibit

_FIGURES = (
    "half_collapsed", "ignitions", "injured", "seriously_injured", "in_shelters_day_1", "stranded",
    "without_water", "without_power", "lifts_stopped",
)  # fmt: skip
_ROWS = 6


def layout(view: View, panel: Panel) -> list[Any]:
    button = print_button()
    back = html.A(T("If it struck"), href=f"{view.prefix}scenario", className="page-link button")
    sheet = [
        slot("title"),
        slot("headline", "headline"),
        slot("key-figures"),
        row(html.Div(map_view()), slot("figures")),
        slot("tables"),
        slot("basis"),
    ]
    return [
        row(html.Div([button, back], className="downloads"), class_name="tools"),
        html.Article(sheet, className="sheet"),
    ]


def _warnings(result: ScenarioLosses) -> list[str]:
    """Beyond those that the screen has beside its figures."""
    is_counted = (
        result.exposed.blocks.by_source(lambda each: each.basis)[result.rows] == "inventory"
    )
    estimated = T("The buildings and people of each block are estimated, not counted.")
    return [*[estimated] * (not is_counted.all()), *result.exposed.unplaced_notices]


def _shortfall(result: ScenarioLosses) -> str:
    none = T("No list of shelters with capacities is loaded, so no shortfall is given.")
    passed_over = shelter_lists(result.workspace).warnings
    return joined([result.shelters.sentence if result.shelters else none, *passed_over])


def update(view: View) -> Slots:
    losses_of = scenario_losses if view.settings.drill else recorded_losses
    result, tables = losses_of(view.workspace, view.settings), list[Any]()
    own = "facilities" if view.workspace.of_kind("sites") else None
    keys = [key for key in (not result.municipality and "places", "blocks", own) if key]
    in_order = view.settings.replace(sort=None, from_row=1)  # of need, however the page was sorted
    for key in keys:
        listing = LISTS[key](result)
        table = as_exhibit(listing.frame, listing.columns, in_order, _ROWS if len(keys) < 3 else 4)
        heading = T("{title}: {remark}", title=NAMES[key], remark=listing.remark)
        shown = [
            html.H2(heading if listing.remark else NAMES[key]),
            parts.table(table.headers, table.rows),
        ]
        tables += shown if listing.can_be_cut else [parts.explanation(NOT_NAMED)]
    totals = result.totals_of(_FIGURES)
    rows = [[LABELS[key], count_text(key, totals[key])] for key in _FIGURES]
    finding = event_finding(result)
    finding = replace(finding, warnings=[*finding.warnings, *_warnings(result)], shows=["map"])
    beside = [result.field.basis_line, result.estimate_line, DRILL, *finding.warnings]
    notes = without(result.notices, [*beside, *METHOD_NOTES])
    link = view.origin + situation_link(view, result)
    title = T("Situation report, estimated from shaking: {place}", place=result.place)
    return event_map(view, result, "intensity") | {
        "title": html.H2(title, className="sheet-title"),
        "finding": finding,
        "figures": [
            parts.table([T("Consequence"), T("Our estimate")], rows),
            parts.explanation(_shortfall(result)),
            parts.explanation(LISTS["gas"](result).remark),
        ],
        "tables": tables,
        "basis": [
            parts.notes(notes),
            html.P([made_by(), " ", html.A(link, href=link)], className="explanation link"),
        ],
    }


PAGE = Page("situation", T("Situation report"), (), layout, update, defaults={"scenario": RECORDED})
