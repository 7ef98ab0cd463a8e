"""Lists of blocks: the city's survey, and a user's building inventory."""

import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.blocks.fragility import BUILDING_CLASSES, CLASS_KEYS, BuildingClass
from hazard_core.formats.repeats import repeated
from hazard_core.formats.tables import Column, Table, header_key, read_table
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.places.coordinates import LAT, LON, coordinates
from hazard_core.places.names import municipality_key, prefecture_of, town_key

MAX_BLOCKS = 250_000
MAX_PEOPLE = 1e8
MUNICIPALITY = Column(
    "municipality",
    (
        "city",
        "ward",
        "区市町名",
        "区市町村名",
        "区市町村",
        "市区町村名",
        "市区町村",
        "市町村名",
        "市町村",
        "区名",
    ),
)
TOWN = Column("town", ("block", "町丁目名", "町丁目", "町丁名", "町丁字名", "町丁字", "町名"))
_GROUND_ALIASES = ("ground", "地盤分類", "地盤区分", "地盤種別", "地盤")
_GROUND_BY_SPELLING = {
    header_key(name): ground.key
    for ground in GROUND_CLASSES.values()
    for name in (ground.key, ground.japanese, ground.english, ground.label)
}

SURVEY_COLUMNS = (
    MUNICIPALITY,
    TOWN,
    Column("ground_class", _GROUND_ALIASES),
    Column(
        "collapse_amount",
        ("建物倒壊危険度危険量（棟/ha）", "建物倒壊危険度危険量", "建物倒壊危険量"),
    ),
    Column("collapse_position", ("建物倒壊危険度順位",)),
    Column("collapse_rank", ("建物倒壊危険度ランク",)),
    Column(
        "fire_amount",
        ("火災危険度危険量（棟/ha）", "火災危険度危険量", "火災危険量"),
        required=False,
    ),
    Column("fire_rank", ("火災危険度ランク",), required=False),
    Column("total_rank", ("総合危険度ランク",), required=False),
)

_SURVEY_EXTRAS = r"(火災|総合)危険度.*|災害時活動困難.*"  # in the city's file, and not used
_CONSTRUCTION_NAMES = {
    "木造": ("木造",),
    "軽量鉄骨造": ("軽量鉄骨造", "軽量鉄骨", "軽量S造"),
    "RC造": ("RC造", "RC", "鉄筋コンクリート造"),
    "鉄骨造": ("鉄骨造", "鉄骨", "S造"),
}


def _japanese_headers(building: BuildingClass) -> tuple[str, ...]:
    """木造1970年以前, 木造_～1970, 木造（1971年～1980年） and their like."""
    for construction, names in _CONSTRUCTION_NAMES.items():
        if building.japanese.startswith(construction):
            period = building.japanese.removeprefix(construction)
            years = period.partition("年")[0]
            words = period.replace("以前", "まで").replace("以降", "から")
            periods = {period, words, period.replace("-", "年-"), period.replace("年", "")}
            periods |= {years, f"{years}年", period.replace("以降", "以後")}
            return tuple(name + each for name in names for each in periods)
    return (building.japanese, "その他構造", "others")


_PEOPLE = {
    "residents": (
        "night population", "nighttime population", "residents_night",
        "夜間人口", "常住人口", "居住人口", "居住者数", "住民数",
    ),
    "population": ("人口", "総人口", "人口総数"),  # residents, unless a column names them
    "daytime": (
        "daytime population", "day population", "daytime people", "residents_day", "昼間人口",
    ),
}  # fmt: skip
_CENSUS_MARKS = {"x": "", "...": "", "*": "", "-": "0", "−": "0", "―": "0", "—": "0"}
_AREA_UNITS = (
    *((unit, 1.0) for unit in ("ha", "hectares", "ヘクタール")),
    *((unit, 1e-4) for unit in ("m2", "sqm", "平方メートル", "平米", "平方m")),
    *((unit, 100.0) for unit in ("km2", "sqkm", "平方キロメートル", "平方km")),
)
INVENTORY_COLUMNS = (
    MUNICIPALITY,
    TOWN,
    Column("area_ha", ("area", "面積", "町丁目面積"), units=_AREA_UNITS),
    Column("ground_class", _GROUND_ALIASES, required=False),
    Column("amplification", ("増幅率", "地盤増幅率", "増幅度"), required=False),
    *(
        Column(b.key, (b.label, *_japanese_headers(b)), required=False, adds_up=True)
        for b in BUILDING_CLASSES
    ),
    *(Column(name, aliases, required=False) for name, aliases in _PEOPLE.items()),
    Column("basis", required=False),
    LON.optional,
    LAT.optional,
)
_LARGEST_BLOCK_HA = 5_000  # Tokyo's largest, in the mountains, is about 4,000


def _names(table: Table) -> pd.DataFrame:
    municipalities, towns = table.text("municipality"), table.text("town")
    keys = {name: (prefecture_of(name), municipality_key(name)) for name in set(municipalities)}
    pairs = zip(municipalities, towns, strict=True)
    for index, first in repeated([(keys[name], town_key(town)) for name, town in pairs]):
        problem = T(
            "{municipality} {town} is also in row {row_numbers}; give each block one row",
            municipality=municipalities[index],
            town=towns[index],
            row_numbers=table.row_name(first),
        )
        raise table.error(index, "town", problem)
    return pd.DataFrame({"municipality": municipalities, "town": towns})


def _ground(table: Table) -> dict[str, object]:
    """A stated amplification takes precedence over the row's ground class."""
    amplification = np.full(len(table), np.nan)
    if "amplification" in table:
        blank = np.nan if "ground_class" in table else None
        amplification = table.numbers("amplification", 0.1, 10, blank)
    keys = [""] * len(table)
    if "ground_class" in table:
        texts = table.text("ground_class", allow_blank=True)
        known = {text: _GROUND_BY_SPELLING.get(header_key(text), "") for text in set(texts)}
        keys = [known[text] for text in texts]
        for index in np.flatnonzero(np.isnan(amplification)).tolist():
            if not keys[index]:
                classes = ", ".join(ground.japanese for ground in GROUND_CLASSES.values())
                problem = T(
                    "{texts!r} is not a ground class; the classes are {classes}",
                    texts=texts[index],
                    classes=classes,
                )
                raise table.error(index, "ground_class", problem)
            amplification[index] = GROUND_CLASSES[keys[index]].amplification
    return {"ground_class": keys, "amplification": amplification}


def _whole_numbers(table: Table, name: str, highest: float) -> np.ndarray:
    values = table.numbers(name, 1, highest, is_count=True)
    for index in np.flatnonzero(values % 1)[:1]:
        raise table.error(index, name, T("{values:g} is not a whole number", values=values[index]))
    return values.astype(int)


def _people(table: Table, name: str) -> np.ndarray:
    """Census tables write X for a hidden count, which becomes NaN, and a dash for nobody."""
    cells = [
        _CENSUS_MARKS.get(unicodedata.normalize("NFKC", cell).strip().lower(), cell)
        for cell in table.cells[name]
    ]
    unmarked = replace(table, cells=table.cells | {name: cells})
    return unmarked.numbers(name, 0, MAX_PEOPLE, blank=np.nan, is_count=True)


def _areas_ha(table: Table) -> tuple[np.ndarray, list[str]]:
    """A title without a unit means hectares, unless no list of blocks could be that large."""
    areas = table.numbers("area_ha", 1e-4, 1e9)
    states_unit = header_key(table.headers["area_ha"]) == "areaha" or table.states_unit("area_ha")
    about = {"name": table.file_name, "column": table.headers["area_ha"]}
    if not states_unit and np.median(areas) > _LARGEST_BLOCK_HA:
        notice = T(
            "{name}, column {column}: the areas are too large to be hectares, so they are read as "
            "m². Put the unit in the title to be sure.",
            **about,
        )
        return areas * 1e-4, [notice]
    if areas.max() > _LARGEST_BLOCK_HA:
        notice = T(
            "{name}, column {column}: row {row} has {area:,.0f} ha, more than any real block. "
            "Check the unit.",
            row=table.row_name(int(areas.argmax())),
            area=areas.max(),
            **about,
        )
        return areas, [notice]
    if not states_unit and len(areas) > 1 and np.median(areas) < 0.5:
        notice = T(
            "{name}, column {column}: the areas are read as hectares, but are small enough to be "
            "km². Put the unit in the title to be sure.",
            **about,
        )
        return areas, [notice]
    return areas, []


@dataclass(frozen=True, eq=False)
class Survey:
    rows: pd.DataFrame
    notices: list[str]  # what was left unread, or is missing
    is_whole: bool

    def __len__(self) -> int:
        return len(self.rows)


def _blocks_ranked(positions: pd.Series) -> int:
    """At least. Blocks that tie share the first of their positions."""
    return int((positions + positions.map(positions.value_counts()) - 1).max())


def read_survey(path: Path) -> Survey:
    table = read_table(path, SURVEY_COLUMNS, MAX_BLOCKS, expected=_SURVEY_EXTRAS)
    rows = _names(table).assign(
        **_ground(table),
        reference_per_ha=table.numbers("collapse_amount", 0, 1000),
        official_position=_whole_numbers(table, "collapse_position", MAX_BLOCKS),
        official_rank=_whole_numbers(table, "collapse_rank", 5),
    )
    if "fire_amount" in table:
        rows["fire_per_ha"] = table.numbers("fire_amount", 0, 1000, blank=np.nan)
    for name in ("fire_rank", "total_rank"):
        if name in table:
            rows[f"official_{name}"] = _whole_numbers(table, name, 5)
    if (whole := _blocks_ranked(rows["official_position"])) <= len(rows):
        return Survey(rows, table.notices, is_whole=True)
    notice = T(
        "{name} has {count:,} blocks, but its positions count at least {whole:,}: the file is cut "
        "short, or is an extract. The other blocks are in no map or total.",
        name=path.name,
        count=len(rows),
        whole=whole,
    )
    return Survey(rows, [notice, *table.notices], is_whole=False)


@dataclass(frozen=True, eq=False)
class Inventory:
    rows: pd.DataFrame
    notices: list[str]  # what was assumed or left unread
    is_estimated: bool  # its own `basis` column says so


def read_inventory(path: Path) -> Inventory:
    table = read_table(path, INVENTORY_COLUMNS, MAX_BLOCKS)
    if "ground_class" not in table and "amplification" not in table:
        raise InputError("{name} needs a column ground_class or amplification.", name=path.name)
    present = [key for key in CLASS_KEYS if key in table]
    if not present:
        raise InputError(
            "{name} has no building counts. The columns are {class_keys}.",
            name=path.name,
            class_keys=", ".join(CLASS_KEYS),
        )
    area_ha, area_notices = _areas_ha(table)
    rows = _names(table).assign(**_ground(table), area_ha=area_ha)
    counts = {key: table.numbers(key, 0, 1e8, blank=np.nan, is_count=True) for key in present}
    rows = rows.assign(**{key: np.nan_to_num(counts.get(key, 0.0)) for key in CLASS_KEYS})
    night = "residents" if "residents" in table else "population"
    for name, column in (("residents", night), ("daytime", "daytime")):
        if column in table:
            rows[name] = _people(table, column)
    if "lon" in table and "lat" in table:
        rows["lon"], rows["lat"] = coordinates(table, blank=np.nan)

    notices = [*table.notices, *area_notices]
    if absent := [key for key in CLASS_KEYS if key not in present]:
        notices.append(
            T(
                "{name} has no column {absent}: counted as zero.",
                name=path.name,
                absent=", ".join(absent),
            )
        )
    for key, values in counts.items():
        if len(empty := np.flatnonzero(np.isnan(values))):
            notices.append(
                T(
                    "{name}, column {headers}: {count:,} empty cell(s), the first in row "
                    "{row_numbers}, counted as zero.",
                    name=path.name,
                    headers=table.headers[key],
                    count=len(empty),
                    row_numbers=table.row_numbers[empty[0]],
                )
            )
    bases = (
        set(map(str.lower, table.text("basis", allow_blank=True))) if "basis" in table else set()
    )
    return Inventory(rows, notices, is_estimated=bool(bases & {"estimated", "example"}))
