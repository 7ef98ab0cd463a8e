"""What a ward's report, deck and workbook say of its losses."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from dash import html

from hazard_core.answers.budget import budget_plan
from hazard_core.answers.exposure import prefecture_in_view
from hazard_core.answers.scenario import MOVE_KEYS
from hazard_core.answers.scenario_losses import ScenarioLosses, scenario_losses
from hazard_core.answers.window_losses import WindowLosses, window_losses
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.formats.exhibits import Finding, KeyFigure, Table
from hazard_core.hazard.named_scenarios import planned_scenarios
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.losses.wording import LABELS, count_text, range_text
from hazard_core.settings import SettingError
from pages.kit import losses, parts
from pages.kit.page import Slots, View

DAMAGE = (
    "collapsed", "half_collapsed", "partly_damaged", "burned", "deaths", "injured", "evacuees",
    "direct_loss_yen", "debris_t",
)  # fmt: skip


def _chosen_losses(view: View) -> ScenarioLosses | None:
    """In the earthquake that the link names or has moved, if any."""
    settings = view.settings
    if "scenario" in view.values or settings.shaking == "scenario":
        return scenario_losses(view.workspace, settings)
    if any(key in view.values for key in MOVE_KEYS):  # as If it struck reads such a link
        return scenario_losses(view.workspace, settings.replace(scenario=CALIBRATED_SCENARIO))
    return None


def planned_losses(view: View) -> list[ScenarioLosses]:
    """First in the earthquake on screen, then in those that the prefecture in view plans for."""
    keys = planned_scenarios(prefecture_in_view(view.workspace, view.settings))
    unmoved, chosen = view.settings.replace(**dict.fromkeys(MOVE_KEYS)), _chosen_losses(view)
    others = (key for key in keys if not chosen or key != chosen.key)
    planned = [scenario_losses(view.workspace, unmoved.replace(scenario=key)) for key in others]
    return [chosen, *planned] if chosen else planned


def expected_losses(view: View) -> WindowLosses | None:
    """None under a model that gives no losses."""
    try:
        return window_losses(view.workspace, view.settings)
    except SettingError as error:
        if error.keys != ("model",):
            raise
    return None


def case_lines(results: Sequence[ScenarioLosses]) -> list[str]:
    """One line if all have the same hour and scaling, and else one for each."""
    lines = [losses.event_context(each) for each in results]
    if len(set(lines)) == 1:
        return lines[:1]
    pairs = zip(results, lines, strict=True)
    return [T("{title}: {remark}", title=each.field.label, remark=line) for each, line in pairs]


def warnings_of(results: Sequence[ScenarioLosses]) -> list[str]:
    """Each names its earthquake."""
    return [
        T("{title}: {remark}", title=each.field.label, remark=note)
        for each in results
        for note in each.warnings
    ]


def notices_of(results: Sequence[ScenarioLosses]) -> list[str]:
    """Without what `case_lines` and `warnings_of` say."""
    said = {line for each in results for line in (*each.warnings, each.estimate_line)}
    return [note for each in results for note in each.notices if note not in said]


def _figure(result: ScenarioLosses, name: str) -> str:
    told = count_text(name, result.totals[name])
    is_by_sea = name == "deaths" and result.tsunami_warning
    return T("{label}, without tsunami", label=told) if is_by_sea else told


def _table(results: Sequence[ScenarioLosses], title: str, keys: Sequence[str]) -> Table:
    rows = [[LABELS[key], *(_figure(each, key) for each in results)] for key in keys]
    return Table(title, [T("Consequence"), *(each.title for each in results)], rows)


def _cell(result: ScenarioLosses, name: str) -> list[html.Strong | html.Div]:
    lines = [range_text(name, result.ranges[name]), *losses.official_remarks(result, name)]
    return [html.Strong(_figure(result, name)), *map(html.Div, lines)]


def loss_sections(view: View) -> tuple[Slots, list[str]]:
    """The report's second page, and its notes."""
    results, expected = planned_losses(view), expected_losses(view)
    needs = _table(results, T("Outages, shelters and stocks"), losses.NEEDS)
    rows = [[LABELS[key], *(_cell(each, key) for each in results)] for key in DAMAGE]
    section = [
        html.H2(T("The earthquakes to plan for: our estimates and their ranges")),
        parts.explanation(joined(case_lines(results))),
        parts.table(needs.headers, rows),
        parts.explanation(joined(warnings_of(results))),
        html.H2(needs.title),
        parts.table(needs.headers, needs.rows),
    ]
    if supply := results[0].shelters:
        section.append(
            html.P(T("{title}: {remark}", title=results[0].field.label, remark=supply.sentence))
        )
    notes = notices_of(results)
    if expected:
        heading = T("Expected losses in {period}", period=view.settings.period)
        tiles = losses.figure_tiles(losses.expected_figures(expected))
        section += [html.H2(heading), tiles, html.P(losses.yearly_loss_sentence(expected))]
        notes += expected.notices
    return {"losses": section}, notes


def _worst(results: Sequence[ScenarioLosses], key: str) -> ScenarioLosses:
    return max(results, key=lambda each: each.totals[key])


def _summary(view: View, results: Sequence[ScenarioLosses]) -> Finding:
    worst = _worst(results, "destroyed")
    figures = [
        KeyFigure(count_text(key, worst.totals[key]), worst.label_of(key))
        for key in losses.KEY_LOSSES
    ]
    plan, blocks = budget_plan(view.workspace, view.settings), worst.exposed.blocks
    stocks = {key: _figure(worst, key) for key in ("in_shelters", "meals", "water_litres")}
    first = worst.worst_blocks(3)
    where = joined(map(blocks.label, first), T("; ")) if blocks.can_name(first) else NOT_NAMED
    rows = [
        [T("Where"), where],
        [
            T("What is needed"),
            T(
                "Shelter for {in_shelters} people, and for the first week {meals} meals and "
                "{water_litres} litres of water",
                **stocks,
            ),
        ],
        [T("What it costs"), T("A direct loss of {yen}", yen=_figure(worst, "direct_loss_yen"))],
        [T("What a budget buys"), joined([plan.sentence, plan.basis])],
    ]
    table = Table("", [T("Question"), T("Answer")], rows, 2)
    context = joined(
        [
            T("The worst of the earthquakes to plan for."),
            losses.event_context(worst),
            *worst.warnings,
        ]
    )
    return Finding(losses.event_sentence(worst), context, figures, [table])


def _earthquakes(view: View, results: Sequence[ScenarioLosses]) -> Finding:
    worst = _worst(results, "destroyed")
    sentence = T(
        "Of {count} earthquakes, {scenario} would destroy most in {place}",
        count=len(results),
        scenario=worst.field.label,
        place=worst.place,
    )
    basis = T("Each column is one earthquake's toll, if it struck.")
    return Finding(sentence, joined(case_lines(results)), [], [_table(results, "", DAMAGE)], basis)


def _needs(view: View, results: Sequence[ScenarioLosses]) -> Finding:
    worst = _worst(results, "in_shelters")
    sentence = T(
        "In the worst case, {count} people in {place} would need a shelter",
        count=_figure(worst, "in_shelters"),
        place=worst.place,
    )
    supply = worst.shelters.sentence if worst.shelters else ""
    table = _table(results, "", losses.NEEDS)
    return Finding(sentence, joined([*case_lines(results), supply]), [], [table])


# The slides of a ward's deck that no other page has, by the setting `tab`.
SLIDES: dict[str | None, Callable[[View, Sequence[ScenarioLosses]], Finding]] = {
    "summary": _summary,
    "earthquakes": _earthquakes,
    "needs": _needs,
}


def ward_slide(view: View) -> Finding:
    results = planned_losses(view)
    notes = [*warnings_of(results), *notices_of(results)]
    return replace(SLIDES[view.settings.tab](view, results), notes=notes, is_whole=True)
