"""Block boundaries: named polygons in a GIS file."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd
import shapely

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.blocks.lists import MAX_BLOCKS, MAX_PEOPLE, MUNICIPALITY, TOWN
from hazard_core.formats.layers import field, in_degrees, read_layers
from hazard_core.places.areas import PREFECTURE_CODES, PREFECTURES
from hazard_core.places.codes import distinct_names, known_municipalities, municipality_codes
from hazard_core.places.gazetteer import municipalities
from hazard_core.places.names import municipality_key, prefecture_of

TOWN_FIELDS = ("S_NAME", "MOJI", "town", *TOWN.aliases)
WHOLE_NAME_FIELDS = (
    "name",
    "名称",
    "名前",
    "地名",
    "住所",
    "所在地",
    "address",
    "full_name",
    "label",
)
_MUNICIPALITY_FIELDS = ("CITY_NAME", "CSS_NAME", "municipality", *MUNICIPALITY.aliases)
_PREFECTURE_FIELDS = ("PREF_NAME", "KEN_NAME", "prefecture", "都道府県名", "都道府県")
_PEOPLE_FIELDS = {
    "residents": ("JINKO", "population", "residents", "人口"),
    "households": ("SETAI", "households", "世帯数"),
}
_WATER_CODE = "8154"
_CENSUS_FIELD_YEARS = {"h22ka": 2010, "h27ka": 2015, "r2ka": 2020, "r7ka": 2025}


@dataclass(frozen=True, eq=False)
class Boundaries:
    outlines: (
        pd.DataFrame
    )  # code, prefecture, municipality, town, residents, households and geometry
    census_year: int | None
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.outlines)


def read_boundaries(path: Path) -> Boundaries:
    name, layers = path.name, read_layers(path, MAX_BLOCKS)
    named = [(layer, names) for layer in layers if (names := _names(layer.fields)) is not None]
    if not named:
        raise InputError(
            "{name} has no fields that name each block. It needs municipality and town (or "
            "the census's CITY_NAME and S_NAME), or both in one field called name.",
            name=name,
        )
    rows = pd.concat(
        [names.assign(geometry=in_degrees(layer, name)) for layer, names in named],
        ignore_index=True,
    )
    usable = ~rows["is_water"] & (rows["town"] != "") & (shapely.area(rows["geometry"]) > 0)
    if not usable.any():
        raise InputError("{name} has no named polygons.", name=name)
    notices: list[str] = []
    if left_out := int((~usable & ~rows["is_water"]).sum()):
        notices.append(
            T(
                "{name}: {left_out:,} feature(s) have no town name or no area.",
                name=name,
                left_out=left_out,
            )
        )
    outlines = rows[usable].drop(columns="is_water").reset_index(drop=True)
    return Boundaries(_identified(outlines), _census_year(named[0][0].fields), tuple(notices))


def _names(fields: pd.DataFrame) -> pd.DataFrame | None:
    """prefecture, municipality, town, is_water and the people, if the fields give the names."""
    municipality, town = field(fields, *_MUNICIPALITY_FIELDS), field(fields, *TOWN_FIELDS)
    prefecture = field(fields, *_PREFECTURE_FIELDS)
    if town is None and (full_name := field(fields, "fullname")) is not None:
        steps = full_name.str.split("/")
        prefecture, municipality, town = steps.str[0], steps.str[1:-1].str.join(""), steps.str[-1]
    if municipality is None or town is None:
        split = _split_names(fields)
        if split is None:
            return None
        prefecture, municipality, town = split
    if prefecture is None:
        prefecture = municipality.map(prefecture_of)
    if (city := field(fields, "GST_NAME")) is not None:  # older files give a ward without its city
        is_bare_ward = city.str.endswith("市") & municipality.str.fullmatch("[^市]+区")
        municipality = municipality.mask(is_bare_ward, city + municipality)
    code = field(fields, "HCODE")
    is_water = (town == "水面調査区") | (code is not None and code.str.startswith(_WATER_CODE))
    return pd.DataFrame(
        {"prefecture": prefecture, "municipality": municipality, "town": town, "is_water": is_water}
    ).assign(
        code=_stated_codes(fields),
        **{name: _counts(fields, names) for name, names in _PEOPLE_FIELDS.items()},
    )


def _stated_codes(fields: pd.DataFrame) -> pd.Series:
    """Each feature's municipality code, or 0. A code saved as a number has lost its first zero."""
    texts = pd.Series("", fields.index)
    if (address := field(fields, "_id")) is not None:
        texts = address.str.extract(r"smallArea/.*/S(\d{5})", expand=False).fillna("")
    if (key := field(fields, "KEY_CODE")) is not None:
        texts = key.where(key.str.len() % 2 == 1, "0" + key).str[:5]
    prefecture, city = field(fields, "PREF", "KEN"), field(fields, "CITY")
    if prefecture is not None and city is not None and city.str.isdigit().any():
        texts = prefecture.str.zfill(2) + city.str.zfill(3)
    codes = texts.where(texts.str.fullmatch("[0-9]{5}"), "0").astype(int)
    return codes.where((codes // 1000).isin(PREFECTURES), 0)


def _identified(outlines: pd.DataFrame) -> pd.DataFrame:
    """With a code for every municipality that is known, and one name for each code."""
    known, codes = known_municipalities(), outlines["code"].to_numpy(copy=True)
    named = outlines["prefecture"].map(PREFECTURE_CODES)
    codes[named.notna() & (named != codes // 1000)] = 0
    if (unknown := codes == 0).any():
        own = outlines[unknown]
        lon, lat = shapely.bounds(own["geometry"].to_numpy())[:, :2].T
        prefix = own["prefecture"].where(own["municipality"].map(prefecture_of) == "", "")
        by_name = own.assign(municipality=prefix + own["municipality"], lon=lon, lat=lat)
        codes[unknown] = municipality_codes(by_name, known)
    names = distinct_names(outlines["municipality"], codes, known)
    stated = [PREFECTURES.get(code, ("",))[0] for code in codes // 1000]
    prefectures = pd.Series(stated).where(codes > 0, outlines["prefecture"])
    is_shared = pd.Series(codes).groupby([prefectures, names]).transform("nunique") > 1
    names = names.mask(is_shared & (codes > 0), names + " (" + pd.Series(codes).astype(str) + ")")
    return outlines.assign(code=codes, municipality=names, prefecture=prefectures)


def _split_name(name: str) -> tuple[str, str, str]:
    """Prefecture, municipality and town; empty if the name starts with no known municipality."""
    name = re.sub(r"[\s/]", "", name)
    prefecture = next((each for each, _ in PREFECTURES.values() if name.startswith(each)), "")
    name = name.removeprefix(prefecture)
    for end in range(min(len(name) - 1, 14), 1, -1):
        if name[end - 1] in "市区町村" and municipality_key(name[:end]) in _municipality_keys():
            return prefecture, name[:end], name[end:]
    return "", "", ""


@cache
def _municipality_keys() -> frozenset[str]:
    return frozenset(municipalities()["municipality_key"])


def _split_names(fields: pd.DataFrame) -> tuple[pd.Series, pd.Series, pd.Series] | None:
    """From one field that holds a whole name, such as 東京都墨田区京島二丁目."""
    for title in (*WHOLE_NAME_FIELDS, *TOWN_FIELDS):
        if (names := field(fields, title)) is not None and len(names):
            parts = names.map(_split_name)
            if (parts.str[2] != "").mean() >= 0.5:
                return parts.str[0], parts.str[1], parts.str[2]
    return None


def _counts(fields: pd.DataFrame, names: tuple[str, ...]) -> pd.Series | float:
    """NaN where the census hides a count, as it does with X, - or a negative number."""
    if (texts := field(fields, *names)) is None:
        return float("nan")
    plain = texts.str.normalize("NFKC").str.replace(",", "")
    counts = pd.to_numeric(plain, errors="coerce").astype(float)
    return counts.where(counts.between(0, MAX_PEOPLE))


def _census_year(fields: pd.DataFrame) -> int | None:
    for column in fields.columns:
        for prefix, year in _CENSUS_FIELD_YEARS.items():
            if str(column).lower().startswith(prefix):
                return year
    in_address = re.search(r"smallArea/\w+/(\d{4})/", str(fields.iloc[0].get("_id")))
    return int(in_address[1]) if in_address else None
