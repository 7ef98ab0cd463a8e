"""A set of blocks: their names, ground, buildings and outlines."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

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
from hazard_core.places.areas import PREFECTURE_CODES, is_surveyed
from hazard_core.places.census import municipal_census
from hazard_core.places.codes import cities_of_wards, code_text
from hazard_core.places.gazetteer import towns
from hazard_core.places.labels import block_label, meant_municipalities
from hazard_core.places.names import city_and_ward, municipality_key, prefecture_of, town_key

BlockBasis = Literal["official", "inventory", "estimated", "mixed"]
GET_OFFICIAL_DATA = T("The official data for this area have the city's own list.")
NOT_NAMED = T(
    "No block is named, because who lives in each is our guess until the census's small areas "
    "are loaded. Use the map and the totals."
)
_WHOLE_SHARE = 0.8


def one_basis(bases: Iterable[str]) -> str:
    own = set(bases)
    return own.pop() if len(own) == 1 else "mixed"


class Part(NamedTuple):
    blocks: "BlockSet"
    rows: IntArray


@dataclass(frozen=True, eq=False)
class BlockSet:
    """`table` has code (0 if unknown), municipality, town, ground_class, amplification (from Vs
    500 m/s), area_ha, lon, lat, geometry and unmapped_reason; and either a count for each building
    class or reference_per_ha, the damage at the survey's shaking. The survey adds fire_per_ha and
    official_* columns, an inventory may add residents and daytime, and boundaries add census_*.
    """

    table: pd.DataFrame
    basis: BlockBasis
    credit: str
    find_stock: Callable[["BlockSet"], Stock]
    outlines_are_drawn: bool = False
    notices: tuple[str, ...] = ()
    parts: tuple[Part, ...] = ()  # of a merged set: the sets that its rows come from, in order

    def __len__(self) -> int:
        return len(self.table)

    def column(self, name: str) -> FloatArray:
        """A copy, all NaN if the blocks have no such column."""
        return self.table.reindex(columns=[name])[name].to_numpy(float, copy=True)

    @cached_property
    def sources(self) -> tuple[Part, ...]:
        return self.parts or (Part(self, np.arange(len(self))),)

    def by_source(self, value_of: Callable[["BlockSet"], object]) -> np.ndarray:
        """For each block, the value of the set that it comes from."""
        values = np.array([value_of(part.blocks) for part in self.sources], dtype=object)
        return np.repeat(values, [len(part.rows) for part in self.sources])

    @cached_property
    def codes(self) -> IntArray:
        return self.table["code"].to_numpy(int)

    @cached_property
    def drawn(self) -> BoolArray:
        """Whose outline is an estimated cell."""
        own = self.table.get("outline_is_drawn")
        return np.full(len(self), self.outlines_are_drawn) if own is None else own.to_numpy(bool)

    def can_name(self, rows: IntArray) -> bool:
        """As the worst, or the first. Not if we made up the people and buildings of any."""
        is_estimated = self.by_source(lambda each: each.basis)[rows] == "estimated"
        return not (is_estimated & self.drawn[rows] & ~is_surveyed(self.codes[rows])).any()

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

    @cached_property
    def _name_parts(self) -> tuple[list[str], list[str]]:
        return self.table["municipality"].tolist(), self.table["town"].tolist()

    def label(self, index: int) -> str:
        """In the reader's language. `names` are what the URL carries."""
        return block_label(*(part[index] for part in self._name_parts))

    @property
    def has_counts(self) -> bool:
        return all("reference_per_ha" not in part.blocks.table for part in self.sources)

    @cached_property
    def counted(self) -> BoolArray:
        return self.by_source(lambda each: each.has_counts).astype(bool)

    @property
    def stock(self) -> str:
        """Where the numbers of buildings come from."""
        if self.parts:
            return one_basis(part.blocks.stock for part in self.parts)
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
        return self._stock if mix in (None, ASSUMED_MIX) or self.has_counts else _mixed(self, mix)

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

    @cached_property
    def rows_by_code(self) -> dict[int, IntArray]:
        groups = self.table.groupby(self.codes, sort=False).indices
        return {int(str(code)): np.asarray(rows) for code, rows in groups.items() if code}

    @cached_property
    def rows_by_municipality(self) -> dict[str, IntArray]:
        """In the list's order and under its first spelling: by code, or by name where that is
        unknown. Of two that are spelled alike, the later has its code after its name."""
        names = self.table["municipality"]
        keys = {name: prefecture_of(name) + municipality_key(name) for name in self.municipalities}
        identity = names.map(keys).where(self.codes == 0, self.codes.astype(str))
        named: dict[str, IntArray] = {}
        for rows in sorted(names.groupby(identity).indices.values(), key=lambda each: each[0]):
            name, code = names.iat[rows[0]], self.codes[rows[0]]
            named[f"{name} ({code or '?'})" if name in named else name] = np.asarray(rows)
        return named

    @cached_property
    def code_of(self) -> dict[str, int]:
        return {name: int(self.codes[own[0]]) for name, own in self.rows_by_municipality.items()}

    @cached_property
    def municipality_numbers(self) -> IntArray:
        """Each block's place in `rows_by_municipality`."""
        numbers = np.empty(len(self), int)
        for number, rows in enumerate(self.rows_by_municipality.values()):
            numbers[rows] = number
        return numbers

    @cached_property
    def code_texts(self) -> np.ndarray:
        return np.array([code_text(code) for code in self.codes.tolist()], dtype=object)

    def municipality_sums(self, values: pd.DataFrame) -> pd.DataFrame:
        """`values` is indexed by the blocks' rows. The result begins with the name, and ends with
        the code."""
        sums = values.groupby(self.municipality_numbers[values.index]).sum(min_count=1)
        names = np.array(list(self.code_of), dtype=object)[sums.index]
        sums.insert(0, "municipality", names)
        return sums.assign(code=[code_text(self.code_of[name]) for name in names])

    @cached_property
    def choices(self) -> dict[str, IntArray]:
        """The rows of each municipality, with each designated city before its wards."""
        found: dict[str, IntArray] = {}
        for name, rows in self.rows_by_municipality.items():
            if (city := city_and_ward(name)[0]) and city not in self.rows_by_municipality:
                found[city] = np.append(found.get(city, rows[:0]), rows)
            found[name] = rows
        return found

    @cached_property
    def whole_codes(self) -> set[int]:
        """The municipalities that have most of their towns or of their people in this list."""
        town_counts, census = towns()["city_code"].value_counts(), municipal_census()["residents"]
        return {
            code
            for code, rows in self.rows_by_code.items()
            if len(rows) >= _WHOLE_SHARE * town_counts.get(code, 0)
            or self._stock.residents[rows].sum() >= _WHOLE_SHARE * census.get(code, 0)
        }

    def municipality_named(self, typed: str) -> str:
        """As the list spells it. `typed` may be romaji or a code, or lack its 区 or 市."""
        cities = {code_text(code): name for name, code in cities_of_wards().items()}
        if (name := cities.get(typed.strip(), typed)) in self.choices:
            return name
        stated = PREFECTURE_CODES.get(prefecture_of(typed), 0)
        among = [
            n
            for n, own in self.choices.items()
            if not stated or self.codes[own[0]] // 1000 in (0, stated)
        ]
        by_code = [name for name, code in self.code_of.items() if f"{code:05}" == typed.strip()]
        if len(found := by_code or meant_municipalities(typed, among)) > 1:
            raise InputError(
                "municipality: {name!r} could be any of {choices}.",
                name=typed[:60],
                choices=", ".join(found),
            )
        if not found:
            raise InputError("There is no municipality {name!r} among those loaded.", name=typed)
        return found[0]

    def in_municipality(self, name: str | None) -> BoolArray:
        """Every block, if `name` is None."""
        is_inside = np.full(len(self), name is None)
        if name is not None:
            is_inside[self.choices[self.municipality_named(name)]] = True
        return is_inside


@keep_latest(4)
def _mixed(blocks: BlockSet, mix: tuple[float, ...]) -> Stock:
    return blocks.stock_with(None).with_mix(mix, ~blocks.counted)
