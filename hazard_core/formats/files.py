"""Opening a file safely: size limits, text encodings and zip archives."""

import codecs
import contextlib
import gzip
import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from hazard_core.base.errors import InputError
from hazard_core.base.text import T

MAX_FILE_BYTES = 200_000_000
MAX_UNZIPPED_BYTES = 400_000_000
ZIP_SIGNATURE = b"PK\x03\x04"
GZIP_SIGNATURE = b"\x1f\x8b\x08"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_size(name: str, size_bytes: int, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            "{name} is {size_bytes:,.1f} MB; the limit is {limit_bytes:,.0f} MB.",
            name=name,
            size_bytes=math.ceil(size_bytes / 1e5) / 10,  # up, so that it never equals the limit
            limit_bytes=limit_bytes / 1e6,
        )


def read_bytes(path: Path, limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        require_size(path.name, path.stat().st_size, limit_bytes)
        with path.open("rb") as file:
            content = file.read(limit_bytes + 1)  # a pipe has no size to check beforehand
    except OSError as error:
        raise InputError(
            "{path} cannot be read: {strerror}.", path=path, strerror=error.strerror
        ) from None
    require_size(path.name, len(content), limit_bytes)
    if not content.strip():
        raise InputError("{name} is empty.", name=path.name)
    return content


def gunzipped(content: bytes, name: str) -> bytes:
    """Content that is not gzipped comes back as it is."""
    if not content.startswith(GZIP_SIGNATURE):
        return content
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            unpacked = file.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("{name} is damaged and cannot be read.", name=name) from None
    require_size(name, len(unpacked))
    return unpacked


def _candidate_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return (encoding,)
    even_zeros, odd_zeros = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if even_zeros + odd_zeros > min(len(content), 4096) / 20:
        return ("utf-16-le" if odd_zeros > even_zeros else "utf-16-be",)
    return ("utf-8", "cp932")


def encoding_of(start: bytes) -> str:
    """Of a text that is too large to decode whole, from its start."""
    for encoding in _candidate_encodings(start):
        with contextlib.suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder(encoding)().decode(start)
            return encoding
    return "utf-8"


def _unfenced(text: str) -> str:
    """Without the ``` lines around text copied from a chat or a wiki. Lines keep their numbers."""
    if opening := re.match(r"(\s*)```\w*", text):
        return opening[1] + text[opening.end() :].rstrip().removesuffix("```")
    return text


def cut_short(name: str) -> InputError:
    return InputError("{name} is cut short, or is still being written.", name=name)


def decode_text(content: bytes, name: str, is_whole: bool = True) -> str:
    """UTF-8, UTF-16 or cp932. The start of a file may end inside a character."""
    furthest = 0
    for encoding in _candidate_encodings(content):
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(content, final=is_whole)
        except UnicodeDecodeError as error:
            if error.reason.startswith(("unexpected end", "truncated")) and (
                encoding != "utf-8" or not content[: error.start].isascii()
            ):
                raise cut_short(name) from None
            furthest = max(furthest, error.start)
            continue
        return _unfenced(text.lstrip("\ufeff").rstrip("\x1a\0"))
    if furthest == len(content) - 1 and not content[:-1].isascii():
        raise cut_short(name)
    line = content.count(b"\n", 0, furthest) + 1
    raise InputError(
        "{name}, line {line}: this is not text in UTF-8, UTF-16 or Shift JIS. Save it as UTF-8.",
        name=name,
        line=line,
    )


def open_zip(content: bytes, name: str) -> zipfile.ZipFile:
    """Python's reader stops at each member's declared size, so the declared sizes bind."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except zipfile.BadZipFile:
        raise InputError("{name} is a damaged or incomplete zip file.", name=name) from None
    unzipped_bytes = sum(member.file_size for member in archive.infolist())
    require_size(T("Unzipped, {name}", name=name), unzipped_bytes, MAX_UNZIPPED_BYTES)
    return archive


@contextlib.contextmanager
def zip_errors(path: Path) -> Iterator[None]:
    """Gives a message for what goes wrong while a file, or a zip on disk, is read."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError("{name} is a damaged or incomplete zip file.", name=path.name) from None
    except OSError as error:
        raise InputError(
            "{path} cannot be read: {strerror}.", path=str(path), strerror=error.strerror
        ) from None


def zip_members(path: Path) -> list[zipfile.ZipInfo]:
    """The files in a zip, without those that macOS adds."""
    with zip_errors(path), zipfile.ZipFile(path) as archive:
        members = (each for each in archive.infolist() if not each.is_dir())
        return [each for each in members if not re.search(r"(^|/)(__MACOSX|\._)", each.filename)]


def require_unzipped_size(path: Path, limit_bytes: int = MAX_UNZIPPED_BYTES) -> None:
    """Passes a file that is no zip."""
    with zip_errors(path), path.open("rb") as file:
        is_zip = file.read(len(ZIP_SIGNATURE)) == ZIP_SIGNATURE
    if is_zip:
        unzipped_bytes = sum(member.file_size for member in zip_members(path))
        require_size(T("Unzipped, {name}", name=path.name), unzipped_bytes, limit_bytes)
