"""Fault sources: one rupture, several that exclude each other, or floating ones."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import EARTH_RADIUS_KM, Points
from hazard_core.base.schema import DepthKm, Latitude, Longitude, Positive, Record
from hazard_core.ground_motion.base import Paths
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.sources.base import PAIRS_PER_BATCH, Source
from hazard_core.sources.magnitudes import Magnitudes
from hazard_core.sources.planes import Floating, Plane
from hazard_core.sources.shapes import BuriedPoints

_RIGIDITY_DYNE_CM2 = 3e11
_CM2_PER_KM2, _CM_PER_MM = 1e10, 0.1
_CELL_KM = 25.0


@lru_cache(maxsize=512)
def _surface(points: tuple[tuple[float, float, float], ...]) -> BuriedPoints:
    """Earthquakes of one shape share it, and so its search tree and its distances."""
    lon, lat, depth_km = np.array(points).T
    return BuriedPoints(Points(lon, lat), depth_km)


class Event(Record):
    """One earthquake: planes that break together, or a curved surface given as points."""

    magnitudes: Magnitudes
    planes: tuple[Plane, ...] = ()
    points: tuple[tuple[Longitude, Latitude, DepthKm], ...] = ()
    depth_km: DepthKm | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if bool(self.planes) == bool(self.points):
            raise InputError("give either planes or points")
        return self

    @cached_property
    def surface(self) -> BuriedPoints:
        return _surface(self.points)

    @property
    def area_km2(self) -> float:
        return sum(plane.area_km2 for plane in self.planes)

    @property
    def centre(self) -> Points:
        parts = [plane.outline() for plane in self.planes] or [self.surface.epicentres]
        areas = [plane.area_km2 for plane in self.planes] or None
        middles = [part.middle() for part in parts]
        return Points.at([m.lon for m in middles], [m.lat for m in middles]).middle(areas)

    @property
    def mean_depth_km(self) -> float:
        if self.depth_km is not None:
            return self.depth_km
        if self.points:
            return float(self.surface.depth_km.mean())
        by_area = (plane.depth_km(plane.width_km / 2) * plane.area_km2 for plane in self.planes)
        return float(sum(by_area) / self.area_km2)

    def distance_km(self, sites: Points) -> FloatArray:
        if self.points:
            return self.surface.nearest_km(sites)
        return np.min([plane.distance_km(sites) for plane in self.planes], axis=0)

    @cached_property
    def _cells(self) -> tuple[Points, FloatArray, FloatArray]:
        """Their middles, depths in km, and shares of the area."""
        if self.points:
            own = self.surface
            return own.epicentres, own.depth_km, np.full(len(self.points), 1 / len(self.points))
        points, depths_km = zip(*(plane.cells(_CELL_KM) for plane in self.planes), strict=True)
        counts = list(map(len, points))
        shares = [p.area_km2 / self.area_km2 / n for p, n in zip(self.planes, counts, strict=True)]
        lon, lat = (
            np.concatenate([getattr(each, name) for each in points]) for name in ("lon", "lat")
        )
        return Points(lon, lat), np.concatenate(depths_km), np.repeat(shares, counts)

    def equivalent_km(self, sites: Points) -> FloatArray:
        """The distance of one point that would send each site the same energy: 1/√(mean of 1/r²)
        over the rupture, with even slip."""
        points, depth_km, shares = self._cells
        found, batch = np.empty(len(sites)), 1 + 8 * PAIRS_PER_BATCH // len(points)
        for first in range(0, len(sites), batch):
            cosine = sites.unit_vectors[first : first + batch] @ points.unit_vectors.T
            squared_km2 = 2 * EARTH_RADIUS_KM**2 * (1 - cosine) + (depth_km**2 + _CELL_KM**2 / 24)
            found[first : first + batch] = ((1 / squared_km2) @ shares) ** -0.5
        return found


class Rupture(Event):
    """One way in which a fault can break: an earthquake, and any that soon follow it."""

    name: str = ""
    weight: Annotated[float, Field(gt=0, le=1)] = 1.0
    followed_by: tuple[Event, ...] = ()

    @property
    def events(self) -> tuple[Event, ...]:
        return (self, *self.followed_by)


@lru_cache(maxsize=1024)
def _whole(magnitudes: Magnitudes, planes: tuple[Plane, ...]) -> Rupture:
    return Rupture.model_construct(magnitudes=magnitudes, planes=planes)


class FaultSource(Source):
    kind: Literal["fault"]
    magnitudes: Magnitudes | None = None
    planes: tuple[Plane, ...] = ()
    alternatives: tuple[Rupture, ...] = ()
    floating: Floating | None = None
    slip_rate_mm_per_year: Positive | None = None
    distance: Literal["shortest", "equivalent"] = "shortest"

    @property
    def is_by_equivalent_distance(self) -> bool:
        return self.distance == "equivalent"

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.alternatives:
            self._check_alternatives()
        elif not (self.magnitudes and self.planes):
            raise InputError("give magnitudes and planes, or alternatives")
        ways = self.ways_to_break
        if self.floating and any(len(way.planes) != 1 or way.followed_by for way in ways):
            raise InputError("floating ruptures need a single plane")
        if self.floating and self.is_by_equivalent_distance:
            raise InputError("floating ruptures take only the shortest distance")
        if self.slip_rate_mm_per_year and any(way.points or way.followed_by for way in ways):
            raise InputError("a slip rate needs single ruptures with planes")
        if self.slip_rate_mm_per_year and self.magnitude_scale != "mw":
            raise InputError('a slip rate needs magnitude_scale = "mw"')
        self._require_one_rate()
        return self

    def _check_alternatives(self) -> None:
        if self.magnitudes or self.planes:
            raise InputError("with alternatives, magnitudes and planes go inside each of them")
        total = sum(way.weight for way in self.alternatives)
        if not math.isclose(total, 1, abs_tol=1e-6):
            raise InputError("the alternatives' weights sum to {total:g}, not 1", total=total)
        if any(way.magnitudes.events_per_year() is not None for way in self.alternatives):
            raise InputError(
                "an alternative takes no a-value; the source's occurrence sets the rate"
            )

    @property
    def ways_to_break(self) -> tuple[Rupture, ...]:
        """The mutually exclusive ruptures: each event is exactly one of them."""
        if self.magnitudes is None:
            return self.alternatives
        return (_whole(self.magnitudes, self.planes),)

    @property
    def events(self) -> list[Event]:
        """Every earthquake of every way to break."""
        return [event for way in self.ways_to_break for event in way.events]

    def _implied_rates_per_year(self) -> list[float]:
        rates = []
        if self.magnitudes and (stated := self.magnitudes.events_per_year()) is not None:
            rates.append(stated)
        if self.slip_rate_mm_per_year:
            ways = self.ways_to_break
            area_cm2 = sum(way.weight * way.area_km2 for way in ways) * _CM2_PER_KM2
            per_year = _RIGIDITY_DYNE_CM2 * area_cm2 * self.slip_rate_mm_per_year * _CM_PER_MM
            per_event = sum(way.weight * way.magnitudes.moment_per_event_dyne_cm() for way in ways)
            rates.append(per_year / per_event)
        return rates

    def magnitude_range(self) -> tuple[float, float]:
        magnitudes = np.concatenate([each.magnitudes.bins()[0] for each in self.events])
        return float(magnitudes.min()), float(magnitudes.max())

    def rupture_count(self) -> int:
        if self.floating is None:
            return sum(len(each.magnitudes.bins()[0]) for each in self.events)
        return sum(
            self.floating.patch_count(way.planes[0], self._moment_magnitude(magnitude))
            for way in self.ways_to_break
            for magnitude in way.magnitudes.bins()[0]
        )

    def nearest_km(self, sites: Points) -> FloatArray:
        return np.min([event.distance_km(sites) for event in self.events], axis=0)

    def ruptures(
        self, sites: Points, reach_km: float | None = None
    ) -> Iterator[tuple[Paths, FloatArray]]:
        """Each earthquake of a sequence has the whole weight of its way."""
        for way in self.ways_to_break:
            if self.floating:
                yield from self._floating_ruptures(way, self.floating, sites)
                continue
            for event in way.events:
                paths, shares = self.paths_of(event, sites)
                yield paths, shares * way.weight

    def paths_of(self, event: Event, sites: Points) -> tuple[Paths, FloatArray]:
        """Sites by the event's magnitudes, and the share of each."""
        magnitudes, shares = event.magnitudes.bins()
        distance_km = np.repeat(event.distance_km(sites)[:, None], len(magnitudes), axis=1)
        paths = self.paths(sites, magnitudes, distance_km, np.array([event.mean_depth_km]))
        if self.is_by_equivalent_distance:
            equivalent_km = np.broadcast_to(event.equivalent_km(sites)[:, None], distance_km.shape)
            paths = replace(paths, equivalent_km=equivalent_km)
        return paths, shares

    def _moment_magnitude(self, magnitude: float) -> float:
        scale, tectonic = self.magnitude_scale, self.tectonic
        return float(convert_magnitude(np.array(magnitude), scale, "mw", tectonic))

    def _floating_ruptures(
        self, way: Rupture, floating: Floating, sites: Points
    ) -> Iterator[tuple[Paths, FloatArray]]:
        plane = way.planes[0]
        located_km = plane.locate_km(sites)
        batch = max(1, PAIRS_PER_BATCH // len(sites))
        for magnitude, magnitude_share in zip(*way.magnitudes.bins(), strict=True):
            for patches, size_share in floating.patches(plane, self._moment_magnitude(magnitude)):
                share = way.weight * magnitude_share * size_share / len(patches.along_km)
                for first in range(0, len(patches.along_km), batch):
                    some = replace(
                        patches,
                        along_km=patches.along_km[first : first + batch],
                        down_dip_km=patches.down_dip_km[first : first + batch],
                    )
                    depth_km = plane.depth_km(some.down_dip_km + some.width_km / 2)
                    distance_km = some.distances_km(*located_km)
                    paths = self.paths(sites, np.array([magnitude]), distance_km, depth_km)
                    yield paths, np.full(len(depth_km), share)
