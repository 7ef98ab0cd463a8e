"""All of a model's faults and listed rectangles in a few arrays.

The national model has 700 such sources, and asking each in turn is most of a new site's time.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.base import Paths
from hazard_core.sources.base import Source
from hazard_core.sources.faults import Event, FaultSource
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import log_complement
from hazard_core.sources.rectangles import RectangleSet, RectangleSource
from hazard_core.sources.shapes import BuriedPoints, Frames

_MAX_LISTED_RUPTURES = 20_000  # of one source


@dataclass(frozen=True, eq=False)
class _Alike:
    """Ruptures whose shaking follows the same rules as those of `example`."""

    example: Source
    part: IntArray
    shape: IntArray
    magnitude: FloatArray
    depth_km: FloatArray
    share: FloatArray  # of its part


class ListedRuptures:
    """A source has *ways* to break, which exclude each other. A way has one *part*, or one for each
    earthquake of a sequence. A source that is not listed here has one way, of one part."""

    def __init__(self, sources: tuple[Source, ...]) -> None:
        self.unlisted: dict[int, Source] = {}  # by part
        self._by_equivalent_distance: dict[int, Event] = {}  # by part
        self._planes: list[tuple[float, ...]] = []
        self._first_planes: list[int] = []  # of each flat shape
        self._surfaces: dict[int, tuple[int, BuriedPoints]] = {}
        self._rows: dict[tuple[object, ...], list[FloatArray]] = defaultdict(list)
        self._examples: dict[tuple[object, ...], Source] = {}
        first_ways, first_parts, weights, part = [], list[int](), [], 0
        for source in sources:
            first_ways.append(len(first_parts))
            for weight, earthquakes in ways_of(source):
                first_parts.append(part)
                weights.append(weight)
                for each in earthquakes:
                    self._add(source, each, part)
                    part += 1
        self.part_count, self.way_weights = part, np.array(weights)
        self.first_ways, self.first_parts = np.array(first_ways), np.array(first_parts)
        lon, lat, top_km, strike, dip, *self._sizes_km = np.reshape(self._planes, (-1, 7)).T
        self._frames = Frames.of(Points(lon, lat), top_km, strike, dip)
        self._groups = []
        for key, rows in self._rows.items():
            parts, shapes, *values = np.concatenate(rows, axis=1)
            numbers = parts.astype(np.intp), shapes.astype(np.intp)
            self._groups.append(_Alike(self._examples[key], *numbers, *values))

    def _add(self, source: Source, earthquake: Event | Source, part: int) -> None:
        if isinstance(earthquake, Event):
            shape, depth_km = self._shape_of(earthquake), earthquake.mean_depth_km
            self._add_rows(source, part, shape, depth_km, *earthquake.magnitudes.bins())
            if source.is_by_equivalent_distance:
                self._by_equivalent_distance[part] = earthquake
        elif isinstance(source, RectangleSource) and _is_short(source):
            total = sum(each.weight for each in source.sets)
            for each in source.sets:
                self._add_rectangles(source, part, each, each.weight / total)
        else:
            self.unlisted[part] = source

    def _shape_of(self, event: Event) -> int:
        """Curved surfaces count down from −1. The Nankai Trough's patterns share theirs."""
        if event.points:
            new = -1 - len(self._surfaces), event.surface
            return self._surfaces.setdefault(id(event.surface), new)[0]
        self._first_planes.append(len(self._planes))
        self._planes += [
            (p.lon, p.lat, p.top_km, p.strike, p.dip, p.length_km, p.width_km) for p in event.planes
        ]
        return len(self._first_planes) - 1

    def _add_rectangles(self, source: Source, part: int, some: RectangleSet, share: float) -> None:
        count, (magnitudes, shares) = len(some.places), some.magnitudes.bins()
        shapes = len(self._first_planes) + np.arange(count)[:, None]
        self._first_planes += range(len(self._planes), len(self._planes) + count)
        self._planes += [(*place, some.length_km, some.width_km) for place in some.places]
        depth_km = (some.frames.depth_km + some.frames.dip_sine * some.width_km / 2)[:, None]
        self._add_rows(source, part, shapes, depth_km, magnitudes, shares * share / count)

    def _add_rows(
        self,
        source: Source,
        part: int,
        shape: IntArray | int,
        depth_km: FloatArray | float,
        magnitudes: FloatArray,
        shares: FloatArray,
    ) -> None:
        rules = "tectonic", "magnitude_scale", "mechanism", "plate", "category", "correction"
        key = *(getattr(source, name) for name in rules), source.is_by_equivalent_distance
        self._examples.setdefault(key, source)
        rows = np.array(np.broadcast_arrays(part, shape, magnitudes, depth_km, shares), dtype=float)
        self._rows[key].append(rows.reshape(5, -1))

    def _distances_km(self, site: Points) -> FloatArray:
        """By shape."""
        to_planes_km = self._frames.to_rectangles_km(site, *self._sizes_km)[0]
        flat = (
            np.minimum.reduceat(to_planes_km, self._first_planes) if self._planes else np.zeros(0)
        )
        curved = [surface.nearest_km(site)[0] for _, surface in self._surfaces.values()]
        return np.concatenate([flat, curved[::-1]])

    def at(
        self, site: Points, reach_km: float | None
    ) -> Iterator[tuple[Paths, FloatArray, IntArray]]:
        """Paths to one site, each rupture's share of its part, and that part."""
        distances_km = self._distances_km(site)
        for group in self._groups:
            distance_km = distances_km[group.shape]
            near = np.flatnonzero(distance_km <= (reach_km or np.inf))
            if len(near):
                values = group.magnitude[near], distance_km[near], group.depth_km[near]
                paths, parts = group.example.paths(site, *values), group.part[near]
                if group.example.is_by_equivalent_distance:
                    events = (self._by_equivalent_distance[part] for part in parts)
                    equivalent_km = np.concatenate([each.equivalent_km(site) for each in events])
                    paths = replace(paths, equivalent_km=equivalent_km)
                yield paths, group.share[near], parts

    def by_source(self, by_part: FloatArray) -> FloatArray:
        """From the chance that each part's earthquake does something, parts by any columns, to
        the chance that one event of each source does."""
        if len(self.first_parts) < self.part_count:
            by_part = -np.expm1(np.add.reduceat(log_complement(by_part), self.first_parts))
        by_source = np.add.reduceat(by_part * self.way_weights[:, None], self.first_ways)
        return np.minimum(by_source, 1)

    def nearest_km(self, site: Points) -> FloatArray:
        """From one site to each source; infinite for those that are not listed."""
        by_part, distances_km = np.full(self.part_count, np.inf), self._distances_km(site)
        for group in self._groups:
            np.minimum.at(by_part, group.part, distances_km[group.shape])
        return np.minimum.reduceat(by_part, self.first_parts[self.first_ways])


def _is_short(source: Source) -> bool:
    return source.rupture_count() <= _MAX_LISTED_RUPTURES


def ways_of(source: Source) -> list[tuple[float, tuple[Event | Source, ...]]]:
    """Each way's weight, and its parts."""
    if isinstance(source, FaultSource) and not source.floating:
        return [(way.weight, way.events) for way in source.ways_to_break]
    return [(1.0, (source,))]


@lru_cache(maxsize=8)
def listed_ruptures(model: SourceModel) -> ListedRuptures:
    return ListedRuptures(model.sources)
