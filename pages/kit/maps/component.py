"""The map component. `assets/js/map/map.js` draws on it whatever a page returns under "map"."""

from typing import Any

import dash_leaflet  # noqa: F401 (Dash then serves Leaflet, which the scripts drive)
from dash import html

from hazard_core.base.region import Region
from hazard_core.base.text import T
from pages.kit.parts import attributes, slot

Box = tuple[float, float, float, float]  # west, south, east, north
BASE_CREDIT = T("GSHHG, JMA, Geolonia, ekidata.jp")


def box_of(region: Region) -> Box:
    return region.west, region.south, region.east, region.north


def map_view(class_name: str = "") -> list[Any]:
    words = attributes(
        aria_label=T("Map. The arrow keys move it, and Enter clicks at its middle."),
        data_zoom_in=T("Zoom in"),
        data_zoom_out=T("Zoom out"),
        data_schematic=T("Railways are schematic"),
        data_credit=BASE_CREDIT,
        data_names_credit=T("Names: Geolonia"),
        data_station=T("* Station"),
        data_drag=T("Drag the earthquake"),
        data_near=T("near *"),
    )
    leaflet = html.Div(id="map", role="application", **words)
    corner = html.Div([slot("map-badge"), slot("official-data")], className="map-badge")
    frame = html.Div([leaflet, corner], className=f"map-frame {class_name}")
    return [frame, slot("map-legend", "legend")]
