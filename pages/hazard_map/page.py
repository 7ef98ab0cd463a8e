"""The Map page: hazard over Kanto, down to 50 m cells."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.exposure import stated_outline
from hazard_core.answers.facilities import listed_sites
from hazard_core.answers.hazard_map import HazardMap, hazard_map, home_view
from hazard_core.answers.models import LAWS, chosen_model, describe_model, model_titles
from hazard_core.answers.scenario import chosen_scenario
from hazard_core.answers.site import site_hazard
from hazard_core.answers.site_list import site_list_hazard
from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Finding
from hazard_core.formats.export import geojson_pieces
from hazard_core.sources.model import SourceModel
from hazard_core.workspace.map_cells import EmptyViewError
from pages.hazard_map.picture import map_png
from pages.hazard_map.wording import cell_sentence, map_finding, marker_sentence, value_text
from pages.kit import parts
from pages.kit.colours import INTENSITY
from pages.kit.controls import shared
from pages.kit.controls.places import optional_area_control
from pages.kit.controls.shaking import (
    level_controls,
    return_period_control,
    scenario_choices,
    scenario_controls,
)
from pages.kit.export_links import file_links
from pages.kit.figures.base import blank
from pages.kit.figures.hazard import chart_levels, curves_figure, hazard_traces
from pages.kit.gis_files import map_geopackage, map_geotiff
from pages.kit.maps import raster, shapes
from pages.kit.maps.component import box_of, map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot

_QUANTITIES = {
    "probability": T("Chance of a level"),
    "level": T("Level at a chance"),
    "return-period": T("Level at a return period"),
    "amplification": T("Amplification"),
    "family": T("Dominant source family"),
    "scenario": T("One earthquake"),
    "difference": T("Difference between two settings"),
}
_MAX_SITE_MARKS = 500


def _difference_controls(view: View, panel: Panel) -> list[Any]:
    same, shown, help_line = {"": T("The same")}, "show=difference", T("In the second setting.")
    laws = {"same": T("The same"), "own": T("Own"), **LAWS}
    blank = T("the same")
    return [
        panel.field(
            "vs_process",
            T("Recurrence law"),
            help_line,
            panel.dropdown("vs_process", laws),
            when=shown,
        ),
        panel.field(
            "vs_model",
            T("Source model"),
            help_line,
            panel.dropdown("vs_model", same | model_titles(view.workspace)),
            when=shown,
        ),
        panel.field(
            "vs_ground",
            T("Ground"),
            help_line,
            panel.dropdown("vs_ground", same | shared.GROUNDS),
            when=shown,
        ),
        panel.field(
            "vs_aperiodicity",
            T("Aperiodicity"),
            help_line,
            panel.entry("vs_aperiodicity", "α", placeholder=blank),
            when=shown,
        ),
        panel.field(
            "vs_years",
            T("Exposure window (years)"),
            help_line,
            panel.entry("vs_years", T("years"), placeholder=blank),
            when=shown,
        ),
        panel.field(
            "vs_start",
            T("Start year"),
            help_line,
            panel.entry("vs_start", T("year"), placeholder=blank),
            when=shown,
        ),
    ]


def layout(view: View, panel: Panel) -> list[Any]:
    layers = {"faults": T("Faults"), "zones": T("Zones")}
    if view.workspace.of_kind("sites"):
        layers["sites"] = T("My sites")
    controls = [
        optional_area_control(
            view,
            panel,
            T("The whole map"),
            T("Where the map opens, and whose highest figure is given."),
        ),
        panel.field(
            "show",
            T("Map shows"),
            T("What the colours stand for."),
            panel.dropdown("show", _QUANTITIES),
        ),
        *level_controls(panel, "show=probability|family|difference"),
        panel.field(
            "chance",
            T("Chance (%)"),
            T("Tokyo Gas maps 39.5 and 9.5 in 100 years."),
            panel.slider("chance", 0.5, (0.5, 99.5), scale=100),
            when="show=level",
        ),
        return_period_control(panel, "show=return-period"),
        *scenario_controls(view.workspace, panel, "show=scenario"),
        *_difference_controls(view, panel),
        panel.field(
            "layers",
            T("Layers"),
            T("Point at one for its parameters."),
            panel.checklist("layers", layers),
        ),
    ]
    return [
        slot("headline", "headline"),
        row(
            card(None, *map_view("tall"), class_name="wide"),
            card(
                None,
                row(*controls, class_name="tools"),
                slot("cell"),
                chart("curve", "low fill"),
                slot("onward"),
            ),
        ),
    ]


def _site_marks(view: View) -> list[shapes.Shape]:
    sites = view.workspace.sites
    if sites is None or "sites" not in view.settings.layers:
        return []
    points = sites.points[:_MAX_SITE_MARKS]
    return [
        shapes.mark(lon, lat, [sites.names[index]] if sites.names else [], radius=4)
        for index, (lon, lat) in enumerate(zip(points.lon, points.lat, strict=True))
        if np.isfinite(lon)
    ]


def _clicked_cell(view: View, result: HazardMap | None) -> Slots:
    settings = view.settings
    region = chosen_model(view.workspace, settings).region
    if not region.contains(settings.site)[0]:
        outside = T("The marker is outside the area that this model covers.")
        return {"cell": html.H2(outside), "curve": blank()}
    hazard = site_hazard(view.workspace, settings, chart_levels(settings))
    lines = [marker_sentence(view, hazard, result), cell_sentence(result) if result else ""]
    cell = [html.H2(lines[0]), parts.explanation(joined([lines[1], hazard.ground.description]))]
    curve = curves_figure(
        hazard_traces(hazard.curve, by_family=settings.show == "family"),
        settings,
        names_window=False,
    )
    curve["layout"]["meta"] = hazard.ground.label  # a slide's title for it
    return {"cell": cell, "curve": curve}


def update(view: View) -> Slots:
    settings, workspace = view.settings, view.workspace
    model, drawn = chosen_model(workspace, settings), _site_marks(view)
    outline = stated_outline(workspace, settings)
    home = home_view(model, outline)
    if outline:
        drawn[:0] = shapes.area_shapes(outline)
    if isinstance(model, SourceModel):
        drawn[:0] = shapes.source_shapes(model, settings, view.bounds or home)
    elif model.name == "bayesian" and "zones" in settings.layers:
        drawn[:0] = shapes.bayesian_zones()
    contents: dict[str, Any] = {
        "site": [settings.lon, settings.lat],
        "click": "site",
        "shapes": drawn,
        "fit": box_of(home),
    }
    files = {"map.csv": T("CSV"), "map.geojson": T("GeoJSON"), "map.png": T("PNG")}
    files |= {"map.tif": T("GeoTIFF"), "map.gpkg": T("GeoPackage")}
    files |= {"sites.csv": T("Curves at my sites")} if workspace.of_kind("sites") else {}
    slots: Slots = {"map": contents}
    if settings.show == "scenario":
        drawn += shapes.scenario_shapes(chosen_scenario(workspace.model(model.name), settings))
        contents["click"] = "quake" if settings.scenario == "custom" else "site"
        to_blocks = view.link("blocks", shaking="scenario", tab=None, view=None)
        slots["onward"] = parts.view_link(T("Block ranks in this earthquake"), to_blocks, "button")
        slots |= scenario_choices(view, is_for_site=True, needs_rupture=True)
    try:
        result = hazard_map(workspace, settings, view.bounds)
    except EmptyViewError as error:
        finding = Finding(error.message, describe_model(model, settings))
        return slots | _clicked_cell(view, None) | {"finding": finding}
    scale, values = raster.scale_of(result), result.layer.values
    contents["image"] = raster.overlay(
        result.cells,
        values,
        scale,
        partial(value_text, result)
        if result.layer.quantity != "family" and scale is not INTENSITY
        else None,
    )
    shows = ["map"] if settings.show in ("scenario", "amplification") else ["map", "curve"]
    return slots | {
        **_clicked_cell(view, result),
        "finding": replace(
            map_finding(result, view.bounds, outline), notes=result.notes, shows=shows
        ),
        "map-legend": [
            *parts.legend(result.layer.title, raster.legend_entries(scale, values)),
            parts.explanation(joined(result.notes)),
        ],
        "map-badge": parts.Badge(T("{metres:,} m cells", metres=result.cells.mesh.metres)),
        "exports": file_links(view, files),
    }


def _result(view: View) -> HazardMap:
    return hazard_map(view.workspace, view.settings, view.bounds)


def _geojson(view: View) -> Iterator[bytes]:
    result = _result(view)
    about = {"quantity": result.layer.title, "model": result.basis, "notes": result.notes}
    table, outlines = raster.cells_on_screen(result, view.bounds)
    return geojson_pieces(table.drop(columns=["lon", "lat", "quantity", "model"]), outlines, about)


def _sites_csv(view: View) -> pd.DataFrame:
    settings = view.settings
    sites = listed_sites(view.workspace)
    chances = site_list_hazard(view.workspace, settings, sites).probability
    places = pd.DataFrame(
        {"name": sites.names or "", "lon": sites.points.lon, "lat": sites.points.lat}
    )
    table = places.join(
        pd.DataFrame(chances, columns=[f"{level:g}" for level in settings.chosen_levels])
    )
    model = describe_model(chosen_model(view.workspace, settings), settings)
    return table.assign(
        measure=settings.measure,
        ground=settings.ground,
        period=str(settings.period),
        model=str(model),
    )


PAGE = Page(
    "map",
    T("The map"),
    shared.ALL,
    layout,
    update,
    exports={
        "map.csv": lambda view: raster.cells_on_screen(_result(view), view.bounds)[0],
        "map.geojson": _geojson,
        "map.png": lambda view: map_png(_result(view), view.settings.lang or "en"),
        "map.tif": lambda view: map_geotiff(view, _result(view)),
        "map.gpkg": lambda view: map_geopackage(view, _result(view)),
        "sites.csv": _sites_csv,
    },
    follows_viewport=True,
)
