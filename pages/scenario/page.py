"""The Scenario page: one earthquake's damage and casualties, beside the official estimate."""

from functools import partial
from typing import Any
from urllib.parse import quote

import pandas as pd
from dash import html

from hazard_core.answers.scenario import MOVE_KEYS
from hazard_core.answers.scenario_losses import EVACUEES_NOTE, ScenarioLosses, scenario_losses
from hazard_core.base.text import T, joined, translate
from hazard_core.formats import exhibits
from hazard_core.formats.export import csv_for_excel
from hazard_core.hazard.scenario import CUSTOM
from hazard_core.losses.conditions import HOURS
from hazard_core.losses.quantities import SHARES
from hazard_core.losses.wording import COLUMNS, LABELS, count_text
from hazard_core.places.labels import municipality_label
from hazard_core.sources.faults import FaultSource
from pages.kit import parts
from pages.kit.controls.places import place_controls
from pages.kit.controls.shaking import scenario_controls
from pages.kit.export_links import ward_downloads
from pages.kit.losses import (
    figure_tiles,
    official_label,
    official_text,
    range_text,
    scenario_figures,
)
from pages.kit.maps.blocks import extent_of, scaled_block_layer
from pages.kit.maps.component import map_view
from pages.kit.maps.raster import legend_entries
from pages.kit.maps.shapes import scenario_shapes
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, card, row, slot
from pages.kit.sortable import Column, sortable_table
from pages.scenario import layers


def layout(view: View, panel: Panel) -> list[Any]:
    named = f"scenario!={CUSTOM}"
    controls = [
        *scenario_controls(view.workspace, panel, ""),
        place_controls(view, panel, T("All"), T("Limits the map, table and totals.")),
        panel.field(
            "time",
            T("Time of day"),
            T("In winter. It decides who is at home, and how many stoves are lit."),
            panel.radio("time", {key: hour.label for key, hour in HOURS.items()}),
        ),
        panel.field(
            "moved_magnitude",
            T("Magnitude"),
            T("The rupture grows and shrinks with it."),
            panel.slider("moved_magnitude", 0.1, fallback=7.3),
            when=named,
        ),
        panel.field(
            "moved_depth",
            T("Depth (km)"),
            T("Of the rupture's centre."),
            panel.slider("moved_depth", 1, (1, 100), fallback=30),
            when=named,
        ),
    ]
    shown = panel.field(
        "shown",
        T("Map shows"),
        T("What the colours stand for."),
        panel.dropdown("shown", layers.NAMES),
    )
    return [
        row(*controls, class_name="tools leading"),
        slot("headline", "headline"),
        slot("key-figures"),
        row(
            card(None, *map_view("short"), row(shown, class_name="tools")),
            card(None, slot("exports"), slot("municipalities", "scrolling")),
        ),
        card(T("All the consequences"), slot("consequences", "scrolling")),
        slot("notes"),
    ]


def _is_moved(view: View) -> bool:
    return any(getattr(view.settings, key) is not None for key in MOVE_KEYS)


def _sentence(result: ScenarioLosses) -> str:
    return T(
        "{scenario}: about {count} buildings would collapse or burn in {place}",
        scenario=result.scenario.label,
        count=count_text("destroyed", result.totals["destroyed"]),
        place=result.place,
    )


def _context(result: ScenarioLosses) -> str:
    hour = T("Our estimate for {hour} in winter", hour=HOURS[result.settings.time].label)
    return joined([T("{sentence}.", sentence=hour), *result.against_official])


def _count(name: str, values: pd.Series) -> str:
    return count_text(name, values[name])


def _municipalities(view: View, result: ScenarioLosses) -> list[Any]:
    def link(values: pd.Series) -> html.Button:
        name = values["municipality"]
        is_chosen = name == result.municipality
        sets = attributes(data_set=f"municipality={'' if is_chosen else quote(name)}")
        return html.Button(
            municipality_label(name), className=f"link {'picked' * is_chosen}", **sets
        )

    table, language = result.municipality_table(), view.settings.lang or "en"
    table["name"] = [
        translate(municipality_label(each), language) for each in table["municipality"]
    ]
    columns = [
        Column("name", T("Municipality"), link, is_numeric=False),
        *(Column(name, label, partial(_count, name)) for name, label in COLUMNS.items()),
    ]
    return sortable_table(table, columns, view.settings, "-collapsed")


def _consequences(result: ScenarioLosses) -> html.Table:
    headers = [T("Consequence"), T("Our estimate"), T("10% to 90%"), official_label(result)]
    rows = [
        [label, count_text(n, result.totals[n]), range_text(result, n), official_text(result, n)]
        for n, label in LABELS.items()
    ]
    rows += [[each.label, count_text(n, result.totals[n]), "", "–"] for n, each in SHARES.items()]
    width = 4 if result.official else 3
    return parts.table(headers[:width], [each[:width] for each in rows])


def _slide(result: ScenarioLosses) -> exhibits.Finding:
    rows = [
        [LABELS[name], count_text(name, result.totals[name]), range_text(result, name)]
        for name in ("half_collapsed", "injured", "debris_t")
    ]
    others = exhibits.Table("", [T("Consequence"), T("Our estimate"), T("10% to 90%")], rows)
    figures = scenario_figures(result)
    return exhibits.Finding(_sentence(result), _context(result), figures, [others], EVACUEES_NOTE)


def update(view: View) -> Slots:
    result = scenario_losses(view.workspace, view.settings)
    scenario, blocks = result.scenario, result.exposed.blocks
    (lon, lat, depth_km), in_view = scenario.centre, blocks.in_municipality(result.municipality)
    name, values, scale = layers.shown_layer(result, view.settings.shown)
    context: list[Any] = [_context(result)]
    if _is_moved(view):
        context += [" ", parts.reset_button(T("Put the earthquake back"), *MOVE_KEYS)]
    exports = ward_downloads(view)
    for label, file in (
        (T("Totals as CSV"), "scenario.csv"),
        (T("Blocks as CSV"), "scenario-blocks.csv"),
    ):
        exports.children.append(html.A(label, href=view.export_link(file), className="button"))
    return {
        "headline": parts.headline("", _sentence(result), context),
        "key-figures": figure_tiles(scenario_figures(result)),
        "map": {
            "blocks": scaled_block_layer(view, name, values, scale, in_view),
            "shapes": scenario_shapes(scenario) if isinstance(scenario.source, FaultSource) else [],
            "quake": [lon, lat],
            "click": "quake" if view.settings.scenario == CUSTOM else "move",
            "fit": extent_of(blocks, in_view),
        },
        "map-legend": [
            *parts.legend(name, legend_entries(scale, values[blocks.mapped])),
            parts.explanation(T("Drag the star, or click the map, to move the earthquake.")),
        ],
        "map-badge": parts.badge("estimated"),
        "in-force": {
            "moved_magnitude": round(scenario.magnitude, 1),
            "moved_depth": round(depth_km),
        },
        "municipalities": _municipalities(view, result),
        "consequences": _consequences(result),
        "exports": exports,
        "notes": parts.notes([*result.notices, blocks.credit]),
        "slide": lambda: _slide(result),
    }


def _totals_csv(view: View) -> bytes:
    return csv_for_excel(scenario_losses(view.workspace, view.settings).labelled_table())


def _blocks_csv(view: View) -> bytes:
    return csv_for_excel(scenario_losses(view.workspace, view.settings).block_table())


PAGE = Page(
    "scenario",
    T("If it struck"),
    (),
    layout,
    update,
    exports={"scenario.csv": _totals_csv, "scenario-blocks.csv": _blocks_csv},
    defaults={"scenario": "south-central"},
)
