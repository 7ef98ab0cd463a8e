"""A network as lengths of pipe in 50 m cells, and the estimated one that stands in for a file."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.network.cutting import PIPE_MESH
from hazard_core.places.gazetteer import nearest_municipalities, towns
from hazard_core.places.land import is_sea
from hazard_core.places.mesh import Mesh, cell_keys

LIQUEFACTION = ("unknown", "none", "partial", "total")
ESTIMATED_KM = 40_000
ESTIMATED_MIX = {
    "screwed_steel": 0.2, "cast_iron": 0.1, "ductile_iron": 0.25, "steel": 0.15,
    "polyethylene": 0.3,
}  # fmt: skip
_BLOCK_MESH = Mesh(5000)
_SUPPLY_AREA = Region(west=139.25, south=35.2, east=140.25, north=36.0)
_ESTIMATED_CELLS = 40_000  # of 250 m: a million of 50 m
_SMOOTHING_CELLS = 3


@dataclass(frozen=True, eq=False)
class Network:
    """One entry for each piece of pipe: a length in one cell, of one mix of materials."""

    name: str
    basis: str
    column: IntArray
    row: IntArray
    length_km: FloatArray
    block: IntArray  # into `block_names`
    mix: IntArray  # a row of `mixes`
    liquefaction: IntArray  # into LIQUEFACTION
    file_row: IntArray | None
    block_names: list[str]
    mixes: pd.DataFrame  # shares, with a column for each material
    notices: list[str]
    share_of_whole: float = 1.0  # by length

    def __len__(self) -> int:
        return len(self.length_km)

    def centres(self, which: np.ndarray | slice = slice(None)) -> Points:
        return PIPE_MESH.centres(self.column[which], self.row[which])

    def part(self, pieces: BoolArray, place: str) -> "Network":
        """The pieces that lie in a place, with only the supply blocks that they belong to."""
        names = ("column", "row", "length_km", "mix", "liquefaction", "file_row")
        own = {name: each[pieces] for name in names if (each := getattr(self, name)) is not None}
        kept, block = np.unique(self.block[pieces], return_inverse=True)
        km, whole_km = float(own["length_km"].sum()), float(self.length_km.sum())
        notice = T(
            "Only the {km:,.0f} km of {whole_km:,.0f} km that lie in {place} are counted. A supply "
            "block on its border is cut there, and a stated number of regulators is shared out by "
            "length.",
            km=km,
            whole_km=whole_km,
            place=place,
        )
        return replace(
            self,
            **own,
            name=T("{name}, in {place}", name=self.name, place=place),
            block=block.astype(self.block.dtype),
            block_names=[self.block_names[number] for number in kept],
            notices=[*self.notices, notice],
            share_of_whole=km / whole_km,
        )

    def describe(self, pieces: BoolArray) -> str:
        """The length and the file's rows of some pieces, for a message."""
        km = float(self.length_km[pieces].sum())
        if self.file_row is None:
            return T("{km:,.0f} km", km=km)
        return describe_rows(np.unique(self.file_row[pieces]), T("{km:,.3f} km", km=km))


def describe_rows(rows: IntArray, length: str) -> str:
    listed = ", ".join(map(str, rows[:10])) + (", …" if len(rows) > 10 else "")
    return T("{length} in {count:,} row(s): {rows}", length=length, count=len(rows), rows=listed)


def subdivide(column: IntArray, row: IntArray, side: int) -> tuple[IntArray, IntArray]:
    """The 50 m cells of cells that are `side` of them across, cell by cell."""
    north, east = np.divmod(np.arange(side * side), side)
    return (column[:, None] * side + east).ravel(), (row[:, None] * side + north).ravel()


def square_blocks(column: IntArray, row: IntArray) -> tuple[IntArray, list[str]]:
    """5 km squares as supply blocks, each named after the municipality at its pipes' middle."""
    side = _BLOCK_MESH.metres // PIPE_MESH.metres
    block = pd.factorize(cell_keys(column.astype(np.intp) // side, row // side), sort=True)[0]
    counts = np.bincount(block)
    middles = PIPE_MESH.centres(
        *((np.bincount(block, each) // counts).astype(np.intp) for each in (column, row))
    )
    places = pd.Series(nearest_municipalities(middles))
    return block, (places + " #" + (places.groupby(places).cumcount() + 1).astype(str)).tolist()


@keep_latest(1, may_drop=True)
def estimated_network() -> Network:
    """Over the most densely named land around Tokyo, with more pipe where towns are smaller."""
    mesh = Mesh(250)
    columns, rows = mesh.covering(_SUPPLY_AREA)
    town_column, town_row = mesh.locate(Points.at(towns()["lon"], towns()["lat"]))
    edges = [np.arange(each.start, each.stop + 1) - 0.5 for each in (rows, columns)]
    density = scipy.ndimage.gaussian_filter(
        np.histogram2d(town_row, town_column, edges)[0], _SMOOTHING_CELLS
    )
    column, row = (each.ravel() for each in np.meshgrid(columns, rows))
    density = density.ravel() * ~is_sea(mesh.centres(column, row))
    chosen = np.sort(np.argsort(-density, kind="stable")[:_ESTIMATED_CELLS])
    column, row = (each.astype(np.int32) for each in subdivide(column[chosen], row[chosen], 5))
    weights = np.repeat(np.sqrt(density[chosen]), 25)
    block, names = square_blocks(column, row)
    notice = T(
        "The network is estimated: 40,000 km spread by the density of towns, with one assumed mix "
        "of materials, and 5 km squares as supply blocks. It is no utility's real network."
    )
    zeros: IntArray = np.zeros(len(column), np.int8)
    return Network(
        name=T("Estimated network"),
        basis="estimated",
        column=column,
        row=row,
        length_km=ESTIMATED_KM * weights / weights.sum(),
        block=block.astype(np.int16),
        mix=zeros,
        liquefaction=zeros,
        file_row=None,
        block_names=names,
        mixes=pd.DataFrame([ESTIMATED_MIX]),
        notices=[notice],
    )
