"""Addresses in Japanese order: prefecture, municipality, town, numbers, building."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from hazard_core.base.text import T, joined
from hazard_core.places.index import Cities, Spot, Town, index
from hazard_core.places.readings import Reading, spot_in
from hazard_core.places.spelling import (
    KANA,
    KANJI_NUMBER,
    as_typed,
    japanese_key,
    latin_key,
    number,
    romanised,
)

_LONGEST_NAME = 24
_MOST_WARDS = 18  # Yokohama's
_ELSEWHERE = re.compile(r"北海道|京都府|大阪府|(?!茨城|栃木|群馬|埼玉|千葉|神奈川)[一-龥]{2,3}県")
_NUMBER = re.compile(
    rf"(?P<chome>\d{{1,9}}|{KANJI_NUMBER})(?:丁|チヨウメ|チョウメ)"
    rf"|(?P<lot>\d{{1,9}}|{KANJI_NUMBER})(?:番|号)"
    rf"|(?P<bare>\d{{1,9}}(?![\d階f条線])|{KANJI_NUMBER}(?=[-ノー]|$))"
)
# What may follow a town's name without being more of a name.
_AFTER_TOWN = re.compile(r"$|[\W\d]|小?字|地[先内]|先|無番|番外|官有|[甲乙丙丁戊イロハニホ]-?\d")
# 伊坂北 is not a part of 伊坂, but another town.
_ANOTHER_TOWN = re.compile(
    r"(?:[東西南北上中下町台市区村郡]|本町|新町|新田|中央)+(?:$|[\W\d])|\D*\d+丁目"
)


def _areas(key: str, gaps: set[int]) -> Iterator[tuple[int, Cities | None, bool]]:
    """Each way to read the start as areas: where they end, what they allow, and whether every
    name had its suffix."""
    pending: list[tuple[int, Cities | None, bool]] = [(0, None, True)]
    seen = set(pending)
    while pending:
        start, within, is_whole = each = pending.pop()
        yield each
        for end in range(start + 1, min(len(key), start + 9) + 1):
            name = key[start:end]
            cities, has_suffix = index().areas.get(name), True
            if cities is None and (end in gaps or name in ("東京", "神奈川")):
                cities, has_suffix = index().bare_areas.get(name), False
            both = cities & (within or cities) if cities else None
            if both and (following := (end, both, is_whole and has_suffix)) not in seen:
                seen.add(following)
                pending.append(following)


def _spot(town: Town, after: str, ends_word: bool, has_city: bool, text: str) -> Spot | None:
    """None if the name goes on, so that it may be another town's."""
    if found := _NUMBER.match(after):
        is_chome = {"chome": True, "lot": False}.get(found.lastgroup or "")
        return spot_in(town, number(found[found.lastgroup or 0]), is_chome)
    if _AFTER_TOWN.match(after):
        return spot_in(town, None, None)
    if not has_city or _ANOTHER_TOWN.match(after):
        return None
    if ends_word:
        return spot_in(town, None, None)
    if len(town.key) == 1 or index().chomes(town) != [0]:
        return None
    unread = as_typed(re.split(r"[\W\d]", after)[0], text)[:20]
    return spot_in(town, None, None, T("“{words}” after the town was not read", words=unread))


def _towns(
    key: str, start: int, within: Cities | None, gaps: set[int], text: str
) -> tuple[int, list[Spot]]:
    """The longest town name at `start`, and where it ends."""
    start += key.startswith("字", start)
    has_city = within is not None and len(within) <= _MOST_WARDS
    for end in range(min(len(key), start + _LONGEST_NAME), start, -1):
        if key[end - 1] not in "0123456789-" and (named := index().named(key[start:end], within)):
            spots = (_spot(town, key[end:], end in gaps, has_city, text) for town in named)
            return end, [spot for spot in spots if spot]
    return start, []


def _nearly(rest: str, within: Cities, text: str) -> list[Spot]:
    """The one town whose name is nearly that at the start of `rest`."""
    name = re.split(rf"[\W\d]|{KANJI_NUMBER}丁目", rest)[0]
    if len(name) < 2 or len(towns := index().nearly_named(name, within)) != 1:
        return []
    doubt = T("“{words}” is taken to be {town}", words=as_typed(name, text), town=towns[0].name)
    spot = _spot(towns[0], rest[len(name) :], True, True, text)
    return [replace(spot, doubt=joined([doubt, spot.doubt], "; "))] if spot else []


def _spoken(text: str) -> Reading:
    """An address whose town is in kana, read through the romaji."""
    found = re.fullmatch(rf"([^\d]*?)({KANA.pattern})([\d-].*)?", text.replace(" ", ""))
    if not found:
        return Reading()
    written = japanese_key(found[1])
    starts = [within for end, within, _ in _areas(written, set()) if end == len(written)]
    sounds = [(0, within) for within in starts]
    kana, after = found[2], japanese_key(found[3] or "")
    for start, within in sounds:  # which grows
        if named := index().named(latin_key(romanised(kana[start:])), within):
            spots = (_spot(town, after, True, True, text) for town in named)
            return Reading(tuple(filter(None, spots)), within)
        for end in range(start + 2, min(len(kana), start + 14) + 1):
            cities = index().areas.get(latin_key(romanised(kana[start:end])), frozenset())
            if (both := cities & (within or cities)) and (end, both) not in sounds:
                sounds.append((end, both))
    start, within = max(sounds, key=lambda each: each[0], default=(0, None))
    return Reading((), within, japanese_key(kana[start:]) + after)


def read_japanese(text: str) -> Reading:
    """`text` is tidy, and has no postal code."""
    text = re.sub(r"^日本国?(?![橋堤])[ ,、]*", "", text)
    text = re.sub(r"(?<=\d) (?=\d)", "-", re.sub(r" ?- ?", "-", text))
    words = [japanese_key(word) for word in re.split(r"[ ,、]+", text)]
    key, gaps = "".join(words), set(accumulate(map(len, words)))
    if _ELSEWHERE.match(key):
        return Reading(is_elsewhere=True)
    areas = list(_areas(key, gaps))
    last, named, _ = max(areas, key=lambda area: (area[2], area[0]))
    best: list[Spot] = []
    furthest = (0, False)
    for start, within, is_whole in areas:
        end, spots = _towns(key, start, within, gaps, text)
        if spots and end > last and (end, is_whole) >= furthest:
            best = spots if (end, is_whole) > furthest else best + spots
            furthest = (end, is_whole)
    if not best and KANA.search(text):
        spoken = _spoken(text)
        if spoken.spots or (len(spoken.within or ()) and named is None):
            return spoken
    if not best and named and len(named) <= _MOST_WARDS:
        best = _nearly(key[last:], named, text)
    # 北区 on its own is Tokyo's, since any other is written with its city.
    own = [spot for spot in best if key.startswith(spot.city.name) and spot.city.name[-1] == "区"]
    return Reading(tuple(dict.fromkeys(own or best)), named, key[last:])
