"""The Budget tab: what a sum in yen buys, and where."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.budget import (
    PLAN_COLUMNS,
    UNFUNDED,
    UNFUNDED_ROW,
    Budget,
    budget_plan,
    row_label,
)
from hazard_core.base.text import T
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.losses.wording import yen_text
from hazard_core.settings import SettingError
from pages.kit import parts
from pages.kit.colours import NO_VALUE, SERIES
from pages.kit.figures.base import Figure, axis, dots, figure, line
from pages.kit.official_data import with_offer
from pages.kit.page import Slots, View
from pages.kit.panel import Panel

_LISTED, _ON_A_SLIDE, _CURVE_POINTS, _BILLION = 10, 7, 150, 1e9
_MEASURES = {"rebuild": T("Rebuilding"), "retrofit": T("Retrofitting"), "breakers": T("Breakers")}
_UNTREATED = "#ecebe6"


def budget_controls(panel: Panel) -> list[Any]:
    costs = [
        panel.entry(key, label)
        for key, label in zip(
            ("rebuild_yen", "retrofit_yen", "breaker_yen"), _MEASURES.values(), strict=True
        )
    ]
    shown = "tab=budget"
    return [
        panel.field(
            "budget",
            T("Budget (yen)"),
            T("1,000,000,000, 1 billion and 10億 are all read."),
            panel.entry("budget_yen", "¥"),
            when=shown,
        ),
        panel.field(
            "aim",
            T("Aim"),
            T("What each yen should save most of."),
            panel.radio("aim", {"yen": T("Property"), "lives": T("Lives")}),
            when=shown,
        ),
        panel.field(
            "measures",
            T("Measures"),
            T("What the budget may be spent on."),
            panel.checklist("measures", _MEASURES, when_empty="none"),
            when=shown,
        ),
        panel.field(
            "unit-costs",
            T("Yen for one building"),
            T("Our assumptions, for a wooden house. Put in your own."),
            html.Div(costs, className="pair"),
            when=shown,
        ),
    ]


def _blocks_table(budget: Budget, count: int) -> Table:
    def cell(key: str, value: float) -> str:
        return yen_text(value) if key.endswith("_yen") else f"{value:,.0f}"

    table, keys = budget.table, [key for key in PLAN_COLUMNS if budget.table[key].any()]
    funded = table.drop(UNFUNDED_ROW, errors="ignore")
    count *= budget.can_name_blocks
    named = [(row_label(budget, row), table.loc[row]) for row in funded.index[:count]]
    if len(others := funded[keys].iloc[count:]):
        more = T("{count:,} more block(s)", count=len(others))
        named.append((more if count else T("{count:,} block(s)", count=len(others)), others.sum()))
    named += [(UNFUNDED, row) for _, row in table.drop(funded.index).iterrows()]
    named.append((T("Total"), table[keys].sum()))
    rows = [[name, *(cell(key, row[key]) for key in keys)] for name, row in named]
    headers = PLAN_COLUMNS | {"cost_yen": T("Cost"), "loss_avoided_yen": T("Loss avoided")}
    return Table(
        T("The blocks to treat first") if count else "",
        [T("Block"), *(headers[k] for k in keys)],
        rows,
    )


def _curve(budget: Budget) -> Figure:
    spent, gain = budget.plan.spent_curve_yen / _BILLION, budget.plan.gain_curve
    is_in_yen, own = budget.settings.aim == "yen", budget.spent_yen / _BILLION
    gain = gain / _BILLION if is_in_yen else gain
    steps = np.linspace(0, min(spent[-1], 10 * own) or spent[-1], _CURVE_POINTS)
    traces = [
        line(T("Best buys first"), steps, np.interp(steps, spent, gain)),
        dots(T("Your budget"), [own], [float(np.interp(own, spent, gain))], 1, 12),
    ]
    saved = T("Loss avoided (¥ billion)") if is_in_yen else T("Deaths avoided")
    return figure(
        traces, axis(T("Spent (¥ billion)"), hoverformat=",.2r"), axis(saved, hoverformat=",.2r")
    )


def _on_the_map(budget: Budget, layer: dict[str, Any]) -> list[Any]:
    """Recolours the layer by each block's main measure, and gives the legend."""
    counts = [each.reshape(len(each), -1).sum(axis=1) for each in budget.plan.work]
    spent = [n * yen for n, yen in zip(counts, budget.settings.unit_yen.values(), strict=True)]
    fills = np.ones(len(budget.exposed.blocks), int)
    fills[budget.rows] = np.where(budget.plan.cost_yen > 0, np.argmax(spent, axis=0) + 2, 1)
    layer |= {"fills": "".join(map(str, fills)), "colours": [NO_VALUE, _UNTREATED, *SERIES[:3]]}
    entries = [*zip(SERIES, _MEASURES.values(), strict=False), (_UNTREATED, T("Nothing"))]
    return parts.legend(T("What most of each block's money goes on"), entries)


def budget_tab(view: View, damage: BlockDamage, layer: dict[str, Any]) -> Slots:
    settings = damage.settings
    try:
        budget = budget_plan(view.workspace, settings)
    except SettingError as error:
        return {"budget": parts.problem(error.message)}
    in_force = {
        "budget_yen": f"{settings.budget_in_yen:,.0f}",
        "measures": ",".join(settings.budget_measures) or "none",
    }
    slots = {"in-force": in_force, "budget": html.H3(budget.sentence)}
    if not budget.spent_yen:
        return slots | {"slide": lambda: Finding(budget.sentence, is_whole=True)}
    table, why = _blocks_table(budget, _LISTED), budget.why_not_the_worst(damage.worst(_LISTED))
    why = why if budget.can_name_blocks else NOT_NAMED
    return slots | {
        "budget": [html.H3([budget.sentence, " ", parts.badge("estimated")]), html.P(budget.lives)],
        "budget-blocks": [
            parts.table(table.headers, table.rows),
            parts.explanation(why) if budget.can_name_blocks else with_offer(view, why),
            parts.notes(budget.notices),
            parts.downloads((T("The whole plan as CSV"), view.export_link("budget.csv"))),
        ],
        "budget-chart": _curve(budget),
        "map-legend": _on_the_map(budget, layer),
        "map-badge": parts.badge("estimated"),
        "slide": lambda: Finding(
            budget.sentence,
            budget.lives,
            [],
            [_blocks_table(budget, _ON_A_SLIDE)],
            budget.notices[0],
            [why],
        ),
    }
