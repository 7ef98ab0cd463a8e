"""The first view of a list of buildings: one sentence, one map, one curve and one table."""

from typing import Any

from dash import html

from hazard_core.answers.portfolio import Portfolio, portfolio
from hazard_core.base.text import T
from hazard_core.base.wording import percent
from hazard_core.portfolio.over_time import PML_YEARS
from hazard_core.portfolio.wording import loss_text
from pages.facilities import showing
from pages.kit import colours, parts
from pages.kit.figures.base import Figure, blank
from pages.kit.loss_curves import curve_years, drivers_table, return_period_curve, yen_unit
from pages.kit.losses import simulating
from pages.kit.page import Slots, View
from pages.kit.sortable import Column, as_exhibit, sortable_table
from pages.kit.zone_words import zone_columns

PML_SCALE = colours.stepped((0.03, 0.08, 0.15, 0.2), colours.RANKS, "%", 100)
_WAIT_S = 2.0


def _curve(result: Portfolio) -> Figure:
    years = curve_years(result.settings)
    sizes = result.at_return_periods(years)
    unit, title = (
        yen_unit(sizes.max()) if result.listed.has_values else (0.01, T("Loss (% of the value)"))
    )
    return return_period_curve(title, years, sizes / unit, result.settings)


def _columns(result: Portfolio) -> list[Column]:
    yearly = "annual_loss_yen" if result.listed.has_values else "annual_loss_ratio"
    return [
        showing.figure_column("pml"),
        showing.figure_column(yearly, T("Loss a year")),
        Column("share_of_loss", T("Share"), lambda row: percent(row["share_of_loss"])),
        showing.figure_column("days_out_475", T("Days out after the 475-year shaking")),
    ]


def update(view: View) -> Slots:
    result = portfolio(view.workspace, view.settings.replace(head_office=None))
    if view.shows_progress:
        result.job.start()
    table, in_yen = result.table().reset_index(), result.listed.has_values
    table = table.sort_values("share_of_loss", ascending=False, kind="stable")
    columns = [showing.name_column(result, tab="building"), *_columns(result)]
    zones, not_loaded = zone_columns(table)
    slots = showing.list_map(table, "pml", T("PML"), PML_SCALE, percent) | {
        "facilities": sortable_table(
            table, [*columns, *zones], view.settings, "", showing.PAGE_ROWS
        ),
        "exports": showing.exports(view),
        "notes": parts.notes([*not_loaded, *result.notices]),
    }
    yearly, count = loss_text(result.yearly_loss, in_yen), len(result.listed.rows)
    if view.result_of(result.job, _WAIT_S) is None:
        sentence = T("is lost a year on average by your {count:,} building(s)", count=count)
        headline: list[Any] = parts.headline(yearly, sentence, showing.context(result))
        headline.append(simulating(result.listed.sites.file_name, result.job.share_done))
        return slots | {"headline": headline, "loss-curve": blank()}
    sentence = T(
        "is lost a year on average by your {count:,} building(s), and {rare} in one earthquake "
        "once in {years:,g} years",
        count=count,
        rare=loss_text(result.at_return_periods([PML_YEARS])[0], in_yen),
        years=PML_YEARS,
    )
    top = as_exhibit(table, columns, view.settings, *showing.SLIDE_SIZE)
    summary = html.Summary(T("The earthquakes that drive it"))
    drivers = drivers_table(view, result.drivers, "facilities", tab="earthquakes")
    return slots | {
        "finding": showing.finding(result, yearly, sentence, showing.context(result), top),
        "loss-curve": _curve(result),
        "detail": html.Details([summary, *drivers]) if drivers else None,
    }
