"""A set of blocks: their names, ground, buildings and outlines."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.blocks.fragility import ASSUMED_MIX
from hazard_core.blocks.ranks import SURVEY_RANK_COUNTS
from hazard_core.blocks.stock import Stock
from hazard_core.places.labels import block_label, find_municipality
from hazard_core.places.names import municipality_key, town_key

BlockBasis = Literal["official", "inventory", "estimated"]
GET_OFFICIAL_DATA = T(
    "For the city's own list, run `tokyo-hazard fetch tokyo`, put it in the data folder, "
    "or upload it on the Data page."
)
_with_mix = keep_latest(4)(Stock.with_mix)


@dataclass(frozen=True, eq=False)
class BlockSet:
    """`table` has municipality, town, ground_class, amplification (from Vs 500 m/s), area_ha,
    lon, lat, geometry and unmapped_reason; and either a count for each building class or
    reference_per_ha, the damage at the survey's shaking. The survey adds fire_per_ha and
    official_* columns, an inventory may add residents and daytime, and boundaries add census_*.
    """

    table: pd.DataFrame
    basis: BlockBasis
    credit: str
    find_stock: Callable[["BlockSet"], Stock]
    outlines_are_drawn: bool = False
    notices: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def amplification(self) -> FloatArray:
        return self.table["amplification"].to_numpy(float)

    @cached_property
    def area_ha(self) -> FloatArray:
        return self.table["area_ha"].to_numpy(float)

    @cached_property
    def points(self) -> Points:
        return Points.at(self.table["lon"], self.table["lat"])

    @cached_property
    def geometry(self) -> np.ndarray:
        return self.table["geometry"].to_numpy(object)

    @cached_property
    def mapped(self) -> BoolArray:
        return ~shapely.is_missing(self.geometry)

    @cached_property
    def names(self) -> list[str]:
        return (self.table["municipality"] + " " + self.table["town"]).tolist()

    def label(self, index: int) -> str:
        """In the reader's language. `names` are what the URL carries."""
        return block_label(self.table["municipality"].iat[index], self.table["town"].iat[index])

    @property
    def has_counts(self) -> bool:
        return "reference_per_ha" not in self.table

    @property
    def stock(self) -> str:
        """Where the numbers of buildings come from."""
        if self.has_counts:
            return "counted"
        return "inferred" if self.basis == "official" else "estimated"

    @cached_property
    def tie_break(self) -> FloatArray | None:
        positions = self.table.get("official_position")
        return None if positions is None else positions.to_numpy(float)

    @cached_property
    def rank_counts(self) -> tuple[int, ...]:
        """Another edition of the survey, or one ward's part of it, keeps its own shares."""
        if "official_rank" not in self.table:
            return SURVEY_RANK_COUNTS
        return tuple(np.bincount(self.table["official_rank"], minlength=6)[1:].tolist())

    @cached_property
    def _stock(self) -> Stock:
        return self.find_stock(self)

    def stock_with(self, mix: tuple[float, ...] | None) -> Stock:
        """A `mix` other than the default replaces each block's own."""
        return self._stock if mix in (None, ASSUMED_MIX) else _with_mix(self._stock, mix)

    def buildings_per_ha(self, mix: tuple[float, ...]) -> FloatArray:
        """Blocks by classes."""
        return self.stock_with(mix).buildings_per_ha

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.geometry)

    def containing(self, points: Points) -> IntArray:
        """The block that holds each point, or −1."""
        found = np.full(len(points), -1)
        if not self.mapped.any():
            return found
        west, south, east, north = self.bounds
        lon, lat = points.lon, points.lat
        near = np.flatnonzero((west <= lon) & (lon <= east) & (south <= lat) & (lat <= north))
        point, block = self._tree.query(shapely.points(lon[near], lat[near]))
        point = near[point]
        inside = shapely.intersects_xy(self.geometry[block], lon[point], lat[point])
        found[point[inside]] = block[inside]
        return found

    @cached_property
    def bounds(self) -> tuple[float, ...]:
        """West, south, east and north of the mapped blocks."""
        return tuple(shapely.total_bounds(self.geometry).tolist())

    @cached_property
    def _index_by_name(self) -> dict[tuple[str, str], int]:
        pairs = zip(self.table["municipality"], self.table["town"], strict=True)
        return {(municipality_key(m), town_key(t)): i for i, (m, t) in enumerate(pairs)}

    def find(self, municipality: str, town: str) -> int:
        """The block of this name, or −1."""
        return self._index_by_name.get((municipality_key(municipality), town_key(town)), -1)

    def index_of(self, name: str) -> int:
        """`name` is the municipality and the town, with a space between."""
        if name in self.names:
            return self.names.index(name)
        municipality, _, town = name.strip().partition(" ")
        if (index := self.find(municipality, town)) < 0:
            raise InputError("There is no block {name!r} among those loaded.", name=name)
        return index

    @cached_property
    def municipalities(self) -> list[str]:
        return self.table["municipality"].unique().tolist()

    def municipality_named(self, typed: str) -> str:
        """As the list spells it. `typed` may be romaji, or lack its 区 or 市."""
        if typed in self.municipalities:
            return typed
        spellings = {municipality_key(each): each for each in self.municipalities}
        if (found := find_municipality(typed, spellings.values())) is None:
            raise InputError("There is no municipality {name!r} among those loaded.", name=typed)
        return found

    @cached_property
    def _municipality_keys(self) -> np.ndarray:
        keys = {name: municipality_key(name) for name in self.municipalities}
        return self.table["municipality"].map(keys).to_numpy(str)

    def in_municipality(self, name: str | None) -> BoolArray:
        """Every block, if `name` is None."""
        if name is None:
            return np.ones(len(self), dtype=bool)
        return self._municipality_keys == municipality_key(self.municipality_named(name))
