"""Rectangular fault planes, and ruptures that float on them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points, from_local_km, to_local_km
from hazard_core.base.schema import DepthKm, Latitude, Longitude, Record

_AREA_BINS = 21
_AREA_CUT_SIGMAS = 2.0


class Plane(Record):
    """`lon, lat` is the start of the top edge. The plane dips to the right of the strike."""

    lon: Longitude
    lat: Latitude
    strike: Annotated[float, Field(ge=0, le=360)]
    dip: Annotated[float, Field(gt=0, le=90)]
    length_km: Annotated[float, Field(gt=0, le=2000)]
    width_km: Annotated[float, Field(gt=0, le=500)]
    top_km: DepthKm

    @property
    def area_km2(self) -> float:
        return self.length_km * self.width_km

    def depth_km(self, down_dip_km: FloatArray | float) -> FloatArray:
        return self.top_km + np.asarray(down_dip_km) * math.sin(math.radians(self.dip))

    def locate_km(self, sites: Points) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Each site's position along strike, down dip and normal to the plane."""
        along_km, right_km = to_local_km(sites, self.lon, self.lat, self.strike)
        sine, cosine = math.sin(math.radians(self.dip)), math.cos(math.radians(self.dip))
        return (
            along_km,
            right_km * cosine - self.top_km * sine,
            right_km * sine + self.top_km * cosine,
        )

    def distance_km(self, sites: Points) -> FloatArray:
        """The shortest distance from each site to the plane."""
        along_km, down_km, normal_km = self.locate_km(sites)
        along_km -= along_km.clip(0, self.length_km)
        down_km -= down_km.clip(0, self.width_km)
        return np.sqrt(along_km**2 + down_km**2 + normal_km**2)

    def cells(self, side_km: float) -> tuple[Points, FloatArray]:
        """The middles of equal cells of at most that size, and their depths in km."""
        counts = (math.ceil(each / side_km) for each in (self.length_km, self.width_km))
        along, down = (
            each.ravel() for each in np.meshgrid(*((np.arange(n) + 0.5) / n for n in counts))
        )
        return self.above(along * self.length_km, down * self.width_km), self.depth_km(
            down * self.width_km
        )

    def above(self, along_km: FloatArray, down_dip_km: FloatArray) -> Points:
        """The points of the surface over those of the plane."""
        right_km = down_dip_km * math.cos(math.radians(self.dip))
        return from_local_km(along_km, right_km, self.lon, self.lat, self.strike)

    def outline(self) -> Points:
        """The corners seen from above, top edge first."""
        reach_km = self.width_km * math.cos(math.radians(self.dip))
        along_km, right_km = [0, self.length_km, self.length_km, 0], [0, 0, reach_km, reach_km]
        return from_local_km(along_km, right_km, self.lon, self.lat, self.strike)


@dataclass(frozen=True)
class Patches:
    """Rectangles of one size on a plane, by the position of each one's first corner."""

    length_km: float
    width_km: float
    along_km: FloatArray
    down_dip_km: FloatArray

    def distances_km(
        self, along_km: FloatArray, down_dip_km: FloatArray, normal_km: FloatArray
    ) -> FloatArray:
        """From sites located by `Plane.locate_km` (rows) to the patches (columns)."""
        along = np.abs(along_km[:, None] - (self.along_km + self.length_km / 2))
        down = np.abs(down_dip_km[:, None] - (self.down_dip_km + self.width_km / 2))
        return np.sqrt(
            np.maximum(along - self.length_km / 2, 0) ** 2
            + np.maximum(down - self.width_km / 2, 0) ** 2
            + normal_km[:, None] ** 2
        )


class Floating(Record):
    """Ruptures of log area = intercept + slope·Mw, equally likely anywhere wholly on the plane."""

    area_intercept: Annotated[float, Field(ge=-10, le=5)] = -4.0
    area_slope: Annotated[float, Field(gt=0, le=2)] = 1.0
    area_sigma: Annotated[float, Field(ge=0, le=1)] = 0.0
    aspect_ratio: Annotated[float, Field(ge=0.1, le=100)] = 2.0
    step_km: Annotated[float, Field(ge=0.01)] = 1.0

    def patches(self, plane: Plane, magnitude: float) -> Iterator[tuple[Patches, float]]:
        """Every position of each rupture size, with the size's share."""
        for length_km, width_km, share in self._sizes(plane, magnitude):
            along_km, down_dip_km = np.meshgrid(
                self._offsets_km(plane.length_km - length_km),
                self._offsets_km(plane.width_km - width_km),
            )
            yield Patches(length_km, width_km, along_km.ravel(), down_dip_km.ravel()), share

    def patch_count(self, plane: Plane, magnitude: float) -> int:
        return sum(
            self._steps(plane.length_km - length_km) * self._steps(plane.width_km - width_km)
            for length_km, width_km, _ in self._sizes(plane, magnitude)
        )

    def _sizes(self, plane: Plane, magnitude: float) -> Iterator[tuple[float, float, float]]:
        bins = _AREA_BINS if self.area_sigma else 1
        edges = np.linspace(-_AREA_CUT_SIGMAS, _AREA_CUT_SIGMAS, bins + 1)
        shares = np.diff(ndtr(edges))
        for sigmas, share in zip((edges[:-1] + edges[1:]) / 2, shares / shares.sum(), strict=True):
            log_area = self.area_intercept + self.area_slope * magnitude + self.area_sigma * sigmas
            area_km2 = 10**log_area
            width_km = min(math.sqrt(area_km2 / self.aspect_ratio), plane.width_km)
            length_km = min(area_km2 / width_km, plane.length_km)
            yield length_km, min(area_km2 / length_km, plane.width_km), share

    def _steps(self, room_km: float) -> int:
        return max(1, math.ceil(room_km / self.step_km))

    def _offsets_km(self, room_km: float) -> FloatArray:
        steps = self._steps(room_km)
        return (np.arange(steps) + 0.5) * room_km / steps
