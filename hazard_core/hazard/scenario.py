"""One earthquake: its median shaking, and how to move or resize it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points, from_local_km, to_local_km
from hazard_core.base.schema import Tectonic
from hazard_core.base.text import T
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import JMA, Measure
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.hazard.calibration import RAISED_TO, Correction
from hazard_core.sources.distributed import GridSource, Layer
from hazard_core.sources.faults import FaultSource, Rupture
from hazard_core.sources.magnitudes import Characteristic

CUSTOM = "custom"
_NOTICED_KM = 0.5


@dataclass(frozen=True)
class Scenario:
    """`source` has exactly one rupture. `key` is empty once a named one has been changed."""

    title: str
    source: FaultSource | GridSource
    key: str = ""
    correction: Correction | None = None
    notices: tuple[str, ...] = ()
    changed_from: str = ""  # the key that it had

    @property
    def magnitude(self) -> float:
        """On the source's own scale."""
        return self.source.magnitude_range()[1]

    @property
    def magnitude_mw(self) -> float:
        return self._in_mw(self.magnitude)

    def _in_mw(self, magnitude: float) -> float:
        scale, tectonic = self.source.magnitude_scale, self.source.tectonic
        return float(convert_magnitude(np.array(magnitude), scale, "mw", tectonic))

    @property
    def label(self) -> str:
        return T(
            "{title} ({scale} {magnitude:.1f})",
            title=self.title,
            scale=self.source.magnitude_scale.capitalize(),
            magnitude=self.magnitude,
        )

    @property
    def centre(self) -> tuple[float, float, float]:
        """Lon, lat and depth in km."""
        if isinstance(self.source, GridSource):
            return *self.source.cells[0][:2], self.source.layers[0].depth_km
        (way,) = self.source.ways_to_break
        centre = way.centre
        return float(centre.lon[0]), float(centre.lat[0]), way.mean_depth_km

    def shakings(
        self,
        motion: GroundMotion,
        measures: Sequence[Measure],
        sites: Points,
        pgv_amplification: FloatArray,
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """For each measure, by site: the median, and half the span from one sigma below it to one
        above."""
        ((paths, _),) = self.source.ruptures(sites)
        predict = cache(lambda native: motion.predict(native, paths))
        if self.correction and "jma" in motion.measures and not Measure(measures[0]).period_s:
            top = motion.thresholds(JMA, np.array(RAISED_TO), self.source.rule_category)
            plain = predict(motion.native_for(JMA))[0][:, 0] + motion.shift(JMA, pgv_amplification)
            room = np.maximum(top - plain, 0) / motion.shift(JMA, math.e)
            pgv_amplification = pgv_amplification * np.exp(
                np.minimum(self.correction.at(sites), room)
            )
        for measure in measures:
            mean, sigma = predict(motion.native_for(measure))
            on_surface = mean[:, 0] + motion.shift(measure, pgv_amplification)
            sigma = np.broadcast_to(sigma, mean.shape)[:, 0]
            low, median, high = (
                motion.levels(measure, on_surface + step * sigma, self.source.rule_category)
                for step in (-1, 0, 1)
            )
            yield median, (high - low) / 2

    def shaking(
        self, motion: GroundMotion, measure: Measure, sites: Points, pgv_amplification: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return next(self.shakings(motion, (measure,), sites, pgv_amplification))

    def median(
        self, motion: GroundMotion, measure: Measure, sites: Points, pgv_amplification: FloatArray
    ) -> FloatArray:
        return self.shaking(motion, measure, sites, pgv_amplification)[0]

    def changed(self, lon: float, lat: float, depth_km: float, magnitude: float) -> "Scenario":
        """Centred there. It keeps its shape, its area follows Mw, and it stays below ground."""
        old_lon, old_lat, old_km = self.centre
        if isinstance(self.source, GridSource):
            title = self._changed_title(lon, lat, depth_km)
            return placed_scenario(title, lon, lat, depth_km, magnitude, self.source.tectonic)
        (way,) = self.source.ways_to_break
        scale = math.sqrt(10 ** (self._in_mw(magnitude) - self.magnitude_mw))

        def moved(points: Points, depths_km: FloatArray) -> list[tuple[float, float, float]]:
            north_km, east_km = to_local_km(points, old_lon, old_lat, 0)
            there = from_local_km(scale * north_km, scale * east_km, lon, lat, 0)
            depths_km = depth_km + scale * (depths_km - old_km)
            depths_km -= min(depths_km.min(), 0)
            return list(
                zip(there.lon.tolist(), there.lat.tolist(), depths_km.tolist(), strict=True)
            )

        shape: dict[str, object] = {}
        if way.planes:
            lons, lats, tops_km = np.array([(p.lon, p.lat, p.top_km) for p in way.planes]).T
            shape["planes"] = [
                plane.model_copy(
                    update=dict(zip(("lon", "lat", "top_km"), corner, strict=True))
                    | {"length_km": scale * plane.length_km, "width_km": scale * plane.width_km}
                )
                for plane, corner in zip(
                    way.planes, moved(Points(lons, lats), tops_km), strict=True
                )
            ]
        else:
            shape["points"] = moved(way.surface.epicentres, way.surface.depth_km)
        alone = Rupture.model_validate({"magnitudes": Characteristic(magnitude=magnitude), **shape})
        source = with_one_way(self.source, alone)
        reached_km, notices = Scenario("", source).centre[2], []
        if reached_km > depth_km + _NOTICED_KM:
            notice = T(
                "The rupture reaches the surface, so its centre cannot rise above {reached:.0f} km "
                "to the {asked:g} km that was asked for.",
                reached=reached_km,
                asked=depth_km,
            )
            notices.append(notice)
        across_km = Points.at(lon, lat).distances_km(Points.at(old_lon, old_lat))[0, 0]
        moved_km = math.hypot(across_km, reached_km - old_km)
        correction = self.correction and self.correction.after_moving(moved_km)
        title = self._changed_title(lon, lat, reached_km)
        return Scenario(title, source, "", correction, tuple(notices), self.key)

    def _changed_title(self, lon: float, lat: float, depth_km: float) -> str:
        return T(
            "{title}, changed: lon {lon:.2f}, lat {lat:.2f}, {depth:.0f} km deep",
            title=self.title,
            lon=lon,
            lat=lat,
            depth=depth_km,
        )


def with_one_way(source: FaultSource, way: Rupture) -> FaultSource:
    whole = {"magnitudes": None, "planes": (), "alternatives": (way,), "floating": None}
    return source.model_copy(update=whole)


def placed_scenario(
    title: str, lon: float, lat: float, depth_km: float, magnitude_mw: float, tectonic: Tectonic
) -> Scenario:
    """A level disc whose area follows from the magnitude."""
    source = GridSource(
        kind="grid",
        name=title,
        family="scenario",
        tectonic=tectonic,
        cells=((lon, lat, 1.0),),
        layers=(Layer(depth_km=depth_km),),
        magnitudes=Characteristic(magnitude=magnitude_mw),
        rupture_shape="disc",
        occurrence={"kind": "poisson", "rate_per_year": 0},
    )
    return Scenario(title, source)
