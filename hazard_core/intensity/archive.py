"""JMA's archive in memory, with the months in which each station was watching."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, IntArray
from hazard_core.base.cache import Arrays, cached_arrays, file_stamps
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.intensity.unlocated import is_main_by_shaking, join_split_reports, spread_tallies
from hazard_core.seismicity.declustering import is_main_shock
from hazard_core.seismicity.jma_files import ArchiveYear, read_archive_year, read_stations

CREDIT = T("Seismic intensity database, Japan Meteorological Agency")
# At a station with this many records a year, a year with none is a year without a report.
_BUSY_RECORDS_PER_YEAR = 10


@dataclass(frozen=True, eq=False)
class Archive:
    """As `ArchiveYear`, for all years, with `station` a row of `stations` and events' `is_main`.

    Observations without a class or a station's position are left out, and counted in `notices`.
    A tally is spread into single events, and the reports of one earthquake share one event.
    """

    years: IntArray
    events: pd.DataFrame
    observations: pd.DataFrame
    stations: pd.DataFrame
    notices: list[str]

    @property
    def span(self) -> str:
        text = T("{start:.0f}–{end:.0f}", start=self.years[0], end=self.years[-1])
        missing = np.setdiff1d(np.arange(self.years[0], self.years[-1]), self.years)
        if len(missing) > 5:
            return T("{span} without {count} of its years", span=text, count=len(missing))
        return (
            T("{span} without {years}", span=text, years=", ".join(map(str, missing)))
            if len(missing)
            else text
        )

    @cached_property
    def station_points(self) -> Points:
        return Points.at(self.stations["lon"], self.stations["lat"])

    @cached_property
    def event_years(self) -> IntArray:
        return self.events["time"].dt.year.to_numpy()

    def _year_rows(self, events: IntArray) -> IntArray:
        return np.minimum(np.searchsorted(self.years, self.event_years), len(self.years) - 1)[
            events
        ]

    @cached_property
    def watched(self) -> BoolArray:
        """Stations by `years` by months. The list's dates count where records bear them out."""
        place = self.observations["station"].to_numpy() * len(self.years) + self._year_rows(
            self.observations["event"].to_numpy()
        )
        counts = np.bincount(place, minlength=len(self.stations) * len(self.years)).reshape(
            -1, len(self.years)
        )
        reported = counts > 0
        between = (
            np.maximum.accumulate(reported, axis=1)
            & np.maximum.accumulate(reported[:, ::-1], axis=1)[:, ::-1]
        )
        is_busy = counts.sum(axis=1) >= _BUSY_RECORDS_PER_YEAR * np.maximum(between.sum(axis=1), 1)
        opened, closed = (
            self.stations[name].to_numpy()[:, None, None] for name in ("opened", "closed")
        )
        dates_known = ~np.isnan(opened + closed)[:, :, 0] & reported.any(axis=1, keepdims=True)
        plausible = np.where(is_busy[:, None], reported, between | dates_known)
        months = self.years[:, None] + (np.arange(12) + 0.5) / 12
        return plausible[:, :, None] & ~(months < opened) & ~(months > closed)

    def years_watched(self, stations: IntArray, first: int = 0, last: int = 9999) -> float:
        """How long at least one of these stations was watching, within the years given."""
        chosen = (first <= self.years) & (self.years <= last)
        return float(self.watched[stations][:, chosen].any(axis=0).sum() / 12)

    def while_watching(self, observations: pd.DataFrame) -> pd.DataFrame:
        """A report from outside a station's months has no time to be divided by."""
        events = observations["event"].to_numpy()
        months = self.events["time"].to_numpy("datetime64[M]")[events].astype(int) % 12
        return observations[self.watched[observations["station"], self._year_rows(events), months]]

    def strongest_by_event(self, group_of_station: IntArray, lowest_class: int) -> pd.DataFrame:
        """group, event and the highest intensity_class, for the stations whose group is not −1."""
        rows = self.observations[self.observations["intensity_class"] >= lowest_class]
        rows = self.while_watching(rows)
        rows = rows.assign(group=group_of_station[rows["station"]]).query("group >= 0")
        return rows.groupby(["group", "event"], as_index=False)["intensity_class"].max()


def _read_years(paths: Sequence[Path]) -> tuple[list[ArchiveYear], list[int]]:
    """The years in order, and the positions of the files that cannot be read."""
    by_year: dict[int, ArchiveYear] = {}
    unusable = []
    for index, path in enumerate(paths):
        try:
            year = read_archive_year(path)
            by_year[year.year] = year
        except InputError:
            unusable.append(index)
    return [by_year[year] for year in sorted(by_year)], unusable


def _placed_stations(station_file: Path | None) -> pd.DataFrame:
    if station_file is None:
        raise InputError(
            "The JMA archive needs its station list, code_p.dat or code_p.zip, beside the years."
        )
    return read_stations(station_file).dropna(subset=["lon", "lat"])


def _prepare(year_files: Sequence[Path], station_file: Path | None) -> Arrays:
    years, unusable = _read_years(year_files)
    arrays = {
        "years": np.array([each.year for each in years], dtype=np.intp),
        "unusable": np.array(unusable, dtype=np.intp),
    }
    if not years:
        return arrays
    stations = _placed_stations(station_file)
    firsts = np.cumsum([0, *(len(each.events) for each in years[:-1])], dtype=np.int32)
    events = pd.concat([each.events for each in years], ignore_index=True)
    felt = pd.concat(
        each.observations.drop(columns="half_width").assign(
            event=each.observations["event"] + first
        )
        for each, first in zip(years, firsts, strict=True)
    )
    felt["station"] = stations.index.get_indexer(felt["station"]).astype(np.int32)
    unplaced, unclassed = felt["station"].to_numpy() < 0, felt["intensity_class"].to_numpy() == 0
    arrays["left_out"] = np.array([len(felt), unplaced.sum(), (unclassed & ~unplaced).sum()])
    events, felt = spread_tallies(events, felt[~unplaced & ~unclassed])
    felt["event"] = join_split_reports(events, felt, Points.at(stations["lon"], stations["lat"]))
    events["is_main"] = is_main_shock(events)
    events["is_main"] = is_main_by_shaking(events, felt)
    return arrays | {
        f"{name} {key}": column.to_numpy()
        for name, table in {"events": events, "observations": felt}.items()
        for key, column in table.items()
    }


def open_archive(year_files: Sequence[Path], station_file: Path | None) -> Archive:
    """A year that cannot be read is named and left out. Of two copies, the later counts."""
    stamps = file_stamps([*year_files, *filter(None, [station_file])])
    arrays = cached_arrays(stamps, lambda: _prepare(year_files, station_file))
    notices: list[str] = []
    for index in arrays["unusable"]:
        try:
            read_archive_year(year_files[index])
        except InputError as error:
            notices.append(T("Not used: {problem}", problem=error.message))
    if not len(arrays["years"]):
        raise InputError("No year of the JMA archive can be read. {problem}", problem=notices[0])
    events, observations = (
        pd.DataFrame(
            {key.split()[1]: values for key, values in arrays.items() if key.startswith(name)},
            copy=False,
        )
        for name in ("events", "observations")
    )
    count, unplaced, unclassed = arrays["left_out"].tolist()
    if unplaced or unclassed:
        notices.append(
            T(
                "Of {count:,} observations, {unplaced:,} are at stations without a position and "
                '{unclassed:,} say only "felt"; these are not used.',
                count=count,
                unplaced=unplaced,
                unclassed=unclassed,
            )
        )
    stations = _placed_stations(station_file).reset_index()
    return Archive(arrays["years"], events, observations, stations, notices)
