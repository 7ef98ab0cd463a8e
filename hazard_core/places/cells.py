"""Cells drawn around Kanto's town points, which stand in where there are no boundaries."""

import math
from functools import cache

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.geometry import KM_PER_DEGREE
from hazard_core.places.areas import PREFECTURES, TOKYO
from hazard_core.places.gazetteer import towns
from hazard_core.places.land import land

MAX_REACH_KM = 2.5
_TOKYO_ISLAND_CODES = (13_361, 13_999)
_MARGIN_DEGREES = 0.1
_SQUEEZE = np.array([math.cos(math.radians(35.7)), 1.0])  # makes east and north equal in length
_RECLAIMED_REACH_KM = 0.35  # the coastline predates much of Tokyo Bay's reclaimed land


def _on_land(cells: np.ndarray, points: np.ndarray, box: list[float]) -> np.ndarray:
    shore = shapely.transform(shapely.clip_by_rect(land(), *box), lambda xy: xy * _SQUEEZE)
    shapely.prepare(shore)
    wet, cells = ~shapely.contains(shore, cells), cells.copy()
    reclaimed = shapely.buffer(points[wet], _RECLAIMED_REACH_KM / KM_PER_DEGREE, quad_segs=4)
    cells[wet] = shapely.intersection(cells[wet], shapely.union_all([shore, *reclaimed]))
    return cells


@cache
def town_cells(prefecture: int = TOKYO) -> pd.DataFrame:
    """The gazetteer's rows for one of Kanto's prefectures, with its name and their geometry.
    Tokyo's islands are left out."""
    codes, position = towns()["city_code"], towns()[["lon", "lat"]]
    is_own = (codes // 1000 == prefecture) & ~codes.between(*_TOKYO_ISLAND_CODES)
    low, high = position[is_own].min() - _MARGIN_DEGREES, position[is_own].max() + _MARGIN_DEGREES
    is_near = ((position >= low) & (position <= high)).all(axis=1)
    flat, own = position[is_near].to_numpy() * _SQUEEZE, is_own[is_near].to_numpy()
    diagram = shapely.voronoi_polygons(shapely.multipoints(flat), ordered=True)
    cells, points = shapely.get_parts(diagram)[own], shapely.points(flat[own])

    reach = MAX_REACH_KM / KM_PER_DEGREE
    large = shapely.length(cells) > 2 * reach
    cells[large] = shapely.intersection(
        cells[large], shapely.buffer(points[large], reach, quad_segs=4)
    )
    geometry = shapely.transform(_on_land(cells, points, [*low, *high]), lambda xy: xy / _SQUEEZE)
    rows = towns()[is_own].assign(prefecture=PREFECTURES[prefecture][0], geometry=geometry)
    return rows.reset_index(drop=True)
