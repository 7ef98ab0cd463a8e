"""Names of places for a reader: romaji in English, and the Japanese name in Japanese."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from hazard_core.base.geometry import Points
from hazard_core.base.text import T, Text
from hazard_core.places.areas import KANTO, PREFECTURE_CODES, TOKYO, Area
from hazard_core.places.gazetteer import municipalities, nearest_town_name, romaji_by_town
from hazard_core.places.names import (
    arabic_chome,
    city_and_ward,
    municipality_key,
    prefecture_of,
    romaji_key,
    town_key,
    without_chome,
)

_ROMAJI_SUFFIX = re.compile(r"-(ku|shi|machi|cho|mura|son)$")
_TYPED_SUFFIX = re.compile(r"[\s-]*(ku|shi|machi|cho|mura|son|ward|city|town|village)$")


def bilingual(english: str, japanese: str) -> Text:
    """A name that needs no entry of its own in the message files."""
    return T("{english}", english=english, japanese=japanese)


def short_romaji(municipality_romaji: str) -> str:
    """
    >>> short_romaji("Yokohama-shi Naka-ku"), short_romaji("Nishitama-gun Mizuho-machi")
    ('Naka, Yokohama', 'Mizuho')
    """
    words = [word for word in municipality_romaji.split() if not word.endswith("-gun")]
    return ", ".join(_ROMAJI_SUFFIX.sub("", word) for word in reversed(words))


@cache
def _municipality_romaji() -> dict[str, str]:
    table = municipalities()
    romaji = map(short_romaji, table["municipality_romaji"])
    names = dict(zip(table["municipality_key"], romaji, strict=True))
    cities = {city_and_ward(key)[0]: each.split(", ")[-1] for key, each in names.items()}
    return names | {city: each for city, each in cities.items() if city}


@lru_cache(maxsize=2048)
def _town_romaji(municipality_key: str) -> dict[str, str]:
    """By town, without the chome."""
    return {
        (stem := without_chome(town)): romaji if stem == town else re.sub(r" \d+$", "", romaji)
        for town, romaji in romaji_by_town(municipality_key).items()
        if romaji
    }


@cache
def _cities_of_wards() -> set[str]:
    return {city_and_ward(key)[0] for key in municipalities()["municipality_key"]}


def _short_name(municipality: str) -> str:
    return re.sub(r"^.+?郡\s*(?=.+[町村]$)", "", municipality)


@lru_cache(maxsize=1024)
def municipality_label(name: str) -> Text:
    """Sumida, or 墨田区. A namesake outside Kanto does not get the romaji."""
    is_kantos = PREFECTURE_CODES.get(prefecture_of(name), TOKYO) in KANTO
    english = _municipality_romaji().get(municipality_key(name), name) if is_kantos else name
    is_of_wards = english != name and municipality_key(name) in _cities_of_wards()
    return bilingual(f"{english} City" if is_of_wards else english, _short_name(name))


def area_label(area: Area, municipality: str | None) -> str:
    """Of what is in view."""
    return municipality_label(municipality) if municipality else area.label


def town_romaji(municipality: str, town: str) -> str:
    """Such as "Kyojima 2"; an unknown town keeps the name given."""
    key = town_key(town)
    stem = without_chome(key)
    romaji = _town_romaji(municipality_key(municipality)).get(stem)
    return f"{romaji} {key[len(stem) : -2]}".strip() if romaji else town


def block_label(municipality: str, town: str) -> Text:
    """Kyojima 2, Sumida; or 墨田区 京島2丁目."""
    english = [town_romaji(municipality, town), municipality_label(municipality)]
    japanese = f"{_short_name(municipality)} {arabic_chome(town)}".strip()
    return bilingual(", ".join(filter(None, english)), japanese)


def coordinates_label(lon: float, lat: float) -> Text:
    north, east = ("N", "北緯") if lat >= 0 else ("S", "南緯"), "E" if lon >= 0 else "W"
    return bilingual(
        f"{abs(lat):.4f}°{north[0]}, {abs(lon):.4f}°{east}",
        f"{north[1]}{abs(lat):.4f}度 {'東経' if lon >= 0 else '西経'}{abs(lon):.4f}度",
    )


def place_label(lon: float, lat: float) -> Text:
    """The nearest town, or the coordinates where there is none within 5 km."""
    name = nearest_town_name(Points.at(lon, lat))
    return T("near {place}", place=block_label(*name)) if name else coordinates_label(lon, lat)


def meant_municipalities(typed: str, among: Iterable[str]) -> list[str]:
    """The names of `among` that fit best. A prefecture's name rules out the other prefectures'."""
    stated = prefecture_of(typed)
    among = (name for name in among if not stated or prefecture_of(name) in ("", stated))
    keys = {name: municipality_key(name) for name in among}
    romaji = {name: _municipality_romaji().get(key, name).split(", ") for name, key in keys.items()}
    key, words = municipality_key(typed), re.split(r"\s*,\s*", typed.strip().casefold())
    whole = sorted(map(romaji_key, words))
    bare = sorted(romaji_key(_TYPED_SUFFIX.sub("", word)) for word in words)
    for is_meant in (
        lambda name: keys[name] == key,
        lambda name: keys[name][:-1] == key,
        lambda name: sorted(map(romaji_key, romaji[name])) in (whole, bare),
        lambda name: keys[name].partition("市")[2] in (key, f"{key}区"),
        lambda name: [romaji_key(romaji[name][0])] in (whole, bare),
        lambda name: city_and_ward(keys[name])[0] in (key, f"{key}市"),
        lambda name: [romaji_key(romaji[name][-1])] in (whole, bare),
    ):
        if key and (found := list(filter(is_meant, keys))):
            return found
    return []


def find_municipality(typed: str, among: Iterable[str]) -> str | None:
    """The one name of `among` that is meant, as `among` spells it; None for none or several.

    >>> [find_municipality(x, ["足立区", "北区"]) for x in ("Adachi", "adachi-ku", "足立", "港区")]
    ['足立区', '足立区', '足立区', None]
    """
    found = meant_municipalities(typed, among)
    return found[0] if len(found) == 1 else None
