"""The home page: hazard at one site, and the blocks around it."""

from dataclasses import replace
from typing import Any

from dash import html

from hazard_core.answers.comparison import compare_models
from hazard_core.answers.site import SiteHazard, site_hazard
from hazard_core.base.text import T, from_data
from hazard_core.formats.exhibits import Finding
from hazard_core.hazard.site import HazardCurve
from hazard_core.hazard.uncertainty import uncertainty_band
from hazard_core.settings import SettingError
from pages.kit import parts
from pages.kit import site_details as details
from pages.kit.block_tables import worst_blocks_table
from pages.kit.controls import shared
from pages.kit.controls.blocks import block_shaking_controls
from pages.kit.controls.places import area_control
from pages.kit.controls.shaking import level_controls, scenario_choices
from pages.kit.export_links import file_links, sheet_link
from pages.kit.figures.base import blank
from pages.kit.figures.hazard import chart_levels, curves_figure, hazard_traces
from pages.kit.maps.blocks import block_key, block_layer, extent, shown_damage
from pages.kit.maps.component import box_of, map_view
from pages.kit.maps.shapes import mark
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot, when
from pages.kit.timing import timing_slots
from pages.kit.zone_words import zones_line
from pages.site import first_screen, one_building, return_period
from pages.site.comparison import (
    comparison_bars,
    comparison_chart,
    comparison_figures,
    second_figure,
)
from pages.site.station_record import station_detail, station_traces

_FAULTS_ON_A_SLIDE = 10
TABS = {
    "sources": T("Main sources"),
    "others": T("Other answers"),
    return_period.TAB: T("Return period and buildings"),
    one_building.TAB: T("One building"),
    "faults": T("All faults"),
    "origin": T("Where it comes from"),
    "record": T("What was felt"),
    "blocks": T("Highest blocks"),
    "pins": T("Compare"),
}


def layout(view: View, panel: Panel) -> list[Any]:
    extras = html.Div(
        [panel.switch("families", T("By source")), panel.switch("band", T("Uncertainty"))],
        id="control-curve",
        className="switches",
    )
    return [
        html.Div(
            [
                html.Div(
                    [
                        slot("headline", "headline"),
                        slot("comparison"),
                        slot("meaning"),
                        slot("classes"),
                    ],
                    className="site-answer",
                ),
                card(slot("map-title", "card-title"), *map_view(), class_name="site-map"),
                card(
                    slot("curve-title", "card-title"),
                    extras,
                    chart("curve"),
                    class_name="site-curve",
                ),
            ],
            className="first-screen",
        ),
        card(
            panel.tabs(TABS),
            when(
                f"tab={return_period.TAB}", row(*return_period.controls(panel), class_name="tools")
            ),
            when(f"tab={one_building.TAB}", row(*one_building.controls(panel), class_name="tools")),
            row(
                slot("detail"),
                when("tab=origin", chart("origin-chart")),
                when("tab=pins", chart("pins-chart")),
                when(f"tab={return_period.TAB}", chart("spectrum-chart")),
            ),
        ),
        row(
            card(T("Another strength of shaking"), row(*level_controls(panel), class_name="tools")),
            card(
                T("How the blocks are ranked"),
                row(
                    area_control(view, panel),
                    *block_shaking_controls(view.workspace, panel),
                    class_name="tools",
                ),
            ),
        ),
        slot("notes"),
    ]


def blocks_on_map(view: View, contents: dict[str, Any]) -> tuple[Slots, list[str]]:
    """The map with its blocks, and their notices. The curve still shows if they cannot."""
    try:
        damage = shown_damage(view)
    except SettingError as error:
        if error.keys != ("model",):
            raise
        contents["fit"] = box_of(view.workspace.model(view.settings.model).region)
        return {
            "map": contents,
            "map-title": first_screen.map_title(view, None),
            "map-legend": parts.problem(error.message),
            "detail": parts.problem(error.message),
        }, []
    contents |= {"blocks": block_layer(view, damage, damage.damaged_per_ha), "fit": extent(damage)}
    slots = {
        "map": contents,
        "map-title": first_screen.map_title(view, damage),
        **block_key(view, damage),
    }
    if view.settings.tab == "blocks":
        slots["detail"] = worst_blocks_table(view, damage, 10)
        slots["more-exports"] = file_links(view, {"blocks.csv": T("All blocks as CSV")})
    if view.settings.shaking == "scenario":
        slots |= scenario_choices(view, is_for_site=True)
    return slots, [*damage.notices, damage.blocks.credit]


def update(view: View) -> Slots:
    settings = view.settings
    hazard = site_hazard(view.workspace, settings, chart_levels(settings))
    notices = [from_data(hazard.curve.model.description), *hazard.notices]
    spread = None
    if settings.band:
        if isinstance(hazard.curve, HazardCurve):
            spread = uncertainty_band(hazard.curve, settings.window, hazard.ground_sigma)
        if spread is None:
            notices.insert(0, T("This model lists no alternatives, so it has no uncertainty band."))
    places_quake = (settings.shaking, settings.scenario) == ("scenario", "custom")
    shapes = [
        mark(pin.lon, pin.lat, label=str(number), radius=9)
        for number, pin in enumerate(settings.pins, 1)
    ]
    if places_quake:
        shapes.append(mark(settings.quake_lon, settings.quake_lat, label="★", radius=11))
    contents = {
        "site": [settings.lon, settings.lat],
        "click": "quake" if places_quake else "site",
        "shapes": shapes,
    }
    slots, block_notices = blocks_on_map(view, contents)
    comparison = compare_models(view.workspace, hazard, with_studies=False)
    traces = hazard_traces(hazard.curve, spread, settings.families)
    traces += station_traces(view) if settings.families else []
    finding = replace(
        details.site_finding(hazard),
        figures=comparison_figures(comparison),
        basis=comparison.reason,
        notes=[*block_notices, *notices],
        shows=["map", "curve"],
    )
    on_paper = view.link(
        "report", tab=None, view=None, municipality=None, lon=settings.lon, lat=settings.lat
    )
    slots |= {
        "finding": finding,
        "headline": first_screen.headline(hazard, finding),
        "curve-title": first_screen.curve_title(hazard),
        "comparison": second_figure(comparison),
        "meaning": [*first_screen.meaning(hazard), zones_line(view)],
        "classes": details.class_tiles(view, hazard),
        "curve": curves_figure(traces, settings, names_window=False),
        "exports": [sheet_link(T("Report to print"), on_paper)],
    }
    slots |= timing_slots(
        view, float(hazard.curve.total_log_survival[details.focus_column(hazard)])
    )
    return slots if settings.tab == "blocks" else slots | _detail(view, hazard, finding)


def _detail(view: View, hazard: SiteHazard, finding: Finding) -> Slots:
    settings, curve = view.settings, hazard.curve
    alone = replace(finding, figures=(), shows=(), basis="")
    if settings.tab == "others":
        every = compare_models(view.workspace, hazard)
        own = replace(alone, exhibits=[comparison_bars(every)], basis=every.reason)
        return {"detail": comparison_chart(every), "finding": own}
    if settings.tab == return_period.TAB:
        return return_period.detail(view)
    if settings.tab == one_building.TAB:
        return one_building.detail(view, hazard.ground.label)
    if settings.tab == "pins":
        own = replace(alone, shows=["map", "pins-chart"])
        return details.pinned_curves(view, hazard) | {"finding": own}
    if settings.tab == "record":
        return {"detail": station_detail(view)}
    if not isinstance(curve, HazardCurve):
        link = parts.view_link(
            T("See how it is made"), view.link(settings.model, tab=None, view=None)
        )
        return {
            "detail": html.P([T("This model has no single sources to list."), " ", link]),
            "origin-chart": blank(),
        }
    if settings.tab == "origin":
        return details.origin(curve, settings)
    table = details.sources_table(
        curve, settings, None if settings.tab == "faults" else details.MAIN_SOURCES
    )
    slots: Slots = {"detail": [html.P(details.main_source_sentence(curve, settings)), table]}
    if settings.tab == "faults":
        first = replace(
            table, title=T("The likeliest faults"), rows=table.rows[:_FAULTS_ON_A_SLIDE]
        )
        slots["finding"] = replace(alone, exhibits=[first])
    return slots


PAGE = Page(
    "",
    T("This place"),
    shared.ALL,
    layout,
    update,
    TABS,
    {"spectrum.csv": return_period.spectrum_csv},
)
