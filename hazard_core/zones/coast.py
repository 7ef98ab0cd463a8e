"""Which places are on the sea, how soon a tsunami comes, and how high it is said to be."""

from collections.abc import Collection
from functools import cache

import numpy as np
import pandas as pd
import scipy
import shapely

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.geometry import EARTH_RADIUS_KM, Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.places.land import land

_LANDLOCKED = (9, 10, 11, 19, 20, 21, 25, 29)
_COASTAL_KM, _SHORE_STEP_DEGREES = 1.0, 0.003
# West, south, east, north, and minutes. Kanagawa's 2015 estimate has 25 to 45, and 5 to 10: those
# are at the shore, which the water still has to cross.
_BAYS = ((139.6, 35.255, 140.2, 35.8, 35.0), (139.0, 34.85, 139.95, 35.45, 10.0))
_ELSEWHERE_MIN = 20.0  # assumed
_SOURCES = {
    12: T("Chiba, 2018, as the press gave it"),
    13: T("Tokyo, 2012, with the gates shut"),
    14: T("Kanagawa, 2015"),
}


@cache
def _shore() -> "tuple[scipy.spatial.KDTree, shapely.Geometry]":
    """And the land with its lakes."""
    rings = shapely.get_exterior_ring(shapely.get_parts(land()))
    lon, lat = shapely.get_coordinates(shapely.segmentize(rings, _SHORE_STEP_DEGREES)).T
    west, south, east, north = land().bounds
    is_real = (west < lon) & (lon < east) & (south < lat) & (lat < north)
    whole = shapely.union_all(shapely.polygons(rings))
    shapely.prepare(whole)
    return scipy.spatial.KDTree(Points(lon[is_real], lat[is_real]).unit_vectors), whole


def km_from_sea(points: Points) -> FloatArray:
    """0 at sea, on reclaimed land, and beyond the shipped coastline, where nothing is known."""
    tree, whole = _shore()
    km, on_land = np.zeros(len(points)), shapely.intersects_xy(whole, points.lon, points.lat)
    km[on_land] = EARTH_RADIUS_KM * tree.query(points[on_land].unit_vectors)[0]
    return km


@cache
def _heights() -> pd.Series:
    return pd.read_csv(BUILT_IN_DATA / "papers/tsunami_heights.csv", comment="#", index_col="code")[
        "height_m"
    ]


def is_coastal(points: Points, codes: IntArray) -> BoolArray:
    """For each point and its municipal code: whether it is by the sea, or has a known height."""
    is_near = (km_from_sea(points) < _COASTAL_KM) & np.isfinite(points.lon)
    return (is_near & ~np.isin(codes // 1000, _LANDLOCKED)) | np.isin(codes, _heights().index)


def official_height(codes: Collection[int]) -> tuple[float, str] | None:
    """The greatest on these municipalities' coasts, in metres above Tokyo Bay's mean level, and
    who gave it."""
    own = _heights()[_heights().index.isin(codes)]
    return (float(own.max()), _SOURCES[int(own.idxmax()) // 1000]) if len(own) else None


def usual_arrival_min(points: Points) -> FloatArray:
    """The zones give no time, so each coast has one."""
    lon, lat = points.lon, points.lat
    inside = [(w <= lon) & (lon < e) & (s <= lat) & (lat < n) for w, s, e, n, _ in _BAYS]
    return np.select(inside, [each[-1] for each in _BAYS], _ELSEWHERE_MIN)
