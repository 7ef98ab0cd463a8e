"""Wards and blocks: which come first, what they may lose, and what rebuilding buys."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from dash import dcc, html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.budget import UNFUNDED, UNFUNDED_ROW, budget_plan, plan_by_block
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.base.text import T, from_data, translate
from hazard_core.blocks.fragility import BUILDING_CLASSES
from hazard_core.formats.exhibits import Finding
from hazard_core.formats.export import csv_for_excel, geojson_pieces
from pages.blocks import details as block_details
from pages.blocks.budget import budget_controls, budget_tab
from pages.blocks.districts import by_district
from pages.blocks.losses import loss_controls, losses_tab, return_periods_csv, start_table
from pages.kit import parts
from pages.kit.block_tables import block_grid, blocks_headline, totals_table, worst_blocks
from pages.kit.controls.blocks import (
    block_shaking_controls,
    fragility_control,
)
from pages.kit.controls.places import place_controls
from pages.kit.export_links import ward_downloads
from pages.kit.gis_files import blocks_geopackage
from pages.kit.maps.blocks import block_key, block_layer, extent, shown_damage
from pages.kit.maps.component import map_view
from pages.kit.maps.shapes import scenario_shapes
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot, when
from pages.kit.uploading import upload_box

TABS = {
    "block": T("Block"),
    "losses": T("Expected losses"),
    "rebuild": T("What if we rebuild?"),
    "budget": T("Budget"),
    "totals": T("Municipalities"),
    "regression": T("Simplified method"),
    "stock": T("Assumptions"),
}
_DETAILS = {
    "block": block_details.block_card,
    "losses": lambda view, damage: losses_tab(view),
    "rebuild": block_details.rebuilding,
    "totals": lambda view, damage: {"totals": totals_table(damage)},
    "regression": block_details.regression,
    "stock": block_details.stock,
}


def _rebuilding_controls(panel: Panel) -> list[Any]:
    older = {
        each.key: from_data(each.label) for each in BUILDING_CLASSES if each.rebuilt_as != each.key
    }
    return [
        panel.field(
            "rebuild_share",
            T("Share rebuilt (%)"),
            T("In the selected blocks, or else the municipality."),
            panel.slider("rebuild_share", 5, scale=100),
            when="tab=rebuild",
        ),
        panel.field(
            "stage",
            T("Rebuilding on the map"),
            T("Both use the same thresholds."),
            panel.radio("stage", {"before": T("Before"), "after": T("After")}),
            when="tab=rebuild",
        ),
        *budget_controls(panel),
        panel.field(
            "rebuild",
            T("Classes to replace"),
            T("Each becomes the newest class of its construction."),
            panel.checklist("rebuild", older, when_empty="none"),
            when="tab=rebuild|budget",
        ),
    ]


def layout(view: View, panel: Panel) -> list[Any]:
    scatter = panel.field(
        "shaking_sigma",
        T("Scatter of shaking (σ of ln PGV)"),
        T("0 is deterministic, as in the survey."),
        panel.slider("shaking_sigma", 0.05, (0, 1)),
        when="shaking!=hazard",
    )
    search = html.Label(
        [html.Span(T("Name")), dcc.Input(id="block-search", placeholder=T("Part of a name"))],
        className="entry",
    )
    mix = panel.field(
        "mix",
        T("One mix of classes for all blocks"),
        T(
            "14 shares, in the order of the Block tab's table. Until you change them, each block "
            "keeps its own mix."
        ),
        panel.entry("mix", T("shares")),
    )
    example = panel.field(
        "example",
        T("Example inventory"),
        T("Made-up counts for nine wards."),
        panel.switch("example", T("Use the example inventory")),
    )
    filters = [
        panel.field(
            "search",
            T("Search the table"),
            T("Click a row or block; Ctrl adds one, and Shift a range."),
            search,
        ),
    ]
    table = card(
        None,
        row(*filters, class_name="tools"),
        html.Div(block_grid(), className="grid-frame slot"),
        slot("files"),
    )
    summing = [
        panel.switch("listed", T("Sum by my city's districts"), on="districts"),
        when("listed=districts", upload_box("districts", T("Upload districts…"))),
    ]
    details = card(
        None,
        when("tab=rebuild", slot("rebuilding")),
        when("tab=losses", slot("losses")),
        when("tab=budget", slot("budget")),
        row(*_rebuilding_controls(panel), *loss_controls(panel), class_name="tools"),
        when("tab=losses", chart("loss-chart", "low"), slot("loss-periods")),
        when("tab=losses&municipality=", slot("loss-table")),
        when("tab=losses", slot("loss-notes")),
        when("tab=rebuild", slot("rank-change")),
        when("tab=budget", slot("budget-blocks"), chart("budget-chart")),
        when("tab=totals", row(*summing, class_name="tools inline"), slot("totals", "scrolling")),
        when("tab=regression", slot("regression"), chart("regression-chart"), slot("coefficients")),
        when("tab=stock", slot("stock"), fragility_control(panel), mix, example),
    )
    tools = row(*block_shaking_controls(view.workspace, panel), scatter, class_name="tools")
    ward = place_controls(view, panel, T("All"), T("Limits the map, table and totals."))
    one_block = row(chart("fragility"), slot("block-classes"))
    return [
        row(slot("headline", "headline"), ward, class_name="with-choice"),
        row(panel.tabs(TABS), slot("exports"), class_name="with-buttons"),
        row(
            card(None, *map_view(), tools, class_name="sticky"),
            html.Div(
                [
                    when("tab=block", card(None, slot("block-facts", "facts"))),
                    when("tab!=block", details),
                    when("tab!=totals", table),
                ]
            ),
        ),
        when("tab=block", card(None, one_block)),
        slot("notes"),
    ]


def update(view: View) -> Slots:
    settings = view.settings
    if settings.tab == "losses":
        start_table(view)
    damage = shown_damage(view)
    contents: dict[str, Any] = {
        "blocks": block_layer(view, damage, damage.shown_per_ha),
        "fit": extent(damage),
        "click": "block",
    }
    if damage.settings.shaking == "scenario":
        rupture = scenario_losses(view.workspace, damage.settings).rupture
        contents["shapes"] = scenario_shapes(rupture.scenario) if rupture else []
    links = [
        (T("CSV for Excel"), "blocks.csv"),
        (T("GeoJSON"), "blocks.geojson"),
        (T("GeoPackage"), "blocks.gpkg"),
        (T("Totals as CSV"), "municipalities.csv"),
    ]
    exports = parts.downloads(*((label, view.export_link(name)) for label, name in links))
    if settings.selected:
        exports.children.append(
            parts.view_link(T("Clear the selection"), view.link("blocks", selected=None), "button")
        )
    details = _DETAILS[settings.tab](view, damage) if settings.tab in _DETAILS else {}
    if settings.tab == "budget":
        details = budget_tab(view, damage, contents["blocks"])
    if settings.tab in ("block", "totals", "stock"):
        details["slide"] = lambda: Finding("", exhibits=[*filter(None, [worst_blocks(damage, 8)])])
    slots = {
        "headline": blocks_headline(damage),
        "map": contents,
        **block_key(view, damage, damage.shown_per_ha),
        "exports": ward_downloads(view),
        "files": exports,
        "notes": parts.notes([*damage.notices, damage.blocks.credit]),
        **details,
    }
    is_by_district = (settings.tab, settings.listed) == ("totals", "districts")
    return by_district(view, damage, slots) if is_by_district else slots


def _table(view: View, damage: BlockDamage) -> pd.DataFrame:
    table = damage.table(view.workspace.survey)
    if view.settings.tab != "budget":
        return table
    return table.join(plan_by_block(budget_plan(view.workspace, damage.settings), table.index))


def _blocks_csv(view: View) -> bytes:
    return csv_for_excel(_table(view, shown_damage(view)))


def _blocks_geojson(view: View) -> Iterator[bytes]:
    damage = shown_damage(view)
    outlines = damage.blocks.geometry[damage.in_view]
    return geojson_pieces(_table(view, damage), lambda rows: outlines[rows], damage.summary())


def _labels(damage: BlockDamage) -> dict[str, str]:
    return {
        "basis": damage.basis,
        "damage_basis": damage.count_basis,
        "stock": damage.blocks.stock,
        "shaking": str(damage.shaking.description),
    }


def _totals_csv(view: View) -> bytes:
    damage = shown_damage(view)
    totals = damage.municipality_totals()
    return csv_for_excel(totals.drop(columns="code").assign(**_labels(damage), code=totals["code"]))


def _budget_csv(view: View) -> bytes:
    damage = shown_damage(view)
    table = budget_plan(view.workspace, damage.settings).table
    unfunded = translate(UNFUNDED, view.settings.lang or "en")
    table = table.assign(town=table["town"].mask(table.index == UNFUNDED_ROW, unfunded))
    return csv_for_excel(table.iloc[:, :4].assign(**_labels(damage)).join(table.iloc[:, 4:]))


PAGE = Page(
    "blocks",
    T("Wards and blocks"),
    ("years", "start", "aperiodicity", "process", "model", "off"),
    layout,
    update,
    TABS,
    {
        "blocks.csv": _blocks_csv,
        "blocks.geojson": _blocks_geojson,
        "blocks.gpkg": lambda view: blocks_geopackage(view, shown_damage(view)),
        "municipalities.csv": _totals_csv,
        "budget.csv": _budget_csv,
        "return-periods.csv": return_periods_csv,
    },
)
