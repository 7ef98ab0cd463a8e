"""The routes under /geo/: what the browser draws its map from."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from flask import Blueprint, Response, abort, request

from hazard_core.base.cache import cached_arrays
from hazard_core.formats.export import json_bytes
from hazard_core.places import base_map
from hazard_core.places.borders import municipal_areas
from hazard_core.places.labels import municipality_label
from hazard_core.places.land import COASTLINE_FILE
from hazard_core.workspace.zone_files import districts_for, zones_for
from hazard_core.zones.files import ZoneKind
from pages.frame.heavy_work import HeavyWork
from pages.kit.maps.blocks import outlines_json
from pages.kit.maps.districts import district_outlines_json
from pages.kit.maps.zones import tile_png
from pages.kit.page import View

_CLOSEST_ZOOM = 20


def _rows(names: list[base_map.Name]) -> list[tuple[object, ...]]:
    return [tuple(name) for name in names]


@cache
def base_json() -> bytes:
    """Kept on disk too: it takes seconds, and a new worker's first map would wait for it."""
    kept = cached_arrays("base map", lambda: {"json": np.frombuffer(_base_json(), np.uint8)})
    return kept["json"].tobytes()


def _base_json() -> bytes:
    areas = [
        {
            "names": dict(zip(("ja", "en"), base_map.area_names(code), strict=True)),
            "rings": base_map.area_rings(area),
        }
        for code, area in municipal_areas().items()
    ]
    lines, between = base_map.border_lines()
    places = {
        "city": base_map.city_names(),
        "municipality": base_map.municipality_names(),
        "station": base_map.station_names(),
    }
    return json_bytes(
        {
            "areas": areas,
            "lines": lines | base_map.railways(),
            "between": between,
            "places": {kind: _rows(names) for kind, names in places.items()},
        }
    )


@cache
def _towns_json() -> bytes:
    return json_bytes(_rows(base_map.town_names()))


def _city_then_ward(municipality: str) -> str:
    return " ".join(reversed(municipality_label(municipality).split(", ")))


def _labels_json() -> bytes:
    """Released, though the map no longer asks for it."""
    names = base_map.municipality_names()
    return json_bytes([(*n[:2], n.japanese, _city_then_ward(n.japanese)) for n in names])


def _json(make: Callable[[], bytes]) -> Response:
    response = Response(make(), mimetype="application/json")
    response.add_etag()
    response.cache_control.no_cache = True
    return response.make_conditional(request)  # type: ignore[return-value]


def railways_address(view: View) -> str | None:
    """None while the base map's own are all there is."""
    if not any(file.kind == "railways" for file in view.workspace.files):
        return None
    return view.files_link("geo/railways.json")


def geography_routes(requested_view: Callable[[], View], heavy: HeavyWork) -> Blueprint:
    routes = Blueprint("geography", __name__)

    def blocks_json() -> bytes:
        with heavy.unless_light(request.query_string.decode(errors="replace"), is_page=True):
            view = requested_view()
            return outlines_json(view.blocks, view.workspace.survey)

    @heavy.working(is_page=True)
    def districts_json() -> bytes:
        view = requested_view()
        return district_outlines_json(districts_for(view.workspace, view.blocks) or abort(404))

    def railways_json() -> bytes:
        own = requested_view().workspace.latest("railways")
        return json_bytes(own and own.lines)

    @routes.get("/geo/<any(tsunami, landslide):kind>/<int:zoom>/<int:column>/<int:row>.png")
    def zone_tile(kind: ZoneKind, zoom: int, column: int, row: int) -> Response:
        if zoom > _CLOSEST_ZOOM or max(column, row) >= 2**zoom:
            abort(404)
        view = requested_view()
        picture = tile_png(zones_for(view.workspace, kind, view.blocks), zoom, column, row)
        # Its address names the zones' content.
        return Response(picture, 200, {"Cache-Control": "private, max-age=86400"}, "image/png")

    makers: dict[str, Callable[[], bytes]] = {
        "land": COASTLINE_FILE.read_bytes,
        "base": base_json,
        "towns": _towns_json,
        "labels": _labels_json,
        "blocks": blocks_json,
        "districts": districts_json,
        "railways": railways_json,
    }
    for name, make in makers.items():
        routes.add_url_rule(f"/geo/{name}.json", name, partial(_json, make))
    return routes
