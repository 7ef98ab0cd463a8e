"""A list of buildings' workbook: the user's own columns with ours, and the list's losses."""

import numpy as np
import pandas as pd

from hazard_core.answers.portfolio import BASIS, Portfolio, portfolio
from hazard_core.answers.portfolio_choices import in_earthquake
from hazard_core.base.text import T, from_data, joined
from hazard_core.formats.workbook import CHANCE_FORMAT, Column, Sheet, workbook
from pages.facilities import showing
from pages.facilities.back_up import both_title, head_office_row
from pages.facilities.earthquakes import MEDIAN, planned
from pages.facilities.returned import own_column
from pages.kit.building import FIGURES
from pages.kit.losses import intensity_text, return_period_label
from pages.kit.page import View
from pages.kit.provenance import notes_sheet
from pages.kit.zone_words import KEYS

_YEN, _RATIO, _DAYS = "#,##0", "0.0##%", "0.0##"


def _figures(header: str, values: pd.Series | np.ndarray, look: str) -> Column:
    """To two figures, as the page has them."""
    return Column(header, [float(f"{each:.2g}") for each in values], look)


def _format_of(key: str) -> str:
    if key.startswith("chance"):
        return CHANCE_FORMAT
    return _YEN if key.endswith("yen") else _DAYS if "days" in key else _RATIO


def _buildings(result: Portfolio) -> list[Column]:
    table = result.table()
    columns = [own_column(*each) for each in result.listed.sites.own_columns.items()]
    columns += [
        _figures(label, table[key], _format_of(key))
        for key, (label, _) in FIGURES.items()
        if table[key].count() and key != "value_yen"
    ]
    if "chance_both" in table:
        title = both_title(result, head_office_row(result))
        columns.append(_figures(title, table["chance_both"], CHANCE_FORMAT))
    return [
        *columns,
        Column(T("Value used (yen)"), table["value_yen"].tolist(), _YEN),
        Column(T("Longitude used"), table["lon"].tolist(), "0.00000"),
        Column(T("Latitude used"), table["lat"].tolist(), "0.00000"),
        Column(T("Note"), table["note"].tolist()),
        *(Column(name, table[key].tolist()) for key, name in KEYS.items()),
    ]


def _whole_list(result: Portfolio) -> list[Column]:
    periods = result.settings.return_periods
    losses = np.append(result.yearly_loss, result.at_return_periods(periods))
    columns = [Column(T("Loss"), [T("Loss a year"), *map(return_period_label, periods)])]
    columns += [_figures(T("In yen"), losses, _YEN)] * result.listed.has_values
    return [*columns, _figures(T("Share of the value"), losses / result.value, _RATIO)]


def _earthquakes(view: View, result: Portfolio) -> tuple[list[Column], list[str]]:
    listed = result.listed
    cases, notes = planned(listed), list[str]()
    columns = [Column(T("Name"), [each.name for each in listed.stated])]
    if "scenario" in view.values:
        chosen = in_earthquake(listed, view.settings)
        cases = [chosen, *(each for each in cases if each[0].label != chosen[0].label)]
        columns.append(Column(T("Inspect"), chosen[1]["order"].tolist(), "0"))
        notes = chosen[0].notices
    for field, table in cases:
        key, look = ("loss_yen", _YEN) if listed.has_values else ("loss_ratio", _RATIO)
        shaking, loss, days = (
            T("{title}: {remark}", title=field.label, remark=each)
            for each in (T("Intensity"), T("Loss"), T("Days out"))
        )
        columns.append(Column(shaking, list(map(intensity_text, table["intensity"]))))
        columns += [_figures(loss, table[key], look), _figures(days, table["days_out"], _DAYS)]
    return columns, notes


def portfolio_workbook(view: View) -> bytes:
    result, title = portfolio(view.workspace, view.settings), T("What could your buildings lose?")
    remark, (events, notes) = (
        joined([showing.context(result), BASIS], " · "),
        _earthquakes(view, result),
    )
    found = result.drivers
    drivers = [
        Column(T("Source"), [from_data(each.source) for each in found]),
        _figures(T("Share of the yearly loss"), np.array([e.share for e in found]), CHANCE_FORMAT),
    ]
    sheets = [
        Sheet(T("Buildings"), title, remark, _buildings(result), 1),
        Sheet(T("The whole list"), title, remark, _whole_list(result)),
        Sheet(T("Earthquakes"), title, joined([MEDIAN, *notes[:2]]), events, 1),
        Sheet(T("Sources"), T("The earthquakes that drive it"), remark, drivers),
        notes_sheet(view, "facilities", [*result.notices, *notes]),
    ]
    return workbook(title, sheets, view.settings.lang or "en")
