"""A list of shelters, with the number of people that each can take."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.cells import DASHES
from hazard_core.formats.columns import header_key
from hazard_core.formats.tables import Column
from hazard_core.places.sites import MAX_FACILITIES, SiteList, read_sites

CAPACITY_TITLE = re.compile(r"収容(可能|想定)?(人数|人員|定員|者数)|定員|capacity")
_UNKNOWN = {"", "不明", "未定", "なし", "調査中", "n/a", "na", "unknown", *DASHES}
_INDOORS = re.compile(r"(?:屋内|室内)\D{0,3}(\d[\d,]*)")
_COUNT = re.compile(r"(?:約|最大)?(\d{1,3}(?:,\d{3})+|\d+)(?:\.0+)?(?:$|人|名|\(|people|persons)")
_IN_REMARKS = re.compile(r"収容(?:可能)?人[数員]\D{0,2}(\d[\d,]*)")
_KIND_TITLE = re.compile(r"(施設|避難所)?(種別|区分|分類|種類)|type|kind|category")
_OPEN_SPACE = re.compile(r"避難場所|集合場所|避難地|open ?space", re.IGNORECASE)
_OPEN_NAME = re.compile(r"(公園|広場|緑地|河川敷|グラウンド|グランド|運動場|校庭)(一帯)?$")
_MOST_PEOPLE = 1_000_000
GSI_COLUMNS = (Column("共通ID"), Column("施設・場所名"))
GSI_CREDIT = T("Shelters and places of refuge: Geospatial Information Authority of Japan")
_FOR_SOME_ONLY = re.compile("要配慮|要援護|障[害が]|高齢|妊|乳幼児|福祉|特定")
_YES = ("1", "１", "○", "◯", "〇", "●", "true", "yes")


@dataclass(frozen=True, eq=False)
class Shelters:
    sites: SiteList
    capacity: FloatArray  # people; NaN is unknown
    is_open_space: BoolArray  # a place to flee to, where nobody stays; or one for some people only
    notices: tuple[str, ...]
    city_codes: IntArray | None = None  # GSI's lists have them, and no capacities

    def __len__(self) -> int:
        return len(self.sites)

    @property
    def is_used(self) -> BoolArray:
        return self.sites.is_placed & ~self.is_open_space


def joined_shelters(lists: Sequence[Shelters]) -> Shelters:
    """Of GSI's."""
    sites = [each.sites for each in lists]
    lon, lat = (np.concatenate([getattr(e.points, n) for e in sites]) for n in ("lon", "lat"))
    names = [name for each in sites for name in each.names or [""] * len(each)]
    rows = [row for each in sites for row in each.row_numbers]
    capacity, is_open, codes = (
        np.concatenate([getattr(each, name) for each in lists])
        for name in ("capacity", "is_open_space", "city_codes")
    )
    notices = tuple(dict.fromkeys(notice for each in lists for notice in each.notices))
    whole = SiteList(Points(lon, lat), names, rows, sites[0].file_name)
    return Shelters(whole, capacity, is_open, notices, codes)


def parse_capacity(cell: str) -> float | None:
    """NaN for unknown, and None for a text that is no number of people.

    >>> cells = "2,054人", "200人2.0㎡あたり1人", "屋内191人／屋外0人", "－", "多数"
    >>> [parse_capacity(cell) for cell in cells]
    [2054.0, 200.0, 191.0, nan, None]
    """
    text = re.sub(r"\s", "", unicodedata.normalize("NFKC", cell)).casefold()
    if text in _UNKNOWN:
        return np.nan
    found = _INDOORS.search(text) or _COUNT.match(text)
    people = float(found[1].replace(",", "")) if found else np.inf
    return people if people <= _MOST_PEOPLE else None


def _capacities(sites: SiteList) -> FloatArray:
    own = sites.own_columns
    titles = [title for title in own if CAPACITY_TITLE.search(header_key(title))]
    titles.sort(key=lambda title: ("屋外" in title, "屋内" not in title))
    capacity = np.full(len(sites), np.nan)
    for index, cell in enumerate(own[titles[0]] if titles else ()):
        if (people := parse_capacity(cell)) is None:
            raise InputError(
                "{name}, row {row}, column {column}: {problem}.",
                name=sites.file_name,
                row=sites.row_numbers[index],
                column=titles[0],
                problem=T("{cell!r} is not a number of people", cell=cell.strip()[:40]),
            )
        capacity[index] = people
    for cells in (own[title] for title in own if "備考" in title):
        for index in np.flatnonzero(np.isnan(capacity)).tolist():
            if found := _IN_REMARKS.search(unicodedata.normalize("NFKC", cells[index])):
                capacity[index] = float(found[1].replace(",", ""))
    return capacity


def _open_spaces(sites: SiteList) -> BoolArray:
    """By the standard layout's column of overlap with shelters; else by kind; else by name."""
    own = {header_key(title): cells for title, cells in sites.own_columns.items()}
    overlap = next((cells for key, cells in own.items() if "避難所との" in key), [])
    is_shelter = np.array([c.strip() not in (*_UNKNOWN, "0", "０", "×", "無") for c in overlap])
    if is_shelter.any():
        return ~is_shelter
    if kinds := next((cells for key, cells in own.items() if _KIND_TITLE.fullmatch(key)), None):
        return np.array([bool(_OPEN_SPACE.search(c)) and "避難所" not in c for c in kinds])
    return np.array([bool(_OPEN_NAME.search(name)) for name in sites.names or [""] * len(sites)])


def _from_gsi(sites: SiteList, own: dict[str, list[str]]) -> Shelters:
    if header_key("津波") in own:
        raise InputError(
            "{name} lists places of refuge (指定緊急避難場所), which are not shelters.",
            name=sites.file_name,
        )
    takes = own.get(header_key("受入対象者"), [""] * len(sites))
    is_for_some = np.array([bool(_FOR_SOME_ONLY.search(each)) for each in takes])
    codes = (re.match(r"[A-Za-z](\d{5})", each.strip()) for each in own[header_key("共通ID")])
    welfare = T(
        "{name}: {count:,} welfare shelter(s) take only some people, and are not counted.",
        name=sites.file_name,
        count=int(is_for_some.sum()),
    )
    notices = (*sites.notices, *[welfare] * bool(is_for_some.any()), GSI_CREDIT)
    city_codes = np.array([int(each[1]) if each else 0 for each in codes])
    return Shelters(sites, np.full(len(sites), np.nan), is_for_some, notices, city_codes)


def read_refuges(path: Path) -> Points:
    """The places of refuge from a tsunami: all of a list, or those that its column 津波 marks."""
    sites = read_sites(path, max_rows=MAX_FACILITIES)
    marks = next((cells for title, cells in sites.own_columns.items() if "津波" in title), None)
    is_marked = [marks is None or marks[row].strip().lower() in _YES for row in range(len(sites))]
    return sites.points[sites.is_placed & is_marked]


def read_shelters(path: Path) -> Shelters:
    sites = read_sites(path, max_rows=MAX_FACILITIES)
    capacity, is_open = _capacities(sites), _open_spaces(sites)
    own = {header_key(title): cells for title, cells in sites.own_columns.items()}
    if np.isnan(capacity).all() and all(header_key(each.name) in own for each in GSI_COLUMNS):
        return _from_gsi(sites, own)
    is_used, name = sites.is_placed & ~is_open, path.name
    if not is_used.any():
        raise InputError("{name} lists only open spaces, and no shelter.", name=name)
    if np.isnan(capacity[is_used]).all():
        raise InputError(
            "{name} gives no capacity. It needs a column such as 想定収容人数 or capacity.",
            name=name,
        )
    notices = list(sites.notices)
    if open_spaces := int(is_open.sum()):
        notices.append(
            T("{name}: {count:,} open space(s) are not shelters.", name=name, count=open_spaces)
        )
    if unplaced := int((~sites.is_placed & ~is_open).sum()):
        notices.append(
            T(
                "{name}: {count:,} shelter(s) cannot be placed, and are not counted.",
                name=name,
                count=unplaced,
            )
        )
    return Shelters(sites, capacity, is_open, tuple(notices))
