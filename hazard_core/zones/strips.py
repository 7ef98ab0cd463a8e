"""Areas cut into strips from west to east, 5.6 m apart.

A place is one integer, its row and then its longitude, so a whole map is one step function.
Looking up, overlaying and drawing are then searches in a sorted array, however many polygons
there were.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import KM_PER_DEGREE

ROW_DEGREES, STEP_DEGREES = 5e-5, 1e-6
_STEPS_IN_A_ROW = 1 << 29  # more than 360°
_CROSSINGS_AT_ONCE = 600_000


class Runs(NamedTuple):
    """Each is a part of one row, from the key `start` up to `end`."""

    start: IntArray
    end: IntArray
    value: IntArray

    @classmethod
    def joined(cls, parts: Iterable["Runs"]) -> "Runs":
        none = cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int32))
        return cls(*map(np.concatenate, zip(none, *parts, strict=True)))

    def where(self, chosen: np.ndarray) -> "Runs":
        return Runs(*(each[chosen] for each in self))

    @property
    def area_km2(self) -> FloatArray:
        step_km2 = KM_PER_DEGREE**2 * ROW_DEGREES * STEP_DEGREES
        return step_km2 * (self.end - self.start) * np.cos(np.radians(place_of(self.start)[1]))


def _key(row: np.ndarray, lon: FloatArray) -> IntArray:
    return row.astype(np.int64) * _STEPS_IN_A_ROW + np.rint((lon + 180) / STEP_DEGREES).astype("i8")


def key_of(lon: FloatArray, lat: FloatArray) -> IntArray:
    """The two broadcast. A point without a position is in no area."""
    return _key(np.floor((np.nan_to_num(lat, nan=-90) + 90) / ROW_DEGREES), np.nan_to_num(lon))


def place_of(keys: IntArray) -> tuple[FloatArray, FloatArray]:
    row, step = np.divmod(keys, _STEPS_IN_A_ROW)
    return step * STEP_DEGREES - 180, (row + 0.5) * ROW_DEGREES - 90


def counted_up(first: IntArray, counts: IntArray) -> tuple[IntArray, IntArray]:
    """So many numbers from each of `first`, and which of them each is from."""
    which = np.repeat(np.arange(len(counts)), counts)
    return first[which] + np.arange(len(which)) - (counts.cumsum() - counts)[which], which


def crossings_in(shapes: np.ndarray) -> FloatArray:
    """At most, for each shape: the work and memory that it takes."""
    return np.nan_to_num(shapely.length(shapes)) / ROW_DEGREES + shapely.get_num_coordinates(shapes)


def _cut(shapes: np.ndarray, values: IntArray) -> Runs:
    parts, shape_of = shapely.get_parts(shapes, return_index=True)
    parts, part_of = shapely.get_parts(parts, return_index=True)  # a collection may nest
    rings, polygon_of = shapely.get_rings(parts, return_index=True)
    corners, ring_of = shapely.get_coordinates(rings, return_index=True)
    lon, height = corners[:, 0], (corners[:, 1] + 90) / ROW_DEGREES - 0.5
    edges = np.flatnonzero(ring_of[1:] == ring_of[:-1])
    # From the southern end, so that neighbours agree exactly on the edge that they share.
    falls = height[edges] > height[edges + 1]
    south, north = edges + falls, edges + ~falls
    first, last = (np.ceil(height[each]).astype(np.int64) for each in (south, north))
    rows, edge = counted_up(first, last - first)
    south, north = south[edge], north[edge]
    along = (rows - height[south]) / (height[north] - height[south])
    keys = _key(rows, lon[south] + along * (lon[north] - lon[south]))
    polygons = polygon_of[ring_of[south]]
    order = np.lexsort((keys, polygons))
    runs = Runs(
        keys[order[::2]], keys[order[1::2]], values[shape_of[part_of[polygons[order[::2]]]]]
    )
    return runs.where(runs.end > runs.start)


def runs_of(shapes: np.ndarray, values: IntArray | None = None) -> Iterator[Runs]:
    """In batches of whole shapes, with each shape's value or else its index. Where a ring crosses
    itself, what it circles an odd number of times is inside."""
    values = (np.arange(len(shapes)) if values is None else values).astype(np.int32)
    batch = crossings_in(shapes).cumsum() // _CROSSINGS_AT_ONCE
    for rows in np.split(np.arange(len(shapes)), np.flatnonzero(np.diff(batch)) + 1):
        yield _cut(shapes[rows], values[rows])


@dataclass(frozen=True, eq=False)
class Strips:
    """`values[i]` holds from `keys[i]` to the next key. 0 is outside every area.

    >>> squares = shapely.box([139.0, 139.01], 35.0, [139.02, 139.03], 35.01)
    >>> both = Strips.painted(Runs.joined(runs_of(squares, np.array([2, 1]))))
    >>> both.at(np.array([138.9, 139.015, 139.025]), np.array(35.005)).tolist()
    [0, 2, 1]
    """

    keys: IntArray
    values: IntArray

    @classmethod
    def painted(cls, runs: Runs, combine: np.ufunc = np.maximum) -> "Strips":
        """`combine` decides where runs overlap."""
        keys = np.sort(np.concatenate([[0], runs.start, runs.end]))
        keys = keys[np.append(True, keys[1:] > keys[:-1])]
        values = np.zeros(len(keys), np.min_scalar_type(runs.value.max(initial=0)))
        order = np.lexsort((runs.start, runs.value))
        for rows in filter(len, np.split(order, np.flatnonzero(np.diff(runs.value[order])) + 1)):
            first, reach = (np.searchsorted(keys, each[rows]) for each in (runs.start, runs.end))
            reach = np.maximum.accumulate(reach)
            first[1:] = np.maximum(first[1:], reach[:-1])
            steps = counted_up(first, reach - first)[0]
            values[steps] = combine(values[steps], int(runs.value[rows[0]]))
        changes = np.append(True, values[1:] != values[:-1])
        return cls(keys[changes], values[changes])

    @property
    def nbytes(self) -> int:
        return self.keys.nbytes + self.values.nbytes

    def runs(self) -> Runs:
        whole = Runs(self.keys[:-1], self.keys[1:], self.values[:-1].astype(np.int32))
        return whole.where(whole.value > 0)

    def at(self, lon: FloatArray, lat: FloatArray) -> IntArray:
        return self.values[np.searchsorted(self.keys, key_of(lon, lat), "right") - 1]

    def under(self, runs: Runs) -> tuple[Runs, IntArray]:
        """The parts of `runs` that lie in an area, with its value; and the run's own value."""
        first = np.searchsorted(self.keys, runs.start, "right") - 1
        steps, run = counted_up(first, np.searchsorted(self.keys, runs.end) - first)
        steps, run = (each[self.values[steps] > 0] for each in (steps, run))
        start = np.maximum(self.keys[steps], runs.start[run])
        end = np.minimum(self.keys[steps + 1], runs.end[run])
        return Runs(start, end, self.values[steps]), runs.value[run]
