"""Every rupture of a model by number, so that a few can be picked and looked at from anywhere."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points, from_local_km
from hazard_core.base.schema import Tectonic
from hazard_core.ground_motion.base import Paths
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.sources.base import Source
from hazard_core.sources.distributed import DistributedSource, Hypocentres
from hazard_core.sources.faults import Event, FaultSource
from hazard_core.sources.listed import ways_of
from hazard_core.sources.model import SourceModel
from hazard_core.sources.planes import Floating, Patches, Plane
from hazard_core.sources.rectangles import RectangleSet, RectangleSource


@dataclass(frozen=True, eq=False)
class Shapes:
    """Each of some places with each of some magnitudes. Rupture n is place n // m and magnitude
    n % m, for m magnitudes."""

    tectonic: Tectonic
    magnitudes: FloatArray  # on the source's own scale
    magnitude_shares: FloatArray
    depth_km: FloatArray  # of each place's centre
    place_shares: FloatArray
    centres: Callable[[], Points]
    # Sites by ruptures, from the sites and each rupture's place and magnitude.
    distances_km: Callable[[Points, IntArray, FloatArray], FloatArray]
    equivalent_km: Callable[[Points], FloatArray] | None = None


@dataclass(frozen=True, eq=False)
class RuptureGroup:
    source: Source
    source_number: int
    part: int  # as `ListedRuptures` numbers them. The shares of a part's ruptures sum to 1.
    way_weight: float
    way: int | None  # among a fault's ways to break, if these ruptures are the whole of it
    shapes: Shapes

    def __len__(self) -> int:
        return len(self.shapes.depth_km) * len(self.shapes.magnitudes)

    def split(self, ruptures: IntArray) -> tuple[IntArray, IntArray]:
        """Their places, and their magnitudes' numbers."""
        return np.divmod(ruptures, len(self.shapes.magnitudes))

    def shares(self, ruptures: IntArray) -> FloatArray:
        place, size = self.split(ruptures)
        return self.shapes.place_shares[place] * self.shapes.magnitude_shares[size]

    def magnitudes_mw(self, ruptures: IntArray) -> FloatArray:
        own = self.shapes
        in_mw = convert_magnitude(own.magnitudes, self.source.magnitude_scale, "mw", own.tectonic)
        return in_mw[self.split(ruptures)[1]]

    def paths(self, ruptures: IntArray, sites: Points) -> Paths:
        """Sites by ruptures, in single precision."""
        own, (place, size) = self.shapes, self.split(ruptures)
        magnitude = own.magnitudes[size].astype("f4")
        distance_km = own.distances_km(sites, place, magnitude).astype("f4", copy=False)
        depth_km = own.depth_km[place].astype("f4")
        paths = self.source.paths(sites, magnitude, distance_km, depth_km, own.tectonic)
        if own.equivalent_km is None:
            return paths
        return replace(paths, equivalent_km=own.equivalent_km(sites)[:, None].astype("f4"))


def _of_points(source: DistributedSource, group: Hypocentres) -> Shapes:
    def distances_km(sites: Points, place: IntArray, magnitude: FloatArray) -> FloatArray:
        across_km, off_km = (each.astype("f4") for each in group.locate_km(place, sites))
        paths = source.point_paths(sites, magnitude, across_km, off_km, group.tectonic, off_km)
        return paths.distance_km

    places = group.depth_km, group.shares
    bins = source.magnitudes.bins()
    return Shapes(group.tectonic, *bins, *places, lambda: group.epicentres, distances_km)


def _of_event(tectonic: Tectonic, event: Event) -> Shapes:
    def distances_km(sites: Points, place: IntArray, _: FloatArray) -> FloatArray:
        return np.repeat(event.distance_km(sites)[:, None], len(place), axis=1)

    place = np.array([event.mean_depth_km]), np.ones(1)
    return Shapes(tectonic, *event.magnitudes.bins(), *place, lambda: event.centre, distances_km)


def _to_patches_km(
    plane: Plane, patches: Patches, sites: Points, place: IntArray, _: FloatArray
) -> FloatArray:
    corners = patches.along_km[place], patches.down_dip_km[place]
    some = Patches(patches.length_km, patches.width_km, *corners)
    return some.distances_km(*plane.locate_km(sites))


def _floating(source: FaultSource, floating: Floating) -> Iterator[Shapes]:
    for way in source.ways_to_break:
        plane, (magnitudes, shares) = way.planes[0], way.magnitudes.bins()
        in_mw = convert_magnitude(magnitudes, source.magnitude_scale, "mw", source.tectonic)
        for magnitude, mw, share in zip(magnitudes, in_mw, shares, strict=True):
            for patches, size_share in floating.patches(plane, mw):
                along_km = patches.along_km + patches.length_km / 2
                down_km = patches.down_dip_km + patches.width_km / 2
                yield Shapes(
                    source.tectonic,
                    np.array([magnitude]),
                    np.array([way.weight * share * size_share]),
                    plane.depth_km(down_km),
                    np.full(len(down_km), 1 / len(down_km)),
                    partial(plane.above, along_km, down_km),
                    partial(_to_patches_km, plane, patches),
                )


def _of_rectangles(tectonic: Tectonic, some: RectangleSet, share: float) -> Shapes:
    def distances_km(sites: Points, place: IntArray, _: FloatArray) -> FloatArray:
        return some.frames[place].to_rectangles_km(sites, some.length_km, some.width_km)

    def centres() -> Points:
        found = [
            from_local_km(some.length_km / 2, some.width_km / 2 * cosine, lon, lat, strike)
            for (lon, lat, _, strike, _), cosine in zip(
                some.places, some.frames.dip_cosine, strict=True
            )
        ]
        return Points.at([each.lon for each in found], [each.lat for each in found])

    depth_km = some.frames.depth_km + some.frames.dip_sine * some.width_km / 2
    shares = np.full(len(depth_km), share / len(depth_km))
    return Shapes(tectonic, *some.magnitudes.bins(), depth_km, shares, centres, distances_km)


def _shapes(source: Source, earthquake: Event | Source) -> list[Shapes]:
    if isinstance(earthquake, Event):
        equivalent_km = earthquake.equivalent_km if source.is_by_equivalent_distance else None
        return [replace(_of_event(source.tectonic, earthquake), equivalent_km=equivalent_km)]
    if isinstance(source, DistributedSource):
        return [_of_points(source, group) for group in source.hypocentres()]
    if isinstance(source, RectangleSource):
        total = sum(each.weight for each in source.sets)
        return [_of_rectangles(source.tectonic, each, each.weight / total) for each in source.sets]
    assert isinstance(source, FaultSource) and source.floating
    return list(_floating(source, source.floating))


@lru_cache(maxsize=4)
def rupture_groups(model: SourceModel) -> list[RuptureGroup]:
    groups, part = [], 0
    for number, source in enumerate(model.sources):
        for way, (weight, earthquakes) in enumerate(ways_of(source)):
            is_whole = len(earthquakes) == 1 and isinstance(earthquakes[0], Event)
            for earthquake in earthquakes:
                own = source, number, part, weight, way if is_whole else None
                groups += [RuptureGroup(*own, each) for each in _shapes(source, earthquake)]
                part += 1
    return groups
