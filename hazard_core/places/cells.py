"""Cells drawn around Kanto's town points and cut to their municipality, which stand in where
there are no boundaries."""

import math
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.geometry import KM_PER_DEGREE
from hazard_core.places.areas import PREFECTURES, TOKYO, is_outer_tokyo
from hazard_core.places.borders import area_codes, municipal_areas
from hazard_core.places.gazetteer import towns

MAX_REACH_KM = 2.5
_TOKYO_ISLAND_CODES = (13_361, 13_999)
_UNSETTLED_ISLANDS = ("西之島", "南鳥島", "聟島", "沖ノ鳥島", "硫黄島")  # some have a base
_SQUEEZE = np.array([math.cos(math.radians(35.7)), 1.0])  # makes east and north equal in length
_COLLECTION = shapely.GeometryType.GEOMETRYCOLLECTION
_STRAY_REACH_KM = 0.15  # around a town that the simplified borders leave outside its municipality


def _flat(shapes: Any) -> Any:
    return shapely.transform(shapes, lambda xy: xy * _SQUEEZE)


def _voronoi(points: np.ndarray) -> np.ndarray:
    around = shapely.multipoints(points)
    frame = shapely.box(*around.bounds).buffer(1, quad_segs=1)
    if len(points) == 1:
        return np.array([frame])
    return shapely.get_parts(shapely.voronoi_polygons(around, extend_to=frame, ordered=True))


def _within_reach(cells: np.ndarray, points: np.ndarray, reach_km: float) -> np.ndarray:
    reach, cells = reach_km / KM_PER_DEGREE, cells.copy()
    large = shapely.length(cells) > 2 * reach
    around = shapely.buffer(points[large], reach, quad_segs=4)
    cells[large] = shapely.intersection(cells[large], around)
    return cells


def _clipped(cells: np.ndarray, ground: shapely.Geometry) -> np.ndarray:
    shapely.prepare(ground)
    crossing, cells = ~shapely.contains(ground, cells), cells.copy()
    cells[crossing] = shapely.intersection(cells[crossing], ground)
    return cells


def _grounds(points: np.ndarray, codes: np.ndarray) -> dict[int, shapely.Geometry]:
    """Each area's land, mended so that it holds its own towns and no other's."""
    grounds = {n: _flat(municipal_areas().get(n)) for n in np.unique(codes).tolist()}
    outlines = np.array([grounds[code] for code in codes.tolist()])
    shapely.prepare(outlines)
    strays = np.flatnonzero(~shapely.is_missing(outlines) & ~shapely.contains(outlines, points))
    near = shapely.STRtree(points).query(
        points[strays], "dwithin", distance=2 * _STRAY_REACH_KM / KM_PER_DEGREE
    )
    if not len(near := np.unique(near[1])):
        return grounds
    cells = _voronoi(points[near])[np.searchsorted(near, strays)]
    claims = _within_reach(cells, points[strays], _STRAY_REACH_KM)
    tree = shapely.STRtree(claims)
    for code, ground in grounds.items():
        if ground is not None:
            others = shapely.union_all(claims[tree.query(ground, "intersects")])
            grounds[code] = shapely.union_all([ground - others, *claims[codes[strays] == code]])
    return grounds


def _cells(is_own: pd.Series) -> pd.DataFrame:
    rows = towns()[is_own].reset_index(drop=True)
    points, codes = shapely.points(rows[["lon", "lat"]] * _SQUEEZE), rows["city_code"].to_numpy()
    cells, areas = np.empty(len(rows), object), area_codes(codes)
    for code, ground in _grounds(points, areas).items():
        own = areas == code
        cells[own] = _within_reach(_voronoi(points[own]), points[own], MAX_REACH_KM)
        if ground is not None:
            cells[own] = _clipped(cells[own], ground)
    geometry = shapely.transform(cells, lambda xy: xy / _SQUEEZE)
    # A cut along a border can leave a line or a spike, which no GIS layer takes.
    is_odd = ~shapely.is_valid(geometry) | (shapely.get_type_id(geometry) == _COLLECTION)
    geometry[is_odd] = shapely.buffer(shapely.make_valid(geometry[is_odd]), 0)
    return rows.assign(prefecture=PREFECTURES[codes[0] // 1000][0], geometry=geometry)


@cache
def town_cells(prefecture: int = TOKYO) -> pd.DataFrame:
    """The gazetteer's rows for one of Kanto's prefectures, with its name and their geometry.
    Tokyo's islands are left out."""
    codes = towns()["city_code"]
    return _cells((codes // 1000 == prefecture) & ~codes.between(*_TOKYO_ISLAND_CODES))


@cache
def outer_tokyo_cells() -> pd.DataFrame:
    """As `town_cells`, for Hinohara, Okutama and the islands that have a settlement."""
    codes, mainland = towns()["city_code"], town_cells()
    is_settled = codes.between(*_TOKYO_ISLAND_CODES) & ~towns()["town"].isin(_UNSETTLED_ISLANDS)
    mountains = mainland[is_outer_tokyo(mainland["city_code"])]
    return pd.concat([mountains, _cells(is_settled)], ignore_index=True)
