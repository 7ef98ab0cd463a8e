"""The server's download: one child process, which gets what is missing and ends with its parent."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING, cast

from hazard_core.base.errors import InputError
from hazard_core.cli.options import DATA_SETS

if TYPE_CHECKING:
    from hazard_core.workspace.progress import Publisher

_LOOK_EVERY_S = 0.2
_children: list[subprocess.Popen[bytes]] = []  # held, so that their pipes stay open


def start_if_asked(folder: Path) -> None:
    """TOKYO_HAZARD_FETCH asks. Call it once, before the workers fork."""
    asked = os.environ.get("TOKYO_HAZARD_FETCH", "").strip().lower()
    if asked in ("", "0", "no", "false", "off"):
        return
    which = "all" if asked in ("1", "yes", "true", "on") else asked
    if which not in DATA_SETS:
        raise InputError(
            "TOKYO_HAZARD_FETCH must be 1 or one of {sets}, not {value!r}.",
            sets=", ".join(DATA_SETS),
            value=asked,
        )
    from hazard_core.workspace.fetch import require_mirror  # here, so that a plain start is quick

    require_mirror(os.environ.get("TOKYO_HAZARD_MIRROR"))
    start_download(which, folder)


def start_download(which: str, folder: Path) -> bool:
    """`which` is one of `DATA_SETS`, or `area:` and an area's key. False if one is under way."""
    from filelock import FileLock

    from hazard_core.workspace.progress import Publisher, beside_progress, read_progress

    with contextlib.suppress(OSError):  # opening the folder, or writing to it, will say so
        folder.mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # without a cache there is no progress to go by
            held.enter_context(FileLock(beside_progress(folder, ".lock")))
            if (progress := read_progress(folder)) and progress.state == "running":
                return False
            beside_progress(folder, ".cancel").unlink(missing_ok=True)
        _children[:] = [child for child in _children if child.poll() is None]
        Publisher(folder, can_cancel=True).write()  # so that no other worker starts one meanwhile
        code = [str(Path(__file__).resolve().parents[2]), os.environ.get("PYTHONPATH", "")]
        _children.append(
            subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, which, str(folder)],
                stdin=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, code))},
            )
        )
    return True


def cancel_download(folder: Path) -> None:
    """Any worker may ask, so it is by a mark that the child looks for."""
    from hazard_core.workspace.progress import beside_progress

    with contextlib.suppress(OSError):
        beside_progress(folder, ".cancel").touch()


def _end_with_parent() -> None:
    os.read(0, 1)  # returns when the last holder of the pipe has gone
    os.kill(os.getpid(), signal.SIGTERM)


def _end_if_cancelled(folder: Path, publisher: "Publisher") -> None:
    from hazard_core.workspace.progress import beside_progress

    with contextlib.suppress(OSError):
        while not beside_progress(folder, ".cancel").exists():
            time.sleep(_LOOK_EVERY_S)
        publisher.ends_as = "cancelled"
        os.kill(os.getpid(), signal.SIGTERM)


def _download(which: str, folder: Path, publisher: "Publisher") -> str:
    """What to tell the operator."""
    from hazard_core.places.areas import find_area
    from hazard_core.workspace import Workspace
    from hazard_core.workspace.downloads import DataSet, area_downloads, downloads, missing_from
    from hazard_core.workspace.fetch import failures, fetch

    held = Workspace.open(folder) if folder.is_dir() else Workspace()
    area = find_area(which.removeprefix("area:")) if which.startswith("area:") else None
    wanted = missing_from(held, area_downloads(area) if area else downloads(cast(DataSet, which)))
    mirror = os.environ.get("TOKYO_HAZARD_MIRROR")
    outcomes = fetch(wanted, folder, mirror, quiet=True, publisher=publisher)
    if failed := failures(outcomes):
        return (
            f"{len(failed)} file(s) were not fetched; {failed[0].place}: "
            f"{failed[0].note.rstrip('.')}. Carrying on with the data at hand."
        )
    return f"{sum(each.status == 'fetched' for each in outcomes)} file(s) fetched into {folder}."


def _main(which: str, folder: Path) -> None:
    """Always exits 0, since gunicorn takes any child's failure for a worker's."""
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, lambda *_: sys.exit(0))  # which removes the partial file
    threading.Thread(target=_end_with_parent, daemon=True).start()
    from hazard_core.workspace.progress import Publisher

    with Publisher(folder, can_cancel=True) as publisher:
        threading.Thread(target=_end_if_cancelled, args=(folder, publisher), daemon=True).start()
        try:
            message = _download(which, folder, publisher)
        except InputError as error:
            message = f"{error} Carrying on with the data at hand."
    print(f"tokyo-hazard: {message}", file=sys.stderr)


if __name__ == "__main__":
    _main(sys.argv[1], Path(sys.argv[2]))
