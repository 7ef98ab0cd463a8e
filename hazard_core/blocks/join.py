"""Joining a list of blocks to outlines by name. In doubt a row stays unjoined, with the reason."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.text import T
from hazard_core.places.gazetteer import towns
from hazard_core.places.names import (
    city_and_ward,
    municipality_key,
    plain,
    prefecture_of,
    town_key,
    without_chome,
)

TOKYO = "東京都"
CENSUS_COUNTS = ["residents", "households"]
# Towns that the censuses and the survey name differently, as (municipality, old, new).
_RENAMED = (
    ("千代田区", "三崎町", "神田三崎町"),
    ("千代田区", "猿楽町", "神田猿楽町"),
    ("新宿区", "三栄町", "四谷三栄町"),
    ("新宿区", "本塩町", "四谷本塩町"),
    ("新宿区", "坂町", "四谷坂町"),
)
_SUB_AREA = re.compile(r"\d+丁目$|字.|\(.+\)$")


@dataclass
class _Municipality:
    """One municipality's outlines, by town key."""

    parts: dict[str, list[shapely.Geometry]] = field(default_factory=lambda: defaultdict(list))
    people: dict[str, list[list[float]]] = field(default_factory=lambda: defaultdict(list))
    oaza: set[str] = field(default_factory=set)  # the keys whose names began with 大字

    @cached_property
    def merged_into(self) -> dict[str, str]:
        """For each town in a name such as `A町、B町`, that name."""
        return {town: key for key in self.parts for town in re.split(r"[,、・]", plain(key))}

    @cached_property
    def stems(self) -> set[str]:
        return set(map(without_chome, self.parts))


@cache
def _known_towns() -> dict[str, set[str]]:
    return towns().groupby("municipality_key")["town_key"].agg(set).to_dict()


def _index(layers: Sequence[pd.DataFrame]) -> dict[str, dict[str, _Municipality]]:
    """By municipality key, then prefecture. A later layer replaces the municipalities it covers."""
    index: dict[str, dict[str, _Municipality]] = {}
    for layer in layers:
        own: dict[str, dict[str, _Municipality]] = defaultdict(lambda: defaultdict(_Municipality))
        keys = {name: municipality_key(name) for name in layer["municipality"].unique()}
        columns = (layer[name].tolist() for name in ("prefecture", "municipality", "town"))
        people = layer.reindex(columns=CENSUS_COUNTS).to_numpy(float).tolist()
        for prefecture, name, town, geometry, counts in zip(
            *columns, layer["geometry"], people, strict=True
        ):
            entry, key = own[keys[name]][prefecture], town_key(town)
            entry.parts[key].append(geometry)
            entry.people[key].append(counts)
            if town.startswith("大字"):
                entry.oaza.add(key)
        for key, by_prefecture in own.items():
            older = {} if "" in by_prefecture else index.get(key, {})
            index[key] = {**{name: each for name, each in older.items() if name}, **by_prefecture}
    return index


def _find_municipality(
    index: dict[str, dict[str, _Municipality]], key: str, prefecture: str
) -> _Municipality | str:
    """The outlines, or the reason why there are none."""
    found = index.get(key)
    if not found and (ward := city_and_ward(key)[1]):
        # Some census files name a large city's ward without the city.
        found = {name: each for name, each in index.get(ward, {}).items() if name != TOKYO}
    fitting = [
        each for name, each in (found or {}).items() if not prefecture or name in ("", prefecture)
    ]
    if len(fitting) > 1:
        return T("several prefectures have this municipality; put the prefecture before its name")
    return fitting[0] if fitting else T("no boundary file covers this municipality")


def _other_spellings(municipality: str, key: str) -> list[str]:
    pairs = [(old, new) for where, old, new in _RENAMED if where == municipality]
    stem = without_chome(key)
    return [b + key[len(a) :] for pair in pairs for a, b in (pair, pair[::-1]) if a == stem]


def _match(municipality: str, keys: Iterable[str], outlines: _Municipality) -> dict[str, list[str]]:
    """For each town key, the outlines' keys that make it up. No outline serves two towns."""
    keys = list(dict.fromkeys(keys))
    matches = {key: [key] for key in keys if key in outlines.parts}
    free = set(outlines.parts) - set(matches)
    known = _known_towns().get(municipality, set())
    chome_counts = Counter(
        without_chome(key) for key in {*keys, *known} if key != without_chome(key)
    )

    def is_part_of(part: str, key: str) -> bool:
        is_in_oaza = part in outlines.oaza and part not in known
        return part.startswith(key) and (is_in_oaza or bool(_SUB_AREA.match(part[len(key) :])))

    # The longest name goes first, so that a short one cannot take its parts.
    for key in sorted(set(keys) - set(matches), key=lambda key: (-len(key), key)):
        stem = without_chome(key)
        found = [other for other in _other_spellings(municipality, key) if other in free]
        if not found and stem != key and chome_counts[stem] == 1 and stem in free:
            found = [stem]
        if not found and not any(is_part_of(other, key) for other in matches):
            found = sorted(part for part in free if is_part_of(part, key))
        if found:
            matches[key] = found
            free -= set(found)
    return matches


def _why_unmatched(key: str, outlines: _Municipality) -> str:
    if other := outlines.merged_into.get(key):
        return T("the boundaries merge it with another town ({other})", other=other)
    if without_chome(key) in outlines.stems:
        return T("the boundaries divide this town in another way")
    return T("no boundary has this name; the town may be newer than the boundaries")


def join_outlines(
    names: pd.DataFrame, layers: Sequence[pd.DataFrame], prefecture: str = ""
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's geometry or None, and the reason for each None."""
    return join_census(names, layers, prefecture)[:2]


def join_census(
    names: pd.DataFrame, layers: Sequence[pd.DataFrame], prefecture: str = ""
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As `join_outlines`, and then rows by `CENSUS_COUNTS`, with NaN where none is known.

    `names` has municipality and town; each layer also has prefecture and geometry.
    `prefecture` holds for the rows that do not name their own.
    """
    index = _index(layers)
    geometry = np.full(len(names), None, dtype=object)
    reasons = np.full(len(names), "", dtype=object)
    people = np.full((len(names), len(CENSUS_COUNTS)), np.nan)
    town_keys = [town_key(town) for town in names["town"].tolist()]
    groups = defaultdict(list)
    for name, rows in names.groupby("municipality").indices.items():
        groups[municipality_key(name), prefecture_of(name) or prefecture].extend(rows)
    for (municipality, own_prefecture), rows in groups.items():
        outlines = _find_municipality(index, municipality, own_prefecture)
        if isinstance(outlines, str):
            reasons[rows] = outlines
            continue
        matches = _match(municipality, (town_keys[row] for row in rows), outlines)
        for row in rows:
            keys = matches.get(town_keys[row], [])
            if parts := [part for key in keys for part in outlines.parts[key]]:
                counts = [each for key in keys for each in outlines.people[key]]
                people[row] = counts[0] if len(counts) == 1 else np.sum(counts, axis=0)
                geometry[row] = parts[0] if len(parts) == 1 else shapely.union_all(parts)
            else:
                reasons[row] = _why_unmatched(town_keys[row], outlines)
    return geometry, reasons, people
