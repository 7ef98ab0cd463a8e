"""A place that a search found, with how exactly it is known."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import fmean
from typing import Any

import numpy as np

from hazard_core.base.text import T, Text, joined
from hazard_core.places.base_map import area_names
from hazard_core.places.borders import area_codes
from hazard_core.places.index import PREFECTURES, Cities, Spot, index
from hazard_core.places.labels import bilingual, block_label, coordinates_label, municipality_label
from hazard_core.places.landmarks import Landmark
from hazard_core.places.spelling import japanese_key

EXACTNESS = {
    "point": T("the coordinates as given"),
    "station": T("the station, to within a few hundred metres"),
    "chome": T("the middle of this chome"),
    "town": T("the middle of this town"),
    "municipality": T("the middle of this municipality"),
    "prefecture": T("the middle of this prefecture's municipalities"),
}


@dataclass(frozen=True)
class Match:
    name: str  # in Japanese
    label: Text
    lon: float
    lat: float
    precision: str  # a key of EXACTNESS, or mesh
    exactness: Text
    spot: Spot | None = field(default=None, repr=False)  # if it was found by an address
    city_code: int = field(default=0, repr=False)  # a landmark's

    def as_record(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name not in ("spot", "city_code")
        }


def spot_exactness(spot: Spot) -> Text:
    return joined(filter(None, [EXACTNESS[spot.precision], spot.doubt]), "; ")


def _prefecture(city_code: int) -> str:
    return PREFECTURES[city_code // 1000][0]


def spot_match(spot: Spot) -> Match:
    city = spot.city
    label = block_label(city.name, spot.town) if spot.town else municipality_label(city.name)
    name = f"{_prefecture(city.code)}{city.name}{spot.town}"
    return Match(name, label, spot.lon, spot.lat, spot.precision, spot_exactness(spot), spot)


@lru_cache(maxsize=512)
def _spot_of(landmark: Landmark) -> Spot | None:
    """Of one that is known only by its address."""
    if landmark.precision == "station":
        return None
    own = (town for town in index().towns if town.city == landmark.city)
    spots = (index().spot(town, chome) for town in own for chome in (*index().chomes(town), None))
    return next((s for s in spots if (s.lon, s.lat) == (landmark.lon, landmark.lat)), None)


def landmark_match(landmark: Landmark) -> Match:
    name, english = landmark.name, landmark.romaji or landmark.name
    if landmark.is_station:
        city, in_romaji = area_names(int(area_codes(np.array([landmark.city]))[0]))
        name = f"{name}駅"
        label = bilingual(f"{english} Station, {in_romaji}", f"{name}（{city}）")
    else:
        label = bilingual(english, name)
    exactness, spot = EXACTNESS[landmark.precision], _spot_of(landmark)
    place = landmark.lon, landmark.lat, landmark.precision
    return Match(name, label, *place, exactness, spot, landmark.city)


def point_match(lon: float, lat: float) -> Match:
    label = coordinates_label(lon, lat)
    return Match(f"{lat:.5f}, {lon:.5f}", label, lon, lat, "point", EXACTNESS["point"])


def mesh_match(code: str, metres: int, lon: float, lat: float) -> Match:
    exactness = T("the middle of this {metres:,} m cell", metres=metres)
    return Match(code, T("Mesh {code}", code=code), lon, lat, "mesh", exactness)


def area_matches(codes: Cities, doubt: str = "") -> list[Match]:
    """Whole prefectures and whole cities of wards are one match each."""
    cities = [city for code, city in index().cities.items() if code in codes]
    matches, taken = [], set[int]()
    for city in cities:
        if city.code in taken:
            continue
        prefecture, in_romaji = PREFECTURES[city.code // 1000]
        wholes = [(prefecture, prefecture, in_romaji, "prefecture")]
        if parent := re.match(".+市(?=.+区$)", city.name):
            english = city.romaji.split()[0].removesuffix("-shi")
            wholes.append((parent[0], prefecture + parent[0], english, "municipality"))
        for japanese, name, english, precision in wholes:
            members = index().areas.get(japanese_key(japanese), frozenset())
            if members and members <= codes:
                parts = [each for each in cities if each.code in members and each.lat > 34.8]
                lon, lat = fmean(p.lon for p in parts), fmean(p.lat for p in parts)  # no islands
                exactness = joined(filter(None, [EXACTNESS[precision], doubt]), "; ")
                label = bilingual(english, japanese)
                matches.append(
                    Match(name, label, round(lon, 5), round(lat, 5), precision, exactness)
                )
                taken |= members
                break
        else:
            matches.append(spot_match(index().city_spot(city.code, doubt)))
    return matches
