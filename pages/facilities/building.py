"""One building of the list, and what retrofitting or moving it changes."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.portfolio import Portfolio, portfolio
from hazard_core.answers.portfolio_choices import Change, changed_building
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Table
from hazard_core.portfolio.classes import description
from hazard_core.portfolio.wording import loss_text
from hazard_core.settings import SettingError
from pages.facilities import showing
from pages.facilities.losses import PML_SCALE
from pages.kit import parts
from pages.kit.building import figure_rows, figure_text, pml_sentence
from pages.kit.losses import return_period_label, simulating
from pages.kit.maps.shapes import mark
from pages.kit.page import Slots, View
from pages.kit.panel import Panel

_CHANGES = {
    "retrofit": T("Retrofitted to the code of 1981"),
    "rebuild": T("Rebuilt today"),
    "isolate": T("Base-isolated"),
    "move": T("Moved"),
}
_WAIT_S = 2.0


def controls(panel: Panel, names: dict[str, str]) -> list[Any]:
    choice = panel.dropdown("facility", names, fallback=next(iter(names), ""))
    fields = [
        panel.field(
            "facility",
            T("Building"),
            T("Or click its name in a table."),
            choice,
            when="tab=building|back-up",
        )
    ]
    change = panel.dropdown("change", _CHANGES)
    fields.append(
        panel.field(
            "change", T("What if it were"), T("Its gain is assumed."), change, when="tab=building"
        )
    )
    where = T("An address, a station, or lat, lon.")
    return [
        *fields,
        panel.field(
            "moved_to",
            T("Moved to"),
            where,
            panel.entry("moved_to"),
            when="tab=building&change=move",
        ),
    ]


def _compared(result: Portfolio, change: Change) -> Table:
    in_yen, periods = result.listed.has_values, result.settings.return_periods
    losses = zip(
        [T("Loss a year"), *map(return_period_label, periods)],
        [result.yearly_loss, *result.at_return_periods(periods)],
        [change.yearly_loss, *change.at_return_periods],
        strict=True,
    )
    whole = [
        [T("The whole list: {what}", what=label), loss_text(now, in_yen), loss_text(then, in_yen)]
        for label, now, then in losses
    ]
    after = (
        T("Moved to {place}", place=change.place)
        if change.place
        else _CHANGES[result.settings.change]
    )
    headers = [T("In {period}", period=result.settings.period), T("Now"), after]
    return Table("", headers, [*figure_rows(change.before, change.after), *whole])


def update(view: View) -> Slots:
    result = portfolio(view.workspace, view.settings.replace(head_office=None))
    listed, table, name = result.listed, result.table(), view.settings.facility
    row = listed.row_named(name, "facility") if name else int(np.nanargmax(table["share_of_loss"]))
    own = table.iloc[row]
    about = joined([*description(listed.stated[row]), own["note"], result.model_title], " · ")
    slots: Slots = showing.list_map(table, "pml", T("PML"), PML_SCALE, percent) | {
        "finding": showing.finding(
            result, figure_text(own, "pml"), pml_sentence(own["name"]), about
        ),
        "exports": showing.exports(view, listed.keys[row]),
        "in-force": {"facility": listed.keys[row]},
    }
    slots["map"]["shapes"].append(mark(own["lon"], own["lat"], radius=11, fillOpacity=0, weight=3))
    as_it_is = parts.table(
        [T("In {period}", period=view.settings.period), T("Now")], figure_rows(own)
    )
    if view.result_of(result.job, _WAIT_S) is None:
        return slots | {
            "facilities": [simulating(listed.sites.file_name, result.job.share_done), as_it_is]
        }
    try:
        change = changed_building(result, row)
    except SettingError as error:
        return slots | {"facilities": [html.P(error.message, className="explanation"), as_it_is]}
    if change.place:
        there = change.after["lon"], change.after["lat"]
        slots["map"]["shapes"].append(mark(*there, [change.place], "★", radius=11))
    compared = _compared(result, change)
    finding = replace(slots["finding"], shows=(), exhibits=[compared])
    return slots | {"facilities": compared, "finding": finding}
