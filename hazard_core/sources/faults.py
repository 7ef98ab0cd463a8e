"""Fault sources: one rupture, several that exclude each other, or floating ones."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hazard_core.arrays import FloatArray
from hazard_core.errors import InputError
from hazard_core.geometry import Points
from hazard_core.ground_motion.base import Paths
from hazard_core.schema import Positive, Record
from hazard_core.sources.base import PAIRS_PER_BATCH, Source
from hazard_core.sources.magnitudes import Magnitudes, convert_magnitude
from hazard_core.sources.planes import Floating, Plane

_RIGIDITY_DYNE_CM2 = 3e11
_CM2_PER_KM2, _CM_PER_MM = 1e10, 0.1


class Rupture(Record):
    """One way in which a fault can break. Its planes break together."""

    name: str = ""
    weight: Annotated[float, Field(gt=0, le=1)] = 1.0
    magnitudes: Magnitudes
    planes: tuple[Plane, ...] = Field(min_length=1)

    @property
    def area_km2(self) -> float:
        return sum(plane.area_km2 for plane in self.planes)

    @property
    def mean_depth_km(self) -> float:
        depths_km = [plane.depth_km(plane.width_km / 2) for plane in self.planes]
        return float(np.average(depths_km, weights=[plane.area_km2 for plane in self.planes]))

    def distance_km(self, sites: Points) -> FloatArray:
        return np.min([plane.distance_km(sites) for plane in self.planes], axis=0)


class FaultSource(Source):
    kind: Literal["fault"]
    magnitudes: Magnitudes | None = None
    planes: tuple[Plane, ...] = ()
    alternatives: tuple[Rupture, ...] = ()
    floating: Floating | None = None
    slip_rate_mm_per_year: Positive | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.alternatives:
            self._check_alternatives()
        elif not (self.magnitudes and self.planes):
            raise InputError("give magnitudes and planes, or alternatives")
        if self.floating and any(len(way.planes) > 1 for way in self.ways_to_break):
            raise InputError("floating ruptures need a single plane")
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
        return (Rupture(magnitudes=self.magnitudes, planes=self.planes),)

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
        magnitudes = np.concatenate([way.magnitudes.bins()[0] for way in self.ways_to_break])
        return float(magnitudes.min()), float(magnitudes.max())

    def rupture_count(self) -> int:
        if self.floating is None:
            return sum(len(way.magnitudes.bins()[0]) for way in self.ways_to_break)
        return sum(
            self.floating.patch_count(way.planes[0], self._moment_magnitude(magnitude))
            for way in self.ways_to_break
            for magnitude in way.magnitudes.bins()[0]
        )

    def ruptures(self, sites: Points) -> Iterator[tuple[Paths, FloatArray]]:
        for way in self.ways_to_break:
            if self.floating:
                yield from self._floating_ruptures(way, self.floating, sites)
                continue
            distance_km, depth_km = way.distance_km(sites)[:, None], np.array([way.mean_depth_km])
            for magnitude, share in zip(*way.magnitudes.bins(), strict=True):
                paths = self.paths(sites, np.array([magnitude]), distance_km, depth_km)
                yield paths, np.array([share * way.weight])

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
