"""What long-running stations in Kanto have recorded: the yardstick for every model."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.hazard.exceedance import probability
from hazard_core.intensity.archive import Archive

KANTO = Region(west=138.4, south=34.9, east=141.0, north=37.2)
CLASSES = (4, 5, 6)
MIN_YEARS = 60
SUMMARY_FILE = BUILT_IN_DATA / "station_counts.csv"
YEARS_FILE = BUILT_IN_DATA / "station_years.csv"
FILE_OF_2011 = BUILT_IN_DATA / "station_2011.csv"
_KANTO_CODES = (3_000_000, 3_699_999)
_SAME_PLACE_KM = 3.0
_ENGLISH = {
    "水戸": "Mito", "石岡市柿岡": "Kakioka", "日光": "Nikko", "宇都宮": "Utsunomiya",
    "前橋": "Maebashi", "熊谷": "Kumagaya", "秩父": "Chichibu", "銚子": "Choshi", "千葉": "Chiba",
    "館山": "Tateyama", "勝浦": "Katsuura", "東京千代田区大手町": "Otemachi", "横浜": "Yokohama",
}  # fmt: skip


def _count_columns(with_aftershocks: bool) -> list[str]:
    return [f"{'all' if with_aftershocks else 'main'}_{k}" for k in CLASSES]


@dataclass(frozen=True, eq=False)
class StationRecord:
    """`table`: name, lon, lat, years, and counts of each class or more, as all_4 and main_4.

    `by_year`: the same counts by station (a row of `table`) and year, where there are any.
    """

    table: pd.DataFrame
    by_year: pd.DataFrame
    source: str
    is_from_archive: bool = False

    @property
    def points(self) -> Points:
        return Points.at(self.table["lon"], self.table["lat"])

    def counts(self, with_aftershocks: bool) -> IntArray:
        """Stations by `CLASSES`."""
        return self.table[_count_columns(with_aftershocks)].to_numpy()

    def chances(self, row: int, years: float) -> FloatArray:
        """One station's rates, aftershocks included, as chances in so many years: the best, and
        the low and high end of its 95% range, by `CLASSES`."""
        counts = self.counts(with_aftershocks=True)[row]
        rates = np.array([counts, *count_interval(counts)]) / self.table["years"].iloc[row]
        return probability(-years * rates)

    def total_range(self, stations: BoolArray, with_aftershocks: bool) -> FloatArray:
        """The 95% range, low and high by `CLASSES`, of the mean behind these stations' total.

        One earthquake shakes many stations and brings aftershocks, so the Poisson range is widened
        by how much more the yearly totals vary than independent counts would.
        """
        rows = self.by_year[stations[self.by_year["station"]]]
        yearly = rows.groupby("year")[_count_columns(with_aftershocks)].sum().to_numpy(float)
        total, years = yearly.sum(axis=0), self.table["years"].to_numpy()[stations].max(initial=1)
        clustering = np.maximum((yearly**2).sum(axis=0) / np.maximum(total, 1) - total / years, 1)
        return clustering * np.array(count_interval(total / clustering))


def count_interval(
    counts: IntArray | FloatArray, level: float = 0.95
) -> tuple[FloatArray, FloatArray]:
    """The exact (Garwood) interval of a Poisson mean."""
    tail = (1 - level) / 2
    return np.nan_to_num(gammaincinv(counts, tail)), gammaincinv(counts + 1, 1 - tail)


def count_flags(classes: pd.Series, is_main: pd.Series | BoolArray) -> pd.DataFrame:
    """Which of a record's counts each shaking belongs to."""
    return pd.DataFrame(
        {f"all_{k}": classes >= k for k in CLASSES}
        | {f"main_{k}": (classes >= k) & is_main for k in CLASSES}
    )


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


def archive_stations(archive: Archive) -> pd.DataFrame:
    """name, lon and lat of each of `long_running_stations`."""
    firsts = [chain[0] for chain in long_running_stations(archive)]
    table = archive.stations.loc[firsts, ["name", "lon", "lat"]].reset_index(drop=True)
    return table.assign(name=[_short_name(name) for name in table["name"]])


@lru_cache(maxsize=2)
def _missing_2011(archive: Archive) -> pd.DataFrame:
    """The built-in rows for 2011, by station; none if the archive has that year itself."""
    names = archive_stations(archive)["name"].drop_duplicates().rename_axis("station")
    rows = names.reset_index().merge(pd.read_csv(FILE_OF_2011), on="name").assign(year=2011)
    return rows[:0] if 2011 in archive.years else rows


@lru_cache(maxsize=8)
def archive_record(archive: Archive, first: int = 0, last: int = 9999) -> StationRecord:
    """A record without Kanto's most shaken year would flatter low models, so 2011 is added."""
    table = archive_stations(archive)
    table["years"] = [
        archive.years_watched(chain, first, last) for chain in long_running_stations(archive)
    ]
    felt = archive.strongest_by_event(_groups(archive), CLASSES[0])
    flags = count_flags(
        felt["intensity_class"], archive.events["is_main"].to_numpy()[felt["event"]]
    )
    own = flags.astype(int).assign(station=felt["group"], year=archive.event_years[felt["event"]])
    added = _missing_2011(archive).query("@first <= year <= @last")
    table.loc[added["station"], "years"] += 1
    by_year = pd.concat([own.query("@first <= year <= @last"), added[own.columns]])
    by_year = by_year.groupby(["station", "year"], as_index=False).sum()
    totals = by_year.groupby("station")[flags.columns].sum().reindex(table.index, fill_value=0)
    source = T("the JMA archive, {span}", span=archive.span)
    if len(added):
        source = T("{source}, plus built-in counts of JMA's records for 2011", source=source)
    return StationRecord(table.join(totals), by_year, source, True)


@cache
def shipped_record() -> StationRecord:
    source = T("built-in counts of JMA's records, 1919–2021 with 2011")
    return StationRecord(pd.read_csv(SUMMARY_FILE), pd.read_csv(YEARS_FILE), source)


def station_record(archive: Archive | None) -> StationRecord:
    """An archive of a few years has no long-running station, so the built-in counts serve."""
    return (
        archive_record(archive) if archive and long_running_stations(archive) else shipped_record()
    )


def strongest_felt(archive: Archive, station: int, count: int) -> pd.DataFrame:
    """The counted events of a row of `archive_record`, with intensity_class and intensity.

    Of a built-in 2011 only the strongest is known; its row has `is_built_in`.
    """
    felt = archive.observations
    felt = archive.while_watching(
        felt[felt["station"].isin(long_running_stations(archive)[station])]
    )
    rows = felt.join(archive.events, on="event").assign(is_built_in=False)
    for added in _missing_2011(archive).query("station == @station").itertuples():
        of_2011 = {
            "time": pd.Timestamp(added.strongest_date),
            "intensity_class": added.strongest_class,
            "intensity": added.strongest_intensity,
            "is_built_in": True,
        }
        rows = pd.concat([rows, pd.DataFrame([of_2011])])
    rows = rows.sort_values(["intensity_class", "intensity", "magnitude"], ascending=False)
    return rows.drop_duplicates("event").head(count)
