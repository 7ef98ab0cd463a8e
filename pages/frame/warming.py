"""Doing the slow first work before a visitor asks for it."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from hazard_core.base.cache import Arrays, cached_arrays
from hazard_core.base.paths import cache_folder
from hazard_core.workspace.national import JSHIS
from pages.frame.answering import answer
from pages.frame.requests import Site


def warm(site: Site) -> None:
    site.workspace.ground  # noqa: B018
    answer(site, {"path": site.prefix, "query": ""})


def prepare_national_model(site: Site) -> None:
    """Workers take turns, so that the first has the tables made and the others find them cached."""
    if not site.workspace.of_kind("national-model"):
        return
    with _turn():
        warm(site)
        if (folder := site.workspace.folder) and JSHIS in site.workspace.source_model_names():
            site.workspace.model(JSHIS)
            cached_arrays(f"national tables {site.edition}", lambda: _make_tables(folder))


def _make_tables(folder: Path) -> Arrays:
    """In a child process: in a worker they would slow its visitors and take it over 600 MB."""
    command = [sys.executable, "-m", "pages.frame.national_tables", str(folder)]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, check=True)
    return {}


@contextlib.contextmanager
def _turn() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32":  # where there is only one process
            import fcntl

            with contextlib.suppress(OSError):
                cache_folder().mkdir(parents=True, exist_ok=True)
                lock = stack.enter_context((cache_folder() / "preparing.lock").open("w"))
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield
