"""A municipality's own official figures, as a table with a row for each earthquake."""

import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, translate
from hazard_core.blocks.lists import MUNICIPALITY
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.hazard.named_scenarios import find_scenario
from hazard_core.losses.conditions import TimeOfDay
from hazard_core.losses.quantities import QUANTITIES
from hazard_core.places.codes import known_municipalities, municipality_codes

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
_HOURS: dict[TimeOfDay, tuple[str, ...]] = {
    "evening": ("evening", "18", "夕"),
    "noon": ("noon", "12", "昼"),
    "morning": ("morning", "5", "朝", "深夜"),
}


@dataclass(frozen=True, eq=False)
class OwnFigures:
    name: str
    figures: dict[tuple[str, TimeOfDay, str], dict[str, float]]  # by scenario, hour and code
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.figures)


def _shares(table: Table, key: str) -> np.ndarray:
    """A percentage, unless it has no sign and no cell of the column is over 1."""
    cells = [unicodedata.normalize("NFKC", cell).strip() for cell in table.cells[key]]
    bare = replace(table, cells={key: [cell.rstrip("% ") for cell in cells]})
    values = bare.numbers(key, 0, 100, np.nan)
    is_percent = "%" in unicodedata.normalize("NFKC", table.headers[key]) or (values > 1).any()
    return values / [100 if is_percent or cell.endswith("%") else 1 for cell in cells]


def _hour(table: Table, index: int) -> TimeOfDay:
    cell = table.cells["time"][index] if "time" in table else ""
    text = unicodedata.normalize("NFKC", cell).strip().lower() or "evening"
    for hour, words in _HOURS.items():
        if any(word in text for word in words):
            return hour
    problem = T("{value!r} is not one of {allowed}", value=cell[:40], allowed=", ".join(_HOURS))
    raise table.error(index, "time", problem)


def read_own_figures(path: Path) -> OwnFigures:
    needs = [(each.name,) for each in _FIGURES]
    table = read_table(path, (MUNICIPALITY, SCENARIO, _TIME, *_FIGURES), 5000, any_of=needs)
    names, known = table.text("municipality"), known_municipalities()
    by_name = municipality_codes(pd.DataFrame({"municipality": names, "town": ""}), known)
    columns = {
        key: _shares(table, key)
        if each.share_of
        else table.numbers(key, 0, blank=np.nan, is_count=True)
        for key, each in QUANTITIES.items()
        if key in table
    }
    figures = {}
    for index, (name, scenario) in enumerate(zip(names, table.text("scenario"), strict=True)):
        if not (
            code := int(name[:5]) if name.isdecimal() and len(name) in (5, 6) else by_name[index]
        ):
            problem = T(
                "{name!r} is not one municipality; give its five-digit code", name=name[:40]
            )
            raise table.error(index, "municipality", problem)
        try:
            key = find_scenario(None, scenario).key
        except InputError:
            problem = T("{name!r} is none of the built-in earthquakes", name=scenario[:40])
            raise table.error(index, "scenario", problem) from None
        own = {
            k: float(values[index]) for k, values in columns.items() if not np.isnan(values[index])
        }
        figures[key, _hour(table, index), f"{code:05}"] = own
    return OwnFigures(path.name, figures, tuple(table.notices))
