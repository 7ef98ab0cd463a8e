"""What a page puts on its map, as a picture for a slide."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from PIL import ImageColor

from hazard_core.base.text import T
from hazard_core.formats.exhibits import Key, Label, MapPicture
from hazard_core.formats.map_canvas import SEA, Canvas, Frame
from hazard_core.places import base_map
from hazard_core.places.borders import municipal_areas
from hazard_core.places.labels import bilingual
from hazard_core.places.land import land
from hazard_core.workspace.zone_files import districts_for, zones_for
from hazard_core.zones.zones import Zones
from pages.kit.maps.component import box_of
from pages.kit.maps.zones import pixel_values, zone_colours
from pages.kit.page import View

_ASPECT = 1.55
_LAND, _BORDER, _RAIL, _SITE = "#f3f2ee", "#6a6275", "#5d7f9e", "#0b5394"
_CLOSE_KM, _RAILWAYS_KM = 16, 45  # widths of a picture that names stations, and shows railways
_LABEL_GAP = (0.15, 0.075)  # fractions of the picture
_BAR_START, _BAR_DOWN = 0.03, 0.965
_FADED = 0.2
_ZONE_SAMPLES = 2400, 1548


def _faded(colour: str) -> str:
    mixed = np.average(
        [ImageColor.getrgb(each) for each in (colour, _LAND)], 0, [_FADED, 1 - _FADED]
    )
    return "#" + bytes(mixed.astype(np.uint8)).hex()


def _draw_cells(canvas: Canvas, image: dict[str, Any]) -> None:
    codes = np.frombuffer(zlib.decompress(base64.b64decode(image["codes"])), "<u2")
    colours, classes = np.unique(image["colours"], return_inverse=True)
    grid = np.append(-1, classes)[codes].reshape(image["rows"], image["columns"])
    canvas.cells(grid, image["box"], colours.tolist())


def _draw_blocks(canvas: Canvas, view: View, layer: dict[str, Any]) -> None:
    blocks, full = view.blocks, layer["colours"]
    looks = {"1": full, "0": list(map(_faded, full))}
    fills = zip(layer["inView"], layer.get("fills") or layer["ranks"], strict=True)
    colours = np.array([looks[in_view][int(fill)] for in_view, fill in fills])
    districts = districts_for(view.workspace, blocks) if layer.get("ofDistricts") else None
    geometry = districts.outlines if districts else blocks.geometry
    outlines = list(geometry[is_mapped := ~shapely.is_missing(geometry)])
    canvas.fill(outlines, colours[is_mapped].tolist())
    if districts or canvas.frame.width_km < _CLOSE_KM:
        canvas.stroke(outlines, "#b8ad9c", 0.5)


def _draw_zones(canvas: Canvas, zones: Zones) -> None:
    west, south, east, north = box = canvas.frame.box
    lon, lat = (
        np.linspace(west, east, _ZONE_SAMPLES[0]),
        np.linspace(south, north, _ZONE_SAMPLES[1]),
    )
    canvas.cells(pixel_values(zones, lon, lat) - 1, box, zone_colours(zones))


def _draw(view: View, contents: dict[str, Any], frame: Frame, bar_km: float) -> bytes:
    canvas, areas = Canvas(frame, SEA), list(municipal_areas().values())
    canvas.fill([land(), *areas], [_LAND] * (1 + len(areas)))
    if "image" in contents:
        _draw_cells(canvas, contents["image"])
    if contents.get("zones"):
        _draw_zones(canvas, zones_for(view.workspace, contents["zones"]["kind"], view.blocks))
    if "blocks" in contents:
        _draw_blocks(canvas, view, contents["blocks"])
    if frame.width_km < _RAILWAYS_KM:
        own = view.workspace.latest("railways")
        lines = (own.lines if own else base_map.railways())["railways"]
        canvas.stroke(list(map(shapely.LineString, lines)), _RAIL, 1)
    if frame.width_km > _CLOSE_KM or "blocks" not in contents:
        canvas.stroke(areas, _BORDER, 0.5)
    for shape in contents.get("shapes") or []:
        points, style = shape["points"], shape["style"]
        if shape.get("label") == "★":
            canvas.star(*points[0])
        elif shape["kind"] == "mark" and style.get("fillOpacity"):
            canvas.dot(points[0][0], points[0][1], style["fillColor"], style["radius"] / 1.5)
        elif len(points) > 1 and style["weight"]:
            ring = [*points, points[0]] if shape["kind"] == "polygon" else points
            canvas.stroke([shapely.LineString(ring)], style["color"], style["weight"])
    if "quake" in contents:
        canvas.star(*contents["quake"])
    if "site" in contents:
        lon, lat = contents["site"]
        canvas.dot(lon, lat, _SITE)
    canvas.bar(_BAR_START, _BAR_START + bar_km / frame.width_km, _BAR_DOWN)
    return canvas.png()


def _labels(frame: Frame, taken: list[Label]) -> list[Label]:
    names = [*base_map.city_names(), *base_map.municipality_names()]
    if frame.width_km < _CLOSE_KM:
        stations = base_map.station_names()
        names += [
            n._replace(japanese=f"{n.japanese}駅", english=f"{n.english} Sta.") for n in stations
        ]
    if frame.width_km < 2 * _RAILWAYS_KM:
        names = [name for name in names if name.to_zoom > 10]
    labels = list(taken)
    for name, (across, down) in zip(
        names, frame.fractions(np.array([n[:2] for n in names])), strict=True
    ):
        is_free = all(
            abs(across - other.across) > _LABEL_GAP[0] or abs(down - other.down) > _LABEL_GAP[1]
            for other in labels
        )
        if 0.08 < across < 0.92 and 0.04 < down < 0.94 and is_free:
            labels.append(Label(bilingual(name.english, name.japanese), across, down))
    return labels


def map_picture(
    view: View, contents: dict[str, Any], title: str, keys: Sequence[Key]
) -> MapPicture | None:
    box = box_of(view.bounds) if view.bounds else contents.get("fit")
    if not box:
        return None
    if "quake" in contents and contents.get("isMoved") and not view.bounds:
        corners = np.array([box[:2], box[2:], contents["quake"]])
        box = (*corners.min(axis=0) - 0.01, *corners.max(axis=0) + 0.01)
    frame = Frame.around(box, _ASPECT, margin=0 if view.bounds else 0.03)
    lengths = (step * 10.0**power for power in range(-1, 4) for step in (1, 2, 5))
    bar_km = max((km for km in lengths if km < frame.width_km / 5), default=0.05)
    across = _BAR_START + max(bar_km / frame.width_km / 2, 0.02)
    scale = Label(T("{km:g} km", km=bar_km), across, _BAR_DOWN - 0.04)
    marks = [e for e in contents.get("shapes") or [] if e.get("label") not in (None, "", "★")]
    places = frame.fractions(np.array([each["points"][0] for each in marks]).reshape(-1, 2))
    named = zip(marks, places, strict=True)
    own = [Label(each["label"], *at) for each, at in named if 0 < at.min() <= at.max() < 1]
    labels = _labels(frame, [scale, *own])
    return MapPicture(title, lambda: _draw(view, contents, frame, bar_km), _ASPECT, labels, keys)
