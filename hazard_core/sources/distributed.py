"""Area and grid sources: earthquakes spread over many points."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hazard_core.arrays import FloatArray
from hazard_core.errors import InputError
from hazard_core.geometry import KM_PER_DEGREE, Points
from hazard_core.ground_motion.base import Paths
from hazard_core.schema import DepthKm, Latitude, Longitude, Positive, Record, Tectonic
from hazard_core.sources.base import PAIRS_PER_BATCH, Source
from hazard_core.sources.magnitudes import Magnitudes, convert_magnitude
from hazard_core.sources.surfaces import DepthSurface

# Depths taken from a surface are rounded, so that many points share one distance table.
_SURFACE_DEPTH_STEP_KM = 2.5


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
    ) -> Paths:
        """A disc is level, centred on the hypocentre, and has an area of 10^(Mw − 4) km²."""
        if self.rupture_shape == "disc":
            mw = convert_magnitude(magnitude, self.magnitude_scale, "mw", tectonic)
            epicentral_km = np.maximum(epicentral_km - np.sqrt(10 ** (mw - 4) / np.pi), 0)
        distance_km = np.sqrt(epicentral_km**2 + depth_km**2)
        return self.paths(sites, magnitude, distance_km, depth_km, tectonic)

    def ruptures(self, sites: Points) -> Iterator[tuple[Paths, FloatArray]]:
        batch = max(1, PAIRS_PER_BATCH // len(sites))
        magnitudes, magnitude_shares = self.magnitudes.bins()
        for group in self.hypocentres():
            for first in range(0, len(group.shares), batch):
                some = slice(first, first + batch)
                epicentral_km = sites.distances_km(group.epicentres[some])
                depth_km = group.depth_km[some]
                for magnitude, share in zip(magnitudes[:, None], magnitude_shares, strict=True):
                    paths = self.point_paths(
                        sites, magnitude, epicentral_km, depth_km, group.tectonic
                    )
                    yield paths, group.shares[some] * share


@lru_cache(maxsize=128)
def _hypocentres(source: DistributedSource) -> tuple[Hypocentres, ...]:
    points, weights = source.epicentres()
    top_km = np.zeros(len(points))
    if source.surface:
        steps = np.round(source.surface.depth_km(points) / _SURFACE_DEPTH_STEP_KM)
        top_km = steps * _SURFACE_DEPTH_STEP_KM
    total = weights.sum() * sum(layer.weight for layer in source.layers)
    groups = []
    for tectonic in dict.fromkeys(layer.tectonic or source.tectonic for layer in source.layers):
        layers = [each for each in source.layers if (each.tectonic or source.tectonic) == tectonic]
        depth_km = np.concatenate([top_km + layer.depth_km for layer in layers])
        shares = np.concatenate([weights * layer.weight / total for layer in layers])
        order = np.argsort(depth_km, kind="stable")
        groups.append(
            Hypocentres(points[order % len(points)], depth_km[order], shares[order], tectonic)
        )
    return tuple(groups)


class AreaSource(DistributedSource):
    """Earthquakes spread evenly over a polygon."""

    kind: Literal["area"]
    polygon: tuple[tuple[Longitude, Latitude], ...] = Field(min_length=3, max_length=10_000)

    @model_validator(mode="after")
    def _is_a_simple_polygon(self) -> Self:
        import shapely  # here, so that models without areas start faster

        if not shapely.Polygon(self.polygon).is_valid:
            raise InputError("the polygon crosses itself or has no area")
        return self

    def _cells_across(self) -> tuple[int, int]:
        corners = np.array(self.polygon)
        width_km, height_km = np.ptp(corners, axis=0) * KM_PER_DEGREE
        width_km *= math.cos(math.radians(corners[:, 1].mean()))
        return math.ceil(width_km / self.spacing_km), math.ceil(height_km / self.spacing_km)

    def _epicentre_count(self) -> int:
        return math.prod(self._cells_across())

    def epicentres(self) -> tuple[Points, FloatArray]:
        """A cell that the outline cuts is weighted by, and centred on, its part inside."""
        import shapely

        outline = shapely.Polygon(self.polygon)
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
        centres = Points.at(*shapely.get_coordinates(shapely.centroid(cells)).T)
        return centres, shapely.area(cells) * np.cos(np.radians(centres.lat))


class GridSource(DistributedSource):
    """Earthquakes at weighted points, or spread over square cells centred on them."""

    kind: Literal["grid"]
    cells: tuple[tuple[Longitude, Latitude, Positive], ...] = Field(min_length=1)
    cell_degrees: Annotated[float, Field(ge=0, le=5)] = 0.0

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
