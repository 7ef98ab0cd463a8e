"""The kinds of file that the product reads, and the reader of each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from hazard_core.errors import InputError
from hazard_core.readers.block_lists import read_inventory, read_survey
from hazard_core.readers.boundaries import read_boundaries
from hazard_core.readers.catalogues import read_catalogue
from hazard_core.readers.jma import read_archive_year, read_stations
from hazard_core.readers.jshis import read_ground_grid
from hazard_core.readers.models import read_model
from hazard_core.readers.observations import read_observations
from hazard_core.readers.pipes import read_pipes
from hazard_core.readers.sites import read_sites
from hazard_core.readers.terraces import read_terraces

Kind = Literal[
    "survey",
    "inventory",
    "boundaries",
    "ground",
    "sites",
    "model",
    "catalogue",
    "observations",
    "terraces",
    "pipes",
    "jma-year",
    "jma-stations",
]
Origin = Literal["folder", "upload", "option", "example"]

READERS: dict[Kind, Callable[[Path], Any]] = {
    "survey": read_survey,
    "inventory": read_inventory,
    "boundaries": read_boundaries,
    "ground": read_ground_grid,
    "sites": read_sites,
    "model": read_model,
    "catalogue": read_catalogue,
    "observations": read_observations,
    "terraces": read_terraces,
    "pipes": read_pipes,
    "jma-year": read_archive_year,
    "jma-stations": read_stations,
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
        return result

    @property
    def problem(self) -> str:
        """Why the file cannot be read, or an empty text."""
        return result.message if isinstance(result := _read(self), InputError) else ""


def _attempt(file: DataFile) -> Any:
    try:
        return READERS[file.kind](file.path)
    except InputError as error:
        return InputError(error.message)  # without the traceback, which holds the file's bytes


# Visitors' files have a small cache of their own, so that they cannot push out the server's.
_read_upload = lru_cache(maxsize=12)(_attempt)
_read_other = lru_cache(maxsize=256)(_attempt)


def _read(file: DataFile) -> Any:
    return _read_upload(file) if file.origin == "upload" else _read_other(file)
