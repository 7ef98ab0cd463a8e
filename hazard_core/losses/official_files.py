"""A municipality's own official figures, as a table with a row for each earthquake."""

import contextlib
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T, translate
from hazard_core.blocks.lists import MUNICIPALITY
from hazard_core.formats.cells import listed
from hazard_core.formats.repeats import once_each
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.hazard.named_scenarios import find_scenario
from hazard_core.losses.conditions import WIND_M_S, TimeOfDay
from hazard_core.losses.quantities import QUANTITIES
from hazard_core.places.codes import cities_of_wards, known_municipalities, municipality_codes
from hazard_core.places.names import municipality_key

SCENARIO = Column("scenario", ("earthquake", "地震", "想定地震", "地震名"))
_TIME = Column("time", ("hour", "時刻", "時間帯"), required=False)
_TITLES = {
    "collapsed": ("全壊", "全壊棟数"),
    "half_collapsed": ("半壊", "半壊棟数"),
    "burned": ("焼失", "焼失棟数"),
    "ignitions": ("出火", "出火件数"),
    "deaths": ("死者", "死者数"),
    "injured": ("負傷者", "負傷者数"),
    "seriously_injured": ("重傷者", "重傷者数"),
    "evacuees": ("避難者", "避難者数"),
    "in_shelters": ("避難所避難者", "避難所避難者数"),
    "stranded": ("帰宅困難者", "帰宅困難者数"),
    "without_water": ("断水率",),
    "without_power": ("停電率",),
}
_UNITS = (("%", 1.0),)  # so that a title may state it
_FIGURES = [
    Column(
        key, (translate(each.label, "ja"), str(each.label), *_TITLES.get(key, ())), False, _UNITS
    )
    for key, each in QUANTITIES.items()
]
_WIND = Column("wind", ("wind_m_s", "風速"), required=False, units=(("m/s", 1.0),))
_SEASON = Column("season", ("季節",), required=False)
_HOURS: dict[TimeOfDay, str] = {
    "evening": r"evening|夕|(?<![\d.:])(18(?![\d.])(?!:[1-9])|6 ?pm)|午後6時",
    "noon": r"noon|昼|正午|(?<![\d.:])12(?![\d.])(?!:[1-9])",
    "morning": r"morning|朝|深夜|(?<![\d.:])(?<!午後)0?5(?![\d.])(?!:[1-9])(?! ?pm)",
}
_WIND_IN_TEXT = re.compile(r"(?:風速|wind)? ?(\d+(?:\.\d+)?) ?m(?:/s)?|風速 ?(\d+(?:\.\d+)?)")
_NOT_WINTER = re.compile("[夏春秋]|summer|spring|autumn|fall")
_SIZE = re.compile(r"[(\[]?\s*m[wj]?\s*\d(\.\d)?\s*(クラス|級)?[)\]]?", re.IGNORECASE)
_KEY_COLUMNS = ("municipality", "scenario", "time")


@dataclass(frozen=True, eq=False)
class OwnFigures:
    name: str
    figures: dict[tuple[str, TimeOfDay, str], dict[str, float]]  # by scenario, hour and code
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.figures)


def _shares(table: Table, key: str) -> np.ndarray:
    """A percentage, unless it has no sign and no cell of the column is over 1."""
    values, is_percent = table.shares(key, np.nan)
    as_written = np.where(is_percent, 100 * values, values)
    return as_written / 100 if (as_written > 1).any() else values


def _cell(table: Table, name: str, index: int) -> str:
    return tidy_number(table.cells[name][index]).lower() if name in table else ""


def _hour(table: Table, index: int) -> TimeOfDay:
    text = _WIND_IN_TEXT.sub("", _cell(table, "time", index)).strip(" ・,")
    if text in ("", "冬", "winter"):
        return "evening"
    if len(found := [hour for hour, words in _HOURS.items() if re.search(words, text)]) == 1:
        return found[0]
    problem = T("{value!r} is not one of {allowed}", value=text[:40], allowed="05:00, 12:00, 18:00")
    raise table.error(index, "time", problem)


def _is_another_case(table: Table, index: int) -> bool:
    """Ours are compared with winter's, under the governments' usual wind."""
    stated = " ".join(_cell(table, name, index) for name in ("time", "season", "scenario"))
    wind = _WIND_IN_TEXT.search(f"{stated} 風速{_cell(table, 'wind', index)}")
    return bool(_NOT_WINTER.search(stated) or (wind and float(wind[1] or wind[2]) != WIND_M_S))


def _of_the_usual_case(table: Table) -> Table:
    """Rows for other cases go if the usual one is there too. Alone, they stay, with a word."""
    others = [index for index in range(len(table)) if _is_another_case(table, index)]
    words = {"name": table.file_name, "rows": listed([table.row_name(n) for n in others], 8)}
    if len(others) == len(table):
        remark = T(
            "{name} is for another season or wind than winter and 8 m/s, yet is compared with "
            "that case.",
            name=table.file_name,
        )
        return replace(table, remarks=[*table.remarks, remark])
    remark = T("{name}: not used, as they are not for winter and 8 m/s: row(s) {rows}.", **words)
    return replace(table.less(others), remarks=[*table.remarks, *[remark] * bool(others)])


def _codes(table: Table) -> list[int]:
    names, known = table.text("municipality"), known_municipalities()
    codes = municipality_codes(pd.DataFrame({"municipality": names, "town": ""}), known).tolist()
    for index, name in enumerate(map(tidy_number, names)):
        if name.isdecimal() and len(name) in (5, 6):
            codes[index] = int(name[:5])
        elif code := cities_of_wards().get(municipality_key(name)):
            codes[index] = code
        if not codes[index]:
            problem = T(
                "{name!r} is not one municipality; give its five-digit code", name=name[:40]
            )
            raise table.error(index, "municipality", problem)
    return codes


def _earthquake(table: Table, index: int) -> str:
    name = _cell(table, "scenario", index)
    for spelled in filter(None, (name, _SIZE.sub("", name).strip())):
        with contextlib.suppress(InputError):
            return find_scenario(None, spelled).key
    problem = T("{name!r} is none of the built-in earthquakes", name=name[:40])
    raise table.error(index, "scenario", problem)


def _keys(table: Table) -> list[tuple[str, TimeOfDay, str]]:
    return [
        (_earthquake(table, index), _hour(table, index), f"{code:05}")
        for index, code in enumerate(_codes(table))
    ]


def read_own_figures(path: Path) -> OwnFigures:
    needs = [(each.name,) for each in _FIGURES]
    wanted = (MUNICIPALITY, SCENARIO, _TIME, _WIND, _SEASON, *_FIGURES)
    table = _of_the_usual_case(read_table(path, wanted, 5000, any_of=needs))
    table = once_each(table, _keys(table), _KEY_COLUMNS)
    columns = {
        key: _shares(table, key)
        if each.share_of
        else table.numbers(key, 0, blank=np.nan, is_count=True)
        for key, each in QUANTITIES.items()
        if key in table
    }
    figures = {
        key: {name: float(own[index]) for name, own in columns.items() if not np.isnan(own[index])}
        for index, key in enumerate(_keys(table))
    }
    return OwnFigures(path.name, figures, tuple(table.notices))
