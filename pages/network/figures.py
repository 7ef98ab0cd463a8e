"""Figures of the network's measures."""

import numpy as np
import pandas as pd

from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import Bars, BarSeries
from hazard_core.network.assumptions import Assumptions
from hazard_core.network.measures import MEASURE_LABELS, Appraisal
from pages.kit.colours import SERIES
from pages.kit.figures.base import Figure, axis, dots, figure, line, steady_range, upright_mark
from pages.network.controls import LABELS

_FLIPS = 8


def replacement_figure(appraisal: Appraisal) -> Figure:
    km, avoided = appraisal.replacement_curve
    partial = appraisal.measures[-1]
    cost = km * appraisal.assumptions.replacement_myen_per_km
    top = min(cost[-1], avoided[-1] * 1.1)
    traces = [
        line(T("Worst blocks first"), cost, avoided),
        line(T("Break-even"), [0, top], [0, top], 1),
        dots(T("The share chosen"), [partial.cost], [partial.loss_avoided], size=11),
    ]
    numbers = {"hoverformat": ",.2~r", "tickformat": ",~r"}
    return figure(
        traces,
        axis(T("Cost of replacement (million yen)"), range=steady_range(cost[-1]), **numbers),
        axis(T("Loss avoided (million yen)"), range=steady_range(1.1 * avoided[-1]), **numbers),
    )


def sensitivity_figure(break_evens: pd.DataFrame, given: Assumptions) -> Figure:
    now = np.array([getattr(given, key) or np.nan for key in break_evens.index])
    names = [LABELS[key] for key in break_evens.index]
    traces = [
        dots(
            MEASURE_LABELS[measure],
            values / now,
            [],
            series,
            11,
            hovertemplate="×%{x:.2~r}<extra></extra>",
        )
        | {"y": names}
        for series, (measure, values) in enumerate(break_evens.items())
    ]
    ticks = [0.001, 0.01, 0.1, 1, 10, 100, 1000]
    x = axis(
        T("Break-even, as a multiple of the present value"),
        type="log",
        range=[-3, 3],
        tickvals=ticks,
        ticktext=[f"×{each:g}" for each in ticks],
    )
    y = axis(
        "",
        type="category",
        categoryarray=names[::-1],
        range=[-0.5, len(names) - 0.5],
        showgrid=True,
        dtick=1,
    )
    return figure(traces, x, y, shapes=[upright_mark(1)])


def nearest_flips(break_evens: pd.DataFrame, given: Assumptions) -> pd.Series:
    """Break-evens as multiples of the present value, by assumption and measure; nearest first."""
    now = np.array([getattr(given, key) or np.nan for key in break_evens.index])
    multiples = pd.Series(break_evens.div(now, axis=0).stack()).dropna()
    return multiples[multiples > 0].sort_values(key=lambda each: np.abs(np.log(each))).head(_FLIPS)


def flip_bars(multiples: pd.Series) -> Bars:
    title = T("How far an assumption must move to flip a measure")
    names = [joined([LABELS[key], MEASURE_LABELS[name]], " · ") for key, name in multiples.index]
    sizes = np.maximum(multiples, 1 / multiples).round(2).tolist()
    texts = [f"×{rounded(each)}" for each in multiples]
    return Bars(title, names, [BarSeries(title, sizes, texts, SERIES[:1])])
