"""The readings of any earthquake in JMA's archive."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.cache import Arrays, cached_arrays, keep_latest
from hazard_core.base.errors import InputError
from hazard_core.intensity.archive import CREDIT
from hazard_core.recorded.readings import LISTED_STEP, Hypocentre, Readings
from hazard_core.seismicity.jma_files import ArchiveYear, read_archive_year

_KANTO_CODES = (3_000_000, 3_700_000)
_ISLAND_CODES = (3_530_000, 3_600_000)


def is_on_an_island(codes: np.ndarray) -> np.ndarray:
    return np.digitize(codes, _ISLAND_CODES) == 1


def is_in_kanto(codes: np.ndarray) -> np.ndarray:
    """For JMA's station codes, without Tokyo's islands."""
    return (np.digitize(codes, _KANTO_CODES) == 1) & ~is_on_an_island(codes)


def _name(raw: bytes) -> str:
    return raw.decode("cp932", errors="ignore").strip()


def archived_readings(year: ArchiveYear, event: int, stations: pd.DataFrame) -> Readings:
    """`event` is a row of the year's events, and `stations` is JMA's list."""
    own, felt = year.events.iloc[event], year.observations[year.observations["event"] == event]
    middle, half = felt["intensity"].to_numpy(float).round(2), felt["half_width"].to_numpy(float)
    table = stations.reindex(felt["station"])[["name", "lon", "lat"]]
    table = table.assign(low=middle - half, high=middle + np.where(half, half, LISTED_STEP))
    place = own[["lon", "lat", "depth_km", "magnitude"]].to_numpy(float)
    hypocentre = Hypocentre(*place.tolist()) if np.isfinite(place).all() and place[3] > 0 else None
    name, time = _name(year.epicentres[event]), own["time"].to_pydatetime()
    return Readings(name, CREDIT, table.dropna(), time, None, hypocentre)


def _index_arrays(paths: Sequence[Path]) -> Arrays:
    columns: dict[str, list[np.ndarray]] = {}
    for number, path in enumerate(paths):
        try:
            year = read_archive_year(path)
        except InputError:
            continue  # the Data page names it
        felt = year.observations
        in_kanto = felt["intensity"].where(is_in_kanto(felt["station"].to_numpy()))
        groups = felt.assign(in_kanto=in_kanto).groupby("event")
        own = groups[["intensity", "in_kanto"]].max()[groups.size() > 1]
        own = own.join(year.events[["time", "magnitude", "is_tally"]]).query("not is_tally")
        arrays = {
            key: own[key].to_numpy() for key in ("time", "magnitude", "intensity", "in_kanto")
        }
        arrays |= {"name": year.epicentres[own.index], "event": own.index.to_numpy()}
        for key, values in (arrays | {"year_file": np.full(len(own), number)}).items():
            columns.setdefault(key, []).append(values)
    return {key: np.concatenate(values) for key, values in columns.items()}


@keep_latest(1, may_drop=True)
def archive_index(paths: tuple[Path, ...], stamps: str) -> pd.DataFrame:
    """The events felt at two stations or more: time, name, magnitude, the highest intensity and
    that in_kanto, its file among `paths` and its event there. `stamps` are the files'."""
    arrays = cached_arrays(f"felt events {stamps}", lambda: _index_arrays(paths))
    if not arrays:
        raise InputError("No year of the JMA archive can be read. {problem}", problem="")
    raw, place = np.unique(arrays["name"], return_inverse=True)
    return pd.DataFrame(arrays | {"name": np.array([*map(_name, raw)], dtype=object)[place]})
