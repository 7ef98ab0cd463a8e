"""The queue for exports, decks and workbooks, which bounds a worker's memory and busy threads."""

import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import wraps
from typing import IO, Any

from flask import Response, request

from hazard_core.base.text import T, translate
from pages.kit.localise import language_of

# Files being made, waiting or being sent. Both servers have four threads more than this.
PLACES = 4
LONGEST_WAIT_S = 120.0
RETRY_AFTER_S = 15
_CHUNK_BYTES = 1 << 18  # also about what a socket takes without waiting for its reader


def _busy() -> Response:
    language = request.args.get("lang") or request.accept_languages.best_match(["en", "ja"])
    words = T(
        "The server is busy making other files. Try again in {seconds} seconds.",
        seconds=RETRY_AFTER_S,
    )
    headers = {"Retry-After": str(RETRY_AFTER_S), "Cache-Control": "no-store"}
    text = translate(words, language_of({"lang": language}))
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
    """One file is made at a time: threads share an interpreter, so more would be no faster."""

    def __init__(self) -> None:
        self._places, self._turn = threading.BoundedSemaphore(PLACES), threading.Lock()

    def queued(self, route: Callable[..., Response]) -> Callable[..., Response]:
        @wraps(route)
        def in_turn(**arguments: Any) -> Response:
            if not self._places.acquire(blocking=False):
                return _busy()
            with ExitStack() as held:
                held.callback(self._places.release)
                if not self._turn.acquire(timeout=LONGEST_WAIT_S):
                    return _busy()
                try:
                    response = route(**arguments)
                    _spool(response, held)
                finally:
                    self._turn.release()
                return response

        return in_turn
