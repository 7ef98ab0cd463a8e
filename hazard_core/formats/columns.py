"""The columns that a reader wants, and which of a file's titles name them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

Title = tuple[str, ...]  # a column's header cells, top to bottom
Units = tuple[tuple[str, float], ...]  # each spelling, and what one is in the column's own unit

_BRACKETS = re.compile(r"[(\[〔【<〈]([^()\[\]〔〕【】<>〈〉]*)[)\]〕】>〉]")
_FOOTNOTE_MARK = re.compile(r"(?:[※*]|注(?=\s*\d))\s*\d{0,2}\)?\s*$")
# What a header may add without changing what its numbers mean.
_REMARK = re.compile(
    r"(単位)?(棟|棟数|人|名|件|戸|世帯|回|位|倍|度|年|西暦|棟ha|必須|任意|漢字|注\d*|\d|[a-f]|"
    r"buildings?|persons?|people|count|number|years?|deg|degrees?|required|optional|"
    r"(令和|平成|[rh])[\d元]+年?度?(\d+月)?(\d+日)?(現在|時点|国勢調査)?)?"
)
_ANGLE_WORDS = {
    "lon": re.compile(r"(?<!緯度)(経度|東経)|(?<![a-z])(longitude|lon|lng)(?![a-z])"),
    "lat": re.compile(r"緯度(?!経度)|北緯|(?<![a-z])(latitude|lat)(?![a-z])"),
}
_NOT_A_POSITION = re.compile(r"誤差|精度|差|方向|緯度.*経度|経度.*緯度|err|sigma|std|uncert|delta")
_ANGLE_PART = re.compile(r"(?:度|経|緯|lat|lon|tude)(?:(分|min|minutes)|(秒|sec|seconds))$")
_TOKYO_DATUM = re.compile(r"日本測地系(?!20)|旧測地系|tokyodatum|tky")


@dataclass(frozen=True)
class Column:
    """The names `lon` and `lat` are special: such a column holds angles, under many titles."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    units: Units = ()
    adds_up: bool = False  # a count or a length: a dash is zero, and merged cells hold it once
    first_counts: bool = False  # several titles may say the same thing, as an address's do
    # Patterns, which are searched for in a title's key.
    contains: str = ""  # a title with this is the column, whatever else it says
    shuns: str = ""  # a title with this never is
    prefers: tuple[str, ...] = ()  # of several titles that fit, one with the earliest of these wins

    @property
    def optional(self) -> "Column":
        return replace(self, required=False)


@dataclass(frozen=True)
class Match:
    place: int
    distance: int  # 0 for the very name; more for each liberty taken
    factor: float | None = None  # where the title states one of the column's units
    has_rival: bool = False  # another title fits too, less well


GUESSED = 100  # the distance of a title that only contains the column's name


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """What is left of a header without its case, width, spaces and punctuation. %g is not g."""
    return re.sub(r"[^\w%]+|_", "", unicodedata.normalize("NFKC", text).casefold())


@cache
def spellings(column: Column) -> frozenset[str]:
    return frozenset(header_key(name) for name in (column.name, *column.aliases))


@cache
def spellings_with_units(column: Column) -> dict[str, float | None]:
    found: dict[str, float | None] = dict.fromkeys(spellings(column))
    for unit, factor in column.units:
        for name in spellings(column):
            found[name + header_key(unit)] = found[f"{name}単位{header_key(unit)}"] = factor
    return found


def is_remark(text: str) -> bool:
    return bool(_REMARK.fullmatch(header_key(text)))


@lru_cache(maxsize=4096)
def title_keys(title: Title) -> tuple[str, ...]:
    """The ways to read a title, most literal first: without remarks, then without its groups."""
    levels = [unicodedata.normalize("NFKC", level) for level in title]
    bare = [
        _FOOTNOTE_MARK.sub("", _BRACKETS.sub(lambda m: "" if is_remark(m[1]) else m[0], level))
        for level in levels
    ]
    if len(bare) > 1 and is_remark(bare[-1]):
        bare[-1] = ""
    return tuple(
        header_key("".join(each[top:])) for top in range(len(title)) for each in (levels, bare)
    )


@lru_cache(maxsize=4096)
def angle_named(title: Title) -> str:
    """`lon` or `lat`, for a title such as 観測点緯度 or `Site longitude (WGS84)`."""
    text = unicodedata.normalize("NFKC", " ".join(title)).casefold()
    if len(title) > 1 and (lower := angle_named(title[1:])):
        return lower
    text = re.sub(r"(?<=[緯経])\s+(?=度)", "", text)
    if len(text) > 40 or _NOT_A_POSITION.search(text):
        return ""
    named = [name for name, words in _ANGLE_WORDS.items() if words.search(text)]
    return named[0] if len(named) == 1 else ""


def angle_part(title: Title) -> int:
    """1 for a column of minutes, 2 for one of seconds, else 0."""
    key = header_key("".join(title))
    found = None if re.search("[度経緯]度分", key) else _ANGLE_PART.search(key)
    return (found.lastindex or 0) if found else 0


def is_on_tokyo_datum(title: Title) -> bool:
    return bool(_TOKYO_DATUM.search(header_key("".join(title))))


def match_titles(titles: Sequence[Title], columns: Sequence[Column]) -> dict[str, list[Match]]:
    """Each column's best titles: more than one if they are equally good."""
    found: dict[str, list[Match]] = {}
    for place, title in enumerate(titles):
        offers = list(_offers(place, title, columns)) if title else []
        for name, match in offers:
            if match.distance == min(other.distance for _, other in offers):
                found.setdefault(name, []).append(match)
    return {
        column.name: _best(column, matches, titles)
        for column in columns
        if (matches := found.get(column.name))
    }


def _best(column: Column, matches: list[Match], titles: Sequence[Title]) -> list[Match]:
    best = matches
    for words in column.prefers:
        best = [m for m in best if re.search(words, title_keys(titles[m.place])[0])] or best
    least = min(each.distance for each in best)
    return [replace(m, has_rival=len(matches) > 1) for m in best if m.distance == least]


def _offers(place: int, title: Title, columns: Sequence[Column]) -> Iterator[tuple[str, Match]]:
    keys = title_keys(title)
    for column in columns:
        known = spellings_with_units(column)
        is_angle = column.name in _ANGLE_WORDS
        if column.shuns and re.search(column.shuns, keys[0]):
            continue
        if is_angle and is_on_tokyo_datum(title):
            if angle_named(title) == column.name and not angle_part(title):
                yield column.name, Match(place, GUESSED + 1)
        elif key := next((each for each in keys if each in known), ""):
            yield column.name, Match(place, keys.index(key), known[key])
        elif (is_angle and angle_named(title) == column.name and not angle_part(title)) or (
            column.contains and re.search(column.contains, keys[0])
        ):
            yield column.name, Match(place, GUESSED)
