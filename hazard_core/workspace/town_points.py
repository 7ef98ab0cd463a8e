"""Keeping each town's point inside its own outline, so that a name leads to its own block."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.geometry import Points
from hazard_core.blocks.join import join_outlines
from hazard_core.blocks.strips import without_far_strips
from hazard_core.places.areas import PREFECTURES
from hazard_core.places.index import Spot, index
from hazard_core.places.sites import SiteList
from hazard_core.workspace.boundary_files import covering, outlines_of
from hazard_core.workspace.files import DataFile

_DECIMALS = 5  # as in the URL
_MARGIN_DEGREES = 2e-5  # more than that rounding moves a point
_Moves = dict[tuple[int, str, float, float], tuple[float, float]]


def _key(spot: Spot) -> tuple[int, str, float, float]:
    return spot.city.code, spot.town, spot.lon, spot.lat


def _is_well_inside(outline: shapely.Geometry, spot: Spot, all_outlines: shapely.STRtree) -> bool:
    """Simplified outlines overlap, so no other may hold the point too."""
    point = shapely.Point(spot.lon, spot.lat)
    if not outline.contains(point) or outline.boundary.distance(point) <= _MARGIN_DEGREES:
        return False
    return len(all_outlines.query(point, "intersects")) == 1


@lru_cache(maxsize=16)
def _moves(files: tuple[DataFile, ...], prefecture: int) -> _Moves:
    """Where each of a prefecture's spots goes, if it is outside the outlines of its name."""
    towns = [town for town in index().towns if town.city // 1000 == prefecture]
    parts = [[index().spot(town, chome) for chome in index().chomes(town)] for town in towns]
    names = pd.DataFrame(
        [(spot.city.name, spot.town) for own in parts for spot in own],
        columns=["municipality", "town"],
    )
    geometry = join_outlines(names, outlines_of(files), PREFECTURES[prefecture][0])[0]
    geometry = without_far_strips(names, geometry)
    outlines, tree = iter(geometry), shapely.STRtree(geometry)
    moves: _Moves = {}
    for town, own in zip(towns, parts, strict=True):
        mapped = [(spot, outline) for spot in own if (outline := next(outlines)) is not None]
        for spot, outline in mapped:
            if not _is_well_inside(outline, spot, tree):
                inside = outline.point_on_surface()
                moves[_key(spot)] = round(inside.x, _DECIMALS), round(inside.y, _DECIMALS)
        # The mean of a town's chome can lie in another town.
        if len(own) == 1 or not mapped:
            continue
        whole = index().spot(town)
        if not any(_is_well_inside(each, whole, tree) for _, each in mapped):
            points = [moves.get(_key(spot), (spot.lon, spot.lat)) for spot, _ in mapped]
            km = Points.at(whole.lon, whole.lat).distances_km(Points(*np.transpose(points)))
            moves[_key(whole)] = points[int(km.argmin())]
    return moves


@dataclass(frozen=True)
class TownPoints:
    """A prefecture's boundary files are read only once a place in it is asked for."""

    files: Sequence[DataFile]
    _by_prefecture: dict[int, _Moves] = field(default_factory=dict)

    def settled(self, spot: Spot) -> Spot:
        if not spot.town:
            return spot
        if (prefecture := spot.city.code // 1000) not in self._by_prefecture:
            files = covering(self.files, [prefecture, 0])
            self._by_prefecture[prefecture] = _moves(files, prefecture) if files else {}
        point = self._by_prefecture[prefecture].get(_key(spot))
        return replace(spot, lon=point[0], lat=point[1]) if point else spot

    def settled_sites(self, sites: SiteList) -> SiteList:
        """A row with coordinates of its own stays where it is."""
        spots = {row: self.settled(spot) for row, spot in sites.spots.items()}
        if spots == sites.spots:
            return sites
        lon, lat = sites.points.lon.copy(), sites.points.lat.copy()
        for row, spot in spots.items():
            lon[row], lat[row] = spot.lon, spot.lat
        return replace(sites, points=Points(lon, lat), spots=spots)


@lru_cache(maxsize=1)
def settled_list(file: DataFile, boundary_files: tuple[DataFile, ...]) -> SiteList:
    return TownPoints(boundary_files).settled_sites(file.contents())
