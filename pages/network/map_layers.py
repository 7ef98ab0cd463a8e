"""A network's breaks on the map, in cells that suit the view."""

from typing import Any

import numpy as np
import shapely

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.network.assumptions import Assumptions
from hazard_core.network.breaks import BlockResponse
from hazard_core.network.cutting import PIPE_MESH
from hazard_core.network.exposure import Exposure, Pieces
from hazard_core.places.mesh import Mesh
from hazard_core.workspace.map_cells import CellGrid
from pages.kit.colours import RANKS, stepped
from pages.kit.maps import raster
from pages.kit.maps.shapes import Shape, outlines

BREAKS_PER_KM = stepped((0.03, 0.1, 0.3, 1), RANKS)
_CELL_METRES = (50, 100, 250, 500, 1000, 5000, 20_000)
_MAX_CELLS = 250_000


@keep_latest(2, may_drop=True)
def extent(exposure: Exposure) -> tuple[float, ...]:
    points = exposure.network.centres(exposure.inside)
    return (
        points.lon.min() - 0.002,
        points.lat.min() - 0.002,
        points.lon.max() + 0.002,
        points.lat.max() + 0.002,
    )


@keep_latest(1, may_drop=True)
def _cells(
    exposure: Exposure, view: Region | None
) -> tuple[CellGrid, Pieces, IntArray, FloatArray] | None:
    """The grid, the pieces in it, the cell of each, and each cell's length."""
    network = exposure.network
    column, row = network.column[exposure.inside], network.row[exposure.inside]
    seen = np.ones(len(row), dtype=bool)
    if view:
        columns, rows = PIPE_MESH.covering(view)
        seen = (
            (columns.start <= column)
            & (column < columns.stop)
            & (rows.start <= row)
            & (row < rows.stop)
        )
    if not seen.any():
        return None
    column, row = column[seen], row[seen]
    count = (int(np.ptp(column)) + 1) * (int(np.ptp(row)) + 1)
    side = next(
        (m // 50 for m in _CELL_METRES if count / (m // 50) ** 2 <= _MAX_CELLS),
        _CELL_METRES[-1] // 50,
    )
    grid, place = CellGrid.holding(Mesh(50 * side), column // side, row // side)
    del column, row
    cell = np.full(len(seen), -1, np.int32)
    cell[seen] = place
    pieces, cell_of_piece = exposure.in_cells(cell)
    return grid, pieces, cell_of_piece, np.bincount(cell_of_piece, pieces.km).astype(float)


def breaks_overlay(
    response: BlockResponse, assumptions: Assumptions, view: Region | None
) -> tuple[dict[str, Any] | None, int]:
    """The image, if any pipe is in view, and the size of its cells in metres."""
    if (cells := _cells(response.exposure, view)) is None:
        return None, PIPE_MESH.metres
    grid, pieces, cell, length_km = cells
    breaks = np.bincount(cell, response.by_piece(assumptions, pieces))
    return raster.overlay(grid, breaks / length_km, BREAKS_PER_KM), grid.mesh.metres


@keep_latest(2, may_drop=True)
def block_outlines(exposure: Exposure) -> dict[int, shapely.Geometry]:
    """The convex hull of each supply block's cells."""
    network, hulls = exposure.network, {}
    pieces = np.flatnonzero(exposure.inside)
    order = pieces[np.argsort(network.block[pieces], kind="stable")]
    for own in np.split(order, np.flatnonzero(np.diff(network.block[order])) + 1):
        points = network.centres(own)
        hull = shapely.convex_hull(
            shapely.linestrings(np.tile([points.lon, points.lat], 2 if len(own) == 1 else 1).T)
        )
        west, south, east, north = PIPE_MESH.corners(Points.at(*shapely.get_coordinates(hull).T))
        hulls[int(network.block[own[0]])] = shapely.convex_hull(
            shapely.multipolygons(shapely.box(west, south, east, north))
        )
    return hulls


@keep_latest(2, may_drop=True)
def block_rings(exposure: Exposure) -> dict[int, list[Shape]]:
    return {n: outlines(hull, (), fill=True) for n, hull in block_outlines(exposure).items()}
