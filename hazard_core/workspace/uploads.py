"""Visitors' files. Each is stored under a random token, which only that visitor's URL holds, in
the cache folder, which all server workers share."""

import contextlib
import hashlib
import io
import json
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import lru_cache
from pathlib import Path
from typing import IO, cast

from hazard_core.base.errors import InputError
from hazard_core.base.paths import cache_folder
from hazard_core.base.text import T
from hazard_core.formats.files import require_size, require_unzipped_size
from hazard_core.settings import SettingError
from hazard_core.workspace.files import READERS, STREAMED_KINDS, DataFile, Kind

MAX_UPLOAD_BYTES = 50_000_000
MAX_STORED_BYTES = 1_000_000_000
MAX_STORED_FILES = 2_000
MAX_AGE_DAYS = 7  # since last use
UPLOAD_KINDS = [kind for kind in READERS if not kind.startswith(("jma-", "national-"))]
# Several files of these kinds are used together. Of any other, a new upload replaces the last.
COMBINED_KINDS = ("boundaries", "ground", "model", "catalogue", "readings", "tsunami", "landslide")
_TOKEN = re.compile(r"([a-z]+)-[0-9a-f]{24}")
_CHUNK_BYTES = 1 << 20
_CHECKSUM = ".checksum"  # no upload's name starts with a point


class ExpiredUploadError(SettingError):
    """`remaining` are the link's tokens whose files are still there."""

    def __init__(self, remaining: Sequence[str], problem: str = "") -> None:
        expired = T(
            "uploads: a file of this view is not on the server. Uploads are kept for {days} days "
            "after their last use; upload it again.",
            days=MAX_AGE_DAYS,
        )
        super().__init__(problem or expired, "uploads")
        self.remaining = tuple(remaining)


def _folder() -> Path:
    return cache_folder() / "uploads"


def _safe_name(name: str) -> str:
    """The name is kept only to be shown in messages."""
    last = re.split(r"[/\\]", name)[-1]
    return re.sub(r"[\x00-\x1f\ud800-\udfff]", "", last)[-60:].strip(". ") or "upload"


def _write(stream: IO[bytes], path: Path) -> None:
    """Until it is whole it is a file without a name, which a killed worker cannot leave behind."""
    _folder().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=_folder()) as file:
        while chunk := stream.read(_CHUNK_BYTES):
            require_size(path.name, file.tell() + len(chunk), MAX_UPLOAD_BYTES)
            file.write(chunk)
        file.seek(0)
        path.parent.mkdir()
        # First, so that only an upload from before there were checksums is without one.
        checksum = {"version": 1, "sha256": hashlib.file_digest(file, "sha256").hexdigest()}
        (path.parent / _CHECKSUM).write_text(json.dumps(checksum))
        file.seek(0)
        with path.open("wb") as stored:
            shutil.copyfileobj(file, stored)


def store_upload(
    kind: Kind,
    name: str,
    content: bytes | IO[bytes],
    reading: Callable[[], AbstractContextManager[object]] = contextlib.nullcontext,
) -> str:
    """The token of the stored file. A file that cannot be read is refused and not kept.
    `reading` is entered once the file has arrived, for as long as it is parsed."""
    if kind not in UPLOAD_KINDS:
        raise InputError("There is no kind of file {kind!r}.", kind=kind[:40])
    token = f"{kind}-{secrets.token_hex(12)}"
    home = _folder() / token
    path = home / _safe_name(name)
    try:
        _write(io.BytesIO(content) if isinstance(content, bytes) else content, path)
        with reading():
            if kind not in STREAMED_KINDS:
                require_unzipped_size(path)
            DataFile.at(kind, path, "upload").contents()
    except Exception as error:  # a sender who hangs up, too
        shutil.rmtree(home, ignore_errors=True)
        if not isinstance(error, OSError):
            raise
        raise InputError(
            "The server cannot store uploads: {strerror}.", strerror=error.strerror
        ) from None
    remove_old_uploads()
    return token


def _stored(token: str) -> DataFile | None:
    match = _TOKEN.fullmatch(token)
    if match and match[1] in UPLOAD_KINDS:
        home = _folder() / token
        with contextlib.suppress(OSError, StopIteration):
            if not _has_expired(home.stat().st_mtime):
                path = next(each for each in home.iterdir() if each.name != _CHECKSUM)
                with contextlib.suppress(OSError):
                    os.utime(home)
                return DataFile.at(cast(Kind, match[1]), path, "upload")
    return None


@lru_cache(maxsize=256)
def _is_intact(file: DataFile) -> bool:
    """A file that changes is another `DataFile`."""
    try:
        stated = json.loads((file.path.parent / _CHECKSUM).read_bytes())["sha256"]
        with file.path.open("rb") as stored:
            return bool(hashlib.file_digest(stored, "sha256").hexdigest() == stated)
    except FileNotFoundError:
        return True
    except (ValueError, KeyError, TypeError):
        return False


def find_uploads(tokens: Iterable[str]) -> list[DataFile]:
    files = {token: _stored(token) for token in tokens}
    present = {token: file for token, file in files.items() if file}
    if len(present) < len(files):
        raise ExpiredUploadError(list(present))
    if damaged := [file for file in present.values() if not _is_intact(file)]:
        problem = T(
            "uploads: the server's copy of {name} is damaged or cut short, and is not used. Upload "
            "it again.",
            name=damaged[0].path.name,
        )
        raise ExpiredUploadError([t for t, file in present.items() if file not in damaged], problem)
    return list(present.values())


def usable_uploads(tokens: Iterable[str]) -> list[DataFile]:
    """Without those that `find_uploads` would refuse."""
    return [file for token in tokens if (file := _stored(token)) and _is_intact(file)]


def with_upload(tokens: Iterable[str], new: str) -> list[str]:
    """A link's tokens after an upload, which stands in for any expired file of its kind. Expired
    files of other kinds stay, so that the visitor is told of them."""
    kind = new.partition("-")[0]

    def stays(token: str) -> bool:
        if token.partition("-")[0] != kind:
            return True
        return kind in COMBINED_KINDS and bool(usable_uploads([token]))

    return [*filter(stays, tokens), new]


def _has_expired(last_used: float) -> bool:
    return time.time() - last_used > MAX_AGE_DAYS * 86_400


def remove_old_uploads() -> None:
    """Those past their age, and the least recently used beyond the limits."""
    stored = []
    for home in _folder().glob("*-*"):
        with contextlib.suppress(OSError):  # another worker may be removing it
            size = sum(path.stat().st_size for path in home.iterdir())
            stored.append((home.stat().st_mtime, size, home))
    total = 0
    for count, (last_used, size, home) in enumerate(sorted(stored, reverse=True), start=1):
        total += size
        if _has_expired(last_used) or total > MAX_STORED_BYTES or count > MAX_STORED_FILES:
            shutil.rmtree(home, ignore_errors=True)
