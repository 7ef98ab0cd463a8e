"""The Report page: one site or municipality on A4, with all that is needed to reproduce it."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.return_period import return_sentence, site_level
from hazard_core.answers.site import site_hazard
from hazard_core.base.text import T, from_data
from hazard_core.hazard.site import HazardCurve
from hazard_core.settings import SettingError, Settings
from pages.kit import parts
from pages.kit.block_tables import blocks_headline, worst_blocks_table
from pages.kit.controls import shared
from pages.kit.controls.places import place_controls
from pages.kit.figures.hazard import chart_levels, curves_figure, hazard_traces
from pages.kit.maps.blocks import block_key, block_layer, extent, shown_damage
from pages.kit.maps.component import map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, chart, row, slot, when
from pages.kit.provenance import credits, lasting_link, made_by
from pages.kit.site_details import class_tiles, main_source_sentence, site_headline, sources_table
from pages.kit.zone_words import zones_line
from pages.report.ward import SLIDES, loss_sections, ward_slide
from pages.report.workbook import ward_workbook

_AROUND_DEGREES = 0.025
_TOP_BLOCKS, _TOP_WARD_BLOCKS = 6, 15


def layout(view: View, panel: Panel) -> list[Any]:
    choice = place_controls(view, panel, T("The site"), T("What the report is about."))
    button = html.Button(
        T("Print or save as PDF"), className="button", **attributes(data_action="print")
    )
    first = [
        slot("title"),
        slot("headline", "headline"),
        slot("classes"),
        row(html.Div(map_view()), chart("curve")),
        slot("sources"),
        slot("top-blocks"),
        when("municipality=", slot("basis")),
    ]
    second = html.Article([slot("losses"), slot("ward-basis")], className="sheet")
    return [
        row(choice, html.Div([button, slot("exports")], className="downloads"), class_name="tools"),
        html.Article(first, className="sheet"),
        when("municipality!=", second, class_name="more-sheets"),
    ]


def _at_the_middle(damage: BlockDamage, settings: Settings) -> Settings:
    """The site of a municipality's report is its middle block."""
    points = damage.blocks.points[damage.in_view & ~np.isnan(damage.blocks.points.lon)]
    if not len(points):
        raise SettingError(T("No block of this municipality has a position."), "municipality")
    middle = np.hypot(points.lon - points.lon.mean(), points.lat - points.lat.mean()).argmin()
    return settings.replace(lon=round(points.lon[middle], 4), lat=round(points.lat[middle], 4))


def update(view: View) -> Slots:
    view = view.with_settings(rebuild_share=0)  # today's stock
    damage, settings = shown_damage(view), view.settings
    if settings.municipality:
        settings = _at_the_middle(damage, settings)
    hazard = site_hazard(view.workspace, settings, chart_levels(settings))
    lon, lat, reach, points = settings.lon, settings.lat, _AROUND_DEGREES, damage.blocks.points
    box, nearby = extent(damage), damage.in_view
    title = T(
        "Earthquake hazard report: {place}",
        place=damage.place if settings.municipality else hazard.ground.label,
    )
    headline, blocks_title = site_headline(hazard), T("Blocks with the most damage")
    if settings.municipality:
        headline = [
            *blocks_headline(damage),
            html.H2(T("At its middle block")),
            *site_headline(hazard, html.H2),
        ]
    else:
        headline.append(zones_line(view))
        box = [lon - reach, lat - reach, lon + reach, lat + reach]
        nearby = (np.abs(points.lon - lon) < reach) & (np.abs(points.lat - lat) < reach)
        blocks_title = T("Blocks with the most damage, within about 2.5 km")
    sources: list[Any] = []
    if isinstance(hazard.curve, HazardCurve):
        sources = [
            html.H2(T("Main sources")),
            html.P(main_source_sentence(hazard.curve, settings)),
            sources_table(hazard.curve, settings, 3),
        ]
    sources.append(
        html.P(return_sentence(site_level(view.workspace, settings), settings.return_period))
    )
    link = lasting_link(view, "report")
    made = T("{made}. This link reproduces the report:", made=made_by())
    losses, loss_notes = loss_sections(view) if settings.municipality else ({}, [])
    notes = [from_data(hazard.curve.model.description), *hazard.notices, *damage.notices]
    basis = [
        html.H2(T("Assumptions, data and credits")),
        parts.notes(filter(None, [*notes, *loss_notes, *credits(view)])),
        html.P([made, " ", html.A(link, href=link)], className="explanation link"),
    ]
    workbook = html.A(
        T("Excel workbook"), href=view.export_link("workbook.xlsx"), className="button"
    )
    curve = curves_figure(hazard_traces(hazard.curve), settings)
    # The full title is taller than this chart.
    curve["layout"]["yaxis"]["title"]["text"] = T("Chance in {period}", period=settings.period)
    top = (
        worst_blocks_table(
            view, damage, _TOP_WARD_BLOCKS if settings.municipality else _TOP_BLOCKS, nearby
        )
        if nearby.any()
        else html.P(T("No block is loaded for this area."))
    )
    return {
        "title": html.H2(title, className="sheet-title"),
        "headline": headline,
        "classes": class_tiles(view, hazard),
        "map": {
            "blocks": block_layer(
                view,
                damage,
                damage.damaged_per_ha,
            ),
            "site": [lon, lat],
            "fit": box,
            "click": "none",
        },
        **block_key(view, damage),
        "curve": curve,
        "sources": sources,
        "top-blocks": [html.H2(blocks_title), top],
        "ward-basis" if settings.municipality else "basis": basis,
        "exports": workbook if settings.municipality else None,
        **losses,
        **({"slide": lambda: ward_slide(view)} if settings.tab in SLIDES else {}),
    }


PAGE = Page(
    "report", T("Report"), shared.ALL, layout, update, exports={"workbook.xlsx": ward_workbook}
)
