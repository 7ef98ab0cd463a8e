"""One earthquake's readings, from whichever source."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from functools import cached_property

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined

MAX_STATIONS = 50_000
SILENT_FROM = 4.5
DRILL_MARK = T("[DRILL]")
_JAPAN = timezone(timedelta(hours=9))
# The instrumental intensities that each class spans. Nothing has passed 6.7 by much.
CLASS_SPANS = {
    "0": (-0.5, 0.5), "1": (0.5, 1.5), "2": (1.5, 2.5), "3": (2.5, 3.5), "4": (3.5, 4.5),
    "5-": (4.5, 5.0), "5+": (5.0, 5.5), "6-": (5.5, 6.0), "6+": (6.0, 6.5), "7": (6.5, 6.9),
}  # fmt: skip
SILENT = (SILENT_FROM, np.inf)
LISTED_STEP = 0.1  # JMA truncates, so a listed 5.4 is from 5.4 to 5.5


def too_many_stations(name: str) -> InputError:
    return InputError(
        "{name} has more than {limit:,} stations, which is the limit.",
        name=name,
        limit=MAX_STATIONS,
    )


def is_possible(intensity: FloatArray) -> BoolArray:
    return (intensity >= -3) & (intensity <= 7.5)


def japan_time(text: str) -> datetime | None:
    """Of ISO 8601. A time without a zone is Japan's already."""
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(_JAPAN).replace(tzinfo=None) if time.tzinfo else time
    except (ValueError, OverflowError):
        return None


@dataclass(frozen=True, slots=True)
class Hypocentre:
    lon: float
    lat: float
    depth_km: float
    magnitude_mj: float


def hypocentre_at(
    file_name: str, lon: float, lat: float, depth_km: float, magnitude: float
) -> Hypocentre | None:
    """None unless the position, depth and magnitude are known."""
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError("{name} has longitude and latitude swapped.", name=file_name)
    is_whole = 0 < magnitude <= 10 and depth_km <= 700 and math.isfinite(lon + lat + depth_km)
    return Hypocentre(lon, lat, depth_km, magnitude) if is_whole else None


@dataclass(frozen=True, eq=False)
class Readings:
    """`stations` has name, lon, lat, and the `low` and `high` end of the intensity. `high` is
    infinite where a station is silent. A summary's rows are means: they add `count`, and `site`,
    what the ground added to them. Until `with_positions`, named stations have only `prefecture`."""

    name: str  # the epicentre's, or the file's
    source: str
    stations: pd.DataFrame
    time: datetime | None = None  # Japan's, as is the next
    reported_at: datetime | None = None
    hypocentre: Hypocentre | None = None
    is_drill: bool = False
    notices: tuple[str, ...] = ()
    unmatched: tuple[str, ...] = ()  # the names of the stations that have no position
    warnings: tuple[str, ...] = ()  # what was assumed, and could change every figure

    def __len__(self) -> int:
        return len(self.stations)

    @cached_property
    def points(self) -> Points:
        return Points.at(self.stations["lon"], self.stations["lat"])

    @property
    def is_summary(self) -> bool:
        return "count" in self.stations

    @property
    def is_from_a_table(self) -> bool:
        """Unlike JMA's, which come with their own time."""
        return not (self.reported_at or self.hypocentre)

    @property
    def label(self) -> str:
        size = self.hypocentre.magnitude_mj if self.hypocentre else None
        return event_label(self.name, self.time, size, self.is_drill)


def event_label(name: str, time: datetime | None, magnitude: float | None, is_drill: bool) -> str:
    when = f"{time:%Y-%m-%d %H:%M}" if time else ""
    size = f"(M {magnitude:.1f})" if magnitude else ""
    return joined([DRILL_MARK if is_drill else "", when, name, size])
