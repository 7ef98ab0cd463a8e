"""GIS files too large to hold whole. MLIT's zips have several hundred MB of GeoJSON."""

import gzip
import io
import json
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.files import (
    GZIP_SIGNATURE,
    ZIP_SIGNATURE,
    encoding_of,
    require_size,
    zip_errors,
    zip_members,
)
from hazard_core.formats.layers import (
    SHAPEFILE_SIGNATURE,
    Layer,
    features_layer,
    geojson_layer,
    layers_of,
    require_few,
    zipped_layers,
)

MAX_STREAMED_BYTES = 1_500_000_000
CHUNK_BYTES = 4_000_000
_LARGEST_FEATURE_BYTES = 40_000_000
_FEATURES_AT_ONCE, _OPENING_BYTES = 10_000, 65_536
_BETWEEN_FEATURES = re.compile(r"[\s,]*")


def _json_members(path: Path) -> list[zipfile.ZipInfo]:
    """One of each name, since MLIT may give a file in two encodings."""
    members = sorted(zip_members(path), key=lambda each: "utf" in each.filename.lower())
    named = {re.split(r"[/\\]", each.filename)[-1].lower(): each for each in members}
    return [each for name, each in named.items() if name.endswith("json")]


def _signature(path: Path) -> bytes:
    with zip_errors(path), path.open("rb") as file:
        return file.read(4)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    is_packed = _signature(path).startswith(GZIP_SIGNATURE)
    with gzip.open(path) if is_packed else path.open("rb") as file:
        yield file


def opening_text(path: Path) -> str:
    """Where a GIS file names its fields, for telling what it holds."""
    if (signature := _signature(path)) == ZIP_SIGNATURE:
        tables = [each for each in zip_members(path) if each.filename.lower().endswith(".dbf")]
        with zipfile.ZipFile(path) as archive:
            members = (_json_members(path) or tables)[:3]
            starts = [archive.open(each).read(_OPENING_BYTES) for each in members]
    else:
        beside = (path.with_suffix(end) for end in (".dbf", ".DBF"))
        table = (
            next(filter(Path.exists, beside), path) if signature == SHAPEFILE_SIGNATURE else path
        )
        with _opened(table) as file:
            starts = [file.read(_OPENING_BYTES)]
    encodings = ("utf-8", "cp932")
    return " ".join(
        start.decode(each, "ignore")
        for start in starts
        for each in {*encodings, encoding_of(start)}
    )


def _features(text: IO[str], buffer: str, name: str) -> Iterator[list[Any]]:
    """`buffer` starts inside the list of features."""
    decoder, at, count, size, batch = json.JSONDecoder(), 0, 0, 0, list[Any]()
    while True:
        at = _BETWEEN_FEATURES.match(buffer, at).end()  # type: ignore[union-attr]
        if buffer.startswith("]", at):
            break
        try:
            feature, at = decoder.raw_decode(buffer, at)
            batch.append(feature)
        except json.JSONDecodeError:
            count, buffer, at = count + len(batch), buffer[at:], 0
            more = text.read(max(CHUNK_BYTES, len(buffer)))
            require_size(name, size := size + len(more), MAX_STREAMED_BYTES)
            if not more or len(buffer) > _LARGEST_FEATURE_BYTES:
                raise InputError(
                    "{name}: feature {number:,} is cut short, or is not valid GeoJSON.",
                    name=name,
                    number=count + 1,
                ) from None
            yield batch
            buffer, batch = buffer + more, []
    yield batch


def _streamed(file: IO[bytes], name: str) -> Iterator[Layer]:
    encoding = encoding_of(file.read(CHUNK_BYTES))
    file.seek(0)
    text = io.TextIOWrapper(file, encoding)
    try:
        head, _, rest = re.split(r'("features"\s*:\s*\[)', text.read(CHUNK_BYTES), maxsplit=1)
        crs = re.search(r'"crs"[^}]*?"name"\s*:\s*"([^"]+)"', head)
        for batch in filter(None, _features(text, rest, name)):
            yield features_layer(batch, crs[1] if crs else "CRS84", name)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError("{name} is not a GeoJSON FeatureCollection.", name=name) from None


def _from_zip(path: Path, limit: int) -> Iterator[Layer]:
    members = _json_members(path)
    size_bytes = sum(each.file_size for each in members)
    require_size(T("Unzipped, {name}", name=path.name), size_bytes, MAX_STREAMED_BYTES)
    with zip_errors(path), zipfile.ZipFile(path) as archive:
        if not members:
            yield from zipped_layers(archive, path.name, limit, _FEATURES_AT_ONCE)
        for member in members:
            with archive.open(member) as file:
                if member.file_size > CHUNK_BYTES:
                    yield from _streamed(file, path.name)
                else:
                    yield geojson_layer(file.read(), path.name, limit)


def _batches(path: Path, limit: int) -> Iterator[Layer]:
    if _signature(path) == ZIP_SIGNATURE:
        yield from _from_zip(path, limit)
        return
    with zip_errors(path), _opened(path) as file:
        start = file.read(CHUNK_BYTES + 1)
        if len(start) > CHUNK_BYTES and re.search(rb'"features"\s*:', start[:_OPENING_BYTES]):
            file.seek(0)
            yield from _streamed(file, path.name)
            return
    yield from layers_of(path, limit, _FEATURES_AT_ONCE)


def layer_batches(path: Path, max_features: int) -> Iterator[Layer]:
    """What `read_layers` gives, a few thousand features at a time. It also reads zipped GeoJSON.
    Each batch's fields are indexed by the features' numbers in the file, from 1."""
    count = 0
    for batch in _batches(path, max_features):
        batch.fields.index = range(count + 1, count + 1 + len(batch.geometry))
        require_few(path.name, count := count + len(batch.geometry), max_features)
        if len(batch.geometry):
            yield batch
