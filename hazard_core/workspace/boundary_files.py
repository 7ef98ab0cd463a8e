"""Which municipalities each boundary file covers. It is remembered on disk, so that a view reads
only the files of its own prefectures."""

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.cache import Arrays, cached_arrays
from hazard_core.base.errors import InputError
from hazard_core.base.text import from_plain, to_plain
from hazard_core.places.areas import TOKYO
from hazard_core.workspace.files import DataFile, forget


@dataclass(frozen=True, eq=False)
class Coverage:
    municipalities: pd.DataFrame  # municipality, lon, lat and residents by code; 0 is unknown
    count: int
    census_year: int | None
    notices: list[str]

    @property
    def prefectures(self) -> set[int]:
        return set(self.municipalities.index // 1000)

    @property
    def with_people(self) -> set[int]:
        """The prefectures of which it has the census's small areas."""
        return set(self.municipalities.query("residents > 0").index // 1000) - {0}


def _summary(file: DataFile) -> Arrays:
    contents = file.contents()
    lon, lat = shapely.bounds(contents.outlines["geometry"].to_numpy())[:, :2].T
    rules = {"municipality": "first", "lon": "median", "lat": "median", "residents": "sum"}
    table = contents.outlines.assign(lon=lon, lat=lat).groupby("code").agg(rules)
    if TOKYO not in table.index // 1000:
        forget([file])  # until its prefecture is asked for
    notices = to_plain([*contents.notices])
    own = [table.reset_index().to_dict("list"), len(contents), contents.census_year, notices]
    return {"json": np.array(json.dumps(own))}


@lru_cache(maxsize=256)
def coverage(file: DataFile) -> Coverage:
    key = f"coverage {file.path.absolute()} {file.stamp}"
    table, count, year, notices = json.loads(
        str(cached_arrays(key, lambda: _summary(file))["json"])
    )
    return Coverage(pd.DataFrame(table).set_index("code"), count, year, from_plain(notices))


def is_sound(file: DataFile) -> bool:
    try:
        return bool(coverage(file))
    except InputError:
        return False


def covering(files: Iterable[DataFile], prefectures: Collection[int]) -> tuple[DataFile, ...]:
    """Those with outlines in the prefectures, the one that takes precedence last."""

    def age(file: DataFile) -> tuple[bool, float]:
        # A file that is no census's is the user's own, and so counts as the newest.
        return file.origin != "folder", coverage(file).census_year or float("inf")

    own = (file for file in files if not coverage(file).prefectures.isdisjoint(prefectures))
    return tuple(sorted(own, key=age))


def outlines_of(files: Iterable[DataFile]) -> list[pd.DataFrame]:
    return [file.contents().outlines for file in files]
