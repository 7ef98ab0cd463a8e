"""A list of shelters, with the number of people that each can take."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.cells import DASHES
from hazard_core.formats.columns import header_key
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


@dataclass(frozen=True, eq=False)
class Shelters:
    sites: SiteList
    capacity: FloatArray  # people; NaN is unknown
    is_open_space: BoolArray  # a place to flee to, where nobody stays
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.sites)

    @property
    def is_used(self) -> BoolArray:
        return self.sites.is_placed & ~self.is_open_space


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


def read_shelters(path: Path) -> Shelters:
    sites = read_sites(path, max_rows=MAX_FACILITIES)
    capacity, is_open = _capacities(sites), _open_spaces(sites)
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
