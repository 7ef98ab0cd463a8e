"""Railway stations, and the offices of wards, cities and towns."""

import csv
import re
from dataclasses import dataclass
from functools import cache

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.places.index import remoteness
from hazard_core.places.spelling import (
    japanese_key,
    latin_key,
    numbered_chome,
    without_linking_kana,
)

LANDMARKS_FILE = BUILT_IN_DATA / "landmarks.csv"


@dataclass(frozen=True, slots=True)
class Landmark:
    is_station: bool
    name: str  # a station's is without 駅
    romaji: str
    city: int
    lon: float
    lat: float
    precision: str
    key: str
    romaji_key: str
    other_keys: tuple[str, ...]  # of an old name, or another spelling


def _key(name: str) -> str:
    if re.search("[ぁ-ヶ一-龥]", name):
        return without_linking_kana(japanese_key(name)).replace("・", "").casefold()
    return latin_key(numbered_chome(name))


@cache
def landmarks() -> list[Landmark]:
    with LANDMARKS_FILE.open(encoding="utf-8", newline="") as file:
        found = [
            Landmark(
                row["kind"] == "station",
                row["name"],
                row["romaji"],
                int(row["city_code"]),
                float(row["lon"]),
                float(row["lat"]),
                row["precision"],
                _key(row["name"]),
                _key(row["romaji"]),
                tuple(map(_key, filter(None, row["also"].split("|")))),
            )
            for row in csv.DictReader(file)
        ]
    return sorted(found, key=lambda each: remoteness(each.lon, each.lat, each.city))
