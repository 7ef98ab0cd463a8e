"""Addresses in Latin letters, whose parts come in either order."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from hazard_core.places.index import Cities, Town, index
from hazard_core.places.readings import Reading, spot_in
from hazard_core.places.spelling import latin_key, numbered_chome

_MAX_WORDS, _WORDS_IN_A_NAME = 24, 4
_SUFFIXES = {
    "city": ("shi", "ku"),
    "ward": ("ku",),
    "town": ("machi",),
    "cho": ("machi",),
    "village": ("mura",),
    "district": ("gun",),
    "prefecture": ("ken", "to"),
    "pref": ("ken", "to"),
    "metropolis": ("to",),
}
# Beside a town's name, these make it another name.
_NAME_PARTS = {
    *("higashi", "nishi", "minami", "kita", "kami", "shimo", "naka", "shin", "hon", "moto"),
    *("east", "west", "south", "north", "chuo", "dai", "machi", "honcho", "ku", "shi", *_SUFFIXES),
}
_CHOME = re.compile(r"(?<!\d)(\d{1,2})[ -]*chome")
_HOUSE_NUMBER = re.compile(r"(?<![\w#-])(\d{1,9})(?:-\d+)+")
_NUMBER = re.compile(r"(?<![\w#-])(?<!room )(\d{1,9})(?![\w-])")


@dataclass(frozen=True)
class _Name:
    """Words from `start` up to `stop`."""

    start: int
    stop: int
    key: str
    cities: Cities


def _names(phrases: list[list[str]]) -> Iterator[_Name]:
    """Every run of words within a phrase, with the municipalities it names if it is an area."""
    areas, offset = index().areas, 0
    for words in phrases:
        for start in range(len(words)):
            for stop in range(start + 1, min(len(words), start + _WORDS_IN_A_NAME) + 1):
                key = latin_key("".join(words[start:stop]))
                cities = areas.get(key) or index().bare_areas.get(key) or frozenset()
                for suffix in _SUFFIXES.get(words[stop - 1], ()):
                    cities |= areas.get(latin_key("".join(words[start : stop - 1]) + suffix), set())
                yield _Name(offset + start, offset + stop, key, cities)
        offset += len(words)


def _area_run(names: list[_Name], start: int, stop: int, city: int) -> bool:
    """Whether these words are nothing but areas that hold the municipality."""
    reached = {start}
    for name in names:
        if name.start in reached and city in name.cities:
            reached.add(name.stop)
    return stop in reached


def _unread(names: list[_Name], words: list[str], name: _Name, town: Town) -> int | None:
    """How many words are left over, or None if the rest does not fit this town. A building's name
    may stand on one side, if the municipality stands on the other."""
    sides = [(0, name.start), (name.stop, len(words))]
    fits = [_area_run(names, *side, town.city) for side in sides]
    if all(fits):
        return 0
    if not any(fits):
        return None
    (start, stop), other = (sides[0], sides[1]) if fits[0] else (sides[1], sides[0])
    has_city = any(
        start <= each.start < stop and town.city in each.cities and len(each.cities) <= 18
        for each in names
    )
    neighbour = words[name.stop if fits[0] else name.start - 1]
    is_named_area = {"ku", "shi", "ken", "fu"} & set(words[slice(*other)])
    if not has_city or neighbour in _NAME_PARTS or is_named_area:
        return None
    return other[1] - other[0]


def _first_number(text: str) -> tuple[int | None, bool | None]:
    if found := _CHOME.search(text):
        return int(found[1]), True
    spaced = re.sub(r"(?<=[a-z]{3})-?(?=\d)", " ", text)
    found = _HOUSE_NUMBER.search(spaced) or _NUMBER.search(spaced)
    return (int(found[1]) if found else None), None


def read_romaji(text: str) -> Reading:
    """`text` is tidy, and has no postal code."""
    text = re.sub(r"[\u0300-\u036f']", "", unicodedata.normalize("NFD", text))
    text = numbered_chome(text)
    without = re.sub(r"\bjapan\b|(?<![a-z])chome\b|(?<=\d)-?(f|banchi|ban|go)\b", ",", text)
    phrases = [re.findall("[a-z]+", phrase) for phrase in re.split(r"[,\d]", without)]
    words = [word for phrase in phrases for word in phrase]
    if len(words) > _MAX_WORDS:
        return Reading()
    names = list(_names(phrases))
    areas = [name for name in names if name.cities]
    fitting: dict[tuple[int, int], list[Town]] = {}
    for name in names:
        for town in index().named(name.key):
            unread = _unread(areas, words, name, town)
            # "Shinjuku-ku" is the ward, and not the town of Shinjuku in it.
            is_area = any(a.start <= name.start and a.stop > name.stop for a in areas)
            if unread is not None and not (unread and is_area):
                fitting.setdefault((unread, name.start - name.stop), []).append(town)
    if fitting:
        spots = (spot_in(town, *_first_number(text)) for town in fitting[min(fitting)])
        return Reading(tuple(dict.fromkeys(spots)), *_areas_named(areas, words))
    return Reading((), *_areas_named(areas, words))


def _areas_named(areas: list[_Name], words: list[str]) -> tuple[Cities | None, str]:
    """The longest run of areas at either end, and the key of the other words."""
    cities = sorted({city for area in areas for city in area.cities})
    for left in range(len(words)):
        for start, stop in ((left, len(words)), (0, len(words) - left)):
            if within := frozenset(c for c in cities if _area_run(areas, start, stop, c)):
                return within, latin_key("".join(words[:start] + words[stop:]))
    return None, latin_key("".join(words))
