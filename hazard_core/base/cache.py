"""A bounded disk cache of arrays. A missing, corrupt or read-only cache costs only time."""

import contextlib
import hashlib
import os
import tempfile
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from functools import cache, wraps
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from hazard_core.base.paths import BUILT_IN_DATA, cache_folder

MAX_BYTES = 500_000_000
Arrays = dict[str, np.ndarray]
Value = TypeVar("Value")


def file_stamps(paths: Iterable[Path]) -> str:
    """Text that changes when any of the files does."""
    stats = [(path, path.stat()) for path in paths]
    return ";".join(f"{path}:{stat.st_size}:{stat.st_mtime_ns}" for path, stat in stats)


def digest(*parts: str | bytes) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(part if isinstance(part, bytes) else part.encode(errors="backslashreplace"))
        hashed.update(b"\0")
    return hashed.hexdigest()[:24]


@cache
def _code_stamp() -> str:
    """Any change to the code or its data makes old entries unreachable."""
    code = Path(__file__).parents[1].rglob("*.py")
    return file_stamps(
        sorted([*code, *BUILT_IN_DATA.glob("*.*"), *BUILT_IN_DATA.glob("ground_motion/*")])
    )


def write_atomically(path: Path, write: Callable[[Path], object]) -> None:
    """Readers see the old file or the whole new one, never a part."""
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".partial-", suffix=path.suffix)
    os.close(handle)
    partial = Path(name)
    try:
        write(partial)
        partial.chmod(0o644)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def trim_folder(folder: Path, max_bytes: int) -> None:
    """Deletes the oldest files until the rest fit."""
    stats = [(path.stat(), path) for path in folder.iterdir() if path.is_file()]
    total = 0
    for stat, path in sorted(stats, key=lambda pair: -pair[0].st_mtime_ns):
        total += stat.st_size
        if total > max_bytes:
            path.unlink(missing_ok=True)


def cached_arrays(key: str, compute: Callable[[], Arrays]) -> Arrays:
    path = cache_folder() / "arrays" / f"{digest(key, _code_stamp())}.npz"
    # Whatever is wrong with the file, the answer is to compute it again.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file) as stored:
        return dict(stored)
    arrays = compute()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, lambda partial: np.savez(partial, allow_pickle=False, **arrays))
        trim_folder(path.parent, MAX_BYTES)
    return arrays


class Latest(Generic[Value]):
    """The last few results. Threads that ask together share one, where `lru_cache` would let each
    build its own. With `may_drop`, they go when memory is short; see `drop_idle`.
    `max_bytes` is for arrays whose size the user's files decide."""

    def __init__(self, size: int, may_drop: bool = False, max_bytes: int | None = None) -> None:
        self._max_bytes = max_bytes
        self._used_at: dict[Hashable, float] = {}
        if may_drop:
            _droppable.append(self)
        self._size, self._lock = size, threading.Lock()
        self._entries: dict[Hashable, tuple[threading.Lock, list[Value]]] = {}

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        with self._lock:
            own_lock, held = self._entries[key] = self._entries.pop(key, (threading.Lock(), []))
            self._used_at[key] = time.monotonic()
            if len(self._entries) > self._size:
                oldest = next(iter(self._entries))
                del self._entries[oldest], self._used_at[oldest]
        with own_lock:
            if not held:
                held.append(compute())
                if self._max_bytes is not None:
                    self._trim(self._max_bytes)
        return held[0]

    def _trim(self, max_bytes: int) -> None:
        """The latest always stays."""
        with self._lock:
            total = 0
            for age, (key, (_, held)) in enumerate(reversed([*self._entries.items()])):
                total += sum(getattr(each, "nbytes", 0) for each in held)
                if age and total > max_bytes:
                    del self._entries[key], self._used_at[key]

    def drop_unused_since(self, moment: float) -> int:
        with self._lock:
            idle = [key for key, used_at in self._used_at.items() if used_at < moment]
            for key in idle:
                del self._entries[key], self._used_at[key]
        return len(idle)


_droppable: list[Latest[Any]] = []


def drop_idle(seconds: float) -> int:
    """Forgets the large results that nobody has used for so long, and counts them."""
    return sum(each.drop_unused_since(time.monotonic() - seconds) for each in _droppable)


def keep_latest(
    size: int, may_drop: bool = False, max_bytes: int | None = None
) -> Callable[[Callable[..., Value]], Callable[..., Value]]:
    """`Latest` as a decorator, for large results of functions of positional arguments."""

    def decorate(function: Callable[..., Value]) -> Callable[..., Value]:
        latest = Latest[Value](size, may_drop, max_bytes)
        return wraps(function)(lambda *key: latest.get(key, lambda: function(*key)))

    return decorate
