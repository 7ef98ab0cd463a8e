"""Wards and blocks: which come first, what they may lose, and what rebuilding buys."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.budget import UNFUNDED, UNFUNDED_ROW, Budget, budget_plan, plan_by_block
from hazard_core.answers.plan import chosen_plan, with_plans_shaking
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.base.text import T, translate
from hazard_core.formats.export import geojson_pieces
from pages.blocks import details as block_details
from pages.blocks.districts import by_district
from pages.blocks.losses import loss_controls, losses_tab, return_periods_csv, start_table
from pages.blocks.plan import plan_layout, plan_tab
from pages.blocks.table import block_table
from pages.kit import parts
from pages.kit.block_tables import blocks_finding, totals_table
from pages.kit.controls.blocks import (
    block_shaking_controls,
    example_control,
    fragility_control,
)
from pages.kit.controls.places import place_controls
from pages.kit.controls.shaking import scenario_choices
from pages.kit.export_links import file_links, place_links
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
    "plan": T("Plan"),
    "totals": T("Municipalities"),
    "stock": T("Assumptions"),
}
_DETAILS = {
    "block": block_details.block_card,
    "losses": lambda view, damage: losses_tab(view),
    "totals": lambda view, damage: {"totals": totals_table(damage)},
    "stock": block_details.stock,
}


def layout(view: View, panel: Panel) -> list[Any]:
    scatter = panel.field(
        "shaking_sigma",
        T("Scatter of shaking (σ of ln PGV)"),
        T("0 is deterministic, as in the survey."),
        panel.slider("shaking_sigma", 0.05, (0, 1)),
        when="shaking!=hazard",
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
    filters = [
        panel.field(
            "search",
            T("Search the table"),
            T("Click a row or block; Ctrl adds one, and Shift a range."),
            panel.entry("search", placeholder=T("Part of a name"), is_live=True),
        ),
    ]
    table = card(
        None,
        row(*filters, class_name="tools"),
        slot("block-table", "scrolling"),
        slot("selection"),
    )
    summing = [
        panel.switch("listed", T("Sum by my city's districts"), on="districts"),
        when("listed=districts", upload_box("districts", T("Upload districts…"))),
    ]
    details = card(
        None,
        when("tab=plan", *plan_layout(panel)),
        when("tab=losses", slot("losses")),
        row(*loss_controls(panel), class_name="tools"),
        when("tab=losses", chart("loss-chart", "low"), slot("loss-periods")),
        when("tab=losses&municipality=", slot("loss-table")),
        when("tab=totals", row(*summing, class_name="tools inline"), slot("totals", "scrolling")),
        when("tab=stock", slot("stock"), fragility_control(panel), mix, example_control(panel)),
    )
    tools = row(*block_shaking_controls(view.workspace, panel), scatter, class_name="tools")
    ward = place_controls(view, panel, T("All"), T("Limits the map, table and totals."))
    one_block = row(chart("fragility"), slot("block-classes"))
    return [
        row(slot("headline", "headline"), ward, class_name="with-choice"),
        panel.tabs(TABS),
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


def _as_planned(view: View) -> View:
    """On the Plan tab the ranks are under the plan's shaking too."""
    if view.settings.tab != "plan":
        return view
    return replace(view, settings=with_plans_shaking(view.workspace, view.settings))


def update(view: View) -> Slots:
    view = _as_planned(view)
    settings = view.settings
    if settings.tab == "losses":
        start_table(view)
    damage = shown_damage(view)
    contents: dict[str, Any] = {
        "blocks": block_layer(view, damage, damage.shown_per_ha),
        "fit": extent(damage),
        "click": "block",
    }
    files = {
        "blocks.csv": T("Blocks as CSV"),
        "blocks.geojson": T("GeoJSON"),
        "blocks.gpkg": T("GeoPackage"),
        "municipalities.csv": T("Totals as CSV"),
    }
    finding = blocks_finding(damage)
    clear = parts.reset_button(T("Clear the selection"), "selected")
    table, on_a_slide = block_table(damage, settings)
    slots: Slots = {
        "finding": replace(finding, exhibits=[*filter(None, [on_a_slide])]),
        "block-table": table,
        "map": contents,
        **block_key(view, damage, damage.shown_per_ha),
        "exports": [*file_links(view, files), *place_links(view)],
        "selection": html.P(clear, className="downloads") if settings.selected else None,
    }
    if damage.settings.shaking == "scenario":
        rupture = scenario_losses(view.workspace, damage.settings).rupture
        contents["shapes"] = scenario_shapes(rupture.scenario) if rupture else []
        slots |= scenario_choices(view)
    if settings.tab == "plan":
        slots |= plan_tab(view, damage, contents["blocks"])
    else:
        slots |= _DETAILS[settings.tab or "block"](view, damage)
    # So that a link can state the first page, where a selected block would bring its own.
    slots["in-force"] = slots.get("in-force", {}) | {"from_row": ""}
    is_by_district = (settings.tab, settings.listed) == ("totals", "districts")
    return by_district(view, damage, slots) if is_by_district else slots


def _budget(view: View, damage: BlockDamage) -> Budget:
    """A link that names no goal is for a sum."""
    settings = damage.settings
    budget = (
        chosen_plan(view.workspace, settings).budget
        if view.settings.tab == "plan" or settings.goal
        else None
    )
    return budget or budget_plan(view.workspace, settings)


def _table(view: View, damage: BlockDamage) -> pd.DataFrame:
    table = damage.table(view.workspace.survey)
    if view.settings.tab != "plan" or view.settings.plan_goal == "share":
        return table
    return table.join(plan_by_block(_budget(view, damage), table.index))


def _blocks_csv(view: View) -> pd.DataFrame:
    return _table(view, shown_damage(_as_planned(view)))


def _blocks_geojson(view: View) -> Iterator[bytes]:
    damage = shown_damage(_as_planned(view))
    outlines = damage.blocks.geometry[damage.in_view]
    return geojson_pieces(_table(view, damage), lambda rows: outlines[rows], damage.summary())


def _labels(damage: BlockDamage) -> dict[str, str]:
    return {
        "basis": damage.basis,
        "damage_basis": damage.count_basis,
        "stock": damage.blocks.stock,
        "shaking": damage.shaking.description,
    }


def _totals_csv(view: View) -> pd.DataFrame:
    damage = shown_damage(_as_planned(view))
    totals = damage.municipality_totals()
    return totals.drop(columns="code").assign(**_labels(damage), code=totals["code"])


def _budget_csv(view: View) -> pd.DataFrame:
    damage = shown_damage(_as_planned(view))
    table = _budget(view, damage).table
    unfunded = translate(UNFUNDED, view.settings.lang or "en")
    table = table.assign(town=table["town"].mask(table.index == UNFUNDED_ROW, unfunded))
    return table.iloc[:, :4].assign(**_labels(damage)).join(table.iloc[:, 4:])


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
        "blocks.gpkg": lambda view: blocks_geopackage(view, shown_damage(_as_planned(view))),
        "municipalities.csv": _totals_csv,
        "budget.csv": _budget_csv,
        "return-periods.csv": return_periods_csv,
    },
)
