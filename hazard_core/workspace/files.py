"""The kinds of file that the product reads, and the reader of each."""

import contextlib
import pickle
import pkgutil
import subprocess
import sys
import threading
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hazard_core.base.cache import cached_arrays, keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.files import zip_errors
from hazard_core.formats.understood import listening
from hazard_core.places.sites import MAX_FACILITIES, SiteList, read_sites
from hazard_core.workspace.failures import PassingError, Remembered, failure

Kind = Literal[
    "survey",
    "inventory",
    "boundaries",
    "ground",
    "sediments",
    "sites",
    "model",
    "catalogue",
    "observations",
    "readings",
    "grid",
    "shelters",
    "official",
    "vulnerability",
    "terraces",
    "tsunami",
    "landslide",
    "districts",
    "refuges",
    "railways",
    "pipes",
    "jma-year",
    "jma-stations",
    "national-map",
    "national-model",
]
# Their readers take only the members of a zip that they need, and bound those themselves.
STREAMED_KINDS = ("tsunami", "landslide", "districts", "railways")
Origin = Literal["folder", "feed", "upload", "option", "example"]
READ_APART_FROM_BYTES = 8_000_000
_CHILD = f"import sys, {__name__} as files; sys.stdout.buffer.write(files._pickled(*sys.argv[1:]))"
_one_child = threading.Lock()
_MAX_KEPT = 6_000
_KEEP_COLUMNS_BYTES = 12_000_000  # a larger list's own cells would fill a worker


def _sound_path(path: Path) -> Path:
    """The national model's files are read together, so here only a damaged zip is found out."""
    if path.suffix.lower() != ".csv":
        with zip_errors(path), zipfile.ZipFile(path) as archive:
            if archive.testzip():
                raise zipfile.BadZipFile
    return path


def _reader(name: str, *first: str) -> Callable[[Path], Any]:
    """It is imported when a file of its kind is read, so that a command starts quickly."""
    return lambda path: pkgutil.resolve_name(f"hazard_core.{name}")(*first, path)


def _read_facilities(path: Path) -> SiteList:
    return read_sites(path, path.stat().st_size < _KEEP_COLUMNS_BYTES, MAX_FACILITIES)


READERS: dict[Kind, Callable[[Path], Any]] = {
    "survey": _reader("blocks.lists:read_survey"),
    "inventory": _reader("blocks.lists:read_inventory"),
    "boundaries": _reader("blocks.boundaries:read_boundaries"),
    "ground": _reader("ground.jshis_files:read_ground_grid"),
    "sediments": _reader("ground.jshis_files:read_sediment_grid"),
    "sites": _read_facilities,
    "model": _reader("sources.model_files:read_model"),
    "catalogue": _reader("seismicity.catalogue_files:read_catalogue"),
    "observations": _reader("intensity.observations:read_observations"),
    "readings": _reader("recorded.sensor_files:read_readings"),
    "grid": _reader("intensity.grids:read_intensity_grid"),
    "shelters": _reader("places.shelters:read_shelters"),
    "official": _reader("losses.official_files:read_own_figures"),
    "vulnerability": _reader("portfolio.curve_files:read_own_curves"),
    "terraces": _reader("seismicity.terrace_files:read_terraces"),
    "tsunami": _reader("zones.files:read_zones", "tsunami"),
    "landslide": _reader("zones.files:read_zones", "landslide"),
    "districts": _reader("zones.districts:read_districts"),
    "refuges": _reader("places.shelters:read_refuges"),
    "railways": _reader("places.railways:read_railways"),
    "pipes": _reader("network.pipe_files:read_pipes"),
    "jma-year": _reader("seismicity.jma_files:read_archive_year"),
    "jma-stations": _reader("seismicity.jma_files:read_stations"),
    "national-map": _reader("ground.jshis_files:read_official_maps"),
    "national-model": _sound_path,
}


@dataclass(frozen=True)
class DataFile:
    kind: Kind
    path: Path
    origin: Origin
    stamp: tuple[int, int]  # time and size, so that an edited file is read again

    @classmethod
    def at(cls, kind: Kind, path: Path, origin: Origin) -> "DataFile":
        try:
            stat = path.stat()
        except OSError as error:
            raise InputError(
                "{path} cannot be read: {strerror}.", path=str(path), strerror=error.strerror
            ) from None
        return cls(kind, path, origin, (stat.st_mtime_ns, stat.st_size))

    def contents(self) -> Any:
        if isinstance(result := _read(self), InputError):
            raise InputError(result.message)
        return result.contents

    @property
    def problem(self) -> str:
        """Why the file cannot be read, or an empty text."""
        return result.message if isinstance(result := _read(self), InputError) else ""

    @property
    def notices(self) -> list[str]:
        """What its reader left out or assumed."""
        own = getattr(_read(self), "contents", None)
        return [*getattr(own, "warnings", ()), *getattr(own, "notices", ())]

    @property
    def understood(self) -> list[str]:
        """Its rows, and which column was read as what."""
        return list(getattr(_read(self), "understood", ()))

    @property
    def is_faulty(self) -> bool:
        """Whether it would fail again, unlike a file that was refused for want of memory."""
        result = _read(self)
        return isinstance(result, InputError) and not isinstance(result, PassingError)

    @property
    def is_usable(self) -> bool:
        """As `not problem`, but without reading a file that is known to be sound."""
        if (is_sound := _verdicts.get(self)) is None:
            # The archive keeps its own copy of the years.
            read = cache(lambda: (_attempt if self.kind == "jma-year" else _read)(self))
            is_sound = reads_well((self,), read)
            if not is_sound and isinstance(read(), PassingError):
                return False
            _verdicts[self] = is_sound
        return is_sound


def names_of(files: Sequence[DataFile]) -> str:
    """For a product that comes in many files."""
    first = min(file.path.name for file in files)
    return T("{names} and {count} more", names=first, count=len(files) - 1) if files[1:] else first


def reads_well(files: Iterable[DataFile], read: Callable[[], Any]) -> bool:
    """Whether `read` returns anything but an InputError. Success is remembered on disk."""

    def verdict() -> dict[str, np.ndarray]:
        if isinstance(result := read(), InputError):
            raise InputError(result.message)  # not remembered: the cause may pass
        return {}

    stamps = [f"{file.kind} {file.path.absolute()} {file.stamp}" for file in files]
    with contextlib.suppress(InputError):
        return cached_arrays(f"{read.__qualname__} {stamps}", verdict) == {}
    return False


class _Read(NamedTuple):
    contents: Any
    understood: Sequence[str]


def _attempt(file: DataFile) -> _Read | InputError:
    try:
        with listening() as understood:
            return _Read(READERS[file.kind](file.path), understood)
    except Exception as error:
        return failure(file.path.name, error)


def _pickled(kind: Kind, path: str) -> bytes:
    result = _attempt(DataFile.at(kind, Path(path), "upload"))
    if isinstance(result, InputError):
        return pickle.dumps((type(result), result.message))
    return pickle.dumps((None, result))


def _attempt_apart(file: DataFile) -> Any:
    """A large file takes ten times its size while it is parsed, and a worker would keep most of
    that. So a child process parses it, one at a time, and hands over only the result."""
    if file.stamp[1] < READ_APART_FROM_BYTES:
        return _attempt(file)
    with _one_child:
        child = subprocess.run(
            [sys.executable, "-c", _CHILD, file.kind, str(file.path)], stdout=subprocess.PIPE
        )
    if child.returncode:
        return failure(file.path.name, MemoryError("the reader was stopped"))
    error, result = pickle.loads(child.stdout)
    return error(result) if error else result


# Visitors' files and the feed's have a small cache, so that they cannot push out the server's.
@keep_latest(12)
def _upload(file: DataFile) -> Remembered:
    return Remembered(lambda: _attempt_apart(file))


_kept: dict[DataFile, Remembered] = {}
_verdicts: WeakKeyDictionary[DataFile, bool] = WeakKeyDictionary()


def _read(file: DataFile) -> Any:
    if file.origin in ("upload", "feed"):
        return _upload(file).get()
    if len(_kept) > _MAX_KEPT:
        _kept.clear()
    return _kept.setdefault(file, Remembered(lambda: _attempt(file))).get()


def forget(files: Iterable[DataFile]) -> None:
    """Frees what was read from files that have since changed or gone."""
    for file in files:
        _kept.pop(file, None)
