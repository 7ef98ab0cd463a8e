"""A list of shelters, with the number of people that each can take."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T, joined
from hazard_core.formats.cells import DASHES, listed
from hazard_core.formats.columns import header_key, match_titles
from hazard_core.formats.counts import read_people
from hazard_core.formats.repeats import copies_notice, repeated
from hazard_core.formats.tables import Column
from hazard_core.formats.understood import tell
from hazard_core.places.shelter_kinds import is_marked, other_places
from hazard_core.places.sites import LOOKS_LIKE_A_NAME, MAX_FACILITIES, SiteList, read_sites

_CAPACITY = Column(
    "capacity",
    contains="収容(可能|想定)?(人数|人員|定員|者数)|定員|capacity",
    shuns="面積|area",
    prefers=(
        "屋内|室内",
        "^(?!.*屋外)",
        "計|総|total",
        "地震|震災",
        "^(想定)?収容(可能)?人[数員]$",
    ),
)
_UNKNOWN = {"", "不明", "未定", "なし", "調査中", "n/a", "na", "unknown", *DASHES}
_NO_DATA = re.compile(r"-(1|9+)(\.0)?")
_IN_REMARKS = re.compile(r"収容(?:可能)?人[数員]\D{0,2}(\d[\d,]*)")
_MOST_PEOPLE, _MOST_WITH_A_COMMA = 1_000_000, 100_000  # 300,150 is more likely two numbers
GSI_COLUMNS = (Column("共通ID"), Column("施設・場所名"))
GSI_CREDIT = T("Shelters and places of refuge: Geospatial Information Authority of Japan")
_FOR_SOME_ONLY = re.compile("要配慮|要援護|障[害が]|高齢|妊|乳幼児|福祉|特定")


@dataclass(frozen=True, eq=False)
class Shelters:
    sites: SiteList
    capacity: FloatArray  # people; NaN is unknown
    is_left_out: BoolArray  # a copy, or no place where anyone may stay after an earthquake
    notices: tuple[str, ...]
    city_codes: IntArray | None = None  # GSI's lists have them, and no capacities

    def __len__(self) -> int:
        return len(self.sites)

    @property
    def is_used(self) -> BoolArray:
        return self.sites.is_placed & ~self.is_left_out


def joined_shelters(lists: Sequence[Shelters]) -> Shelters:
    """Of GSI's."""
    sites = [each.sites for each in lists]
    lon, lat = (np.concatenate([getattr(e.points, n) for e in sites]) for n in ("lon", "lat"))
    names = [name for each in sites for name in each.names or [""] * len(each)]
    rows = [row for each in sites for row in each.row_numbers]
    capacity, is_left_out, codes = (
        np.concatenate([getattr(each, name) for each in lists])
        for name in ("capacity", "is_left_out", "city_codes")
    )
    notices = tuple(dict.fromkeys(notice for each in lists for notice in each.notices))
    whole = SiteList(Points(lon, lat), names, rows, sites[0].file_name)
    return Shelters(whole, capacity, is_left_out, notices, codes)


def parse_capacity(cell: str) -> float:
    """NaN for unknown.

    >>> [parse_capacity(cell) for cell in ("2,054人", "－", "-1")]
    [2054.0, nan, nan]
    """
    text = tidy_number(cell).casefold()
    if text in _UNKNOWN or _NO_DATA.fullmatch(text):
        return np.nan
    return read_people(cell)


def _capacity_titles(sites: SiteList) -> list[str]:
    titles = list(sites.own_columns)
    matches = match_titles([(title,) for title in titles], [_CAPACITY])
    return [titles[each.place] for each in matches.get("capacity", ())]


def gives_capacities(sites: SiteList) -> bool:
    return bool(_capacity_titles(sites))


def _capacities(sites: SiteList, is_left_out: BoolArray) -> FloatArray:
    own, capacity = sites.own_columns, np.full(len(sites), np.nan)
    titles = [title for title in _capacity_titles(sites) if "".join(own[title]).strip()]
    if any(own[title] != own[titles[0]] for title in titles):
        raise InputError(
            "{name}: the columns {titles} may each be the {what}. Rename all but one.",
            name=sites.file_name,
            titles=listed(titles),
            what=T("capacity"),
        )
    for title in titles[:1]:
        tell(T("Capacities are read from {title}.", title=title[:40]))
        for index in np.flatnonzero(~is_left_out).tolist():
            capacity[index] = _capacity_at(sites, title, index)
    for cells in (own[title] for title in own if "備考" in title):
        for index in np.flatnonzero(np.isnan(capacity)).tolist():
            if found := _IN_REMARKS.search(tidy_number(cells[index])):
                capacity[index] = float(found[1].replace(",", ""))
    return capacity


def _capacity_at(sites: SiteList, title: str, index: int) -> float:
    cell = sites.own_columns[title][index]
    try:
        most = _MOST_WITH_A_COMMA if "," in tidy_number(cell) else _MOST_PEOPLE
        if not (people := parse_capacity(cell)) > most:
            return people
        why: str = T("is more than any shelter holds")
    except InputError as error:
        why = error.message
    words = {"row": sites.row_numbers[index], "column": title, "value": cell.strip()[:40]}
    fault = T("row {row}, column {column}: {value!r} {why}", why=why, **words)
    raise InputError(
        "{name}, {faults}. Mend the cell, or leave it empty if it is not known.",
        name=sites.file_name,
        faults=fault,
    )


def _keys(sites: SiteList, is_left_out: BoolArray) -> list[tuple[str, float, float] | None]:
    """Without names, rows at one spot may be different shelters of one chome."""
    lon, lat = sites.points.lon.tolist(), sites.points.lat.tolist()
    names = sites.names or [""] * len(sites)
    is_named = [bool(name) and row not in sites.spots for row, name in enumerate(names)]
    if any(map(LOOKS_LIKE_A_NAME.search, sites.own_columns)):
        is_named = list(map(bool, names))
    return [
        (names[row], lon[row], lat[row]) if is_named[row] and not is_left_out[row] else None
        for row in range(len(sites))
    ]


def _copies(
    sites: SiteList, capacity: FloatArray, is_left_out: BoolArray
) -> tuple[list[int], list[str]]:
    """Rows that give a shelter again, as for each hazard; and notices."""
    keys, known = _keys(sites, is_left_out), np.nan_to_num(capacity, nan=-1).tolist()
    copies = [n for n, _ in repeated([k and (k, c) for k, c in zip(keys, known, strict=True)])]
    parts = sorted({index for index, _ in repeated(keys)} - set(copies))
    copied, parted = ([str(sites.row_numbers[n]) for n in each] for each in (copies, parts))
    added = T(
        "{name}: some shelters have several rows with different capacities, which are added up as "
        "parts of one: row(s) {rows}.",
        name=sites.file_name,
        rows=listed(parted, 8),
    )
    return copies, [
        *[copies_notice(sites.file_name, copied)] * bool(copies),
        *[added] * bool(parts),
    ]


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
    is_for_tsunami = [marks is None or is_marked(marks[row]) for row in range(len(sites))]
    return sites.points[sites.is_placed & is_for_tsunami]


def as_shelters(sites: SiteList) -> Shelters:
    own, name = {header_key(title): c for title, c in sites.own_columns.items()}, sites.file_name
    is_left_out, notices = other_places(sites)
    capacity = _capacities(sites, is_left_out)
    if np.isnan(capacity).all() and all(header_key(each.name) in own for each in GSI_COLUMNS):
        return _from_gsi(sites, own)
    copies, of_copies = _copies(sites, capacity, is_left_out)
    is_left_out[copies] = True
    is_used = sites.is_placed & ~is_left_out
    if not is_used.any():
        raise InputError(joined([T("{name} lists no shelter.", name=name), *notices]))
    if np.isnan(capacity[is_used]).all():
        raise InputError(
            "{name} gives no capacity. It needs a column such as 想定収容人数 or capacity.",
            name=name,
        )
    if unplaced := int((~sites.is_placed & ~is_left_out).sum()):
        notices.append(
            T(
                "{name}: {count:,} shelter(s) cannot be placed, and are not counted.",
                name=name,
                count=unplaced,
            )
        )
    return Shelters(sites, capacity, is_left_out, (*sites.notices, *notices, *of_copies))


def read_shelters(path: Path) -> Shelters:
    return as_shelters(read_sites(path, max_rows=MAX_FACILITIES))
