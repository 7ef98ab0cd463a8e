"""Why a file was not read. A fault of the file is remembered, and one of the machine is not."""

import time
from collections.abc import Callable
from typing import Any

from hazard_core.base.cache import Latest
from hazard_core.base.errors import InputError

RETRY_AFTER_S = 2.0  # one answer asks for a file dozens of times


class PassingError(InputError):
    """Memory ran out, the reader was killed, or the disk failed: another try may succeed."""


def _may_pass(error: BaseException | None) -> bool:
    if error is None:
        return False
    # Parsers raise OSError for bad content too, but without a number.
    is_of_disk = isinstance(error, OSError) and error.errno is not None
    is_of_machine = is_of_disk or isinstance(error, MemoryError | PassingError)
    return is_of_machine or _may_pass(error.__context__)


def unforeseen(name: str, error: Exception) -> InputError:
    """A message for a failure that no reader expected."""
    reason = f"{type(error).__name__}: {error}"[:120].rstrip(".: ")
    return InputError("{path} cannot be read: {strerror}.", path=name, strerror=reason)


def failure(name: str, error: Exception) -> InputError:
    """Without the traceback, which holds the file's bytes."""
    message = (error if isinstance(error, InputError) else unforeseen(name, error)).message
    return PassingError(message) if _may_pass(error) else InputError(message)


class Remembered:
    """What a reader returned. Threads that ask together share one reading."""

    def __init__(self, read: Callable[[], Any]) -> None:
        self._read, self._latest = read, Latest[tuple[Any, float]](1)
        self._failed_at = 0.0

    def get(self) -> Any:
        result, read_at = self._reading()
        if isinstance(result, PassingError) and time.monotonic() - read_at > RETRY_AFTER_S:
            self._failed_at = read_at
            return self._reading()[0]
        return result

    def _reading(self) -> tuple[Any, float]:
        return self._latest.get(self._failed_at, lambda: (self._read(), time.monotonic()))
