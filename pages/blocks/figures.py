"""Fragility curves, rebuilding and the regression."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.base.text import T, from_data
from hazard_core.blocks.collapse import collapse_probability
from hazard_core.blocks.fragility import BUILDING_CLASSES, damage_probability
from hazard_core.blocks.regression import Regression
from hazard_core.blocks.survey_scale import bent, survey_exponents
from hazard_core.formats.exhibits import Bars, BarSeries
from hazard_core.losses.heavy_damage import INTENSITY_PER_LN_PGV
from pages.kit import parts
from pages.kit.colours import SERIES
from pages.kit.figures.base import Figure, axis, dots, figure, line, upright_mark

_MAX_DOTS = 1500


def fragility_figure(damage: BlockDamage, index: int) -> Figure:
    """All 14 curves; those of the five classes that add most to this block's damage are named."""
    shaking, settings = damage.shaking, damage.settings
    sigma = 0 if settings.shaking == "hazard" else settings.shaking_sigma
    if shaking.curves == "intensity":
        levels, own = np.linspace(5, 7.5, 51), shaking.intensity
        chances = collapse_probability(levels, sigma * INTENSITY_PER_LN_PGV)
        x = axis(T("Instrumental intensity"), hoverformat=".1f")
    else:
        levels, own = np.linspace(1, 250, 64), shaking.surface_pgv_cm_s
        chances = damage_probability(levels, sigma)
        x = axis(T("Surface PGV (cm/s)"), hoverformat=".0f")
    if shaking.curves == "survey":
        chances = bent(chances, survey_exponents(damage.blocks, damage.stock)[[index]])
    order = np.argsort(
        -np.nan_to_num(damage.buildings_per_ha[index] * damage.shaking.damage_chances[index]),
        kind="stable",
    )
    traces = []
    for place, each in enumerate(order):
        trace = line(from_data(BUILDING_CLASSES[each].label), levels, chances[:, each], place)
        faint = {"line": {"color": "#c5cad0", "width": 1}, "showlegend": False}
        traces.append(trace | faint if place >= 5 else trace)
    marks = (
        [upright_mark(float(own[index]), T("this block"))]
        if own is not None and np.isfinite(own[index])
        else []
    )
    y = axis(T("Chance of heavy damage"), tickformat=".0%", range=[0, 1])
    return figure(traces, x, y, shapes=marks)


def rank_counts(damage: BlockDamage) -> Bars:
    series = []
    stages = {T("Before"): damage.damaged_per_ha, T("After"): damage.after_per_ha}
    for (name, per_ha), colour in zip(stages.items(), SERIES, strict=False):
        counts = np.bincount(damage.rank(per_ha)[damage.in_view], minlength=6)[:0:-1].tolist()
        series.append(BarSeries(name, counts, [f"{each:,}" for each in counts], [colour]))
    ranks = [T("Rank {rank}", rank=rank) for rank in range(5, 0, -1)]
    return Bars(T("Blocks"), ranks, series)


def bars_table(chart: Bars) -> html.Table:
    """Plain elements: a chart library would double the time of a slider's move."""
    most = max(1, *(value for each in chart.series for value in each.values))

    def bar(series: BarSeries, at: int) -> list[Any]:
        style = {"width": f"{70 * series.values[at] / most:.1f}%", "background": series.colours[0]}
        return [html.Span(className="inline-bar", style=style), series.texts[at]]

    rows = [
        [name, *(bar(each, at) for each in chart.series)]
        for at, name in enumerate(chart.categories)
    ]
    return parts.table([chart.title, *(each.name for each in chart.series)], rows, 9)


def regression_figure(result: Regression) -> Figure:
    some = slice(None, None, 1 + len(result.rigorous) // _MAX_DOTS)
    names = {"pooled": T("One fit"), "split": T("Split at amplification 2.0")}
    traces = [
        dots(name, result.rigorous[some], result.predicted[key][some], series, 4)
        for series, (key, name) in enumerate(names.items())
    ]
    top = float(result.rigorous.max())
    traces.append(line(T("Equal"), [0, top], [0, top], line={"color": "#17212b", "width": 1}))
    return figure(
        traces,
        axis(T("Rigorous (buildings/ha)"), hoverformat=".2r"),
        axis(T("Predicted (buildings/ha)"), hoverformat=".2r"),
    )
