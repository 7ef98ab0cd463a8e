"""J-SHIS's files of cells: surface ground (Z-V…), deep structure (D-V…) and official map (P-Y…)."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import Arrays, cached_arrays, file_stamps
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.tables import Column
from hazard_core.ground.mesh_tables import (
    CODE,
    Field,
    Part,
    Rows,
    find_cells,
    is_on_tokyo_datum,
    other_members,
    parts_of,
    read_rows,
)
from hazard_core.ground.reading import Reading

CREDIT = T("J-SHIS, National Research Institute for Earth Science and Disaster Resilience")
_GROUND_FIELDS = (
    Field(Column("AVS", ("AVS30", "平均S波速度")), 5000),
    Field(Column("ARV", ("増幅率", "地盤増幅率")), 10),
)
_LANDFORM = Field(Column("JCODE", ("微地形区分コード",), required=False), 255, blank=0)
_MAP_FIELDS = tuple(Field(Column(f"T30_I{level}_PS"), 1) for level in (45, 50, 55, 60))
GROUND_COLUMNS = (CODE, *(each.column for each in _GROUND_FIELDS))
MAP_COLUMNS = (CODE, *(each.column for each in _MAP_FIELDS))
# The bottom of layer 17, the last that is slower than Vs 1,400 m/s.
_SEDIMENT = Field(Column("D17"), 20_000)
SEDIMENT_COLUMNS = (CODE, _SEDIMENT.column, Column("D18"))
SEDIMENT_NAME = re.compile(r"(?i)D-V[\d.]+-STRUCT_DEEP-LYRD")
GROUND_NAME = re.compile(r"Z-(V\d+)-JAPAN-AMP", re.IGNORECASE)
MAP_NAME = re.compile(r"(?i)P-Y(\d{4}(?:_M\d+)?)-MAP-(AVR|MAX)-([A-Z]{3}_[A-Z0-9]+)")
_CASES = {"AVR": "average", "MAX": "maximum"}
_SEDIMENT_DIGITS = 8  # cells of 1 km
_CACHED_FROM_BYTES = 500_000


@dataclass(frozen=True, eq=False)
class GroundGrid:
    keys: IntArray  # sorted
    amplification: np.ndarray  # of PGV, from Vs 400 m/s, in single precision
    landform: np.ndarray | None = None  # JCODE
    name: str = ""  # "V3" or "V4" if the file tells it, else the file's name
    reading: Reading = field(default_factory=Reading)

    def __len__(self) -> int:
        return len(self.keys)

    def at(self, points: Points) -> FloatArray:
        """NaN where the file has no value."""
        index = find_cells(self.keys, points)
        return np.where(index < 0, np.nan, self.amplification[index].astype(float).round(6))

    def landform_at(self, points: Points) -> IntArray:
        """JCODE, or 0 where it is unknown."""
        if self.landform is None:
            return np.zeros(len(points), dtype=np.intp)
        index = find_cells(self.keys, points)
        return np.where(index < 0, 0, self.landform[index]).astype(np.intp)


@dataclass(frozen=True, eq=False)
class _Cells:
    keys: IntArray  # sorted
    values: np.ndarray

    @cached_property
    def datums(self) -> list[bool]:
        """Whether there are cells on the Tokyo datum (True), on JGD2000 (False), or both."""
        return np.unique(is_on_tokyo_datum(self.keys)).tolist()

    def fill(self, rows: FloatArray, points: Points, digits: int = 10) -> None:
        """Writes the row of each point that has a cell."""
        for on_tokyo_datum in self.datums:
            index = find_cells(self.keys, points, on_tokyo_datum, digits)
            rows[index >= 0] = self.values[index[index >= 0]]


@dataclass(frozen=True, eq=False)
class OfficialMap:
    """One edition and case of the national map, for all earthquakes."""

    edition: str  # such as "2024"; empty if the file was renamed
    start_year: int | None
    case: str  # "average", "maximum" or empty
    cells: tuple[_Cells, ...]  # later ones take precedence
    reading: Reading = field(default_factory=Reading)

    def __len__(self) -> int:
        return sum(len(each.keys) for each in self.cells)

    def chances_at(self, points: Points) -> FloatArray:
        """Points by intensity 5 lower, 5 upper, 6 lower and 6 upper or more, in 30 years.
        NaN where the map has no cell."""
        chances = np.full((len(points), len(_MAP_FIELDS)), np.nan)
        for cells in self.cells:
            cells.fill(chances, points)
        return chances


def _required(parts: list[Part], path: Path, columns: Sequence[Column]) -> list[Part]:
    if not parts:
        raise InputError(
            "{name} holds no table with the columns {columns}.",
            name=path.name,
            columns=", ".join(column.name for column in columns),
        )
    return parts


def _cached(
    parts: Sequence[Part], read: Callable[[Sequence[Part]], Arrays]
) -> tuple[Arrays, Reading]:
    if sum(part.size_bytes for part in parts) < _CACHED_FROM_BYTES:
        arrays = read(parts)
    else:
        key = f"{read.__name__} {file_stamps([parts[0].path])} {[part.member for part in parts]}"
        arrays = cached_arrays(key, partial(read, parts))
    return arrays, Reading.from_array(arrays.pop("reading"))


def _gathered(
    parts: Sequence[Part],
    fields: Sequence[Field],
    take: Callable[[Rows], Arrays],
    conflict: str,
    digits: int = 10,
) -> Arrays:
    """Each cell once, in order. `take` gives a piece's `has_data`, `values` and other columns."""
    pieces, readings = defaultdict(list), []
    for rows in read_rows(parts, fields, digits):
        taken = take(rows)
        has_data = taken.pop("has_data")
        for name, column in (taken | {"keys": rows.keys}).items():
            pieces[name].append(column[has_data])
        readings.append(replace(rows.reading, rows_without_data=int((~has_data).sum())))
    # One column at a time, which halves the peak of memory.
    keys = np.concatenate(pieces.pop("keys"))
    order = np.argsort(keys, kind="stable")
    keys.sort()
    arrays = {"keys": keys} | {name: np.concatenate(pieces.pop(name))[order] for name in [*pieces]}
    repeats, values = np.flatnonzero(keys[1:] == keys[:-1]) + 1, arrays["values"]
    for index in repeats[(values[repeats] != values[repeats - 1]).any(axis=1)][:1]:
        for rows in read_rows(parts, fields, digits):
            taken = take(rows)
            differs = taken["has_data"] & (taken["values"] != values[index - 1]).any(axis=1)
            rows.refuse((rows.keys == keys[index]) & differs, "CODE", conflict)
    if len(repeats):
        arrays = {name: np.delete(column, repeats, axis=0) for name, column in arrays.items()}
    reading = replace(
        Reading.total(readings), cells=len(arrays["keys"]), repeated_rows=len(repeats)
    )
    return arrays | {"reading": reading.to_array()}


def _ground_of(rows: Rows) -> Arrays:
    has_data, amplification = rows.values["AVS"] > 0, rows.values["ARV"]
    rows.refuse(
        has_data & (amplification == 0), "ARV", T("the amplification is 0 although AVS is given")
    )
    rows.refuse(
        is_on_tokyo_datum(rows.keys),
        "CODE",
        T("the code is on the Tokyo datum, and ground files must be on JGD2000"),
    )
    return {
        "has_data": has_data,
        "values": amplification.astype(np.float32)[:, None],
        "landform": rows.values.get("JCODE", np.zeros(len(has_data))).astype(np.uint8),
    }


def _ground_arrays(parts: Sequence[Part]) -> Arrays:
    conflict = T("an earlier row gives this cell another amplification")
    arrays = _gathered(parts, (*_GROUND_FIELDS, _LANDFORM), _ground_of, conflict)
    if not len(arrays["keys"]):
        raise InputError("{name} has no cell with ground data.", name=parts[0].path.name)
    return arrays


def _ground_version(part: Part) -> str:
    if named := GROUND_NAME.search(part.name) or GROUND_NAME.search(part.path.name):
        return named[1].upper()
    return "V4" if "AVS_EB" in part.opening else part.path.name


def read_ground_grid(path: Path) -> GroundGrid:
    parts = _required(parts_of(path, GROUND_COLUMNS), path, GROUND_COLUMNS)
    arrays, reading = _cached(parts, _ground_arrays)
    reading.members = other_members(path, parts)
    name = ", ".join(sorted({_ground_version(part) for part in parts}))
    return GroundGrid(arrays["keys"], arrays["values"][:, 0], arrays["landform"], name, reading)


@dataclass(frozen=True, eq=False)
class SedimentGrid:
    cells: _Cells
    reading: Reading

    def __len__(self) -> int:
        return len(self.cells.keys)

    def depth_m(self, points: Points) -> FloatArray:
        """To Vs 1,400 m/s. NaN where the file has no cell."""
        depth_m = np.full((len(points), 1), np.nan)
        self.cells.fill(depth_m, points, _SEDIMENT_DIGITS)
        return depth_m[:, 0]


def _sediment_arrays(parts: Sequence[Part]) -> Arrays:
    conflict = T("an earlier row gives this cell another depth")
    return _gathered(parts, (_SEDIMENT,), _all_values, conflict, _SEDIMENT_DIGITS)


def read_sediment_grid(path: Path) -> SedimentGrid:
    parts = _required(parts_of(path, SEDIMENT_COLUMNS), path, SEDIMENT_COLUMNS)
    # The model's elevations come in the same columns, and must not be taken for depths.
    if any("LYRE" in name.upper() for name in (path.name, *(part.name for part in parts))):
        raise InputError("{name} gives elevations. Use the file of depths, LYRD.", name=path.name)
    arrays, reading = _cached(parts, _sediment_arrays)
    return SedimentGrid(_Cells(arrays["keys"], arrays["values"]), reading)


def _all_values(rows: Rows) -> Arrays:
    values = np.column_stack([*rows.values.values()]).astype(np.float32)
    return {"has_data": np.ones(len(values), dtype=bool), "values": values}


def _map_arrays(parts: Sequence[Part]) -> Arrays:
    conflict = T("an earlier row gives this cell other chances")
    return _gathered(parts, _MAP_FIELDS, _all_values, conflict)


def is_other_map(name: str) -> bool:
    """Whether the name is that of a map for only some of the earthquakes."""
    named = MAP_NAME.search(name)
    return named is not None and named[3].upper() != "TTL_MTTL"


def map_parts(path: Path) -> list[Part]:
    parts = [] if is_other_map(path.name) else parts_of(path, MAP_COLUMNS)
    return [part for part in parts if not is_other_map(part.name)]


def read_official_maps(path: Path) -> tuple[OfficialMap, ...]:
    """Only a file's name tells its edition and case."""
    groups: dict[tuple[str, int | None, str], list[Part]] = {}
    all_parts = _required(map_parts(path), path, MAP_COLUMNS)
    for part in all_parts:
        named = MAP_NAME.search(part.name) or MAP_NAME.search(path.name)
        edition, case = (named[1], _CASES[named[2].upper()]) if named else ("", "")
        epoch = re.search(r"EPOCH\s*=\s*(\d{4})", part.opening)
        groups.setdefault((edition, int(epoch[1]) if epoch else None, case), []).append(part)
    maps = []
    for key, parts in groups.items():
        arrays, reading = _cached(parts, _map_arrays)
        reading.members = other_members(path, all_parts)
        maps.append(OfficialMap(*key, (_Cells(arrays["keys"], arrays["values"]),), reading))
    return tuple(maps)


def merge_maps(maps: Iterable[OfficialMap]) -> tuple[OfficialMap, ...]:
    """One map for each edition and case: the newest first, and the average case before others."""
    merged: dict[tuple[str, int, bool, str], OfficialMap] = {}
    for each in maps:
        key = each.edition, each.start_year or 0, each.case == "average", each.case
        if earlier := merged.get(key):
            reading = Reading.total([earlier.reading, each.reading])
            merged[key] = replace(each, cells=(*earlier.cells, *each.cells), reading=reading)
        else:
            merged[key] = each
    return tuple(merged[key] for key in sorted(merged, reverse=True))
