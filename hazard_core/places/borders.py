"""The shipped borders: Kanto's seven prefectures as one, then each municipality."""

import json
from functools import cache

import numpy as np
import shapely

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.places.gazetteer import municipalities

BORDERS_FILE = BUILT_IN_DATA / "borders.json"
_NEAR_DEGREES = 0.03


@cache
def _kanto() -> shapely.Geometry:
    first = json.loads(BORDERS_FILE.read_bytes())["features"][0]
    outline = shapely.from_geojson(json.dumps(first["geometry"]))
    shapely.prepare(outline)
    return outline


def in_kanto(points: Points) -> BoolArray:
    """The seven prefectures and their shores, without the far islands."""
    return shapely.intersects_xy(_kanto(), points.lon, points.lat)


@cache
def municipal_areas() -> dict[int, shapely.Geometry]:
    """By municipal code. A city of wards is one area."""
    features = json.loads(BORDERS_FILE.read_bytes())["features"][1:]
    return {
        each["properties"]["city_code"]: shapely.from_geojson(json.dumps(each["geometry"]))
        for each in features
    }


def municipal_codes_at(lon: FloatArray, lat: FloatArray) -> IntArray:
    """Of the area at each point, or else of the nearest within about 3 km, or else 0."""
    codes, found = np.array([*municipal_areas()]), np.zeros(len(lon), int)
    placed = np.flatnonzero(np.isfinite(lon))
    points = shapely.points(lon[placed], lat[placed])
    point, area = _tree().query_nearest(points, _NEAR_DEGREES, all_matches=False)
    found[placed[point]] = codes[area]
    return found


@cache
def _tree() -> shapely.STRtree:
    return shapely.STRtree([*municipal_areas().values()])


def area_codes(codes: IntArray) -> IntArray:
    """Municipal codes as `municipal_areas` has them: a ward takes its city's."""
    known, table = np.array(sorted(municipal_areas())), municipalities()
    wards = table["city_code"][table["municipality"].str.contains("市.+区$")]
    return np.where(np.isin(codes, wards), known[np.searchsorted(known, codes, "right") - 1], codes)
