"""From a municipality's name in a list to its five-digit code. Namesakes are never merged."""

from collections import Counter
from functools import cache

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.places.areas import PREFECTURE_CODES
from hazard_core.places.gazetteer import municipalities, towns
from hazard_core.places.labels import find_municipality
from hazard_core.places.names import (
    city_and_ward,
    municipality_key,
    prefecture_of,
    town_key,
    without_chome,
)

_WIDEST_KM = 60.0  # no row lies so far from its municipality's middle


def code_text(code: int) -> str | None:
    """None for 0, which stands for an unknown municipality."""
    return f"{code:05}" if code else None


@cache
def _kanto() -> pd.DataFrame:
    table = municipalities().rename(columns={"city_code": "code"})
    return table.set_index("code")[["municipality", "lon", "lat"]]


@cache
def _town_stems() -> dict[int, set[str]]:
    return towns()["town_key"].map(without_chome).groupby(towns()["city_code"]).agg(set).to_dict()


@cache
def cities_of_wards() -> dict[str, int]:
    """Kanto's designated cities. Each has the code below its first ward's."""
    cities = _kanto()["municipality"].sort_index().map(lambda name: city_and_ward(name)[0])
    return {city: code - 1 for code, city in cities.drop_duplicates().items() if city}


def known_municipalities(others: pd.DataFrame | None = None) -> pd.DataFrame:
    """municipality, lon and lat by code: Kanto's, and then `others`, which are laid out alike."""
    if others is None or others.empty:
        return _kanto()
    both = pd.concat([_kanto(), others[["municipality", "lon", "lat"]]])
    return both[~both.index.duplicated() & (both.index > 0)]


def _choose(
    candidates: pd.DataFrame, exact: list[int], town_names: list[str], position: FloatArray
) -> IntArray:
    """For rows that share a name: by their towns, else their positions, else as their fellows."""
    centres = Points.at(candidates["lon"], candidates["lat"])
    distances_km = Points.at(*position.T).distances_km(centres)
    is_near, codes = ~(distances_km > _WIDEST_KM), candidates.index.to_numpy()
    if len(codes) == 1 and exact:
        return np.where(is_near[:, 0], codes[0], 0)
    stems = [without_chome(town_key(town)) for town in town_names]
    has_town = np.array([[s in _town_stems().get(code, ()) for code in codes] for s in stems])
    has_town &= is_near
    by_town = np.where(has_town.sum(axis=1) == 1, codes[has_town.argmax(axis=1)], 0)
    nearest = codes[np.nan_to_num(distances_km).argmin(axis=1)]
    has_position = ~np.isnan(position).any(axis=1)
    chosen = np.where((by_town == 0) & has_position & is_near.any(axis=1), nearest, by_town)
    beyond = [code for code in codes if code not in _town_stems()]
    votes = [code for code, _ in Counter(chosen[chosen > 0].tolist()).most_common(1)]
    fallback = next((each[0] for each in (votes, beyond, exact) if len(each) == 1), 0)
    return np.where((chosen == 0) & ~has_position, fallback, chosen)


def municipality_codes(rows: pd.DataFrame, known: pd.DataFrame, prefecture: int = 0) -> IntArray:
    """0 where the name is unknown, or could be several. `rows` has municipality and town, and may
    have lon and lat. `prefecture` holds for the names that do not begin with their own."""
    keys = known["municipality"].map(municipality_key)
    cities, wards = (np.array(each) for each in zip(*map(city_and_ward, keys), strict=True))
    position = rows.reindex(columns=["lon", "lat"]).to_numpy(float)
    codes, town_names = np.zeros(len(rows), int), rows["town"].to_numpy()
    for name, own in rows.groupby("municipality").indices.items():
        name = str(name)
        in_romaji = name.isascii() and find_municipality(name, known["municipality"])
        key = municipality_key(in_romaji or name)
        stated = PREFECTURE_CODES.get(prefecture_of(name), prefecture)
        may_be = (known.index // 1000 == stated) | (stated == 0)
        is_exact = may_be & (keys == key).to_numpy()
        candidates = known[is_exact | (may_be & ((cities == key) | (wards == key)))]
        if key and len(candidates):
            exact = (candidates if stated and len(candidates) == 1 else known[is_exact]).index
            codes[own] = _choose(candidates, list(exact), list(town_names[own]), position[own])
    return codes


def distinct_names(names: pd.Series, codes: IntArray, known: pd.DataFrame) -> pd.Series:
    """The list's own spellings, but in full where a ward lacked its city or a city its ward."""
    pairs = list(zip(names, codes.tolist(), strict=True))
    spelled = {}
    for name, code in set(pairs):
        full = known["municipality"].get(code, name)
        is_same = municipality_key(full) == municipality_key(name)
        spelled[name, code] = name if is_same else full
    return pd.Series([spelled[pair] for pair in pairs], names.index)
