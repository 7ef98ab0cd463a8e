"""The shipped town points, by name and by position."""

from collections.abc import Hashable
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import scipy

from hazard_core.base.arrays import IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.places.areas import PREFECTURE_CODES
from hazard_core.places.names import (
    municipality_key,
    prefecture_of,
    town_key,
    town_keys,
    without_chome,
)

_NEAR_KM = 5


@cache
def towns() -> pd.DataFrame:
    """city_code, municipality, town, each of those two in romaji and as a key, lon and lat."""
    table = pd.read_csv(BUILT_IN_DATA / "towns.csv", keep_default_na=False)
    table = table.merge(municipalities().drop(columns=["lon", "lat"]), on="city_code")
    table["town_key"] = town_keys(table["town"].tolist())
    return table


@cache
def municipalities() -> pd.DataFrame:
    table = pd.read_csv(BUILT_IN_DATA / "municipalities.csv")
    table["municipality_key"] = [municipality_key(name) for name in table["municipality"]]
    return table


@cache
def _points_by_name() -> dict[tuple[str, str], tuple[int, float, float]]:
    """Prefecture code, lon and lat of each town, and of each town's first chome under its stem."""
    table = towns().iloc[::-1]
    values = list(zip(table["city_code"] // 1000, table["lon"], table["lat"], strict=True))
    names = list(zip(table["municipality_key"], table["town_key"], strict=True))
    stems = [(municipality, without_chome(town)) for municipality, town in names]
    return dict(zip(stems + names, values * 2, strict=True))


def town_point(municipality: str, town: str, prefecture: str = "") -> tuple[float, float]:
    """lon and lat, or NaN. With a prefecture, an unknown town takes its municipality's centre."""
    key, prefecture = municipality_key(municipality), prefecture_of(municipality) or prefecture
    wanted_code = PREFECTURE_CODES.get(prefecture)
    for name in (town_key(town), without_chome(town_key(town))):
        code, lon, lat = _points_by_name().get((key, name), (0, np.nan, np.nan))
        if code and (not prefecture or code == wanted_code):
            return lon, lat
    return _centres_by_name().get((wanted_code, key), (np.nan, np.nan))


@cache
def _centres_by_name() -> dict[tuple[int | None, str], tuple[float, float]]:
    rows = municipalities().itertuples()
    return {(row.city_code // 1000, row.municipality_key): (row.lon, row.lat) for row in rows}


@cache
def _town_points() -> Points:
    return Points.at(towns()["lon"], towns()["lat"])


def nearest_town_rows(points: Points) -> IntArray:
    """In `towns`, however far."""
    return np.asarray(
        scipy.spatial.KDTree(_town_points().unit_vectors).query(points.unit_vectors)[1]
    )


def nearest_municipalities(points: Points) -> list[str]:
    return towns()["municipality"].iloc[nearest_town_rows(points)].tolist()


def nearest_town_row(point: Points) -> int | None:
    """In `towns`, if there is one near."""
    distances_km = point.distances_km(_town_points())[0]
    return int(distances_km.argmin()) if distances_km.min() <= _NEAR_KM else None


def nearest_town_name(point: Points) -> tuple[str, str] | None:
    """Municipality and town, if there is one near."""
    if (nearest := nearest_town_row(point)) is None:
        return None
    return towns()["municipality"].iat[nearest], towns()["town"].iat[nearest]


def nearest_town(point: Points) -> str | None:
    name = nearest_town_name(point)
    return with_romaji(*name) if name else None


@lru_cache(maxsize=2048)
def romaji_by_town(municipality_key: str) -> dict[str, str]:
    """Of one municipality's towns, by their keys."""
    if (rows := _rows_by_municipality().get(municipality_key)) is None:
        return {}
    keys, romaji = (towns()[name].iloc[rows].tolist() for name in ("town_key", "town_romaji"))
    return dict(zip(keys, romaji, strict=True))


@cache
def _rows_by_municipality() -> dict[Hashable, IntArray]:
    return dict(towns().groupby("municipality_key").indices)


def with_romaji(municipality: str, town: str) -> str:
    name = f"{municipality} {town}"
    romaji = romaji_by_town(municipality_key(municipality)).get(town_key(town))
    return T("{name} ({romaji})", name=name, romaji=romaji) if romaji else name
