"""Lines, outlines and marks for the map. `tip` lines are shown as text, never as markup."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
import shapely

from hazard_core.answers.models import LAWS
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points, lon_near
from hazard_core.base.region import Region
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent, rounded
from hazard_core.hazard.scenario import Scenario
from hazard_core.intensity import bayesian
from hazard_core.settings import Settings
from hazard_core.sources.base import Source
from hazard_core.sources.distributed import AreaSource, GridSource
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.model import AnySource, SourceModel
from hazard_core.sources.occurrence import Poisson, Renewal, Window
from hazard_core.sources.rectangles import RectangleSource
from hazard_core.workspace.area_outline import AreaOutline
from pages.kit.colours import INK
from pages.kit.parts import BASIS_LABELS

Shape = dict[str, Any]
_BORDER_DEGREES = 5e-4
_WRITTEN_RECORDS_FROM = 1703
_MAX_UNCULLED_SOURCES = 100
_PLAIN_CELL_DEGREES = 0.1


def path(points: Points, tip: Sequence[str] = (), closed: bool = True, **style: Any) -> Shape:
    corners = np.column_stack([np.unwrap(points.lon, period=360), points.lat]).round(4).tolist()
    return {
        "kind": "polygon" if closed else "line",
        "points": corners,
        "tip": list(tip),
        "style": {"color": INK, "weight": 1.5, "fillOpacity": 0, **style},
    }


def mark(lon: float, lat: float, tip: Sequence[str] = (), label: str = "", **style: Any) -> Shape:
    look = {
        "radius": 6,
        "color": INK,
        "weight": 1.5,
        "fillColor": "#fff",
        "fillOpacity": 0.9,
        **style,
    }
    return {
        "kind": "mark",
        "points": [[float(lon), float(lat)]],
        "tip": list(tip),
        "label": label,
        "style": look,
    }


def caption(lon: float, lat: float, text: str) -> Shape:
    return mark(lon, lat, label=text, radius=1, weight=0, fillOpacity=0)


def outlines(area: shapely.Geometry, tip: Sequence[str], **style: Any) -> list[Shape]:
    rings = (shapely.get_coordinates(part.exterior) for part in shapely.get_parts(area))
    return [path(Points.at(*ring.T), tip, True, **({"fill": False} | style)) for ring in rings]


@keep_latest(2)
def area_shapes(outline: AreaOutline) -> list[Shape]:
    land = outline.land.simplify(_BORDER_DEGREES)
    return outlines(land, [outline.area.label], color="#17212b", weight=2)


@cache
def bayesian_zones() -> tuple[Shape, ...]:
    shapes = []
    for zone in bayesian.zones():
        shapes += outlines(
            zone.outline, [zone.name, T("estimated")], color="#004c8c", dashArray="6 5"
        )
        shapes.append(caption(zone.outline.centroid.x, zone.outline.centroid.y, zone.name))
    return tuple(shapes)


def magnitude_text(source: Source) -> str:
    low, high = source.magnitude_range()
    span = f"{low:.1f}" if high - low < 0.05 else f"{low:.1f}–{high:.1f}"
    return f"{source.magnitude_scale.capitalize()} {span}"


def _last_event(year: float, window: Window) -> str:
    if year >= _WRITTEN_RECORDS_FROM:
        return T("in {year:.0f}", year=year // 1)
    return T("about {years} years ago", years=rounded(window.start_year - year))


def timing_text(source: Source, window: Window) -> str:
    timing = source.timing_in(window)
    if isinstance(timing, Renewal) and window.process != "poisson":
        return T(
            "{law}, every {interval:,.0f} years, aperiodicity {aperiodicity:g}, last {last}",
            law=LAWS[window.process or timing.kind],
            interval=timing.interval_years,
            aperiodicity=window.aperiodicity or timing.aperiodicity,
            last=_last_event(timing.last_event_year, window),
        )
    if isinstance(timing, Renewal | Poisson):
        per_year = source.count(window).mean / window.years
        if per_year > 1:
            return T("Poisson, {count} a year", count=rounded(per_year))
        return T(
            "Poisson, every {interval} years",
            interval=rounded(1 / per_year if per_year else np.inf),
        )
    return T("A rising rate")


def _tip(source: Source, window: Window) -> list[str]:
    return [
        from_data(source.name),
        magnitude_text(source),
        timing_text(source, window),
        T("Chance in the window: {chance}", chance=percent(source.count(window).probability)),
        T(
            "Rates: {rates}. Position: {position}.",
            rates=BASIS_LABELS[source.basis],
            position=BASIS_LABELS[source.geometry_basis],
        ),
    ]


def _rings(area: shapely.Geometry) -> list[Points]:
    rings = (part.exterior.simplify(1e-4) for part in shapely.get_parts(area))
    return [Points.at(*shapely.get_coordinates(ring).T) for ring in rings]


@lru_cache(maxsize=32)
def _surface_outlines(source: FaultSource) -> list[Points]:
    """Around all the points of its curved surfaces."""
    places = [point[:2] for event in source.events for point in event.points]
    hull = (
        shapely.concave_hull(shapely.multipoints(np.unique(places, axis=0)), 0.1)
        if places
        else None
    )
    return _rings(hull.buffer(0.01).simplify(0.01)) if hull else []


def fault_shapes(source: FaultSource, tip: Sequence[str]) -> list[Shape]:
    """Each plane from above, with its top edge drawn heavy."""
    shapes = [path(each, tip, weight=1) for each in _surface_outlines(source)]
    for plane in dict.fromkeys(plane for event in source.events for plane in event.planes):
        size = T(
            "{length:g} × {width:g} km, dip {dip:g}°, top at {top:g} km",
            length=plane.length_km,
            width=plane.width_km,
            dip=plane.dip,
            top=plane.top_km,
        )
        outline = plane.outline()
        shapes += [
            path(outline, [*tip, size], weight=1),
            path(outline[:2], [*tip, size], closed=False, weight=3.5),
        ]
    return shapes


@lru_cache(maxsize=64)
def _zone_outlines(source: AreaSource | GridSource | RectangleSource) -> list[Points]:
    if isinstance(source, AreaSource):
        return [Points.at(*np.array(source.polygon).T)]
    if isinstance(source, RectangleSource):
        corners = np.array([place[:2] for each in source.sets for place in each.places])
        corners[:, 0] = lon_near(corners[:, 0], corners[0, 0])
        return _rings(shapely.multipoints(corners).convex_hull.buffer(_PLAIN_CELL_DEGREES, 2))
    lon, lat, _ = np.array(source.cells).T
    lon = lon_near(lon, lon[0])
    size = source.cell_degrees or (_PLAIN_CELL_DEGREES if source.cell_planes else 0)
    half = size / 2 + 1e-6
    area = shapely.union_all(shapely.box(lon - half, lat - half, lon + half, lat + half))
    return _rings(area if size else area.convex_hull)


@lru_cache(maxsize=8)
def _sources_in_view(model: SourceModel, view: Region) -> list[AnySource]:
    if len(model.sources) <= _MAX_UNCULLED_SOURCES:
        return list(model.sources)
    centre, radius_km = Points.at([view.west, view.east], [view.south, view.north]).enclosing_circle
    # A fault's smaller earthquakes lie on its own planes, and would hide it.
    found: dict[object, AnySource] = {}
    for source in (each for each in model.sources if each.nearest_km(centre)[0] < radius_km + 100):
        planes = source.events[0].planes if isinstance(source, FaultSource) else ()
        found.setdefault(planes or source.name, source)
    return list(found.values())


def source_shapes(model: SourceModel, settings: Settings, view: Region) -> list[Shape]:
    """Zones first, so that faults lie on top of them."""
    zones, faults, layers, window = [], [], settings.layers, settings.window
    for source in _sources_in_view(model, view) if {"faults", "zones"} & set(layers) else []:
        if source.family in settings.off:
            continue
        if isinstance(source, FaultSource):
            faults += fault_shapes(source, _tip(source, window)) if "faults" in layers else []
        elif "zones" in layers:
            tip = _tip(source, window)
            if (b := getattr(getattr(source, "magnitudes", None), "b", None)) is not None:
                tip.insert(2, T("b-value {b:.2f}", b=b))
            zones += [
                path(each, tip, color="#004c8c", weight=2.5, dashArray="6 5", fill=False)
                for each in _zone_outlines(source)
            ]
    return zones + faults


def scenario_shapes(scenario: Scenario) -> list[Shape]:
    if isinstance(scenario.source, FaultSource):
        return fault_shapes(scenario.source, [scenario.label])
    lon, lat, _ = scenario.source.cells[0]
    return [mark(lon, lat, [scenario.label], "★", radius=11)]
