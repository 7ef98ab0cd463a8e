"""How far it is from inside a tsunami's zone to safety, in a straight line."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.geometry import EARTH_RADIUS_KM, KM_PER_DEGREE, Points
from hazard_core.places.land import land
from hazard_core.zones.strips import Runs, Strips, runs_of

FARTHEST_M = 3000.0
_CELL_DEGREES = np.array([2.75e-4, 2.25e-4])  # about 25 m each way
_TILE_CELLS, _MARGIN_CELLS = 400, 120
# The zones leave out rivers and the sea, and a block's outline may not. So dry ground counts only
# where it is this many cells wide.
_LEAST_WIDTH_CELLS = 5
_COAST_ERROR_DEGREES = 0.004


def ground_of(outlines: np.ndarray) -> Strips:
    """The blocks, and what is surely land around them."""
    shapes = np.append(outlines, land().buffer(-_COAST_ERROR_DEGREES, quad_segs=1))
    return Strips.painted(Runs.joined(runs_of(shapes, np.ones(len(shapes), int))))


@dataclass(frozen=True, eq=False)
class Escape:
    zones: Strips
    is_deadly: BoolArray  # by the zones' value
    ground: Strips
    refuges: Points
    _tiles: dict[tuple[int, ...], FloatArray] = field(default_factory=dict)

    def _tile(self, column: int, row: int) -> FloatArray:
        from scipy import ndimage  # here, because most runs never need it

        steps = np.arange(-_MARGIN_CELLS, _TILE_CELLS + _MARGIN_CELLS) + 0.5
        lon = (column * _TILE_CELLS + steps) * _CELL_DEGREES[0]
        lat = (row * _TILE_CELLS + steps[:, None]) * _CELL_DEGREES[1]
        is_dry = (self.ground.at(lon, lat) > 0) & ~self.is_deadly[self.zones.at(lon, lat)]
        is_safe = ndimage.grey_opening(is_dry.view(np.uint8), _LEAST_WIDTH_CELLS) > 0
        if not is_safe.any():
            return np.full((_TILE_CELLS, _TILE_CELLS), FARTHEST_M)
        cell_m = 1000 * KM_PER_DEGREE * _CELL_DEGREES[::-1] * [1, np.cos(np.radians(lat.mean()))]
        metres = ndimage.distance_transform_edt(~is_safe, cell_m) - cell_m[0] / 2
        inner = slice(_MARGIN_CELLS, -_MARGIN_CELLS)
        return metres[inner, inner].clip(1, FARTHEST_M).astype(np.float16)

    def distances_m(self, lon: FloatArray, lat: FloatArray) -> FloatArray:
        cells = np.floor(np.c_[lon, lat] / _CELL_DEGREES).astype(int)
        (tiles, within), metres = np.divmod(cells, _TILE_CELLS), np.empty(len(lon))
        names = tiles @ [1 << 20, 1]
        for name in np.unique(names):
            own = names == name
            if (tile := tuple(tiles[own.argmax()].tolist())) not in self._tiles:
                self._tiles[tile] = self._tile(*tile)
            metres[own] = self._tiles[tile][within[own, 1], within[own, 0]]
        if len(self.refuges) and len(lon):
            chords = scipy.spatial.KDTree(self.refuges.unit_vectors).query(
                Points(lon, lat).unit_vectors
            )[0]
            return np.minimum(metres, 1000 * EARTH_RADIUS_KM * chords)
        return metres
