"""Area and grid sources: earthquakes spread over many points."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import KM_PER_DEGREE, Points, lon_near, unbroken_ring
from hazard_core.base.schema import (
    Category,
    DepthKm,
    Dip,
    Latitude,
    Longitude,
    Positive,
    Record,
    Strike,
    Tectonic,
)
from hazard_core.ground_motion.base import Paths
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.sources.base import PAIRS_PER_BATCH, Source
from hazard_core.sources.magnitudes import Magnitudes
from hazard_core.sources.shapes import (
    BuriedPoints,
    Frames,
    disc_radius_km,
    merged_by_distance,
    to_discs_km,
)
from hazard_core.sources.surfaces import DepthSurface

# Depths taken from a surface are rounded, so that many points share one distance table.
_SURFACE_DEPTH_STEP_KM = 2.5
_BATCHES_AT_ONCE = 3
_RUPTURES_AT_ONE_SITE = 60_000  # in a batch


class Layer(Record):
    """A depth (below the source's surface, if it has one) and its relative share of events."""

    depth_km: DepthKm
    weight: Positive = 1.0
    tectonic: Tectonic | None = None


@dataclass(frozen=True, eq=False)
class Hypocentres:
    """The points of one tectonic type, sorted by depth, with their shares of the source."""

    epicentres: Points
    depth_km: FloatArray
    shares: FloatArray
    tectonic: Tectonic
    frames: Frames | None = None  # where discs dip

    @cached_property
    def buried(self) -> BuriedPoints:
        return BuriedPoints(self.epicentres, self.depth_km)

    def within(self, sites: Points, reach_km: float | None, disc_km: float) -> IntArray:
        """The points whose discs of that radius may be this near to a site."""
        centre, radius_km = sites.enclosing_circle
        nearest_km = centre.distances_km(self.epicentres)[0] - radius_km - disc_km
        return np.flatnonzero(nearest_km <= (reach_km or np.inf))

    def locate_km(self, some: IntArray, sites: Points) -> tuple[FloatArray, FloatArray]:
        """Sites by points: the distance from each in its disc's plane, and off that plane."""
        if self.frames is None:
            return sites.distances_km(self.epicentres[some]), self.depth_km[None, some]
        along_km, down_km, normal_km = self.frames[some].locate_km(sites)
        return np.sqrt(along_km**2 + down_km**2), normal_km


class DistributedSource(Source):
    magnitudes: Magnitudes
    layers: tuple[Layer, ...] = Field(min_length=1)
    surface: DepthSurface | None = None
    spacing_km: Annotated[float, Field(ge=0.1)] = 5.0
    rupture_shape: Literal["point", "disc"] = "point"

    @model_validator(mode="after")
    def _has_a_rate(self) -> Self:
        self._require_one_rate()
        return self

    @abstractmethod
    def epicentres(self) -> tuple[Points, FloatArray]:
        """The points that stand for the source, and their relative weights."""

    @abstractmethod
    def _epicentre_count(self) -> int: ...

    def attitudes(self) -> FloatArray | None:
        """Each epicentre's own depth, strike and dip, as three rows, if the source gives them."""
        return None

    @property
    def rule_category(self) -> Category:
        in_crust = all((layer.tectonic or self.tectonic) == "crustal" for layer in self.layers)
        return self.category or ("land" if in_crust else "plate")

    def nearest_km(self, sites: Points) -> FloatArray:
        return np.min([group.buried.nearest_km(sites) for group in self.hypocentres()], axis=0)

    def _implied_rates_per_year(self) -> list[float]:
        rate = self.magnitudes.events_per_year()
        return [] if rate is None else [rate]

    def magnitude_range(self) -> tuple[float, float]:
        magnitudes = self.magnitudes.bins()[0]
        return float(magnitudes.min()), float(magnitudes.max())

    def rupture_count(self) -> int:
        return self._epicentre_count() * len(self.layers) * len(self.magnitudes.bins()[0])

    def hypocentres(self) -> tuple[Hypocentres, ...]:
        return _hypocentres(self)

    def point_paths(
        self,
        sites: Points | None,
        magnitude: FloatArray,
        epicentral_km: FloatArray,
        depth_km: FloatArray,
        tectonic: Tectonic,
        normal_km: FloatArray | None = None,
    ) -> Paths:
        """A disc is level, unless the site is located in its plane and by `normal_km` off it."""
        normal_km = depth_km if normal_km is None else normal_km
        if self.rupture_shape == "disc":
            mw = convert_magnitude(magnitude, self.magnitude_scale, "mw", tectonic)
            distance_km = to_discs_km(epicentral_km, normal_km, mw)
        else:
            distance_km = np.sqrt(epicentral_km**2 + normal_km**2)
        return self.paths(sites, magnitude, distance_km, depth_km, tectonic)

    @property
    def _largest_radius_km(self) -> float:
        largest = self.magnitude_range()[1]  # a crustal Mj of this size is more than its Mw
        return float(disc_radius_km(np.array(largest))) if self.rupture_shape == "disc" else 0.0

    def ruptures_at(
        self, site: Points, reach_km: float | None = None
    ) -> Iterator[tuple[Paths, FloatArray]]:
        """Magnitudes by places, in single precision, which is three times as fast."""
        magnitudes, magnitude_shares = self.magnitudes.bins()
        magnitude = magnitudes.astype("f4")[:, None]
        batch = max(1, _RUPTURES_AT_ONE_SITE // len(magnitudes))
        for group in self.hypocentres():
            near = group.within(site, reach_km, self._largest_radius_km)
            in_plane_km, normal_km = (each[0] for each in group.locate_km(near, site))
            places = np.array([in_plane_km, normal_km, group.depth_km[near]])
            shares = group.shares[near]
            if group.frames is None and len(near):
                places, shares = merged_by_distance(places, shares)
            for first in range(0, len(shares), batch):
                some = slice(first, first + batch)
                across_km, off_km, depth_km = places[:, some].astype("f4")
                paths = self.point_paths(
                    site, magnitude, across_km, depth_km, group.tectonic, off_km
                )
                yield paths, magnitude_shares[:, None] * shares[some]

    def ruptures(
        self, sites: Points, reach_km: float | None = None
    ) -> Iterator[tuple[Paths, FloatArray]]:
        magnitudes, magnitude_shares = self.magnitudes.bins()
        sizes = len(magnitudes)
        batch = max(1, _BATCHES_AT_ONCE * PAIRS_PER_BATCH // (len(sites) * sizes))
        for group in self.hypocentres():
            near = group.within(sites, reach_km, self._largest_radius_km)
            for first in range(0, len(near), batch):
                some = near[first : first + batch]
                in_plane_km, normal_km = group.locate_km(some, sites)
                paths = self.point_paths(
                    sites,
                    magnitudes[:, None],
                    in_plane_km[:, None],
                    group.depth_km[some],
                    group.tectonic,
                    normal_km[:, None],
                )
                distance_km = np.broadcast_to(paths.distance_km, (len(sites), sizes, len(some)))
                in_one_row = replace(
                    paths,
                    magnitude=np.repeat(magnitudes, len(some)),
                    distance_km=distance_km.reshape(len(sites), -1),
                    depth_km=np.tile(paths.depth_km, sizes),
                )
                yield in_one_row, np.outer(magnitude_shares, group.shares[some]).ravel()


@lru_cache(maxsize=128)
def _hypocentres(source: DistributedSource) -> tuple[Hypocentres, ...]:
    points, weights = source.epicentres()
    top_km = np.zeros(len(points))
    if source.surface:
        steps = np.round(source.surface.depth_km(points) / _SURFACE_DEPTH_STEP_KM)
        top_km = steps * _SURFACE_DEPTH_STEP_KM
    if (attitudes := source.attitudes()) is not None:
        top_km = top_km + attitudes[0]
    total = weights.sum() * sum(layer.weight for layer in source.layers)
    groups = []
    for tectonic in dict.fromkeys(layer.tectonic or source.tectonic for layer in source.layers):
        layers = [each for each in source.layers if (each.tectonic or source.tectonic) == tectonic]
        depth_km = np.concatenate([top_km + layer.depth_km for layer in layers])
        shares = np.concatenate([weights * layer.weight / total for layer in layers])
        order = np.argsort(depth_km, kind="stable")
        epicentres, frames = points[order % len(points)], None
        if attitudes is not None and source.rupture_shape == "disc" and attitudes[2].any():
            frames = Frames.of(epicentres, depth_km[order], *attitudes[1:, order % len(points)])
        groups.append(Hypocentres(epicentres, depth_km[order], shares[order], tectonic, frames))
    return tuple(groups)


class AreaSource(DistributedSource):
    """Earthquakes spread evenly over a polygon."""

    kind: Literal["area"]
    polygon: tuple[tuple[Longitude, Latitude], ...] = Field(min_length=3, max_length=10_000)

    @property
    def corners(self) -> FloatArray:
        """The polygon without a jump at 180°."""
        return unbroken_ring(self.polygon)

    @model_validator(mode="after")
    def _is_a_simple_polygon(self) -> Self:
        import shapely  # here, so that models without areas start faster

        if not shapely.Polygon(self.corners).is_valid:
            raise InputError("the polygon crosses itself or has no area")
        return self

    def _cells_across(self) -> tuple[int, int]:
        corners = self.corners
        width_km, height_km = np.ptp(corners, axis=0) * KM_PER_DEGREE
        width_km *= math.cos(math.radians(corners[:, 1].mean()))
        return math.ceil(width_km / self.spacing_km), math.ceil(height_km / self.spacing_km)

    def _epicentre_count(self) -> int:
        return math.prod(self._cells_across())

    def epicentres(self) -> tuple[Points, FloatArray]:
        """A cell that the outline cuts is weighted by, and centred on, its part inside."""
        import shapely

        outline = shapely.Polygon(self.corners)
        shapely.prepare(outline)
        west, south, east, north = outline.bounds
        columns, rows = self._cells_across()
        lons, lats = np.meshgrid(
            np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)
        )
        cells = shapely.box(lons[:-1, :-1], lats[:-1, :-1], lons[1:, 1:], lats[1:, 1:]).ravel()
        cells = cells[shapely.intersects(outline, cells)]
        cut = ~shapely.contains(outline, cells)
        cells[cut] = shapely.intersection(cells[cut], outline)
        cells = cells[shapely.area(cells) > 0]
        lon, lat = shapely.get_coordinates(shapely.centroid(cells)).T
        return Points.at(lon_near(lon, 0), lat), shapely.area(cells) * np.cos(np.radians(lat))


class GridSource(DistributedSource):
    """Earthquakes at weighted points, or spread over square cells centred on them."""

    kind: Literal["grid"]
    cells: tuple[tuple[Longitude, Latitude, Positive], ...] = Field(min_length=1)
    cell_degrees: Annotated[float, Field(ge=0, le=5)] = 0.0
    cell_planes: tuple[tuple[DepthKm, Strike, Dip], ...] = ()

    @model_validator(mode="after")
    def _has_a_plane_for_each_cell(self) -> Self:
        if self.cell_planes and len(self.cell_planes) != len(self.cells):
            raise InputError("cell_planes needs one row for each row of cells")
        return self

    def attitudes(self) -> FloatArray | None:
        if not self.cell_planes:
            return None
        return np.repeat(np.array(self.cell_planes).T, self._points_across_cell() ** 2, axis=1)

    def _points_across_cell(self) -> int:
        return max(1, math.ceil(self.cell_degrees * KM_PER_DEGREE / self.spacing_km))

    def _epicentre_count(self) -> int:
        return len(self.cells) * self._points_across_cell() ** 2

    def epicentres(self) -> tuple[Points, FloatArray]:
        across = self._points_across_cell()
        offsets = ((np.arange(across) + 0.5) / across - 0.5) * self.cell_degrees
        east, north = np.meshgrid(offsets, offsets)
        lon, lat, weight = np.array(self.cells).T
        points = Points.at(lon[:, None] + east.ravel(), lat[:, None] + north.ravel())
        return points, np.repeat(weight, across**2)
