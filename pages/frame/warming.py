"""Doing the slow first work before a visitor asks for it."""

import contextlib
import sys
from collections.abc import Iterator

from hazard_core.base.cache import drop_idle
from hazard_core.base.paths import cache_folder
from hazard_core.workspace.national import JSHIS
from pages.frame.answering import answer
from pages.frame.requests import Site


def warm(site: Site) -> None:
    site.workspace.ground  # noqa: B018
    answer(site, {"path": site.prefix, "query": ""})


def prepare_national_model(site: Site) -> None:
    """Workers take turns, so that the first makes the tables and the others find them cached."""
    if not site.workspace.of_kind("national-model"):
        return
    with _turn():
        warm(site)
        if JSHIS in site.workspace.source_model_names():
            request = {"path": site.prefix, "query": f"model={JSHIS}"}
            answer(site, request)
            answer(site, request | {"path": f"{site.prefix}map"})
            drop_idle(0)  # they are on disk now, and would hold 85 MB that few visitors use
            warm(site)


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
