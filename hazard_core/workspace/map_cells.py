"""The mesh cells that fill a map's view."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import Latest, keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.ground.ground_map import GroundMap, GroundSample
from hazard_core.ground.jshis_files import SedimentGrid
from hazard_core.ground.sediments import Sediments, sediments_at
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import Measure
from hazard_core.places.land import is_sea
from hazard_core.places.mesh import Mesh
from hazard_core.workspace.workspace import Workspace

MAX_CELLS = 300_000
CELL_METRES = (50, 100, 250, 500, 1000, 2000, 5000, 20_000, 100_000)
_SNAP_DEGREES_PER_METRE = 3.2e-4  # a small pan keeps the same cells, and so finds them cached


class EmptyViewError(InputError):
    """The settings are sound, but the view holds nothing to map."""


@dataclass(frozen=True, eq=False)
class CellGrid:
    """A rectangle of cells, some of which have values."""

    mesh: Mesh
    columns: range
    rows: range
    shown: BoolArray  # rows (south first) by columns

    @classmethod
    def holding(cls, mesh: Mesh, column: IntArray, row: IntArray) -> tuple["CellGrid", IntArray]:
        """The grid that shows these cells, and the place of each among the shown."""
        columns, rows = range(column.min(), column.max() + 1), range(row.min(), row.max() + 1)
        flat = (row - rows.start).astype(np.intp) * len(columns) + column - columns.start
        shown = np.zeros(len(rows) * len(columns), dtype=bool)
        shown[flat] = True
        grid = cls(mesh, columns, rows, shown.reshape(len(rows), len(columns)))
        return grid, np.cumsum(shown)[flat] - 1

    def index_of(self, site: Points) -> int | None:
        """Of the cell that holds it, among the shown."""
        column, row = (int(each[0]) for each in self.mesh.locate(site))
        if column not in self.columns or row not in self.rows:
            return None
        flat = (row - self.rows.start) * len(self.columns) + column - self.columns.start
        return int(np.count_nonzero(self.shown.ravel()[:flat])) if self.shown.flat[flat] else None

    @property
    def bounds(self) -> Region:
        width, height = self.mesh.width_degrees, self.mesh.height_degrees
        return Region(
            west=self.columns.start * width,
            east=self.columns.stop * width,
            south=self.rows.start * height,
            north=self.rows.stop * height,
        )


@dataclass(frozen=True, eq=False)
class MapCells(CellGrid):
    """The shown cells are on land and inside the model's region."""

    centres: Points
    ground: GroundSample
    reaches_edge: bool  # of the model's region, on land
    sediment_grids: tuple[SedimentGrid, ...]
    _factors: Latest[FloatArray] = field(default_factory=lambda: Latest(2))

    @cached_property
    def sediments(self) -> Sediments:
        return sediments_at(self.sediment_grids, self.centres)

    def factors(self, motion: GroundMotion, measure: Measure, on_surface: bool) -> FloatArray:
        """`GroundMotion.amplification` by cell. The same array comes back while sliders move."""

        def compute() -> FloatArray:
            surface = self.ground.amplification(motion.bedrock_vs30_m_s)
            is_deep = measure.period_s and motion.uses_sediments
            depth_m = self.sediments.depth_m if is_deep else None
            return motion.amplification(measure, surface if on_surface else surface**0, depth_m)

        return self._factors.get((motion, measure, on_surface), compute)


def _snapped(view: Region, region: Region, step: float) -> Region:
    return Region(
        west=max(math.floor(view.west / step) * step, region.west),
        east=min(math.ceil(view.east / step) * step, region.east),
        south=max(math.floor(view.south / step) * step, region.south),
        north=min(math.ceil(view.north / step) * step, region.north),
    )


def overlap(first: Region, second: Region) -> Region:
    west, east = max(first.west, second.west), min(first.east, second.east)
    south, north = max(first.south, second.south), min(first.north, second.north)
    if west >= east or south >= north:
        raise EmptyViewError(
            "This view is outside the model's region ({region}).", region=second.description
        )
    return Region(west=west, south=south, east=east, north=north)


def cells_in_view(
    workspace: Workspace, ground_type: str, view: Region, region: Region, finest_metres: int = 0
) -> MapCells:
    """The finest cells of which the view holds no more than `MAX_CELLS`."""
    view = overlap(view, region)
    for metres in (each for each in CELL_METRES if each >= finest_metres):
        snapped = _snapped(view, region, metres * _SNAP_DEGREES_PER_METRE)
        columns, rows = Mesh(metres).covering(snapped)
        if len(columns) * len(rows) <= MAX_CELLS:
            break
    return _cells(
        workspace.ground, workspace.sediment_grids, Mesh(metres), columns, rows, region, ground_type
    )


@keep_latest(2, may_drop=True)
def _cells(
    ground: GroundMap,
    sediment_grids: tuple[SedimentGrid, ...],
    mesh: Mesh,
    columns: range,
    rows: range,
    region: Region,
    ground_type: str,
) -> MapCells:
    centres = mesh.centres(*np.meshgrid(columns, rows))
    sample = ground.sample(centres, ground_type)
    shown = region.contains(centres) & (sample.has_data | ~is_sea(centres))
    if not shown.any():
        raise EmptyViewError("There is no land in this view.")
    lon, lat = centres.lon[shown], centres.lat[shown]
    to_edge = np.min(
        [lon - region.west, region.east - lon, lat - region.south, region.north - lat], 0
    )
    return MapCells(
        mesh,
        columns,
        rows,
        shown.reshape(len(rows), len(columns)),
        centres[shown],
        sample[shown],
        bool((to_edge < 2 * mesh.width_degrees).any()),
        sediment_grids,
    )
