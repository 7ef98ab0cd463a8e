"""What long-running stations in Kanto have recorded: the yardstick for every model."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from hazard_core.arrays import FloatArray, IntArray
from hazard_core.geometry import Points
from hazard_core.intensity.archive import Archive
from hazard_core.paths import BUILT_IN_DATA
from hazard_core.region import Region
from hazard_core.text import T

KANTO = Region(west=138.4, south=34.9, east=141.0, north=37.2)
CLASSES = (4, 5, 6)
MIN_YEARS = 60
SUMMARY_FILE = BUILT_IN_DATA / "station_counts.csv"
_KANTO_CODES = (3_000_000, 3_699_999)
_SAME_PLACE_KM = 3.0
_ENGLISH = {
    "水戸": "Mito", "石岡市柿岡": "Kakioka", "日光": "Nikko", "宇都宮": "Utsunomiya",
    "前橋": "Maebashi", "熊谷": "Kumagaya", "秩父": "Chichibu", "銚子": "Choshi", "千葉": "Chiba",
    "館山": "Tateyama", "勝浦": "Katsuura", "東京千代田区大手町": "Otemachi", "横浜": "Yokohama",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class StationRecord:
    """`table`: name, lon, lat, years, and counts of each class or more, as all_4 and main_4."""

    table: pd.DataFrame
    source: str
    is_from_archive: bool = False

    @property
    def points(self) -> Points:
        return Points.at(self.table["lon"], self.table["lat"])

    def counts(self, with_aftershocks: bool) -> IntArray:
        """Stations by `CLASSES`."""
        return self.table[
            [f"{'all' if with_aftershocks else 'main'}_{k}" for k in CLASSES]
        ].to_numpy()


def count_interval(counts: IntArray, level: float = 0.95) -> tuple[FloatArray, FloatArray]:
    """The exact (Garwood) interval of a Poisson mean."""
    tail = (1 - level) / 2
    return np.nan_to_num(gammaincinv(counts, tail)), gammaincinv(counts + 1, 1 - tail)


@lru_cache(maxsize=2)
def long_running_stations(archive: Archive) -> list[IntArray]:
    """Each is a station and its successors: a move of a few streets gets the next code."""
    stations = archive.stations
    own = stations[stations["code"].between(*_KANTO_CODES) & KANTO.contains(archive.station_points)]
    found = []
    for rows in own.groupby(own["code"] // 10).groups.values():
        points = archive.station_points[rows.to_numpy()]
        chain = rows.to_numpy()[points[:1].distances_km(points)[0] <= _SAME_PLACE_KM]
        if archive.years_watched(chain) >= MIN_YEARS:
            found.append(chain)
    return found


def _short_name(name: str) -> str:
    return next((english for start, english in _ENGLISH.items() if name.startswith(start)), name)


def _groups(archive: Archive) -> IntArray:
    group = np.full(len(archive.stations), -1)
    for number, chain in enumerate(long_running_stations(archive)):
        group[chain] = number
    return group


@lru_cache(maxsize=8)
def archive_record(archive: Archive, first: int = 0, last: int = 9999) -> StationRecord:
    chains = long_running_stations(archive)
    table = archive.stations.loc[
        [chain[0] for chain in chains], ["name", "lon", "lat"]
    ].reset_index(drop=True)
    table["name"] = [_short_name(name) for name in table["name"]]
    table["years"] = [archive.years_watched(chain, first, last) for chain in chains]
    felt = archive.strongest_by_event(_groups(archive), CLASSES[0])
    years = archive.event_years[felt["event"]]
    felt = felt[(first <= years) & (years <= last)]
    is_main = archive.events["is_main"].to_numpy()[felt["event"]]
    for name, rows in (("all", felt), ("main", felt[is_main])):
        for k in CLASSES:
            table[f"{name}_{k}"] = np.bincount(
                rows.loc[rows["intensity_class"] >= k, "group"], minlength=len(chains)
            )
    return StationRecord(table, T("the JMA archive, {span}", span=archive.span), True)


@cache
def shipped_record() -> StationRecord:
    return StationRecord(
        pd.read_csv(SUMMARY_FILE), T("built-in counts from the JMA archive, 1919–2021 without 2011")
    )


def station_record(archive: Archive | None) -> StationRecord:
    """An archive of a few years has no long-running station, so the built-in counts serve."""
    return (
        archive_record(archive) if archive and long_running_stations(archive) else shipped_record()
    )


def strongest_felt(archive: Archive, station: int, count: int) -> pd.DataFrame:
    """The events of a row of `archive_record`, with intensity_class and intensity."""
    rows = archive.observations[
        archive.observations["station"].isin(long_running_stations(archive)[station])
    ]
    top = rows.drop_duplicates("event").join(archive.events, on="event")
    return top.sort_values(["intensity_class", "intensity", "magnitude"], ascending=False).head(
        count
    )
