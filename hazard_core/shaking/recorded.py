"""The shaking of an earthquake that has happened, filled in between its stations."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
import shapely

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import EARTH_RADIUS_KM, KM_PER_DEGREE, Points
from hazard_core.base.text import T, joined
from hazard_core.formats.cells import listed
from hazard_core.ground.ground_map import GroundMap
from hazard_core.recorded.conditioning import (
    REACH_KM,
    Conditioned,
    condition,
    ground_effect,
    rupture_at,
    site_effects,
)
from hazard_core.recorded.readings import Readings, is_possible
from hazard_core.shaking.correlation import Correlation
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.shaking import USUAL_MAGNITUDE_MW, Shaking

_REACH_WITH_HYPOCENTRE_KM = 100.0
_TSUNAMI_FROM_MAGNITUDE = 7.0
_MANY_ABSURD_SHARE = 0.02
DRILL = T("This is a drill. No earthquake has happened.")
_conditioned = keep_latest(4, may_drop=True)(condition)  # news must not cost a new one


@dataclass(frozen=True, eq=False)
class RecordedField(ShakingField):
    readings: Readings
    ground: GroundMap  # under the stations
    remarks: tuple[str, ...] = ()
    news: tuple[str, ...] = ()  # of newer reports and earthquakes
    key: str = ""  # names it in a link
    scatter = Correlation(0.1, 8.0)

    @property
    def label(self) -> str:
        return self.readings.label

    @property
    def description(self) -> str:
        return T("the shaking estimated from the readings of {scenario}", scenario=self.label)

    @cached_property
    def conditioned(self) -> Conditioned:
        return _conditioned(self.readings, self.ground)

    @property
    def station_count(self) -> int:
        """Those that are used."""
        used = self.readings.stations[~self.conditioned.is_absurd]
        return int(used["count"].sum()) if self.readings.is_summary else len(used)

    @property
    def basis_line(self) -> str:
        """What every figure under it must carry."""
        own = self.readings
        time = own.reported_at or own.time
        return T(
            "Estimated from shaking, not counted: {count:,} stations, readings of {time} "
            "({source}).",
            count=self.station_count,
            time=f"{time:%Y-%m-%d %H:%M}" if time else T("a time that is not stated"),
            source=own.source,
        )

    @property
    def may_raise_tsunami(self) -> bool:
        """Readings do not say on which fault it was, so any great one may."""
        own = self.readings.hypocentre
        return (own.magnitude_mj if own else self._magnitude_by_area) >= _TSUNAMI_FROM_MAGNITUDE

    def require_stations_near(self, points: Points, place: str) -> None:
        table = self.readings.stations
        low, high = table["low"].to_numpy(float), table["high"].to_numpy(float)
        usable = self.readings.points[is_possible(low) & np.isfinite(high)]
        reach_km = _REACH_WITH_HYPOCENTRE_KM if self.readings.hypocentre else REACH_KM
        chords = scipy.spatial.KDTree(points.unit_vectors).query(usable.unit_vectors)[0]
        if (count := int((chords * EARTH_RADIUS_KM <= reach_km).sum())) > 1:
            return
        problem = T(
            "{name}: no station with a reading is within {reach:g} km of {place}.",
            name=self.label,
            reach=reach_km,
            place=place,
        )
        if count:
            problem = T(
                "{name}: only one station with a reading is within {reach:g} km of {place}. At "
                "least two are needed.",
                name=self.label,
                reach=reach_km,
                place=place,
            )
        raise InputError(joined([problem, *self.readings.notices]))

    @property
    def _left_out(self) -> list[str]:
        names = self.readings.stations["name"][self.conditioned.is_absurd].tolist()
        notice = T(
            "{count:,} reading(s) are impossible or far from their neighbours', and are left "
            "out: {names}.",
            count=len(names),
            names=listed(names, 8),
        )
        many = T(
            "So many disagree that others may be wrong too. In a long earthquake, a first "
            "report holds readings sent before the peak: use a later one when it comes."
        )
        is_many = len(names) > max(3, _MANY_ABSURD_SHARE * len(self.readings))
        return [*[notice] * bool(names), *[many] * is_many]

    @property
    def warnings(self) -> list[str]:
        return [*self.news, *self.readings.warnings, *self._left_out[1:]]

    @property
    def notices(self) -> list[str]:
        own = self.readings
        notices: list[str] = [*[DRILL] * own.is_drill, self.basis_line, *self.news, *own.warnings]
        if own.hypocentre is None:
            notices.append(
                T("No hypocentre with a magnitude is given, so the stations alone are used.")
            )
        if silent := int(np.isinf(own.stations["high"]).sum()):
            notices.append(
                T("{count:,} silent station(s) count as intensity 5 lower or more.", count=silent)
            )
        return [*notices, *self._left_out, *own.notices, *self.remarks]

    @cached_property
    def _magnitude_by_area(self) -> float:
        """M = log S + 3.2, for S km² at intensity 5 or more (Muramatsu 1969, recalled). Stations
        may cover only a part of that, so it can only raise the usual magnitude."""
        is_strong = (self.readings.stations["low"] >= 4.5) & ~self.conditioned.is_absurd
        own = self.readings.points[is_strong.to_numpy()]
        if len(own) < 3:
            return USUAL_MAGNITUDE_MW
        km = KM_PER_DEGREE * np.c_[own.lon * np.cos(np.radians(own.lat.mean())), own.lat]
        area_km2 = shapely.MultiPoint(km).convex_hull.area
        return max(USUAL_MAGNITUDE_MW, math.log10(area_km2 + 1) + 3.2)

    def at(self, points: Points, amplification: FloatArray) -> Shaking:
        intensity, sigma = self.conditioned.on_usual_ground(points)
        intensity += ground_effect(amplification)
        if self.readings.hypocentre is None:
            # Sensors' velocities became intensities by the rule for land.
            return Shaking.of_intensity(intensity, sigma, self._magnitude_by_area, "land")
        own = rupture_at(self.readings.hypocentre)
        return Shaking.of_intensity(intensity, sigma, own.magnitude_mw, own.source.rule_category)

    def as_measured(self, points: Points, ground: GroundMap) -> tuple[FloatArray, FloatArray]:
        """At one of JMA's stations, that includes the station's term."""
        effect, noise = site_effects(ground, points)
        intensity, sigma = self.conditioned.on_usual_ground(points, noise)
        return intensity + effect, sigma

    def as_record(self) -> dict[str, Any]:
        own = self.readings
        return {
            "recorded": self.key,
            "stations": self.station_count,
            "left_out_stations": own.stations["name"][self.conditioned.is_absurd].tolist(),
            "unmatched_stations": list(own.unmatched),
            "is_drill": own.is_drill,
            "origin_time": own.time and own.time.isoformat(),
            "reported_at": own.reported_at and own.reported_at.isoformat(),
            "hypocentre": own.hypocentre and asdict(own.hypocentre),
        }
