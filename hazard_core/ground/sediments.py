"""The depth of the sediments, which long periods amplify: J-SHIS's cell, else an estimate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.ground.fitted import to_plane_km
from hazard_core.ground.jshis_files import SedimentGrid

BUMPS_FILE = BUILT_IN_DATA / "sediment_bumps.csv"
BUMP_KM = 18.0
FITTED_DEGREES = 138.4, 34.8, 141.0, 37.2  # west, south, east, north
NEUTRAL_DEPTH_M = 300.0  # at which Morikawa & Fujiwara's term is nothing
FLOOR_M = 100.0  # added before taking logs: thin sediments matter little, and scatter most
_POINTS_PER_BATCH = 10_000
ORIGINS = ("j-shis", "estimated", "assumed")
ORIGIN_LABELS = {
    "j-shis": T("from J-SHIS's deep structure"),
    "estimated": T("estimated from its depth at Kanto's stations"),
    "assumed": T("assumed, for want of data"),
}


def bumps(points: Points, centres: Points) -> FloatArray:
    """Points by centres."""
    (east, north), (centre_east, centre_north) = to_plane_km(points), to_plane_km(centres)
    squared_km = (east[:, None] - centre_east) ** 2 + (north[:, None] - centre_north) ** 2
    return np.exp(-squared_km / BUMP_KM**2)


@cache
def _fitted() -> tuple[Points, FloatArray]:
    table = pd.read_csv(BUMPS_FILE, comment="#")
    return Points.at(table["lon"], table["lat"]), table["height"].to_numpy()


def estimated_depth_m(points: Points) -> FloatArray:
    """NaN outside Kanto."""
    centres, heights = _fitted()
    west, south, east, north = FITTED_DEGREES
    lon, lat = points.lon, points.lat
    inside = np.flatnonzero((west <= lon) & (lon <= east) & (south <= lat) & (lat <= north))
    depth_m = np.full(len(points), np.nan)
    for some in np.array_split(inside, 1 + len(inside) // _POINTS_PER_BATCH):
        raised = np.exp(bumps(points[some], centres) @ heights)
        depth_m[some] = np.maximum((NEUTRAL_DEPTH_M + FLOOR_M) * raised - FLOOR_M, 0)
    return depth_m


@dataclass(frozen=True, eq=False)
class Sediments:
    depth_m: FloatArray  # to Vs 1,400 m/s
    origin: IntArray  # into ORIGINS

    @property
    def notices(self) -> list[str]:
        if len(self.depth_m) == 1:
            origin = ORIGIN_LABELS[ORIGINS[self.origin[0]]]
            depth = T(
                "The sediments are {depth:,.0f} m deep: {origin}.",
                depth=round(self.depth_m[0], -1),
                origin=origin,
            )
            return [depth]
        origins = (ORIGIN_LABELS[ORIGINS[each]] for each in np.unique(self.origin))
        return [T("The depth of the sediments is {origin}.", origin=each) for each in origins]


def sediments_at(grids: Sequence[SedimentGrid], points: Points) -> Sediments:
    """Earlier grids take precedence."""
    depth_m, origin = np.full(len(points), np.nan), np.zeros(len(points), dtype=np.intp)
    for grid in grids:
        unknown = np.isnan(depth_m)
        depth_m[unknown] = grid.depth_m(points[unknown])
    unknown = np.isnan(depth_m)
    depth_m[unknown], origin[unknown] = estimated_depth_m(points[unknown]), 1
    unknown = np.isnan(depth_m)
    depth_m[unknown], origin[unknown] = NEUTRAL_DEPTH_M, 2
    return Sediments(depth_m, origin)
