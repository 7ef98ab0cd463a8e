"""The shipped town points, and a search over them in Japanese or romaji."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from hazard_core.paths import BUILT_IN_DATA
from hazard_core.places.names import municipality_key, plain, town_key

_TOKYO_CODES = (13_000, 14_000)
_ROMAJI_SPELLINGS = (
    ("ou", "o"),
    ("oo", "o"),
    ("uu", "u"),
    ("mb", "nb"),
    ("mp", "np"),
    ("mm", "nm"),
)


@dataclass(frozen=True)
class Place:
    label: str
    lon: float
    lat: float


@cache
def towns() -> pd.DataFrame:
    """city_code, municipality, town, each of those two in romaji and as a key, lon and lat."""
    table = pd.read_csv(BUILT_IN_DATA / "towns.csv", keep_default_na=False)
    table = table.merge(municipalities().drop(columns=["lon", "lat"]), on="city_code")
    table["town_key"] = [town_key(name) for name in table["town"]]
    return table


@cache
def municipalities() -> pd.DataFrame:
    table = pd.read_csv(BUILT_IN_DATA / "municipalities.csv")
    table["municipality_key"] = [municipality_key(name) for name in table["municipality"]]
    return table


def _fold(text: str) -> str:
    """Drops what varies between spellings: macrons, long vowels, hyphens and "chome"."""
    letters = unicodedata.normalize("NFD", plain(text).casefold())
    folded = unicodedata.normalize("NFC", re.sub(r"[\u0300-\u036f\-',.、]|chome|丁目", "", letters))
    for spelling, simple in _ROMAJI_SPELLINGS:
        folded = folded.replace(spelling, simple)
    return folded


@cache
def _search_index() -> pd.DataFrame:
    """Municipalities, then towns, with Tokyo's first in each."""
    columns = ["city_code", "municipality", "municipality_romaji", "lon", "lat"]
    places = pd.concat([municipalities()[columns].assign(town="", town_romaji=""), towns()])
    places["is_town"] = places["town"] != ""
    places["elsewhere"] = ~places["city_code"].between(*_TOKYO_CODES)
    places = places.sort_values(["is_town", "elsewhere"], kind="stable", ignore_index=True)
    folded = {
        name: places[name].map({text: _fold(text) for text in places[name].unique()})
        for name in ("municipality", "town", "municipality_romaji", "town_romaji")
    }
    japanese = folded["town"].where(places["is_town"], folded["municipality"])
    romaji = folded["town_romaji"].where(places["is_town"], folded["municipality_romaji"])
    places["own_names"] = "|" + japanese + "|" + romaji
    places["all_names"] = (
        folded["municipality"] + folded["town"] + "|"
        + folded["municipality_romaji"] + folded["town_romaji"]
    )  # fmt: skip
    return places


def search_places(query: str, limit: int = 12) -> list[Place]:
    """Places that contain every word of the query, those that start with it first."""
    query = re.sub(r"^\s*(東京都|(神奈川|埼玉|千葉|茨城|栃木|群馬|山梨|静岡)県)", "", query[:100])
    words = [word for word in map(_fold, re.split(r"[\s,、]+", query)) if word]
    if not words:
        return []
    found = _search_index()
    for word in words:
        found = found[found["all_names"].str.contains(word, regex=False)]
    starts = found["own_names"].str.contains("|" + "".join(words), regex=False).to_numpy(bool)
    best = found.iloc[np.argsort(~starts, kind="stable")[:limit]]
    return [Place(_label(row), row["lon"], row["lat"]) for _, row in best.iterrows()]


def _label(row: pd.Series) -> str:
    romaji = ", ".join(filter(None, [row["town_romaji"], row["municipality_romaji"]]))
    return f"{row['municipality']} {row['town']}".strip() + f" ({romaji})"
