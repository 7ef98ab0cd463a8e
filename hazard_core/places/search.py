"""One search for addresses, stations, postal codes, coordinates and mesh codes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.places.addresses import MAX_LENGTH, read_address
from hazard_core.places.areas import KANTO, PREFECTURES, TOKYO
from hazard_core.places.index import Cities, index, remoteness
from hazard_core.places.landmarks import Landmark, landmarks
from hazard_core.places.matches import (
    Match,
    area_matches,
    landmark_match,
    mesh_match,
    point_match,
    spot_match,
)
from hazard_core.places.readings import Reading
from hazard_core.places.spelling import (
    KANA,
    as_typed,
    japanese_key,
    latin_key,
    numbered_chome,
    romanised,
    tidy,
    without_linking_kana,
)
from hazard_core.places.typed_points import typed_coordinates, typed_mesh

_STATION = re.compile(
    r"(?:jr|東京メトロ|都営|地下鉄)? ?(?P<name>.+?)"
    r"(?:[ -]?(?:駅|驛|えき)(?:前|.{0,4}口)?|(?:[ -]?station|[ -](?:stn?|sta|eki))\.?)"
    r"(?:[ ,、(].*)?"
)
_SAME_PLACE_KM = 3.0  # a station and the town that it is named after
_ONLY_KANTO = T("The search covers Kanto's seven prefectures.")
_FAR_CITIES = """
札幌 Sapporo 函館 Hakodate 盛岡 Morioka 仙台 Sendai 甲府 Kofu 松本 Matsumoto 浜松 Hamamatsu
名古屋 Nagoya 神戸 Kobe 姫路 Himeji 松江 Matsue 松山 Matsuyama 北九州 Kitakyushu
博多 Hakata 那覇 Naha
"""
_HALL_WORDS = re.compile(r"\b(ward|town|village|city) (hall|office)\b")


@dataclass(frozen=True)
class Found:
    matches: list[Match]  # best first
    is_ambiguous: bool = False  # the first is no better than the second
    problem: str = ""  # why there is none, or why none may be meant


def _keys(text: str) -> tuple[str, str]:
    """In Japanese and in romaji; either may be empty."""
    japanese = without_linking_kana(japanese_key(text)).replace("・", "")
    if KANA.fullmatch(text.replace(" ", "")):
        return japanese, latin_key(numbered_chome(romanised(text)))
    if re.search("[ぁ-ヶ一-龥]", text):
        return japanese, ""
    return "", latin_key(numbered_chome(text))


def _landmarks(text: str, is_station: bool) -> list[Landmark]:
    japanese, romaji = _keys(text)
    kind = [each for each in landmarks() if each.is_station == is_station]
    named = [each for each in kind if japanese in (each.key, *each.other_keys)] or [
        each for each in kind if romaji and romaji in (each.romaji_key, *each.other_keys)
    ]
    return list({(each.name, each.city): each for each in reversed(named)}.values())[::-1]


def _stations(name: str) -> list[Landmark]:
    """An area may stand in front, as in Tokyo Shinjuku."""
    if found := _landmarks(name, True):
        return found
    area, _, rest = name.replace(",", " ").partition(" ")
    within = _areas(area) if rest else frozenset()
    return [each for each in _landmarks(rest, True) if each.city in within] if within else []


def _named_landmarks(text: str) -> list[Landmark]:
    """Those that the text calls a station or an office."""
    if (station := _STATION.fullmatch(text)) and (found := _stations(station["name"])):
        return found
    kinds = ("city", "town", "village") if _HALL_WORDS.search(text) else ("",)
    names = (_HALL_WORDS.sub(f"{kind} office", text) for kind in kinds)
    return [each for name in names for each in _landmarks(name, False)]


def _areas(text: str) -> Cities:
    keys = filter(None, (japanese_key(text), _keys(text)[1]))
    named = (index().areas.get(key) or index().bare_areas.get(key) for key in keys)
    return next(filter(None, named), frozenset())


def _beginning_with(text: str, within: Cities | None) -> Iterator[Match]:
    """Suggestions for a name that is still being typed."""
    japanese, romaji = _keys(text)
    starts = tuple(filter(None, {japanese, japanese and japanese_key(text), romaji}))
    if not starts:
        return
    if within is None:
        names = chain(index().areas.items(), index().bare_areas.items())
        for cities in dict.fromkeys(cities for name, cities in names if name.startswith(starts)):
            yield from area_matches(cities)
        for each in landmarks():
            if each.key.startswith(starts) or each.romaji_key.startswith(starts):
                yield landmark_match(each)
    for town in index().towns:
        is_begun = town.key.startswith(starts) or town.romaji_key.startswith(starts)
        if is_begun and (within is None or town.city in within):
            yield spot_match(index().spot(town))


def _distinct(matches: Iterator[Match]) -> Iterator[Match]:
    seen = set()
    for match in matches:
        if (key := (match.name, match.lon, match.lat)) not in seen:
            seen.add(key)
            yield match


def _is_tokyos(city: int) -> bool:
    return city // 1000 == TOKYO


def _km(one: Match, other: Match) -> float:
    return float(Points.at(one.lon, one.lat).distances_km(Points.at(other.lon, other.lat))[0, 0])


def _unknown_words(rest: str, query: str) -> str:
    """`rest` as the query has it."""
    typed = " ".join(query[:MAX_LENGTH].split())
    if rest.isascii() and rest.isalpha():
        return as_typed(rest, typed, lambda part: latin_key(re.sub(r"\d", "", part)))
    return as_typed(rest, typed, lambda part: japanese_key(tidy(part)))


def _is_far(text: str) -> bool:
    """Whether it names a prefecture or a great city outside Kanto."""
    names = (PREFECTURES[code] for code in set(PREFECTURES) - set(KANTO))
    far = [*_FAR_CITIES.split(), *(each for ja, en in names for each in (ja[:-1], en))]
    typed = re.sub(r"[ -]?(市|駅|shi|city|station)$", "", text)
    return typed in map(str.casefold, far) and not _areas(typed)


def search(query: str, limit: int = 8) -> Found:
    text = tidy(query[:MAX_LENGTH]).strip("\"'「」 ")
    if point := typed_coordinates(query[:MAX_LENGTH]):
        return Found([point_match(*point)])
    reading = read_address(text)
    if not reading.spots and (cell := typed_mesh(text)):
        return Found([mesh_match(*cell)])
    if named := _named_landmarks(text):
        return Found([landmark_match(each) for each in named[:limit]], len(named) > 1)
    if reading.is_elsewhere:
        return Found([], problem=_ONLY_KANTO)
    found = _by_name(query, text, reading, limit)
    # Nagoya is a hamlet in Narita too, which few who type it mean.
    return Found(found.matches, bool(found.matches), _ONLY_KANTO) if _is_far(text) else found


def _by_name(query: str, text: str, reading: Reading, limit: int) -> Found:
    within, rest, stops = reading.within, reading.rest, _landmarks(text, True)
    # Aoyama-itchome is the station, and not some Aoyama that has no such chome.
    spots = [spot for spot in reading.spots if not (stops and spot.doubt)][:limit]
    towns, stations = list(map(spot_match, spots)), list(map(landmark_match, stops))
    codes = _areas(text) or (within if within and not rest and not spots else frozenset())
    areas, villages = area_matches(codes), list[Match]()
    # 上野 is first the town in Tokyo, and only then the village; Hachijo is first the island.
    is_village = bool(areas) and areas[0].name[-1] in "町村" and text[-1] not in "町村"
    if is_village and spots and (_is_tokyos(spots[0].city.code) or not any(map(_is_tokyos, codes))):
        areas, villages = [], areas
    begun = _beginning_with(rest, within) if within and rest and not towns else iter(())
    if not re.search(r"\d", text):
        begun = chain(begun, _beginning_with(text, None))
    around = []
    if within and rest and not towns:
        doubt = T("no town of it is named “{words}”", words=_unknown_words(rest, query)[:40])
        around = area_matches(within, doubt)
    first = [*towns[:1], *stations]
    if towns and stops and _km(towns[0], stations[0]) > _SAME_PLACE_KM:
        # Kanda is first the station in Tokyo, and only then the hamlet in Chiba.
        town = remoteness(spots[0].lon, spots[0].lat, spots[0].city.code)
        if remoteness(stops[0].lon, stops[0].lat, stops[0].city) < town:
            first = [stations[0], towns[0], *stations[1:]]
    ordered = chain(areas, first, villages, towns[1:], begun, around)
    matches = list(islice(_distinct(ordered), limit))
    if not (best := areas or towns or stations):
        return Found(matches, bool(matches) and (len(matches) > 1 or matches == around))
    # What lies in the municipality that was named, or beside the best match, is no other place.
    cities = [*(spot.city.code for spot in spots), *(each.city for each in stops)]
    named = zip(towns + stations, cities, strict=True)
    others = [each for each, city in named if not (areas and city in codes)] + villages
    has_rival = any(_km((areas or first)[0], each) > _SAME_PLACE_KM for each in others)
    return Found(matches, len(best) > 1 or has_rival)
