"""What a ward's report and workbook say of its losses."""

from dash import html

from hazard_core.answers.exposure import prefecture_in_view
from hazard_core.answers.scenario import MOVE_KEYS
from hazard_core.answers.scenario_losses import ScenarioLosses, scenario_losses
from hazard_core.answers.window_losses import WindowLosses, window_losses
from hazard_core.base.text import T
from hazard_core.hazard.named_scenarios import planned_scenarios
from hazard_core.losses.conditions import HOURS
from hazard_core.losses.wording import LABELS, count_text
from hazard_core.settings import SettingError
from pages.kit import parts
from pages.kit.losses import expected_figures, figure_tiles, official_remarks, range_text
from pages.kit.page import Slots, View


def planned_losses(view: View) -> list[ScenarioLosses]:
    """In the earthquakes that the prefecture in view plans for."""
    keys = planned_scenarios(prefecture_in_view(view.workspace, view.settings))
    unmoved = view.settings.replace(**dict.fromkeys(MOVE_KEYS))
    return [scenario_losses(view.workspace, unmoved.replace(scenario=key)) for key in keys]


def expected_losses(view: View) -> WindowLosses | None:
    """None under a model that gives no losses."""
    try:
        return window_losses(view.workspace, view.settings)
    except SettingError as error:
        if error.keys != ("model",):
            raise
    return None


def _cell(result: ScenarioLosses, name: str) -> list[html.Strong | html.Div]:
    lines = [range_text(result, name), *official_remarks(result, name)]
    return [html.Strong(count_text(name, result.totals[name])), *map(html.Div, lines)]


def loss_sections(view: View) -> tuple[Slots, list[str]]:
    """The report's second page, and its notes."""
    results, expected = planned_losses(view), expected_losses(view)
    rows = [[label, *(_cell(each, name) for each in results)] for name, label in LABELS.items()]
    title = T(
        "The earthquakes to plan for, at {hour} in winter: our estimates and their ranges",
        hour=HOURS[view.settings.time].label,
    )
    section = [
        html.H2(title),
        parts.table([T("Consequence"), *(each.scenario.label for each in results)], rows),
    ]
    notes = [note for each in results for note in each.notices]
    if expected:
        heading = T("Expected losses in {period}", period=view.settings.period)
        section += [html.H2(heading), figure_tiles(expected_figures(expected))]
        notes += expected.notices
    return {"losses": section}, notes
