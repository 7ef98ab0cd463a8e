"""Keeping a worker small. glibc's allocator holds on to freed arrays unless it is told not to."""

import ctypes
import gc
import mmap
import platform
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import Flask

from hazard_core.base.cache import drop_idle

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_TRIM_EVERY_S = 1.0
# Pages that are given back must be faulted in again, which can take as long as an answer. So a
# small worker may keep this much that it has freed.
_SPARE_MB = 50
# Above each size, results idle for so long are dropped. Making one again takes twice its size,
# so a page that is merely paused keeps its own until memory is really short.
_IDLE_S_ABOVE_MB = {540: 15, 480: 120}

_ROOM_BELOW_MB = 500
_LONGEST_WAIT_S = 2.0
_turn = threading.Lock()


@contextmanager
def taking_turns() -> Iterator[None]:
    """Light answers made at once share one interpreter, so they are no faster and only add up
    their arrays. One that is slow holds the others up for a short while only."""
    has_turn = _turn.acquire(timeout=_LONGEST_WAIT_S)
    try:
        yield
    finally:
        if has_turn:
            _turn.release()


def _resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 2**20


def has_room() -> bool:
    """For a second piece of heavy work beside the first. Only Linux tells."""
    return sys.platform != "linux" or _resident_mb() < _ROOM_BELOW_MB


def keep_small(server: Flask) -> None:
    """Call it once the data are loaded, and before any request."""
    gc.freeze()  # what is loaded by now stays for good, and scanning it would stall a request
    gc.set_threshold(20_000)  # an answer makes thousands of objects, and few circles
    if platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_M_ARENA_MAX, 1)  # otherwise each thread hoards a heap of its own
    libc.mallopt(_M_MMAP_THRESHOLD, 12 << 20)  # a larger array goes back as soon as it is freed
    libc.mallopt(_M_TRIM_THRESHOLD, _SPARE_MB << 20)
    libc.malloc_trim(0)
    looked_at, trimmed_mb = time.monotonic(), _resident_mb()

    @server.teardown_request
    def give_back(_: BaseException | None) -> None:
        nonlocal looked_at, trimmed_mb
        if time.monotonic() - looked_at < _TRIM_EVERY_S:
            return
        looked_at = time.monotonic()
        if _resident_mb() > min(trimmed_mb + _SPARE_MB, max(_IDLE_S_ABOVE_MB)):
            libc.malloc_trim(0)
            trimmed_mb = _resident_mb()
        limits_s = [idle_s for mb, idle_s in _IDLE_S_ABOVE_MB.items() if trimmed_mb > mb]
        if limits_s and drop_idle(min(limits_s)):
            gc.collect()
            libc.malloc_trim(0)
            trimmed_mb = _resident_mb()
