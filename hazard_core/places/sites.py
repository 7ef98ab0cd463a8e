"""Lists of sites or facilities, by coordinates or by address, as a table or a layer of points."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, Text, joined
from hazard_core.formats.cells import listed, shortened
from hazard_core.formats.columns import match_titles
from hazard_core.formats.layers import in_degrees, is_gis_file, read_layers
from hazard_core.formats.tables import MAX_ROWS, Column, Table, read_table
from hazard_core.places.address_rows import place_addresses
from hazard_core.places.coordinates import LAT, LON
from hazard_core.places.index import Spot
from hazard_core.places.matches import spot_exactness
from hazard_core.places.positions import JAPAN, far_from_addresses, impossible, swap_back

MAX_FEATURES = 250_000
MAX_FACILITIES = 100_000  # in the dashboard
_ADDRESS_TITLES = (
    "住所", "所在地", "所在", "所在地_連結表記", "所在地住所", "施設所在地",
    "施設住所", "学校所在地",
    "避難所所在地", "避難所住所", "所在地（住所）", "住所（所在地）", "設置場所住所", "住居表示",
    "住所1", "所在地1", "street address", "full address", "addr",
)  # fmt: skip
_CITY_TITLES = (
    "city", "ward", "市区町村", "市区町村名", "区市町村", "区市町村名", "市町村",
    "市町村名", "区名",
    "指定市区町村名", "所在地_市区町村", "都道府県名及び市町村名", "地方公共団体名",
)  # fmt: skip


def _text(name: str, *titles: str) -> Column:
    return Column(name, titles, required=False, first_counts=True)


ADDRESS = _text("address", *_ADDRESS_TITLES)
_NAME = _text("name", "名称", "名前", "地点名", "施設名", "施設名称")
_PREFECTURE = _text("prefecture", "都道府県", "都道府県名", "所在地_都道府県")
_CITY = _text("municipality", *_CITY_TITLES)
_TOWN = _text("town", "町丁目", "町丁目名", "町名", "町字", "所在地_町字")
_NUMBERS = _text("house_number", "番地", "番地以下", "所在地_番地以下")
_POSTAL = _text("postal_code", "郵便番号", "postcode", "zip", "zip code")
X_AND_Y = tuple(_text(axis, f"{axis}座標", f"座標{axis}", f"point_{axis}") for axis in "xy")
_TEXT_COLUMNS = (_NAME, ADDRESS, _PREFECTURE, _CITY, _TOWN, _NUMBERS, _POSTAL)
SITE_COLUMNS = (LON.optional, LAT.optional, *X_AND_Y, *_TEXT_COLUMNS)
_WAYS_TO_PLACE = (
    ("lon", "lat"), ("address",), ("municipality", "town"), ("postal_code",), ("x", "y"),
)  # fmt: skip
LOOKS_LIKE_A_NAME = re.compile(r"名称|(施設|避難所|場所|学校|園)名|name", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class SiteList:
    """One entry for each row of the file. A row that has no place is NaN, and has a reason."""

    points: Points
    names: list[str] | None
    row_numbers: list[int]
    file_name: str
    reasons: dict[int, Text] = field(default_factory=dict)
    spots: dict[int, Spot] = field(default_factory=dict)  # the rows placed by their address
    own_columns: dict[str, list[str]] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    doubts: dict[int, Text] = field(default_factory=dict)  # of rows that keep their coordinates

    def __len__(self) -> int:
        return len(self.points)

    @property
    def is_placed(self) -> BoolArray:
        return np.isfinite(self.points.lon)

    def note(self, index: int) -> str:
        if index in self.spots:
            return T("placed by address: {exactness}", exactness=spot_exactness(self.spots[index]))
        return self.reasons.get(index) or self.doubts.get(index, "")


def _from_x_and_y(table: Table, notices: list[str]) -> tuple[FloatArray, FloatArray]:
    """Surveyors' X is the northing, so the values decide which is which."""
    x, y = (table.lenient_numbers(axis)[0] for axis in "xy")
    swap_back(x, y)
    titles = f"{table.headers['x']}, {table.headers['y']}"
    if JAPAN.contains(Points(x, y)).any():
        remark = T(
            "{name}: the position is read from {titles}.", name=table.file_name, titles=titles
        )
        notices.append(remark)
        return np.where(np.abs(x) <= 180, x, np.nan), np.where(np.abs(x) <= 180, y, np.nan)
    problem = T(
        "{name}: {titles} are not degrees in Japan, and are not used. Give lon and lat, or a GIS "
        "file that states its CRS.",
        name=table.file_name,
        titles=titles,
    )
    if not {"address", "town", "postal_code"} & set(table.cells):
        raise InputError(problem)
    notices.append(problem)
    return x * np.nan, y * np.nan


def _table_coordinates(
    table: Table, notices: list[str]
) -> tuple[FloatArray, FloatArray, dict[int, Text]]:
    if "lon" not in table or "lat" not in table:
        if "x" in table and "y" in table:
            return *_from_x_and_y(table, notices), {}
        return np.full(len(table), np.nan), np.full(len(table), np.nan), {}
    (lon, lon_reasons), (lat, lat_reasons) = (
        table.lenient_numbers(name, -180, 180) for name in ("lon", "lat")
    )
    reasons = {
        index: T("column {column}: {problem}", column=table.headers[name], problem=problem)
        for name, problems in (("lat", lat_reasons), ("lon", lon_reasons))
        for index, problem in problems.items()
    }
    return lon, lat, reasons


def _checked(sites: SiteList, cells: dict[str, list[str]]) -> SiteList:
    """With swapped coordinates put right, impossible ones left out, and doubtful ones named."""
    lon, lat, notices = sites.points.lon, sites.points.lat, list(sites.notices)
    if count := swap_back(lon, lat):
        notice = T(
            "{name}: longitude and latitude were swapped in {count:,} row(s), and are put right.",
            name=sites.file_name,
            count=count,
        )
        notices.append(notice)
    reasons = impossible(lon, lat) | sites.reasons
    is_lost = np.isnan(lon + lat)
    is_lost[list(reasons)] = True
    lon[is_lost] = lat[is_lost] = np.nan
    rows = np.flatnonzero(~is_lost).tolist() if {"address", "town"} & set(cells) else []
    written = {row: _written_address(cells, row) for row in rows}
    whole = {row: own if area in own else area + own for row, (own, area, _) in written.items()}
    if doubts := far_from_addresses(sites.points, whole):
        notices.append(_first_of(sites, doubts))
    return replace(sites, reasons=reasons, notices=tuple(notices), doubts=doubts)


def _first_of(sites: SiteList, doubts: dict[int, Text]) -> Text:
    return T(
        "{name}: check the coordinates of {count:,} row(s). The first is row {row}: {reason}.",
        name=sites.file_name,
        count=len(doubts),
        row=sites.row_numbers[min(doubts)],
        reason=doubts[min(doubts)],
    )


def _written_address(cells: dict[str, list[str]], index: int) -> tuple[str, str, str]:
    def cell(column: Column) -> str:
        return cells[column.name][index].strip() if column.name in cells else ""

    address = cell(ADDRESS) or cell(_TOWN) + cell(_NUMBERS)
    area = (
        cell(_CITY)
        if cell(_CITY).startswith(cell(_PREFECTURE))
        else cell(_PREFECTURE) + cell(_CITY)
    )
    return address, area, cell(_POSTAL)


def _with_addresses(sites: SiteList, cells: dict[str, list[str]]) -> SiteList:
    """Places the rows that have no coordinates."""
    sites = _checked(sites, cells)
    lon, lat, reasons, spots = sites.points.lon, sites.points.lat, dict(sites.reasons), {}
    written = {i: _written_address(cells, i) for i in np.flatnonzero(~sites.is_placed).tolist()}
    for index, (address, _, postal_code) in list(written.items()):
        if not address and not postal_code:
            reasons.setdefault(index, T("the row has no address and no coordinates"))
            del written[index]
    for index, outcome in zip(written, place_addresses(list(written.values())), strict=True):
        if isinstance(outcome, Spot):
            lon[index], lat[index], spots[index] = outcome.lon, outcome.lat, outcome
            reasons.pop(index, None)
        else:
            reasons[index] = joined([reasons.get(index, ""), outcome], "; ")
    if len(reasons) == len(sites):
        raise InputError(
            "{name}: no row can be placed. Row {row}, {problem}.",
            name=sites.file_name,
            row=sites.row_numbers[0],
            problem=reasons[0],
        )
    faulty = {row: why for row, why in sites.reasons.items() if row in spots and _is_fault(why)}
    notices = (*sites.notices, *([_first_of(sites, faulty)] if faulty else []))
    if rough := [row for row, spot in spots.items() if spot.precision == "municipality"]:
        notices += (_roughly_placed(sites, rough),)
    return replace(sites, points=Points(lon, lat), reasons=reasons, spots=spots, notices=notices)


def _roughly_placed(sites: SiteList, rows: list[int]) -> Text:
    return T(
        "{name}: {count:,} address(es) name a town that our list lacks, and are put at their "
        "municipality's middle, which may be kilometres off. Give them coordinates: row(s) {rows}.",
        name=sites.file_name,
        count=len(rows),
        rows=listed([str(sites.row_numbers[row]) for row in rows], 8),
    )


def _is_fault(reason: Text) -> bool:
    """An empty cell is none."""
    return (reason.values or {}).get("problem") != T("the cell is empty")


def _names(cells: dict[str, list[str]], own: dict[str, list[str]]) -> list[str] | None:
    guessed = next((own[title] for title in own if LOOKS_LIKE_A_NAME.search(title)), None)
    names = cells.get("name") or guessed or cells.get("address")
    return names and [shortened(name) for name in names]


def _from_table(path: Path, keep_columns: bool, max_rows: int) -> SiteList:
    table = read_table(path, SITE_COLUMNS, max_rows, any_of=_WAYS_TO_PLACE, keep_rows=keep_columns)
    notices = table.row_notices if keep_columns else table.notices
    lon, lat, reasons = _table_coordinates(table, notices)
    own = table.own_columns() if keep_columns else {}
    names = _names(table.cells, own)
    sites = SiteList(
        Points(lon, lat), names, table.row_numbers, path.name, reasons, {}, own, tuple(notices)
    )
    return _with_addresses(sites, table.cells)


def _from_layers(path: Path, max_rows: int) -> SiteList:
    layers, notices = read_layers(path, min(max_rows, MAX_FEATURES)), []
    shapes = np.concatenate([in_degrees(layer, path.name, may_be_swapped=True) for layer in layers])
    if not len(shapes):
        raise InputError("{name} is empty.", name=path.name)
    fields = pd.concat([layer.fields for layer in layers], ignore_index=True)
    is_route = (shapely.get_dimensions(shapes) == 1) & layers[0].is_sketch
    if is_route.any() and not is_route.all():
        shapes, fields = shapes[~is_route], fields[~is_route]
        notices.append(
            T("{name}: {count:,} line(s) are left out.", name=path.name, count=is_route.sum())
        )
    fields = fields.dropna(axis=1, how="all").convert_dtypes().astype(object).fillna("")
    own = {str(title): list(map(str, values)) for title, values in fields.items()}
    has_shape = ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    inside = np.where(has_shape, shapely.point_on_surface(shapes), None)
    if others := int((has_shape & (shapely.get_dimensions(shapes) > 0)).sum()):
        notices.append(
            T(
                "{name}: {count:,} feature(s) are not points; a point on each is used.",
                name=path.name,
                count=others,
            )
        )
    columns = list(own.values())
    found = match_titles([(title,) for title in own], _TEXT_COLUMNS)
    cells = {name: columns[matches[0].place] for name, matches in found.items()}
    points, rows = Points(shapely.get_x(inside), shapely.get_y(inside)), range(1, len(shapes) + 1)
    sites = SiteList(points, _names(cells, own), list(rows), path.name, {}, {}, own, tuple(notices))
    return _with_addresses(sites, cells)


def read_sites(path: Path, keep_columns: bool = True, max_rows: int = MAX_ROWS) -> SiteList:
    """Coordinates come first, and the address stands in where they are missing or faulty."""
    if is_gis_file(path):
        return _from_layers(path, max_rows)
    return _from_table(path, keep_columns, max_rows)
