"""The tab of expected losses: the yearly loss, its curve, and the earthquakes behind it."""

from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.window_losses import (
    WindowLosses,
    labelled_return_periods,
    loss_drivers,
    loss_job,
    return_period_table,
    window_losses,
)
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.losses.quantities import WITH_CURVES
from hazard_core.losses.wording import COLUMNS, LABELS, count_text, yen_text
from hazard_core.places.labels import municipality_label
from hazard_core.settings import SettingError
from pages.kit import parts
from pages.kit.export_links import file_links
from pages.kit.figures.base import Figure, blank
from pages.kit.findings.markup import figure_tiles
from pages.kit.loss_curves import curve_years, drivers_table, return_period_curve, yen_unit
from pages.kit.losses import (
    KEY_LOSSES,
    expected_figures,
    return_period_label,
    simulating,
    yearly_loss_sentence,
)
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.sortable import Column, sortable_table

_YEN = "direct_loss_yen"
_LISTED = (_YEN, "collapsed", "deaths", "evacuees")
_TOLD_YEARS, _ROWS = 475, 10
_WAIT_S = 0.8  # about what a ward's table takes


def loss_controls(panel: Panel) -> list[Any]:
    return [
        panel.field(
            "loss_of",
            T("Kind of loss"),
            T("What the chart counts."),
            panel.dropdown("loss_of", {name: LABELS[name] for name in WITH_CURVES}),
            when="tab=losses",
        ),
        panel.field(
            "loss_size",
            T("Size of loss"),
            T("Gives the chance that one earthquake causes this many or more."),
            panel.entry("loss_size", T("at least")),
            when="tab=losses",
        ),
    ]


def _kind(result: WindowLosses) -> str:
    """Yen, unless a link says otherwise. A size alone is of collapses, as it is everywhere."""
    is_stated = {"loss_of", "loss_size"} & result.settings.model_fields_set
    return result.settings.loss_of if is_stated else _YEN


def _sentence(result: WindowLosses, name: str) -> str:
    if np.isnan(told := result.at_return_periods([_TOLD_YEARS], name)[0]):
        return T("Deaths are not given for a single block.")
    if not (size := result.settings.loss_size):
        return T(
            "{quantity}: once in {years:,g} years, one earthquake brings {size} or more.",
            quantity=result.label_of(name),
            years=_TOLD_YEARS,
            size=count_text(name, told),
        )
    return T(
        "{quantity}: the chance of {size} or more in one earthquake in {period} is {chance}.",
        quantity=result.label_of(name),
        size=yen_text(size, 12) if name == _YEN else f"{size:,.12g}",
        period=result.settings.period,
        chance=percent(result.chance_of(name, np.array([size]))[0]),
    )


def _curve(result: WindowLosses, name: str) -> Figure:
    years = curve_years(result.settings)
    sizes = result.at_return_periods(years, name)
    if np.isnan(sizes).all():
        return blank()
    unit, title = yen_unit(sizes.max()) if name == _YEN else (1, LABELS[name])
    return return_period_curve(title, years, sizes / unit, result.settings)


def _by_period(result: WindowLosses) -> Table:
    rows = [
        [
            return_period_label(each["return_period_years"]),
            *(count_text(n, each[n]) for n in _LISTED),
        ]
        for each in return_period_table(result).to_dict("records")
    ]
    headers = [
        T("One earthquake"),
        *(
            result.label_of(name) if name == "deaths" else COLUMNS.get(name, LABELS[name])
            for name in _LISTED
        ),
    ]
    return Table("", headers, rows)


def _drivers(view: View, result: WindowLosses, name: str) -> list[Any]:
    table = drivers_table(view, loss_drivers(result, name), "scenario")
    return [html.H3(T("The earthquakes that drive it")), *table] if table else []


def _by_municipality(result: WindowLosses) -> list[Any]:
    def count(key: str) -> Column:
        return Column(key, result.label_of(key), lambda row: count_text(key, row[key]))

    table = result.municipality_table()
    names = pd.Series(list(map(municipality_label, table["municipality"])), dtype=object)
    columns = [
        Column("name", T("Municipality"), itemgetter("name"), False),
        *map(count, KEY_LOSSES),
    ]
    title = html.H3(T("Expected losses in {period}", period=result.settings.period))
    return [title, *sortable_table(table.assign(name=names), columns, result.settings, "", _ROWS)]


def _finding(result: WindowLosses) -> Finding:
    """Without what takes a simulation."""
    sentence = T(
        "buildings are expected to collapse or burn in {place} in {period}",
        place=result.place,
        period=result.settings.period,
    )
    mean = T("A mean over many possible futures, most of them quiet: not one earthquake's toll.")
    return Finding(
        sentence,
        joined([result.model_title, T("Our estimate")], " · "),
        expected_figures(result),
        notes=result.notices,
        warnings=[mean, *result.warnings],
        number=count_text("destroyed", result.expected["destroyed"]),
    )


def start_table(view: View) -> None:
    """So that it is worked out beside the rest of the page. `losses_tab` tells of any failure."""
    if view.shows_progress:
        with suppress(InputError):
            loss_job(view.workspace, view.settings).start()


def losses_tab(view: View) -> Slots:
    try:
        result = window_losses(view.workspace, view.settings)
    except SettingError as error:
        return {"losses": parts.problem(error.message), "loss-chart": blank()}
    name, job = _kind(result), loss_job(view.workspace, view.settings)
    finding = _finding(result)
    text: list[Any] = [figure_tiles(finding.figures)]
    slots: Slots = {
        "finding": finding,
        "losses": text,
        "in-force": {"loss_of": name},
        "loss-table": None if result.municipality else _by_municipality(result),
    }
    if view.result_of(job, _WAIT_S) is None:
        text.append(simulating(result.place, job.share_done))
        return slots | {"loss-chart": blank()}
    sentence, periods = _sentence(result, name), _by_period(result)
    text.append(html.P([html.Strong(yearly_loss_sentence(result)), " ", sentence]))
    basis = joined([yearly_loss_sentence(result), sentence])
    return slots | {
        "finding": replace(finding, basis=basis, shows=["loss-chart"]),
        "loss-chart": _curve(result, name),
        "loss-periods": [periods, *_drivers(view, result, name)],
        "more-exports": file_links(view, {"return-periods.csv": T("Return periods as CSV")}),
    }


def return_periods_csv(view: View) -> pd.DataFrame:
    return labelled_return_periods(window_losses(view.workspace, view.settings))
