"""Downloading the official data. This is the only code that contacts another host."""

import itertools
import time
from contextlib import nullcontext
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

import requests
from tqdm import tqdm

from hazard_core.base.cache import write_atomically
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, Text, joined, to_plain
from hazard_core.formats.files import MAX_FILE_BYTES
from hazard_core.workspace.downloads import Checked, DataSet, Download, downloads
from hazard_core.workspace.failures import unforeseen
from hazard_core.workspace.progress import Progress, Publisher

__all__ = ["DataSet", "Download", "Outcome", "downloads", "failures", "fetch", "require_mirror"]

ATTEMPTS = 3
TIMEOUT_S = 90.0
RETRY_WAIT_S = 1.0
LONGEST_WAIT_S = 300.0  # a host that asks for more is left alone for the rest of the run
_CONNECT_S = 10.0
_MAX_DOWNLOAD_S = 3600.0  # J-SHIS sends about 6 MB a minute
_NOT_PUBLISHED = (403, 404, 410)  # JMA answers 403 for a year that it does not have yet
_LEAST_SHARE_OF_ROWS = 0.8  # of the good file that a download would replace


@dataclass(frozen=True)
class Outcome:
    place: str
    status: Literal["fetched", "kept", "not published", "failed", "not tried"]
    note: str = ""


class _AttemptError(Exception):
    def __init__(
        self,
        reason: str,
        status_code: int | None = None,
        unreachable: bool = False,
        wait_s: float = 0.0,
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.status_code, self.unreachable = status_code, unreachable
        self.wait_s = wait_s


def _asked_wait_s(response: requests.Response) -> float:
    """Retry-After is a number of seconds, or a date. Anything else asks for nothing."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    try:
        moment = parsedate_to_datetime(asked)
    except (ValueError, OverflowError):
        return 0.0
    return max((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)


def require_mirror(mirror: str | None) -> None:
    try:
        address = urlsplit(mirror or "")
        is_sound = address.scheme in ("http", "https") and address.hostname
    except ValueError:
        is_sound = False
    if mirror and not is_sound:
        raise InputError("The mirror must be an http or https address, not {url!r}.", url=mirror)


def failures(outcomes: list[Outcome]) -> list[Outcome]:
    return [each for each in outcomes if each.status in ("failed", "not tried")]


def fetch(
    wanted: list[Download],
    folder: Path,
    mirror: str | None = None,
    refresh: bool = False,
    quiet: bool = False,
    publisher: Publisher | None = None,
) -> list[Outcome]:
    """One failure does not stop the rest, but a host that cannot be reached is not tried again.

    `refresh` fetches even the files of which there is a good copy. A `publisher` is open already.
    """
    require_mirror(mirror)
    outcomes = []
    publishing = nullcontext(publisher) if publisher else Publisher(folder)
    with requests.Session() as session, publishing as publisher:
        progress = publisher.progress
        run = _Run(session, folder, mirror, refresh, quiet, progress)
        for name, members in itertools.groupby(wanted, lambda each: each.group):
            group = list(members)
            progress.group, progress.files, progress.files_done = name, len(group), 0
            progress.arriving = [each.place for each in group if not (folder / each.place).exists()]
            publisher.write()
            for done, download in enumerate(group):
                progress.files_done, progress.file_bytes, progress.file_share = done, 0, 0
                outcomes.append(outcome := run.outcome_of(download))
                if failures([outcome]):
                    progress.failed.append([download.place, download.url, to_plain(outcome.note)])
        progress.failures = len(failures(outcomes))
        is_offline = run.unreachable and not any(each.status == "fetched" for each in outcomes)
        progress.state = "offline" if is_offline else "failed" if progress.failures else "done"
    return outcomes


def _of_the_download(message: str, partial_name: str) -> str:
    """A reader's message, without the name of the partial file."""
    if not isinstance(message, Text) or not message.values:
        return message
    named = {k: T("the download") for k, v in message.values.items() if partial_name in str(v)}
    return T(message.template, **message.values | named)


def _checked(download: Download, path: Path) -> Checked | InputError:
    try:
        return download.check(path)
    except InputError as error:
        return error
    except Exception as error:
        return unforeseen(path.name, error)


@dataclass
class _Run:
    session: requests.Session
    folder: Path
    mirror: str | None
    refresh: bool
    quiet: bool
    progress: Progress
    unreachable: set[str] = field(default_factory=set)
    busy_until: dict[str, float] = field(default_factory=dict)  # by host, in monotonic seconds

    def outcome_of(self, download: Download) -> Outcome:
        url = f"{self.mirror.rstrip('/')}/{download.place}" if self.mirror else download.url
        host, target = urlsplit(url).netloc.rpartition("@")[2], self.folder / download.place
        held = _checked(download, target) if target.exists() else None
        held_rows = held.rows if isinstance(held, Checked) else None
        if held_rows is not None and download.is_final and not self.refresh:
            return Outcome(download.place, "kept")
        if host in self.unreachable:
            return Outcome(download.place, "not tried", T("{host} cannot be reached", host=host))
        if (wait_s := self._wait_s(host)) > LONGEST_WAIT_S:
            asks = T("{host} asks to wait {seconds:,.0f} s", host=host, seconds=wait_s)
            return Outcome(download.place, "not tried", asks)
        try:
            note = self._fetch(download, url, host, held_rows or 0)
            return Outcome(download.place, "fetched", note)
        except _AttemptError as error:
            self.unreachable |= {host} if error.unreachable else set()
            if error.status_code not in _NOT_PUBLISHED or not download.may_be_absent:
                return Outcome(download.place, "failed", error.reason)
            status: Literal["kept", "not published"] = "kept" if held_rows else "not published"
            return Outcome(download.place, status, str(error))

    def _wait_s(self, host: str) -> float:
        return max(self.busy_until[host] - time.monotonic(), 0) if host in self.busy_until else 0

    def _fetch(self, download: Download, url: str, host: str, held_rows: int) -> str:
        target, notes = self.folder / download.place, []

        def write(partial: Path) -> None:
            self._stream(url, partial, download.place)
            with partial.open("rb") as file:
                if file.read(4096).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                    raise _AttemptError(T("the server sent a web page, not the data"))
            if isinstance(found := _checked(download, partial), InputError):
                raise _AttemptError(_of_the_download(found.message, partial.name))
            if found.rows < _LEAST_SHARE_OF_ROWS * held_rows:
                raise _AttemptError(
                    T(
                        "the download has {rows:,} rows and the file here {held:,}; "
                        "delete the file to take the download",
                        rows=found.rows,
                        held=held_rows,
                    )
                )
            notes.append(found.note.replace(partial.name, target.name))

        for attempt in range(1, ATTEMPTS + 1):
            time.sleep(max(self._wait_s(host), RETRY_WAIT_S * (attempt - 1)))
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(target, write)
                break
            except OSError as error:
                self.progress.state = "unwritable"
                raise InputError(
                    "{path} cannot be written: {strerror}.",
                    path=str(target),
                    strerror=error.strerror,
                ) from None
            except _AttemptError as error:
                self.busy_until[host] = time.monotonic() + error.wait_s
                code = error.status_code
                is_final = code in range(400, 500) and code not in (408, 429)
                if attempt == ATTEMPTS or is_final or error.wait_s > LONGEST_WAIT_S:
                    raise
        return notes[-1]

    def _stream(self, url: str, path: Path, label: str) -> None:
        deadline, answered = time.monotonic() + _MAX_DOWNLOAD_S, False
        try:
            with self.session.get(url, stream=True, timeout=(_CONNECT_S, TIMEOUT_S)) as response:
                answered = True
                if response.status_code != 200:
                    code, wait_s = response.status_code, _asked_wait_s(response)
                    asks = T("and asks to wait {seconds:,.0f} s", seconds=wait_s) if wait_s else ""
                    answer = joined([T("the server answered {code}", code=code), asks])
                    raise _AttemptError(answer, code, wait_s=wait_s)
                length = response.headers.get("Content-Length", "")
                total = int(length) if length.isdigit() else None
                bar = tqdm(desc=label, total=total, unit="B", unit_scale=True, disable=self.quiet)
                with path.open("wb") as file, bar:
                    for chunk in response.iter_content(65_536):
                        bar.update(file.write(chunk))
                        self.progress.file_bytes = file.tell()
                        self.progress.file_share = min(file.tell() / total, 1) if total else 0
                        if file.tell() > MAX_FILE_BYTES or time.monotonic() > deadline:
                            raise _AttemptError(T("the download is too large or too slow"))
        except requests.RequestException as error:
            reason = T("the download broke off") if answered else T("the server cannot be reached")
            raise _AttemptError(
                joined([reason, f"({type(error).__name__})"]), unreachable=not answered
            ) from None
