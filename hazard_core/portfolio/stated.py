"""What a list of sites states of its buildings, in plain columns or in Oasis's OED."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, Text, joined
from hazard_core.formats.cells import listed
from hazard_core.formats.columns import Column, Match, match_titles
from hazard_core.formats.repeats import repeated
from hazard_core.places.sites import SiteList
from hazard_core.portfolio import cells
from hazard_core.portfolio.cells import Seismic, Structure

_MOST_FAULTS_TOLD = 5
_YEN_UNITS = (
    ("円", 1), ("yen", 1), ("jpy", 1), ("千円", 1e3), ("万円", 1e4), ("百万円", 1e6), ("億円", 1e8),
    ("thousand yen", 1e3), ("million yen", 1e6), ("myen", 1e6), ("billion yen", 1e9),
    *((each, math.nan) for each in ("usd", "eur", "gbp", "ドル", "千ドル", "百万ドル")),
)  # fmt: skip


def _column(name: str, titles: str, is_yen: bool = False) -> Column:
    return Column(name, tuple(titles.split()), False, _YEN_UNITS if is_yen else ())


_COLUMNS = (
    _column(
        "structure",
        "構造 構造種別 建物構造 主体構造 主要構造 構造区分 construction ConstructionCode",
    ),
    _column(
        "year",
        "built year_built 建築年 建築年月 建築年月日 建築年度 建築年次 建設年 建設年度 竣工 竣工年 "
        "竣工年月 竣工日 竣工年月日 築年 築年月 完成年",
    ),
    _column("floors", "storeys stories NumberOfStoreys 階数 地上階数 階建"),
    _column("replacement_value", "replacement_cost BuildingTIV 再調達価額 再調達価格", True),
    _column(
        "value",
        "building_value 評価額 建物評価額 建物価額 建物価格 価額 価格 資産額 資産価値",
        True,
    ),
    _column("contents", "ContentsTIV contents_value", True),
    _column("business", "BITIV", True),
    _column("currency", "LocCurrency 通貨"),
    _column("staff", "employees 従業員 従業員数 職員数 社員数 人員 在籍者数 人数"),
    _column(
        "seismic", "seismic_grade grade 耐震等級 耐震 耐震性能 耐震性 耐震構造 耐震区分 免震制震"
    ),
    _column("isolated", "isolation base_isolation 免震 免震構造"),
    _column("retrofitted", "retrofit 耐震補強 耐震改修"),
    _column("class", "curve vulnerability"),
    _column("LocName", ""),
    _column("LocNumber", ""),
)
_TELLING = {"structure", "year", "replacement_value", "value", "seismic", "isolated"}


@dataclass(frozen=True)
class Stated:
    """One building. None is not known."""

    name: str = ""
    structure: Structure | None = None
    built: tuple[int, int] | None = None  # the year, and the month or 0
    floors: int | None = None
    seismic: Seismic | None = None
    value_yen: float | None = None
    contents_yen: float | None = None
    business_yen: float | None = None  # a year
    staff: float | None = None
    curve: str = ""  # the class of a user's own curve


def _matches(sites: SiteList) -> dict[str, list[Match]]:
    return match_titles([(title,) for title in sites.own_columns], _COLUMNS)


def describes_buildings(sites: SiteList) -> bool:
    return bool(_TELLING & set(_matches(sites)))


class _Reader:
    """Keeps each fault, so that one message can name several."""

    def __init__(self, sites: SiteList) -> None:
        self.sites, self.matches, self.faults = sites, _matches(sites), list[tuple[int, str]]()
        self.titles = list(sites.own_columns)

    def title(self, name: str) -> str:
        first, *others = (self.titles[each.place] for each in self.matches[name])
        if others:
            raise InputError(
                "{name}: the columns {titles} may each be the {what}. Rename all but one.",
                name=self.sites.file_name,
                titles=listed([first, *others]),
                what=name,
            )
        return first

    def read(self, name: str, parse: Callable[[str], Any]) -> list[Any]:
        if name not in self.matches:
            return [None] * len(self.sites)
        title, values = self.title(name), list[Any]()
        for number, cell in zip(self.sites.row_numbers, self.sites.own_columns[title], strict=True):
            try:
                values.append(parse(cell))
            except InputError as error:
                values.append(None)
                words = {"row": number, "column": title, "value": cell.strip()[:40]}
                fault = T("row {row}, column {column}: {value!r} {why}", why=error.message, **words)
                self.faults.append((number, fault))
        return values

    def yen(self, name: str) -> list[float | None]:
        factor = (self.matches[name][0].factor or 1) if name in self.matches else 1
        is_foreign = name in self.matches and cells.OTHER_CURRENCY.search(self.title(name).lower())
        if is_foreign or math.isnan(factor):
            return self.read(
                name, lambda cell: cells.require_yen("$" if cells.folded(cell) else "")
            )
        return self.read(name, partial(cells.read_value, title_unit_yen=factor))

    def finish(self) -> None:
        if self.faults:
            faults = [fault for _, fault in sorted(self.faults, key=lambda each: each[0])]
            more = T("and {count:,} more", count=len(faults) - _MOST_FAULTS_TOLD)
            told = [*faults[:_MOST_FAULTS_TOLD], *[more] * (len(faults) > _MOST_FAULTS_TOLD)]
            raise InputError(
                "{name}, {faults}. Mend the cell, or leave it empty if it is not known.",
                name=self.sites.file_name,
                faults=joined(told, T("; ")),
            )


def _twins(sites: SiteList, stated: list[Stated]) -> list[Text]:
    """Two alike may be real, so both count."""
    keys = [*zip(stated, sites.points.lon.tolist(), sites.points.lat.tolist(), strict=True)]
    if not (rows := [str(sites.row_numbers[index]) for index, _ in repeated(keys)]):
        return []
    notice = T(
        "{name}: {count:,} row(s) have an earlier one's name, place and building, and count as "
        "buildings of their own. Remove any that is a copy: {rows}.",
        name=sites.file_name,
        count=len(rows),
        rows=listed(rows, 8),
    )
    return [notice]


def read_stated(sites: SiteList, curves: tuple[str, ...] = ()) -> tuple[list[Stated], list[str]]:
    """One for each row, and notices. `curves` are the classes of the user's own."""
    reader = _Reader(sites)

    def curve_named(cell: str) -> str:
        found = [each for each in curves if cells.folded(each) == cells.folded(cell)]
        if cell.strip() and not found:
            raise InputError("is none of your curves ({names})", names=listed(curves))
        return found[0] if found else ""

    def first_of(*columns: list[Any]) -> list[Any]:
        return [next(filter(None, row), None) for row in zip(*columns, strict=True)]

    def where_yes(name: Seismic) -> list[Seismic | None]:
        return reader.read(name, lambda cell: name if cells.read_yes(cell) else None)

    reader.read("currency", cells.require_yen)
    names = [reader.read(name, str.strip) for name in ("LocName", "LocNumber")]
    rows = zip(
        first_of(*names, sites.names or [None] * len(sites)),
        reader.read("structure", cells.read_structure),
        reader.read("year", cells.read_built),
        reader.read("floors", cells.read_floors),
        first_of(
            where_yes("isolated"),
            reader.read("structure", cells.seismic_named),
            reader.read("seismic", cells.read_seismic),
            where_yes("retrofitted"),
        ),
        reader.yen("replacement_value" if "replacement_value" in reader.matches else "value"),
        reader.yen("contents"),
        reader.yen("business"),
        reader.read("staff", cells.read_staff),
        reader.read("class", curve_named if curves else lambda cell: ""),
        strict=True,
    )
    reader.finish()
    stated = [
        replace(Stated(*row), name=row[0] or T("Row {row}", row=number), curve=row[-1] or "")
        for row, number in zip(rows, sites.row_numbers, strict=True)
    ]
    used = [reader.title(name) for name in reader.matches if name != "class" or curves]
    notices = [T("Read of each building: {titles}.", titles=listed(used, 20))] * bool(used)
    notices += _twins(sites, stated)
    if "class" in reader.matches and not curves:
        notices.append(
            T("The column {title} is not used without your curves.", title=reader.title("class"))
        )
    if curves and "class" not in reader.matches:
        notices.append(T("Your curves are not used, since the list has no column class."))
    return stated, list(notices)
