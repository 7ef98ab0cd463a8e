"""Tsunami and landslide zones on the map, as tiles that the server draws."""

import io
from itertools import groupby

import numpy as np
from PIL import Image, ImageColor

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.text import T
from hazard_core.zones.classes import Depth, Slide
from hazard_core.zones.zones import NOT_LOADED, Zones
from pages.kit import parts
from pages.kit.page import Slots, View

# The national hazard maps' colours, by the depth in metres that each reaches.
_DEPTH_COLOURS = {
    0.3: "#ffffb3", 0.5: "#f7f5a9", 1: "#f8e1a6", 3: "#ffd8c0", 5: "#ffb7b7", 10: "#ff9191",
    20: "#f285c9", np.inf: "#dc7adc",
}  # fmt: skip
_WARNING, _SPECIAL = "#fae600", "#fa2800"
_TILE_PX, _SAMPLES = 256, 2  # each way in a pixel, so that a narrow zone shows from afar


def depth_colour(depth: Depth) -> str:
    reach_m = depth.low_m + 0.01 if np.isinf(depth.high_m) else depth.high_m
    return next(colour for most_m, colour in _DEPTH_COLOURS.items() if reach_m <= most_m)


def zone_colours(zones: Zones) -> list[str]:
    """For each value from 1."""
    if zones.kind == "tsunami":
        return list(map(depth_colour, zones.depths))
    return [_SPECIAL if value & Slide.SPECIAL else _WARNING for value in range(1, sum(Slide) + 1)]


def pixel_values(zones: Zones, lon: FloatArray, lat: FloatArray) -> IntArray:
    """The worst in each square of `_SAMPLES` of those columns and rows."""
    values = zones.at(lon, lat[:, None])
    return values.reshape(len(lat) // _SAMPLES, _SAMPLES, -1, _SAMPLES).max(axis=(1, 3))


def tile_png(zones: Zones, zoom: int, column: int, row: int) -> bytes:
    steps = (np.arange(_TILE_PX * _SAMPLES) + 0.5) / (_TILE_PX * _SAMPLES)
    lon = 360 * (column + steps) / 2**zoom - 180
    lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (row + steps[::-1]) / 2**zoom))))
    picture, content = (
        Image.fromarray(pixel_values(zones, lon, lat)[::-1].astype("u1")),
        io.BytesIO(),
    )
    picture.putpalette([n for c in ("#000", *zone_colours(zones)) for n in ImageColor.getrgb(c)])
    picture.save(content, "png", transparency=0, compress_level=3)
    return content.getvalue()


def zone_map(view: View, zones: Zones, box: list[float] | None) -> Slots:
    title = T("Landslide zones")
    entries: list[tuple[str, str]] = [
        (_WARNING, T("Warning zone")),
        (_SPECIAL, T("Special warning zone")),
    ]
    if zones.kind == "tsunami":
        spans = ((colour, [*own]) for colour, own in groupby(zones.depths, depth_colour))
        entries = [(c, Depth(own[0].low_m, max(d.high_m for d in own)).label) for c, own in spans]
        title = T("Depth of the tsunami")
    url = view.files_link(
        f"geo/{zones.kind}/{{z}}/{{x}}/{{y}}.png", area=view.area.key, v=zones.key
    )
    layer = {"kind": zones.kind, "url": url, "credit": T("Zones: MLIT")} if zones else None
    return {
        "map": {"zones": layer, "shapes": [], "click": "none", "fit": box},
        "map-legend": parts.legend(title, entries)
        if zones
        else [parts.explanation(T("{title}: {remark}", title=title, remark=NOT_LOADED))],
        "map-badge": parts.badge("official") if zones else None,
    }
