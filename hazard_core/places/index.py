"""The gazetteer by name, in Japanese and romaji. It is built on the first search."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from hazard_core.base.cache import keep_latest
from hazard_core.places import areas
from hazard_core.places.areas import TOKYO
from hazard_core.places.gazetteer import municipalities, towns
from hazard_core.places.names import without_chome
from hazard_core.places.spelling import japanese_key, latin_key, without_linking_kana

PREFECTURES = {code: areas.PREFECTURES[code] for code in sorted(areas.KANTO)}
_TOKYO_STATION = (139.767, 35.681)
_DISTRICT_NAMES = re.compile("^(神田|日本橋)(?=..)")  # often left out: 神保町, 人形町
_ISLAND_NAMES = {13401: "八丈島", 13381: "三宅島"}  # written before the municipality's
Cities = frozenset[int]


@dataclass(frozen=True, slots=True)
class City:
    code: int
    name: str
    romaji: str
    lon: float
    lat: float


@dataclass(frozen=True, slots=True)
class Town:
    """A name with all its chome, which are the index's rows from `first` up to `stop`."""

    city: int
    name: str
    key: str
    romaji_key: str
    first: int
    stop: int


@dataclass(frozen=True)
class Spot:
    """Where a name leads. `town` is empty for a whole municipality."""

    city: City
    town: str
    lon: float
    lat: float
    precision: str  # chome, town or municipality
    is_one_block: bool = True
    doubt: str = ""  # what was assumed or passed over


def remoteness(lon: float, lat: float, city_code: int) -> tuple[bool, float]:
    """Orders namesakes: Tokyo's first, and then the most central."""
    east, north = lon - _TOKYO_STATION[0], lat - _TOKYO_STATION[1]
    return city_code // 1000 != TOKYO, (0.81 * east) ** 2 + north**2


def _add(names: dict[str, Cities], keys: Iterable[str], code: int) -> None:
    for key in filter(None, keys):
        names[key] = names.get(key, frozenset()) | {code}


class Index:
    def __init__(self) -> None:
        columns = ["city_code", "municipality", "municipality_romaji", "lon", "lat"]
        cities = [City(*row) for row in municipalities()[columns].itertuples(index=False)]
        cities.sort(key=lambda city: remoteness(city.lon, city.lat, city.code))
        self.cities = {city.code: city for city in cities}
        self._name_areas()
        self._name_towns()

    def _name_areas(self) -> None:
        self.areas: dict[str, Cities] = {}  # with the suffix: 東京都, 横浜市, 中区, nakaku
        self.bare_areas: dict[str, Cities] = {}  # without it: 横浜, yokohama
        for code, city in self.cities.items():
            prefecture, in_romaji = PREFECTURES[code // 1000]
            parts = re.fullmatch(r"(.+郡(?=.+[町村]$)|.+市(?=.+区$))?(.+)", city.name)
            assert parts
            japanese = [japanese_key(part) for part in (prefecture, *parts.groups()) if part]
            romaji = [f"{in_romaji}-{'to' if code // 1000 == TOKYO else 'ken'}"]
            romaji += city.romaji.split()
            loose = map(without_linking_kana, japanese)
            _add(self.areas, [*japanese, *loose, *map(latin_key, romaji)], code)
            _add(self.areas, [_ISLAND_NAMES.get(code, "")], code)
            _add(self.bare_areas, [name[:-1] for name in japanese], code)
            _add(self.bare_areas, [latin_key(name.rpartition("-")[0]) for name in romaji], code)

    def _name_towns(self) -> None:
        table = towns()
        keys = table["town_key"].tolist()
        stems = [without_chome(key) for key in keys]
        chome = np.array([int(k[len(s) : -2] or 0) for k, s in zip(keys, stems, strict=True)])
        place = table["city_code"].map({code: n for n, code in enumerate(self.cities)}).to_numpy()
        stem = np.unique(stems, return_inverse=True)[1]
        order = np.lexsort((chome, stem, place))
        self._chome, self._rows = chome[order].tolist(), order
        self._lon, self._lat = (table[name].to_numpy()[order] for name in ("lon", "lat"))
        self._names, romaji = table["town"].tolist(), table["town_romaji"].tolist()
        starts = np.flatnonzero(
            np.diff(stem[order], prepend=-1) | np.diff(place[order], prepend=-1)
        )
        codes = list(self.cities)
        self.towns: list[Town] = []
        self._by_key: dict[str, tuple[Town, ...]] = {}
        for first, stop in pairwise([*starts.tolist(), len(order)]):
            row = order[first]
            name = self._names[row]
            if chome[row]:
                name = re.sub("[一二三四五六七八九十]+丁目$", "", name)
            key = japanese_key(stems[row])
            in_romaji = latin_key(romaji[row].rstrip("0123456789"))
            town = Town(
                codes[place[row]], name, name if name == key else key, in_romaji, first, stop
            )
            self.towns.append(town)
            for each in filter(None, (town.key, in_romaji)):
                self._by_key[each] = (*self._by_key.get(each, ()), town)

    @cached_property
    def _by_other_spelling(self) -> dict[str, list[Town]]:
        found: dict[str, list[Town]] = {}
        for town in self.towns:
            others = {without_linking_kana(town.key), town.key.replace("字", "")}
            if town.city in (13101, 13102) and _DISTRICT_NAMES.match(town.key):
                others.add(_DISTRICT_NAMES.sub("", town.key))
                others.add(re.sub("^(kanda|nihonbashi)", "", town.romaji_key))
            for other in others - {town.key, ""}:
                found.setdefault(other, []).append(town)
        return found

    def named(self, key: str, within: Cities | None = None) -> list[Town]:
        """The towns of this name. Other spellings count where the name itself is not there."""
        loose = without_linking_kana(key)
        for names, name in (
            (self._by_key, key),
            (self._by_other_spelling, loose),
            (self._by_key, loose),
        ):
            if found := [t for t in names.get(name, ()) if within is None or t.city in within]:
                return found
        return []

    def nearly_named(self, key: str, within: Cities) -> list[Town]:
        """With 町 added or left out; or else renamed by a word in front, as 四谷三栄町 was."""
        if found := self.named(f"{key}町", within) or self.named(key.removesuffix("町"), within):
            return found
        own = (town for town in self.towns if len(key) > 2 and town.city in within)
        return [town for town in own if town.key.endswith(key) and len(town.key) > len(key) + 1]

    def chomes(self, town: Town) -> list[int]:
        """0 is a part that has no chome."""
        return self._chome[town.first : town.stop]

    def spot(self, town: Town, chome: int | None = None, doubt: str = "") -> Spot:
        """Without a chome, the middle of all the town's parts."""
        city, chomes = self.cities[town.city], self.chomes(town)
        if chome is None and len(chomes) > 1:
            rows = slice(town.first, town.stop)
            lon, lat = (round(float(each[rows].mean()), 5) for each in (self._lon, self._lat))
            return Spot(city, town.name, lon, lat, "town", False, doubt)
        at = town.first + (0 if chome is None else chomes.index(chome))
        name, precision = self._names[self._rows[at]], "chome" if self._chome[at] else "town"
        return Spot(city, name, float(self._lon[at]), float(self._lat[at]), precision, True, doubt)

    def city_spot(self, code: int, doubt: str = "") -> Spot:
        city = self.cities[code]
        return Spot(city, "", city.lon, city.lat, "municipality", False, doubt)


@keep_latest(1)
def index() -> Index:
    return Index()
