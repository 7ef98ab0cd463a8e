"""Long work that one caller waits for, and another only looks in on."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

Value = TypeVar("Value")
Report = Callable[[float], object]  # takes the share that is done
_ABANDONED_AFTER_S = 20.0
_places = threading.BoundedSemaphore(2)  # so that memory stays bounded, however many are asked for


class _AbandonedError(Exception):
    pass


class Job(Generic[Value]):
    """The work is done once, however many ask. In the background it stops when nobody does."""

    def __init__(self, work: Callable[[Report], Value]) -> None:
        self.share_done = 0.0
        self._work, self._held = work, list[Value]()
        self._running, self._starting = threading.Lock(), threading.Lock()
        self._thread: threading.Thread | None = None
        self._failures: list[Exception] = []
        self._asked_at = self._started_at = 0.0

    def result(self, on_progress: Report = lambda share: None) -> Value:
        def report(share: float) -> None:
            self.share_done = share
            on_progress(share)

        with self._running:
            if not self._held:
                with _places:
                    report(0.0)
                    self._held.append(self._work(report))
        return self._held[0]

    def start(self) -> None:
        """In the background, unless it is done, under way, or has a failure to tell."""
        with self._starting:
            self._asked_at = time.monotonic()
            if not (self._held or self._failures or (self._thread and self._thread.is_alive())):
                self._thread = threading.Thread(target=self._in_background, daemon=True)
                self._started_at = self._asked_at
                self._thread.start()

    def peek(self, wait_s: float = 0.0) -> Value | None:
        """The result, or None while it is worked out in the background. It waits until the work
        has run for so long. A failure is raised once."""
        self.start()
        if self._thread and not self._held:
            self._thread.join(max(self._started_at + wait_s - time.monotonic(), 0))
        with self._starting:
            if self._failures:
                raise self._failures.pop()
        return self._held[0] if self._held else None

    def _in_background(self) -> None:
        def stop_if_abandoned(_share: float) -> None:
            if time.monotonic() - self._asked_at > _ABANDONED_AFTER_S:
                raise _AbandonedError

        try:
            with suppress(_AbandonedError):
                self.result(stop_if_abandoned)
        except Exception as error:
            self._failures.append(error)
