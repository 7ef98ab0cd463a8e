"""Losses as several pages show them."""

from collections.abc import Sequence

from dash import html

from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.window_losses import WindowLosses
from hazard_core.base.text import T
from hazard_core.formats.exhibits import KeyFigure
from hazard_core.losses.wording import LABELS, count_text

KEY_LOSSES = ("collapsed", "burned", "deaths", "evacuees")


def range_text(result: ScenarioLosses, name: str) -> str:
    low, high = (count_text(name, each) for each in result.ranges[name])
    return low if low == high else T("{low} to {high}", low=low, high=high)


def official_label(result: ScenarioLosses) -> str:
    own = result.official_estimate
    return own.source.label if own else T("Official estimate")


def official_remarks(result: ScenarioLosses, name: str) -> list[str]:
    """One, or none."""
    if name not in result.official:
        return []
    return [T("{source}: {way}", source=official_label(result), way=official_text(result, name))]


def official_text(result: ScenarioLosses, name: str) -> str:
    """Whole, as it was published."""
    if name not in result.official:
        return "–"
    count = f"{result.official[name]:,.0f}"
    return T("{count}, with outages", count=count) if name == "evacuees" else count


def scenario_figures(result: ScenarioLosses) -> list[KeyFigure]:
    figures = []
    for name in KEY_LOSSES:
        remarks: list[str] = [T("Range: {range}", range=range_text(result, name))]
        remarks += official_remarks(result, name)
        figures.append(KeyFigure(count_text(name, result.totals[name]), LABELS[name], remarks))
    return figures


def expected_figures(result: WindowLosses) -> list[KeyFigure]:
    return [KeyFigure(count_text(name, result.expected[name]), LABELS[name]) for name in KEY_LOSSES]


def figure_tiles(figures: Sequence[KeyFigure]) -> html.Div:
    tiles = [
        html.Div([html.Strong(each.number), html.Span(each.label), *map(html.Small, each.remarks)])
        for each in figures
    ]
    return html.Div(tiles, className="key-figures")
