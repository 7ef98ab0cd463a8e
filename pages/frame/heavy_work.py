"""The one queue for heavy work, which bounds a worker's memory and its busy threads."""

import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import wraps
from typing import IO, Any
from urllib.parse import parse_qs

from flask import Response, request

from hazard_core.base.text import T, translate
from hazard_core.formats.export import json_bytes
from pages.frame.memory import has_room, taking_turns
from pages.kit.localise import language_of

# Requests at work, waiting or being sent. Both servers have eight threads more than this.
PLACES, PLACES_KEPT_FOR_PAGES = 12, 4
LONGEST_WAIT_S = 100.0
RETRY_AFTER_S = 5
_PAGES_GO_AHEAD_BY_S = 10.0
_ALONE_FOR_S = 2.0  # then a page may start beside the slow work, if there is memory for both
_CHUNK_BYTES = 1 << 18  # also about what a socket takes without waiting for its reader
_HEAVY_KEYS = {"uploads", "area", "band"}
Route = Callable[..., Response]


class BusyError(Exception):
    pass


def busy_response(_: BusyError) -> Response:
    language = request.args.get("lang") or request.accept_languages.best_match(["en", "ja"])
    words = T("The server is busy. Try again in {seconds} seconds.", seconds=RETRY_AFTER_S)
    text = translate(words, language_of({"lang": language}))
    headers = {"Retry-After": str(RETRY_AFTER_S), "Cache-Control": "no-store"}
    if key := {"api": "error", "uploads": "problem"}.get(request.blueprint or ""):
        return Response(json_bytes({key: text}), 503, headers, mimetype="application/json")
    return Response(text, 503, headers, mimetype="text/plain")


class _Download:
    """A finished file on its way out. It keeps its place, since a slow reader keeps a thread."""

    def __init__(self, file: IO[bytes], held: ExitStack) -> None:
        self._file, self._held = file, held

    def __iter__(self) -> Iterator[bytes]:
        with self._held:
            while chunk := self._file.read(_CHUNK_BYTES):
                yield chunk

    def close(self) -> None:
        self._held.close()

    __del__ = close  # for a response that is dropped before the server takes it


def _spool(response: Response, held: ExitStack) -> None:
    """Through a file, so that its length is stated and a failure is no half of a download."""
    file = held.enter_context(tempfile.SpooledTemporaryFile(_CHUNK_BYTES))  # noqa: SIM115
    for piece in response.iter_encoded():
        file.write(piece)
    size_bytes = file.tell()
    file.seek(0)
    is_small = size_bytes <= _CHUNK_BYTES
    response.response = [file.read()] if is_small else _Download(file, held.pop_all())
    response.content_length = size_bytes


class HeavyWork:
    """One piece is done at a time: threads share an interpreter, so more would be no faster, and
    would add up their arrays. Past the places, `BusyError` is raised."""

    def __init__(self) -> None:
        self._changed, self._taken = threading.Condition(), 0
        self._waiting: list[tuple[float, bool, int]] = []
        self._running: dict[int, float] = {}  # by thread: since when

    @contextmanager
    def place(self, is_page: bool = False) -> Iterator[None]:
        with self._changed:
            if self._taken >= PLACES - (0 if is_page else PLACES_KEPT_FOR_PAGES):
                raise BusyError
            self._taken += 1
        try:
            yield
        finally:
            with self._changed:
                self._taken -= 1

    def _may_start(self, ticket: tuple[float, bool, int]) -> bool:
        if not self._running:
            return ticket == min(self._waiting)
        first_page = min((each for each in self._waiting if each[1]), default=None)
        is_slow = time.monotonic() - max(self._running.values()) >= _ALONE_FOR_S
        return ticket == first_page and len(self._running) == 1 and is_slow and has_room()

    @contextmanager
    def turn(self, is_page: bool = False) -> Iterator[None]:
        """For one that holds a place."""
        came_at, thread = time.monotonic(), threading.get_ident()
        ticket = came_at - _PAGES_GO_AHEAD_BY_S * is_page, is_page, thread
        with self._changed:
            self._waiting.append(ticket)
            try:
                while not self._may_start(ticket):
                    if time.monotonic() - came_at > LONGEST_WAIT_S:
                        raise BusyError
                    self._changed.wait(_ALONE_FOR_S / 4)
            finally:
                self._waiting.remove(ticket)
            self._running[thread] = time.monotonic()
        try:
            yield
        finally:
            with self._changed:
                del self._running[thread]
                self._changed.notify_all()

    @contextmanager
    def working(self, is_page: bool = False) -> Iterator[None]:
        with self.place(is_page), self.turn(is_page):
            yield

    def unless_light(self, query: str, is_page: bool = False) -> AbstractContextManager[None]:
        """For work that is quick while it rests on what every worker has loaded from its start."""
        is_light = _HEAVY_KEYS.isdisjoint(parse_qs(query.removeprefix("?")))
        return taking_turns() if is_light else self.working(is_page)

    def for_a_file(self, route: Route) -> Route:
        @wraps(route)
        def in_turn(**arguments: Any) -> Response:
            with ExitStack() as held:
                held.enter_context(self.place())
                with self.turn():
                    response = route(**arguments)
                    _spool(response, held)
                return response

        return in_turn
