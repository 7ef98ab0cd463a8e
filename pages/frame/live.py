"""Following the data folder, so that new files need no restart.

Each worker watches the folder for itself. An edition names one state of the folder, the same in
every worker. The browser sends the edition that it shows, and a worker with another one looks at
the folder before it answers, so nobody is taken back to older data.
"""

import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hazard_core.base.errors import InputError
from hazard_core.workspace import Workspace
from hazard_core.workspace.files import forget
from hazard_core.workspace.progress import Progress, read_progress
from pages.frame.requests import Site

POLL_S = 1.0
_SETTLED_AFTER_POLLS, _MOST_POLLS_BEHIND, _SMALL_BYTES = 2, 6, 1_000_000
_RESTS_PER_LOOK = 5  # so that a long feed takes a sixth of a worker's time at most
_log = logging.getLogger(__name__)
Step = Callable[[Site], object]


class LiveSite:
    """`warm` runs before a new edition is shown, and `prepare` in the background after it."""

    def __init__(self, site: Site, folder: Path | None, warm: Step, prepare: Step) -> None:
        self.now, self.folder = replace(site, follows_folder=folder is not None), folder
        self.is_reading, self.problem = False, ""
        self._warm, self._prepare, self._seen = warm, prepare, site.workspace
        self._started_at, self._watching_in = time.time(), 0
        self._starting, self._switching, self._preparing = (threading.Lock() for _ in range(3))

    def start(self) -> None:
        """Threads do not outlive a fork, so each worker calls it. Later calls do nothing."""
        with self._starting:
            if self.folder and self._watching_in != os.getpid():
                self._watching_in = os.getpid()
                threading.Thread(target=self._watch, daemon=True).start()
                self._prepare_in_background()

    def at(self, edition: object) -> Site:
        """The site, no older than the edition that a browser has seen."""
        if self.folder and edition and edition != self.now.edition:
            with self._switching:
                if edition != self.now.edition:
                    self._switch(self._look())
        return self.now

    @property
    def is_current(self) -> bool:
        return self._seen.files == self.now.workspace.files

    @property
    def download(self) -> Progress | None:
        """Not one that ended before this server began."""
        progress = read_progress(self.folder) if self.folder else None
        return progress if progress and progress.written_at >= self._started_at else None

    def _arriving(self) -> set[Path]:
        progress = read_progress(self.folder) if self.folder else None
        return (
            {Path(self.folder or "", place) for place in progress.arriving} if progress else set()
        )

    def _look(self) -> Workspace:
        """The folder, without the files of a set that is still arriving."""
        try:
            arriving = self._arriving()
            is_there = self.now.workspace.folder or (self.folder and self.folder.is_dir())
            found = Workspace.open(self.folder) if is_there else Workspace()
            arriving |= self._arriving()  # a set may have begun meanwhile
            arriving -= {file.path for file in self.now.workspace.files}
            files = tuple(file for file in found.files if file.path not in arriving)
            self._seen, self.problem = replace(found, files=files), ""
        except InputError as error:
            self._seen, self.problem = self.now.workspace, error.message
        return self._seen

    def _settled(self, found: Workspace, last: Workspace, polls_behind: int) -> Workspace:
        """While files keep changing. Telegrams never wait, since a feed never rests. Nor does a
        small file for long, which a logger may write again each second."""
        now = self.now.workspace
        if polls_behind < _MOST_POLLS_BEHIND:
            return now.with_feed(found.feed)
        growing = {f.path for f in set(found.files) - set(last.files) if f.stamp[1] > _SMALL_BYTES}
        kept = (file for file in now.files if file.path in growing)
        return replace(found, files=(*kept, *(f for f in found.files if f.path not in growing)))

    def _watch(self) -> None:
        last, unchanged, behind, looked_for_s = self.now.workspace, 0, 0, 0.0
        while True:
            time.sleep(max(POLL_S, looked_for_s * _RESTS_PER_LOOK))
            try:
                began_at = time.thread_time()
                found = self._look()
                looked_for_s = min(time.thread_time() - began_at, POLL_S)
                unchanged = unchanged + 1 if found.files == last.files else 0
                behind = behind + 1 if found.files != self.now.workspace.files else 0
                is_settled = unchanged >= _SETTLED_AFTER_POLLS
                wanted, last = found if is_settled else self._settled(found, last, behind), found
                if wanted != self.now.workspace:
                    with self._switching:
                        if self._seen.files == found.files:  # else a request has gone further
                            behind *= wanted.files == self.now.workspace.files
                            self._switch(wanted)
            except Exception:
                _log.exception("The data folder could not be followed.")

    def _switch(self, workspace: Workspace) -> None:
        site, before = replace(self.now, workspace=workspace), self.now.workspace
        if workspace.files == before.files:
            self.now = site
            return
        self.is_reading = True
        _attempt(self._warm, site)
        self.now, self.is_reading = site, False
        forget(set(before.files) - set(workspace.files))
        self._prepare_in_background()

    def _prepare_in_background(self) -> None:
        def prepare(site: Site) -> None:
            with self._preparing:
                if site.edition == self.now.edition:
                    _attempt(self._prepare, site)

        threading.Thread(target=prepare, args=(self.now,), daemon=True).start()


def _attempt(step: Step, site: Site) -> None:
    try:
        step(site)
    except Exception:  # the page that needs it will fail by itself, and the others work
        _log.exception("The new data could not be prepared.")
