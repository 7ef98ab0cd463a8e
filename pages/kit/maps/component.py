"""The map component. `assets/js/map/map.js` draws on it whatever a page returns under "map"."""

import os
from typing import Any

import dash_leaflet  # noqa: F401 (Dash then serves Leaflet, which the scripts drive)
from dash import html

from hazard_core.base.errors import InputError
from hazard_core.base.region import Region
from hazard_core.base.text import T
from pages.kit.parts import attributes, slot

Box = tuple[float, float, float, float]  # west, south, east, north
BASE_CREDIT = T("GSHHG, JMA, Geolonia, ekidata.jp")


def box_of(region: Region) -> Box:
    return region.west, region.south, region.east, region.north


def tile_sources() -> dict[str, dict[str, Any]]:
    """Outside tile servers. None is contacted until a visitor or the deployment picks it."""
    sources: dict[str, dict[str, Any]] = {
        "gsi": {
            "label": T("Street map (GSI, online)"),
            "url": "https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png",
            "credit": T("Tiles: Geospatial Information Authority of Japan"),
            "link": "https://maps.gsi.go.jp/development/ichiran.html",
            # GSI's terms ask for this credit at its small scales.
            "notice": T(
                "Shoreline data is derived from: United States. National Imagery and Mapping "
                'Agency. "Vector Map Level 0 (VMAP0)." Bethesda, MD: Denver, CO: The Agency; USGS '
                "Information Services, 1997."
            ),
            "noticeToZoom": 8,
        }
    }
    if url := os.environ.get("TOKYO_HAZARD_TILE_URL"):
        credit = os.environ.get("TOKYO_HAZARD_TILE_CREDIT", "")
        sources["custom"] = {"label": T("This site's own tiles"), "url": url, "credit": credit}
    return sources


def default_tiles() -> str:
    """The deployment's choice of base map. Without one it is the built-in map."""
    name = os.environ.get("TOKYO_HAZARD_TILES", "").strip().lower()
    if name and name not in tile_sources():
        raise InputError(
            "TOKYO_HAZARD_TILES must be {allowed}, not {value!r}.",
            allowed=", ".join(tile_sources()),
            value=name,
        )
    return name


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
    frame = html.Div([leaflet, slot("map-badge", "map-badge")], className=f"map-frame {class_name}")
    return [frame, slot("map-legend", "legend")]
