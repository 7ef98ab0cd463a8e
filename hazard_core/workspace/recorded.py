"""The recorded earthquakes that a workspace has, and the one that a text names."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path

import pandas as pd

from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T, joined, translate
from hazard_core.places.areas import KANTO
from hazard_core.recorded.archived import archive_index, archived_readings
from hazard_core.recorded.finding import Wanted
from hazard_core.recorded.placing import with_positions
from hazard_core.recorded.readings import Readings, event_label
from hazard_core.recorded.reports import ISLANDS, Report, Telegrams
from hazard_core.recorded.sequences import Felt, felt_in, main_shock
from hazard_core.recorded.stations import built_in_stations
from hazard_core.recorded.summaries import SUMMARISED, summarised_earthquakes
from hazard_core.seismicity.jma_files import read_archive_year
from hazard_core.settings import SettingError
from hazard_core.workspace.feed import Feed
from hazard_core.workspace.files import DataFile
from hazard_core.workspace.workspace import Workspace

LATEST = "latest"
_MOST_OFFERED, _OTHERS_NAMED = 25, 4


@dataclass(frozen=True)
class Choice:
    key: str
    name: str
    time: datetime | None
    magnitude: float | None
    is_drill: bool
    read: Callable[[], Readings]

    @property
    def label(self) -> str:
        return event_label(self.name, self.time, self.magnitude, self.is_drill)


@keep_latest(4)
def _placed(file: DataFile, report_key: str | None, station_list: tuple[DataFile, ...]) -> Readings:
    if isinstance(readings := file.contents(), Telegrams):
        own = [each for each in readings if each.report.key == report_key]
        readings = max(own or readings, key=lambda each: each.report.order).readings()
    if "lon" in readings.stations:
        return readings
    lists = [built_in_stations(), *(each.contents() for each in station_list)]
    return with_positions(readings, pd.concat(lists, ignore_index=True))


@keep_latest(4)
def _archived(path: Path, event: int, station_list: DataFile, _stamp: str) -> Readings:
    return archived_readings(read_archive_year(path), event, station_list.contents())


@dataclass(frozen=True)
class InFiles:
    """The earthquakes of the feed and of the other files, as some prefectures felt them."""

    feed: Feed
    files: tuple[DataFile, ...]
    station_list: tuple[DataFile, ...]
    prefectures: frozenset[int]

    @cached_property
    def _in_own_files(self) -> list[tuple[Report, DataFile]]:
        held = ((file, file.contents()) for file in self.files)
        return [(t.report, f) for f, own in held if isinstance(own, Telegrams) for t in own]

    @cached_property
    def reports(self) -> dict[str, tuple[Report, DataFile | str]]:
        """By key, the last word on each earthquake, and its file or its place in the feed."""
        last: dict[str, tuple[Report, DataFile | str]] = dict(self.feed.last_reports)
        for own, file in self._in_own_files:
            if own.key not in last or own.order >= last[own.key][0].order:
                last[own.key] = own, file
        return last

    @cached_property
    def felt(self) -> list[Felt]:
        return felt_in((own for own, _ in self.reports.values()), self.prefectures)

    @cached_property
    def tables(self) -> list[Choice]:
        """The newest first."""
        held = ((file, file.contents()) for file in reversed(self.files))
        return [
            Choice(own.name, own.name, own.time, None, own.is_drill, self._reader(file, None))
            for file, own in held
            if isinstance(own, Readings)
        ]

    def _reader(self, file: DataFile, key: str | None) -> Callable[[], Readings]:
        return partial(_placed, file, key, self.station_list)

    def choice(self, key: str) -> Choice | None:
        if key not in self.reports:
            return next((each for each in self.tables if each.key == key), None)
        own, place = self.reports[key]
        file = self.feed.file(place) if isinstance(place, str) else place
        name, read = own.epicentre or file.path.name, self._reader(file, key)
        return Choice(key, name, own.time, own.magnitude, own.is_drill, read)

    def choices(self, felt: list[Felt]) -> list[Choice]:
        return [own for each in felt if (own := self.choice(each.report.key))]

    def _main(self, felt: list[Felt]) -> Choice | None:
        real = [each for each in felt if not each.report.is_drill]
        return self.choice(main_shock(real or felt).report.key) if felt else None

    @cached_property
    def latest(self) -> Choice | None:
        """Of the files given for this view, else of the folder's. A drill comes after any other."""
        given = [file for file in self.files if file.origin != "folder"]
        if given and isinstance(given[-1].contents(), Readings):
            return self.choice(given[-1].path.name)
        if keys := [own.key for own, file in self._in_own_files if file in given]:
            own = self._main([each for each in self.felt if each.report.key in keys])
            return own or self.choice(keys[-1])  # which then says why it cannot be used
        found = [*filter(None, [self._main(self.felt)]), *self.tables]
        return min(found, key=lambda each: each.is_drill, default=None)

    def later_than(self, chosen: Choice) -> list[Felt]:
        """The real ones since, the most strongly felt first."""
        since = (e for e in self.felt if chosen.time and e.time > chosen.time)
        own = [each for each in since if not each.report.is_drill]
        return sorted(own, key=lambda each: (each.peak, each.size), reverse=True)

    def matching(self, wanted: Wanted) -> list[Choice]:
        """The most strongly felt first. No drill is found by a search."""
        real = [own for own, _ in self.reports.values() if not own.is_drill]
        found = [real[row] for row in _rows_among(real, [e.epicentre for e in real], wanted)]
        found.sort(
            key=lambda e: (not e.is_withdrawal, e.peak_in(self.prefectures), e.magnitude or 0),
            reverse=True,
        )
        reports = (self.choice(each.key) for each in found[:_MOST_OFFERED])
        tables = _matching([each for each in self.tables if not each.is_drill], wanted)
        return [*filter(None, reports), *tables]


_in_files = keep_latest(4)(InFiles)


def in_files(workspace: Workspace, prefectures: Collection[int]) -> InFiles:
    """`prefectures` may hold `ISLANDS`."""
    # The History page's tables have the same columns, but may hold Usami's notation.
    tables = (replace(f, kind="readings") for f in workspace.of_kind("observations"))
    files = (f for f in tables if f.origin == "folder" and not f.problem)
    return _in_files(
        workspace.feed,
        (*files, *workspace.of_kind("readings")),
        workspace.of_kind("jma-stations")[-1:],
        frozenset(prefectures),
    )


def _itself(readings: Readings) -> Readings:
    return readings


def _summaries() -> list[Choice]:
    return [
        Choice(key, r.name, r.time, SUMMARISED[key][1].magnitude_mj, False, partial(_itself, r))
        for key, r in summarised_earthquakes().items()
    ]


def _in_archive(workspace: Workspace, wanted: Wanted, near_kanto: bool) -> list[Choice]:
    """The most strongly felt first."""
    years, station_list = workspace.of_kind("jma-year"), workspace.of_kind("jma-stations")
    if not years or not station_list:
        return []
    paths, stamps = tuple(f.path for f in years), str([(f.path, f.stamp) for f in years])
    order = ["in_kanto"] * near_kanto + ["intensity", "magnitude"]
    found = wanted.among(archive_index(paths, stamps)).sort_values(order, ascending=False)
    return [
        Choice(
            f"{each.time:%Y-%m-%d %H:%M:%S}",
            each.name,
            each.time,
            each.magnitude if each.magnitude > 0 else None,
            False,
            partial(_archived, paths[each.year_file], each.event, station_list[-1], stamps),
        )
        for each in found.head(_MOST_OFFERED).itertuples()
    ]


def _rows_among(own: list[Choice] | list[Report], names: list[str], wanted: Wanted) -> list[int]:
    table = pd.DataFrame(
        {
            "time": pd.to_datetime([each.time for each in own]),
            "magnitude": pd.Series([each.magnitude for each in own], dtype=float),
            "name": names,
        }
    )
    return wanted.among(table).index.tolist()


def _matching(choices: list[Choice], wanted: Wanted) -> list[Choice]:
    names = [f"{each.name} {translate(each.name, 'ja')}" for each in choices]
    return [choices[row] for row in _rows_among(choices, names, wanted)]


def recorded_choices(workspace: Workspace, prefectures: Collection[int]) -> list[Choice]:
    """Those that need no search: the latest, others that were felt there, the tables, and then
    the built-in ones."""
    own = in_files(workspace, prefectures)
    strongest = own.later_than(own.latest)[:_OTHERS_NAMED] if own.latest else []
    listed = [*filter(None, [own.latest]), *own.choices([*strongest, *own.felt[:_MOST_OFFERED]])]
    return [*{each.key: each for each in (*listed, *own.tables, *_summaries())}.values()]


def find_recorded(
    workspace: Workspace, query: str, prefectures: Collection[int] = KANTO
) -> tuple[Choice, list[Choice]]:
    """The earthquake, and some others that the query fits. `LATEST` is that of the files, else
    the first that is built in."""
    own, query = in_files(workspace, prefectures), query.strip()
    if named := own.latest if query == LATEST else own.choice(query):
        return named, []
    query = next(iter(summarised_earthquakes())) if query == LATEST else query
    wanted, near_kanto = Wanted.typed(query), set(prefectures) <= {*KANTO, ISLANDS}
    archived, built_in = _in_archive(workspace, wanted, near_kanto), _matching(_summaries(), wanted)
    minutes = {each.key[:16] for each in archived}
    found = [
        *([] if query in summarised_earthquakes() else own.matching(wanted)),
        *(each for each in built_in if each.key not in minutes and near_kanto),
        *archived,
    ]
    if not found or wanted == Wanted((), None, ()):
        at_hand = recorded_choices(workspace, prefectures)
        problem = T(
            "recorded: no earthquake fits {name!r}. Give a date, an epicentre's name or a size "
            "such as M7. These are at hand: {names}.",
            name=query[:60],
            names=joined([each.label for each in (*at_hand[:-4][:4], *at_hand[-4:])], T("; ")),
        )
        more = "" if workspace.of_kind("jma-year") else T("`tokyo-hazard fetch jma` gets the rest.")
        raise SettingError(joined([problem, more]), "recorded")
    return found[0], found[1 : 1 + _OTHERS_NAMED]
