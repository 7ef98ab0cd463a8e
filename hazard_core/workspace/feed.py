"""The data folder's telegrams. A feed brings thousands, so only what each says of its earthquake
is held, and that is kept on disk for the next start."""

import contextlib
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass, field
from datetime import datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from hazard_core.base.cache import digest, write_atomically
from hazard_core.base.errors import InputError
from hazard_core.base.paths import cache_folder
from hazard_core.base.text import from_plain, to_plain
from hazard_core.formats.files import cut_short, decode_text
from hazard_core.recorded.readings import Hypocentre
from hazard_core.recorded.reports import OtherTelegramError, Report
from hazard_core.recorded.telegram import MAX_BYTES, is_telegram, parse_telegrams
from hazard_core.workspace.failures import PassingError, failure
from hazard_core.workspace.files import DataFile

SUFFIXES = (".xml", ".json")
_VERSION = 1  # of the index on disk, which is only a cache
_SAVE_EVERY_S = 60.0
_MOST_PROBLEMS = 3
_START_BYTES = 4096
Stamp = tuple[int, int]


class Entry(NamedTuple):
    """A telegram of another kind has neither reports nor a problem."""

    stamp: Stamp
    reports: tuple[Report, ...] = ()
    problem: str = ""


@dataclass(frozen=True)
class Feed:
    edition: str = ""
    entries: Mapping[str, Entry] = field(default_factory=dict, compare=False, repr=False)

    def __len__(self) -> int:
        return len(self.entries)

    @cached_property
    def last_reports(self) -> dict[str, tuple[Report, str]]:
        """By key, the last word on each earthquake, and its file."""
        last: dict[str, tuple[Report, str]] = {}
        for path, entry in self.entries.items():
            for own in entry.reports:
                if own.key not in last or own.order >= last[own.key][0].order:
                    last[own.key] = own, path
        return last

    def file(self, path: str) -> DataFile:
        return DataFile("readings", Path(path), "feed", self.entries[path].stamp)

    @cached_property
    def problems(self) -> list[str]:
        """Of the newest few files that cannot be read."""
        faulty = sorted((e.stamp, e.problem) for e in self.entries.values() if e.problem)
        return [problem for _, problem in faulty[-_MOST_PROBLEMS:]]


def _entry(path: Path, stamp: Stamp) -> Entry | None:
    """None if it is no telegram."""
    with path.open("rb") as file:
        start, is_named = file.read(_START_BYTES), "VXSE53" in path.name
        with contextlib.suppress(InputError):
            is_named = is_named or is_telegram(decode_text(start, path.name, is_whole=False))
        if not is_named:
            return None
        content = start + file.read(MAX_BYTES)
    try:
        if not content.strip():
            raise cut_short(path.name)
        return Entry(stamp, tuple(each.report for each in parse_telegrams(content, path.name)))
    except OtherTelegramError:
        return Entry(stamp)
    except Exception as error:
        if isinstance(fault := failure(path.name, error), PassingError):
            raise fault from None
        return Entry(stamp, (), fault.message)


def _as_row(own: Report) -> list[Any]:
    return [*own[:-2], own.hypocentre and astuple(own.hypocentre), [*own.peaks.items()]]


def _from_row(row: list[Any]) -> Report:
    event_id, sent, *rest, at, place, peaks = row
    times = datetime.fromisoformat(sent), at and datetime.fromisoformat(at)
    return Report._make(
        [event_id, times[0], *rest, times[1], place and Hypocentre(*place), dict(peaks)]
    )


class FeedIndex:
    """What is known of one folder's telegrams, so that each is parsed once."""

    def __init__(self, folder: Path) -> None:
        self._path = cache_folder() / "feeds" / f"{digest(str(folder.absolute()), f'{_VERSION}')}"
        self._entries, self._others = dict(self._saved()), dict[str, Stamp]()
        self._feed, self._saved_at, self._lock = Feed(), -_SAVE_EVERY_S, threading.Lock()
        self._is_saved = True

    def _saved(self) -> Iterator[tuple[str, Entry]]:
        with contextlib.suppress(Exception), self._path.open("rb") as lines:  # it costs only time
            for path, stamp, rows, problem in map(orjson.loads, lines):
                yield path, Entry(tuple(stamp), tuple(map(_from_row, rows)), from_plain(problem))

    def _save(self, entries: Mapping[str, Entry]) -> None:
        def write(partial: Path) -> None:
            with partial.open("wb") as file:
                for path, (stamp, reports, problem) in entries.items():
                    row = [path, stamp, [*map(_as_row, reports)], to_plain(problem)]
                    file.write(orjson.dumps(row) + b"\n")

        with contextlib.suppress(OSError, TypeError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path, write)
        self._saved_at, self._is_saved = time.monotonic(), True

    def holds(self, path: str, stamp: Stamp) -> bool:
        """Whether the file is a telegram. A new one is read."""
        if (known := self._entries.get(path)) and known.stamp == stamp:
            return True
        if self._others.get(path) == stamp:
            return False
        try:
            entry = _entry(Path(path), stamp)
        except (OSError, PassingError):
            return False  # the next look tries again
        if entry is None:
            self._others[path] = stamp
            return False
        self._entries[path], self._is_saved = entry, False
        return True

    def feed(self, paths: list[str]) -> Feed:
        """Of those that it `holds`. The others are forgotten."""
        with self._lock:
            known = self._entries
            entries = {path: known[path] for path in paths if path in known}
            self._entries = dict(entries)
            if entries != self._feed.entries:
                # The same in every worker, and quick.
                edition = f"{len(entries)}-{sum(sum(e.stamp) for e in entries.values()) % 16**12:x}"
                self._feed = Feed(edition if entries else "", entries)
            if not self._is_saved and time.monotonic() - self._saved_at >= _SAVE_EVERY_S:
                self._save(entries)
            return self._feed


@lru_cache(maxsize=4)
def feed_index(folder: Path) -> FeedIndex:
    return FeedIndex(folder)
