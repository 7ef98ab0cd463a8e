"""The Report page: one site on A4, or a municipality's story."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.comparison import compare_models
from hazard_core.answers.return_period import return_sentence, site_level
from hazard_core.answers.site import site_hazard
from hazard_core.base.text import T, from_data
from hazard_core.hazard.site import HazardCurve
from hazard_core.places.whereabouts import area_at
from pages.kit import parts
from pages.kit.block_tables import worst_blocks_table
from pages.kit.controls import shared
from pages.kit.controls.places import place_controls
from pages.kit.export_links import file_links, print_button, story_links
from pages.kit.figures.hazard import chart_levels, curves_figure, hazard_traces
from pages.kit.findings.files import NOTES_TITLE, notes_of
from pages.kit.findings.markup import section
from pages.kit.maps.blocks import block_key, block_layer, shown_damage
from pages.kit.maps.component import map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import chart, row, slot, when
from pages.kit.provenance import credits, lasting_link, made_by
from pages.kit.site_details import class_tiles, main_source_sentence, site_finding, sources_table
from pages.kit.zone_words import zones_line
from pages.report.workbook import ward_workbook
from pages.site.comparison import comparison_figures, second_figure
from pages.story.steps import story_of

_AROUND_DEGREES, _TOP_BLOCKS = 0.025, 5


def layout(view: View, panel: Panel) -> list[Any]:
    choice = place_controls(view, panel, T("None"), T("Without one, it is the site or the area."))
    button = print_button()
    site = [
        slot("headline", "headline"),
        slot("comparison"),
        slot("classes"),
        row(html.Div(map_view()), chart("curve")),
        slot("sources"),
        slot("top-blocks"),
    ]
    sheet = [slot("title"), when("about!=place", *site), slot("story"), slot("basis")]
    return [
        row(choice, html.Div(button, className="downloads"), class_name="tools"),
        html.Article(sheet, className="sheet"),
    ]


def _basis(view: View, notes: list[str]) -> list[Any]:
    link = lasting_link(view, "report")
    made = T("{made}. This link reproduces the report:", made=made_by())
    return [
        html.H2(NOTES_TITLE),
        parts.notes(filter(None, notes)),
        html.P([made, " ", html.A(link, href=link)], className="explanation link"),
    ]


def _of_the_place(view: View) -> Slots:
    title, findings = story_of(view)
    workbook = file_links(view, {"workbook.xlsx": T("Excel workbook")})
    return {
        "finding": findings[-1],
        "headline": None,
        "title": html.H1(title, className="sheet-title"),
        "story": lambda: [section(each, is_on_paper=True) for each in findings],
        "basis": _basis(view, notes_of(findings)),
        "exports": [*story_links(view)[:2], *workbook],
        "in-force": {"about": "place"},
    }


def _of_the_site(view: View) -> Slots:
    damage, settings = shown_damage(view.with_settings(rebuild_share=0)), view.settings
    hazard = site_hazard(view.workspace, settings, chart_levels(settings))
    lon, lat, reach, points = settings.lon, settings.lat, _AROUND_DEGREES, damage.blocks.points
    nearby = (np.abs(points.lon - lon) < reach) & (np.abs(points.lat - lat) < reach)
    sources: list[Any] = []
    if isinstance(hazard.curve, HazardCurve):
        sources = [
            html.H2(T("Main sources")),
            html.P(main_source_sentence(hazard.curve, settings)),
            sources_table(hazard.curve, settings, 3),
        ]
    level = return_sentence(site_level(view.workspace, settings), settings.return_period)
    notes = [from_data(hazard.curve.model.description), *hazard.notices, *damage.notices]
    curve = curves_figure(hazard_traces(hazard.curve), settings)
    # The full title is taller than this chart.
    curve["layout"]["yaxis"]["title"]["text"] = T("Chance in {period}", period=settings.period)
    top: Any = html.P(T("No block is loaded for this area."))
    if nearby.any():
        top = worst_blocks_table(view, damage, _TOP_BLOCKS, nearby)
    title = T("Earthquake hazard report: {place}", place=hazard.ground.label)
    comparison = compare_models(view.workspace, hazard, with_studies=False)
    figures, shows = comparison_figures(comparison), ["map", "curve"]
    return {
        "finding": replace(site_finding(hazard), figures=figures, notes=notes, shows=shows),
        "comparison": second_figure(comparison),
        "title": html.H2(title, className="sheet-title"),
        "classes": [zones_line(view), class_tiles(view, hazard)],
        "map": {
            "blocks": block_layer(view, damage, damage.damaged_per_ha),
            "site": [lon, lat],
            "fit": [lon - reach, lat - reach, lon + reach, lat + reach],
            "click": "none",
        },
        **block_key(view, damage),
        "curve": curve,
        "sources": [*sources, html.P(level)],
        "top-blocks": [html.H2(T("Blocks with the most damage, within about 2.5 km")), top],
        "basis": _basis(view, [*notes, *credits(view)]),
        "in-force": {"about": "site"},
    }


def update(view: View) -> Slots:
    """An area's notes never stand under a site that is elsewhere."""
    if view.settings.municipality:
        return _of_the_place(view)
    found = area_at(view.settings.site)
    if not found or found[1] in view.blocks.choices or not view.area.prefectures:
        return _of_the_site(view)
    if not {"lon", "lat"} & view.settings.model_fields_set:
        return _of_the_place(view)
    return _of_the_site(view.with_settings(area=found[0].key))


PAGE = Page(
    "report", T("Report"), shared.ALL, layout, update, exports={"workbook.xlsx": ward_workbook}
)
