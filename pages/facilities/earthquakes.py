"""A list of buildings in one earthquake, named or recorded, and in those that are planned for."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from hazard_core.answers.portfolio import portfolio
from hazard_core.answers.portfolio_choices import in_earthquake
from hazard_core.answers.scenario import MOVE_KEYS
from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.hazard.named_scenarios import TOKYO_FOUR
from hazard_core.portfolio.wording import days_text, loss_text
from hazard_core.settings import Settings
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.recorded import DRILL
from hazard_core.workspace.buildings import ListedBuildings
from pages.facilities import showing
from pages.kit import colours, parts
from pages.kit.findings.markup import headline
from pages.kit.losses import intensity_text
from pages.kit.page import Slots, View
from pages.kit.sortable import Column, as_exhibit, sortable_table

_PLANNED = (*TOKYO_FOUR, "chiba-northwest", "1703")
MEDIAN = T(
    "Mean losses at the median shaking. A real earthquake may do several times more or less."
)
_ORDER = T("Inspect in this order: by the chance of half-collapse or worse, then by staff.")
COLUMNS = (
    Column(
        "order",
        T("Inspect"),
        lambda row: "–" if pd.isna(row["order"]) else f"{row['order']:.0f}",
        False,
    ),
    Column("name", T("Name"), lambda row: row["name"], False),
    Column("intensity", T("Intensity"), lambda row: intensity_text(row["intensity"])),
    Column("half_or_worse", T("Half-collapse or worse"), lambda row: percent(row["half_or_worse"])),
    Column("loss_ratio", T("Loss"), lambda row: percent(row["loss_ratio"])),
    Column("days_out", T("Days out"), lambda row: days_text(row["days_out"])),
)


@keep_latest(2, may_drop=True)
def planned(listed: ListedBuildings) -> list[tuple[ShakingField, pd.DataFrame]]:
    return [in_earthquake(listed, Settings(scenario=key)) for key in _PLANNED]


def total(listed: ListedBuildings, table: pd.DataFrame) -> float:
    """As `Portfolio.yearly_loss` counts it."""
    return float(table["loss_ratio"].iloc[listed.rows].fillna(0) @ listed.buildings.weight)


def _by_earthquake(listed: ListedBuildings, rows: pd.Index) -> list[Any]:
    cases, in_yen = planned(listed), listed.has_values
    key = "loss_yen" if in_yen else "loss_ratio"
    body = [[T("All"), *(loss_text(total(listed, table), in_yen) for _, table in cases)]]
    body += [
        [listed.stated[row].name, *(loss_text(table[key][row], in_yen) for _, table in cases)]
        for row in rows
    ]
    headers = [T("Name"), *(field.label for field, _ in cases)]
    return [html.H2(T("Losses in the earthquakes to plan for")), parts.table(headers, body)]


def update(view: View) -> Slots:
    result = portfolio(view.workspace, view.settings)
    listed, (field, table) = result.listed, in_earthquake(result.listed, view.settings)
    points = listed.sites.points
    table = table.assign(lon=points.lon, lat=points.lat).reset_index().sort_values("order")
    sentence = T(
        "is the mean loss in {scenario}. Inspect {name} first",
        scenario=field.label,
        name=table["name"].iloc[0],
    )
    unknown = int(table["intensity"].isna().sum()) - len(listed.reasons)
    beyond = (
        T("The shaking does not reach {count:,} building(s).", count=unknown) if unknown else ""
    )
    lines = [
        DRILL if DRILL in field.notices else "",
        field.basis_line,
        MEDIAN,
        beyond,
        showing.context(result),
    ]
    is_moved = any(getattr(view.settings, key) is not None for key in MOVE_KEYS)
    back = [" ", parts.reset_button(T("Put the earthquake back"), *MOVE_KEYS)] * is_moved
    columns = [COLUMNS[0], showing.name_column(result, tab="building"), *COLUMNS[2:]]
    loss = loss_text(total(listed, table.sort_index()), listed.has_values)
    first = as_exhibit(table, columns[1:], view.settings, *showing.SLIDE_SIZE)
    finding = showing.finding(result, loss, sentence, joined(lines), first)
    return showing.list_map(
        table, "intensity", T("Intensity"), colours.INTENSITY, intensity_text
    ) | {
        "finding": replace(finding, notes=[*field.notices, *finding.notes]),
        "headline": headline(finding, html.H1, *back),
        "facilities": [
            parts.explanation(_ORDER),
            *sortable_table(table, columns, view.settings, "", showing.PAGE_ROWS),
        ],
        "detail": _by_earthquake(listed, table.index[: showing.PAGE_ROWS]),
        "exports": showing.exports(view.stating(scenario=view.settings.scenario)),
    }
