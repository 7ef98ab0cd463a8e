"""The census gives kilometres of a river's bed to one chome on its bank. That is not the chome."""

import numpy as np
import pandas as pd
import shapely
from shapely import affinity

from hazard_core.base.geometry import KM_PER_DEGREE
from hazard_core.places.gazetteer import town_point

# In Tokyo, the chome that reach so far and are not strips are airfields, harbours and hills,
# and all are wider.
_REACH_KM, _WIDTH_KM = 1.8, 0.4
_KEPT_KM = 1.0


def _trimmed(outline: shapely.Geometry, lon: float, lat: float) -> shapely.Geometry:
    km_east, km_north = KM_PER_DEGREE * np.cos(np.radians(lat)), KM_PER_DEGREE
    in_km = shapely.transform(outline, lambda points: (points - [lon, lat]) * [km_east, km_north])
    reach_km = np.hypot(*shapely.get_coordinates(in_km).T).max()
    if reach_km < _REACH_KM or 2 * in_km.area / in_km.length > _WIDTH_KM:
        return outline
    around = affinity.scale(shapely.Point(lon, lat).buffer(_KEPT_KM), 1 / km_east, 1 / km_north)
    return outline.intersection(around)


def without_far_strips(names: pd.DataFrame, geometry: np.ndarray) -> np.ndarray:
    """A copy in which each long, thin chome ends near its town's point. `names` has municipality
    and town. A town without chome is left whole, since it may well fill a valley."""
    geometry = geometry.copy()
    west, south, east, north = shapely.bounds(geometry).T
    for row in np.flatnonzero(np.hypot(east - west, north - south) * KM_PER_DEGREE > _REACH_KM):
        municipality, town = names["municipality"].iat[row], names["town"].iat[row]
        lon, lat = town_point(municipality, town)
        if town.endswith("丁目") and shapely.intersects_xy(geometry[row], lon, lat):
            geometry[row] = _trimmed(geometry[row], lon, lat)
    return geometry
