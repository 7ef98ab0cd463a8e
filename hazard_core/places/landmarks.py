"""Railway stations, and the offices of wards, cities and towns."""

import csv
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
                without_linking_kana(japanese_key(row["name"])).replace("・", "").casefold(),
                latin_key(numbered_chome(row["romaji"])),
            )
            for row in csv.DictReader(file)
        ]
    return sorted(found, key=lambda each: remoteness(each.lon, each.lat, each.city))
