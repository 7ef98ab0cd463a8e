"""The recorded earthquakes that a workspace has, and the one that a text names."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

import pandas as pd

from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T, joined, translate
from hazard_core.recorded.archived import archive_index, archived_readings
from hazard_core.recorded.finding import Wanted
from hazard_core.recorded.readings import Readings, event_label
from hazard_core.recorded.stations import built_in_stations
from hazard_core.recorded.summaries import SUMMARISED, summarised_earthquakes
from hazard_core.recorded.telegram import Telegram, latest_reports
from hazard_core.seismicity.jma_files import read_archive_year
from hazard_core.settings import SettingError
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
def _placed(telegram: Telegram, station_list: tuple[DataFile, ...]) -> Readings:
    lists = [built_in_stations(), *(file.contents() for file in station_list)]
    return telegram.readings(pd.concat(lists, ignore_index=True))


@keep_latest(4)
def _archived(path: Path, event: int, station_list: DataFile, _stamp: str) -> Readings:
    return archived_readings(read_archive_year(path), event, station_list.contents())


def _from_files(workspace: Workspace) -> Iterator[tuple[Choice, bool]]:
    """Each with whether it is withdrawn. The file given for this view comes first, then the
    folder's telegrams from the most recent, and then its tables."""
    files, station_list = workspace.of_kind("readings"), workspace.of_kind("jma-stations")[-1:]
    # The History page's tables have the same columns, but may hold Usami's notation.
    tables = (replace(f, kind="readings") for f in workspace.of_kind("observations"))
    files = (*(file for file in tables if file.origin == "folder" and not file.problem), *files)
    reports = latest_reports(c for f in files if isinstance(c := f.contents(), Telegram))
    own = [file.contents() for file in reversed(files) if file.origin != "folder"]
    others = [c for f in reversed(files) if isinstance(c := f.contents(), Readings)]
    for each in dict.fromkeys([*own, *reports.values(), *others]):
        if isinstance(each, Readings):
            yield Choice(each.name, each.name, None, None, False, partial(_itself, each)), False
            continue
        last = reports[each.key]
        size = last.hypocentre.magnitude_mj if last.hypocentre else None
        name, read = last.epicentre or last.file_name, partial(_placed, last, station_list)
        is_unusable = last.is_withdrawal or not len(last)
        yield Choice(last.key, name, last.time, size, last.is_drill, read), is_unusable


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


def _matching(choices: list[Choice], wanted: Wanted) -> list[Choice]:
    table = pd.DataFrame(
        {
            "time": pd.to_datetime([each.time for each in choices]),
            "magnitude": pd.Series([each.magnitude for each in choices], dtype=float),
            "name": [f"{each.name} {translate(each.name, 'ja')}" for each in choices],
        }
    )
    return [choices[row] for row in wanted.among(table).index]


def recorded_choices(workspace: Workspace) -> list[Choice]:
    """Those that need no search: the files', and then the built-in ones."""
    usable = {each.key: each for each, is_unusable in _from_files(workspace) if not is_unusable}
    return [*[*usable.values()][:_MOST_OFFERED], *_summaries()]


def find_recorded(
    workspace: Workspace, query: str, near_kanto: bool
) -> tuple[Readings, list[Choice]]:
    """The earthquake, and some others that the query fits. `LATEST` is the file given, else the
    folder's most recent, else the first that is built in."""
    in_files, query = [each for each, _ in _from_files(workspace)], query.strip()
    if query == LATEST:
        is_given = any(file.origin != "folder" for file in workspace.of_kind("readings"))
        first = (in_files if is_given else recorded_choices(workspace))[0]
        if first.key not in summarised_earthquakes():
            return first.read(), []
        query = first.key
    if named := [each for each in in_files if each.key == query]:
        return named[0].read(), []
    wanted = Wanted.typed(query)
    is_built_in = query in summarised_earthquakes()
    own = _matching([each for each in in_files if not (each.is_drill or is_built_in)], wanted)
    archived, built_in = _in_archive(workspace, wanted, near_kanto), _matching(_summaries(), wanted)
    minutes = {each.key[:16] for each in archived}
    found = [
        *own,
        *(each for each in built_in if each.key not in minutes and near_kanto),
        *archived,
    ]
    if not found or wanted == Wanted((), None, ()):
        problem = T(
            "recorded: no earthquake fits {name!r}. Give a date, an epicentre's name or a size "
            "such as M7. These are at hand: {names}.",
            name=query[:60],
            names=joined([each.label for each in recorded_choices(workspace)[-8:]], T("; ")),
        )
        more = "" if workspace.of_kind("jma-year") else T("`tokyo-hazard fetch jma` gets the rest.")
        raise SettingError(joined([problem, more]), "recorded")
    return found[0].read(), found[1 : 1 + _OTHERS_NAMED]
