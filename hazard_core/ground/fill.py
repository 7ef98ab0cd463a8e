"""Land won from the sea since about the 1960s. In 2011 it liquefied, and older ground did not."""

from functools import cache

import shapely

from hazard_core.base.arrays import BoolArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA

FILL_FILE = BUILT_IN_DATA / "recent_fill.json"
_FILLED_LAND = 20  # J-SHIS's landform, which says nothing of its age
# Beyond the outline: where half of the towns are on J-SHIS's filled land, and where few are.
_LIKELY_DEGREES, _POSSIBLE_DEGREES = 0.0025, 0.015


@cache
def _grown(degrees: float) -> shapely.Geometry:
    outline = shapely.from_geojson(FILL_FILE.read_bytes()).buffer(degrees, quad_segs=3)
    shapely.prepare(outline)
    return outline


def is_recent_fill(points: Points, landform: IntArray) -> BoolArray:
    """`landform` is J-SHIS's code at each point, or 0 where the outline alone must tell.

    >>> import numpy as np
    >>> urayasu = Points.at([139.925, 139.925, 139.893], [35.64, 35.64, 35.67])
    >>> is_recent_fill(urayasu, np.array([0, 19, 0])).tolist()
    [True, False, False]
    """
    likely, possible = (
        shapely.intersects_xy(_grown(each), points.lon, points.lat)
        for each in (_LIKELY_DEGREES, _POSSIBLE_DEGREES)
    )
    return (likely & (landform == 0)) | (possible & (landform == _FILLED_LAND))
