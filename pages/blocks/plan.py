"""The Plan tab: a target, a sum or a share rebuilt; what it costs, what it avoids, and where."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.budget import PLAN_COLUMNS, UNFUNDED, UNFUNDED_ROW, Budget, row_label
from hazard_core.answers.plan import ChosenPlan, chosen_plan
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import rounded
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.blocks.fragility import BUILDING_CLASSES
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.losses.wording import yen_text
from hazard_core.settings import SettingError
from pages.blocks.figures import rank_counts
from pages.kit import parts
from pages.kit.colours import NO_VALUE, SERIES
from pages.kit.controls.plan import cut_control, plan_years_control
from pages.kit.export_links import file_links
from pages.kit.figures.base import Figure, axis, dots, figure, line
from pages.kit.findings.markup import bars, exhibit, figure_tiles
from pages.kit.official_data import with_offer
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import chart, row, slot, when
from pages.kit.plan import MEASURES, path_table, plan_finding

_LISTED, _CURVE_POINTS, _BILLION = 10, 150, 1e9
_UNTREATED = "#ecebe6"


def _goal_controls(panel: Panel) -> list[Any]:
    goals = {"target": T("A target"), "sum": T("A sum"), "share": T("A share rebuilt")}
    quantities = {"deaths": T("Deaths"), "destroyed": T("Collapsed or burned")}
    shakings = {"scenario": T("One earthquake"), "hazard": T("The window")}
    return [
        panel.field("goal", T("Start from"), T("What is fixed."), panel.radio("goal", goals)),
        panel.field(
            "plan-shaking",
            T("Losses of"),
            T("The earthquake is chosen below the map."),
            panel.radio("shaking", shakings),
        ),
        panel.field(
            "quantity",
            T("Cut what"),
            T("The plan is the cheapest way to cut this."),
            panel.radio("quantity", quantities),
            when="goal=target",
        ),
        cut_control(panel, "goal=target"),
        panel.field(
            "budget",
            T("Budget (yen)"),
            T("1,000,000,000, 1 billion and 10億 are all read."),
            panel.entry("budget_yen", "¥"),
            when="goal=sum",
        ),
        panel.field(
            "aim",
            T("Aim"),
            T("What each yen should save most of."),
            panel.radio("aim", {"yen": T("Property"), "lives": T("Lives")}),
            when="goal=sum",
        ),
        panel.field(
            "rebuild_share",
            T("Share rebuilt (%)"),
            T("In the selected blocks, or else the municipality."),
            panel.slider("rebuild_share", 5, scale=100),
            when="goal=share",
        ),
        panel.field(
            "stage",
            T("Rebuilding on the map"),
            T("Both use the same thresholds."),
            panel.radio("stage", {"before": T("Before"), "after": T("After")}),
            when="goal=share",
        ),
        plan_years_control(panel, ""),
    ]


def _means_controls(panel: Panel) -> list[Any]:
    keys = ("rebuild_yen", "retrofit_yen", "breaker_yen")
    costs = list(map(panel.entry, keys, MEASURES.values()))
    older = {e.key: from_data(e.label) for e in BUILDING_CLASSES if e.rebuilt_as != e.key}
    return [
        panel.field(
            "measures",
            T("Measures"),
            T("What the budget may be spent on."),
            panel.checklist("measures", MEASURES, when_empty="none"),
            when="goal!=share",
        ),
        panel.field(
            "unit-costs",
            T("Yen for one building"),
            T("Our assumptions, for a wooden house. Put in your own."),
            html.Div(costs, className="pair"),
        ),
        panel.field(
            "rebuild",
            T("Classes to replace"),
            T("Each becomes the newest class of its construction."),
            panel.checklist("rebuild", older, when_empty="none"),
        ),
    ]


def plan_layout(panel: Panel) -> list[Any]:
    changed = parts.attributes(
        data_count_of="rebuild_yen,retrofit_yen,breaker_yen,rebuild,measures"
    )
    summary = html.Summary([T("Measures and their prices"), html.Span(**changed)])
    return [
        row(*_goal_controls(panel), class_name="tools"),
        slot("plan-figures"),
        slot("plan-change"),
        html.Details([summary, row(*_means_controls(panel), class_name="tools")], id="means"),
        slot("plan-path"),
        when("goal!=share", html.H3(T("What each further yen buys")), chart("plan-chart", "low")),
        slot("plan-blocks"),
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


def _curve(plan: ChosenPlan) -> Figure:
    assert plan.spending
    most_yen = plan.spending.buys.spent_curve_yen[-1]
    steps = np.linspace(0, min(most_yen, 5 * plan.cost_yen) or most_yen, _CURVE_POINTS)
    steps, unit = np.union1d(steps, plan.cost_yen), _BILLION if "yen" in plan.quantity else 1
    gains = plan.spending.gains(steps) / unit
    traces = [
        line(T("Best buys first"), steps / _BILLION, gains),
        dots(T("This plan"), [plan.cost_yen / _BILLION], gains[steps == plan.cost_yen], 1, 12),
    ]
    saved = {"deaths": T("Deaths avoided"), "destroyed": T("Buildings saved")}
    y = axis(saved.get(plan.quantity, T("Loss avoided (¥ billion)")), hoverformat=",.2r")
    return figure(traces, axis(T("Spent (¥ billion)"), hoverformat=",.2r"), y)


def _on_the_map(budget: Budget, layer: dict[str, Any]) -> list[Any]:
    """Recolours the layer by each block's main measure, and gives the legend."""
    counts = [each.reshape(len(each), -1).sum(axis=1) for each in budget.plan.work]
    spent = [n * yen for n, yen in zip(counts, budget.settings.unit_yen.values(), strict=True)]
    fills = np.ones(len(budget.exposed.blocks), int)
    fills[budget.rows] = np.where(budget.plan.cost_yen > 0, np.argmax(spent, axis=0) + 2, 1)
    layer |= {"fills": "".join(map(str, fills)), "colours": [NO_VALUE, _UNTREATED, *SERIES[:3]]}
    entries = [*zip(SERIES, MEASURES.values(), strict=False), (_UNTREATED, T("Nothing"))]
    return parts.legend(T("What most of each block's money goes on"), entries)


def _by_block(view: View, damage: BlockDamage, budget: Budget, layer: dict[str, Any]) -> Slots:
    why = parts.explanation(budget.why_not_the_worst(damage.worst(_LISTED)))
    return {
        "plan-blocks": [
            exhibit(_blocks_table(budget, _LISTED)),
            why if budget.can_name_blocks else with_offer(view, NOT_NAMED),
        ],
        "map-legend": _on_the_map(budget, layer),
        "map-badge": parts.badge("estimated"),
        "more-exports": file_links(view, {"budget.csv": T("The whole plan as CSV")}),
    }


def _ranks(damage: BlockDamage) -> list[Any]:
    before, after = damage.buildings(damage.damaged_per_ha), damage.buildings(damage.after_per_ha)
    words = T(
        "By the ranks' own measure, heavily damaged buildings go from {before} to {after}.",
        before=rounded(before),
        after=rounded(after),
    )
    return [bars(rank_counts(damage)), parts.explanation(words)]


def plan_tab(view: View, damage: BlockDamage, layer: dict[str, Any]) -> Slots:
    settings = damage.settings
    in_force = {
        "goal": settings.plan_goal,
        "shaking": view.settings.shaking,
        "budget_yen": f"{settings.budget_in_yen:,.0f}",
        "measures": ",".join(settings.budget_measures) or "none",
    }
    in_force |= {"scenario": settings.scenario} if settings.shaking == "scenario" else {}
    try:
        plan = chosen_plan(view.workspace, settings)
    except SettingError as error:
        return {"finding": Finding(error.message), "in-force": in_force}
    finding = plan_finding(plan)
    slots: Slots = {
        "finding": replace(finding, notes=[*finding.notes, *damage.notices, damage.blocks.credit]),
        "in-force": in_force,
        "plan-figures": figure_tiles(finding.figures),
        "plan-change": exhibit(finding.exhibits[0]),
        "plan-path": exhibit(path_table(plan)) if plan.cost_yen else None,
    }
    if not plan.budget:
        return slots | {"plan-blocks": _ranks(damage)}
    slots["plan-chart"] = _curve(plan)
    if not plan.cost_yen:
        return slots
    return slots | _by_block(view.stating(goal=settings.plan_goal), damage, plan.budget, layer)
