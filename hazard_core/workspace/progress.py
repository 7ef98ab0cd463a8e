"""How far a download has come. `fetch` writes it to a small file, which every worker reads."""

import contextlib
import json
import threading
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from hazard_core.base.cache import digest, write_atomically
from hazard_core.base.paths import cache_folder

_WRITE_EVERY_S = 0.5
_SILENT_FOR_S = 30.0  # then the download was killed


@dataclass
class Progress:
    state: Literal["running", "done", "offline", "failed", "unwritable", "stopped", "cancelled"] = (
        "running"
    )
    group: str = ""
    files_done: int = 0  # of the group
    files: int = 0
    file_bytes: int = 0
    file_share: float = 0.0
    failures: int = 0
    failed: list[Any] = field(default_factory=list)  # each file's place, address and plain reason
    can_cancel: bool = False
    arriving: list[str] = field(default_factory=list)  # new files whose group is not yet whole
    started_at: float = field(default_factory=time.time)
    written_at: float = 0.0


def _path(folder: Path) -> Path:
    return cache_folder() / "fetch" / f"{digest(str(folder.resolve()))}.json"


def beside_progress(folder: Path, suffix: str) -> Path:
    """For a lock, or for the mark that asks a download to stop."""
    _path(folder).parent.mkdir(parents=True, exist_ok=True)
    return _path(folder).with_suffix(suffix)


def read_progress(folder: Path) -> Progress | None:
    try:
        progress = Progress(**json.loads(_path(folder).read_bytes()))
        if progress.state == "running" and time.time() - progress.written_at > _SILENT_FOR_S:
            progress.state, progress.arriving = "stopped", []
    except (OSError, ValueError, TypeError):
        return None
    return progress


class Publisher:
    """Keeps the file up with `progress` while it is open."""

    def __init__(self, folder: Path, can_cancel: bool = False) -> None:
        self.progress, self._path = Progress(can_cancel=can_cancel), _path(folder)
        self.ends_as: Literal["stopped", "cancelled"] = "stopped"  # if it is still running then
        self._lock, self._closed = threading.Lock(), threading.Event()

    def write(self) -> None:
        with self._lock, contextlib.suppress(OSError):
            self.progress.written_at = time.time()
            text = json.dumps(asdict(self.progress))
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path, lambda partial: partial.write_text(text))

    def _keep_writing(self) -> None:
        while not self._closed.wait(_WRITE_EVERY_S):
            self.write()

    def __enter__(self) -> "Publisher":
        self.write()
        threading.Thread(target=self._keep_writing, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        if self.progress.state == "running":
            self.progress.state = self.ends_as
        self.progress.arriving = []
        self.write()
