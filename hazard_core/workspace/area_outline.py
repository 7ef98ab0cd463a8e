"""The land of an area, for the questions that are about cells and not blocks."""

from dataclasses import dataclass

import numpy as np
import shapely

from hazard_core.base.arrays import BoolArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockSet
from hazard_core.places.areas import INVENTORY_ALONE, KANTO, OUTER_TOKYO, Area, is_outer_tokyo
from hazard_core.places.base_map import without_seams
from hazard_core.places.borders import municipal_areas
from hazard_core.settings import SettingError
from hazard_core.workspace.area_blocks import blocks_in
from hazard_core.workspace.workspace import Workspace

_AROUND_A_POINT_DEGREES = 0.003  # about a block


@dataclass(frozen=True, eq=False)
class AreaOutline:
    area: Area
    land: shapely.Geometry

    @property
    def box(self) -> Region:
        west, south, east, north = self.land.bounds
        return Region(west=west, south=south, east=east, north=north)

    def contains(self, points: Points) -> BoolArray:
        return shapely.intersects_xy(self.land, points.lon, points.lat)


def _of_blocks(area: Area, blocks: BlockSet, rows: BoolArray | bool = True) -> np.ndarray:
    points = blocks.points[rows & ~blocks.mapped & np.isfinite(blocks.points.lon)]
    if not ((rows & blocks.mapped).any() or len(points)):
        raise SettingError(T("area: no block of {place} has a position.", place=area.label), "area")
    around = shapely.buffer(
        shapely.points(points.lon, points.lat), _AROUND_A_POINT_DEGREES, quad_segs=2
    )
    return np.append(blocks.geometry[rows & blocks.mapped], around)


@keep_latest(4)
def _outline(area: Area, blocks: BlockSet | None) -> AreaOutline:
    is_outer = area == OUTER_TOKYO
    parts = [
        outline
        for code, outline in municipal_areas().items()
        if code // 1000 in area.prefectures and is_outer_tokyo(code) == is_outer
    ]
    land = without_seams([*parts, *(_of_blocks(area, blocks) if blocks else ())])
    shapely.prepare(land)
    return AreaOutline(area, land)


@keep_latest(4)
def _of_municipality(area: Area, blocks: BlockSet, name: str) -> AreaOutline:
    rows = blocks.in_municipality(name)
    borders = [municipal_areas().get(code) for code in set(blocks.codes[rows].tolist())]
    land = without_seams(borders if all(borders) else list(_of_blocks(area, blocks, rows)))
    shapely.prepare(land)
    return AreaOutline(area, land)


def area_outline(workspace: Workspace, area: Area, municipality: str | None = None) -> AreaOutline:
    """Where no borders are shipped, the blocks draw it."""
    if municipality:
        return _of_municipality(area, blocks_in(workspace, area), municipality)
    has_borders = area not in (OUTER_TOKYO, INVENTORY_ALONE) and area.prefectures[0] in KANTO
    return _outline(area, None if has_borders else blocks_in(workspace, area))
