"""Hazard curves and disaggregation."""

from itertools import pairwise
from typing import Any

import numpy as np

from hazard_core.answers.site import IntensityCurve
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent
from hazard_core.ground_motion.measures import JMA_CLASSES, Measure, class_label
from hazard_core.hazard.disaggregation import DISTANCE_EDGES_KM, MAGNITUDE_EDGES, Disaggregation
from hazard_core.hazard.site import HazardCurve
from hazard_core.hazard.uncertainty import Band
from hazard_core.settings import Settings
from pages.kit.figures.base import (
    Figure,
    axis,
    band,
    figure,
    line,
    numbers,
    percent_axis,
    upright_mark,
)

_CHART_POINTS = 25


def chart_levels(settings: Settings) -> list[float]:
    """Enough for a smooth line, with the headline's levels among them."""
    low, high = settings.measure.chart_range
    spaced = (
        np.arange(low, high + 0.01, 0.125)
        if settings.measure == "jma"
        else np.geomspace(low, high, _CHART_POINTS)
    )
    return sorted({*spaced.tolist(), settings.focus_level})


def level_axis(measure: Measure) -> dict[str, Any]:
    info = measure
    if measure == "jma":
        starts = {start: class_label(name) for name, start in JMA_CLASSES.items() if start >= 2.5}
        return axis(
            info.label,
            tickvals=list(starts),
            ticktext=list(starts.values()),
            hoverformat=".2f",
            tickangle="auto",
            tickfont={"size": 11},
        )
    ticks = [step * 10.0**power for power in range(-3, 3) for step in (1, 2, 5)]
    title = T("{measure} ({unit})", measure=info.label, unit=info.unit)
    return axis(
        title, type="log", tickvals=ticks, ticktext=[f"{t:g}" for t in ticks], hoverformat=".3~r"
    )


def curve_line(
    name: str, levels: FloatArray, chances: FloatArray, series: int | None = None
) -> dict[str, Any]:
    words = [percent(chance) for chance in chances.tolist()]
    return line(
        name,
        levels,
        np.where(chances > 0, chances, np.nan),
        series,
        text=words,
        hovertemplate="%{text}",
    )


def curves_figure(
    traces: list[dict[str, Any]], settings: Settings, names_window: bool = True
) -> Figure:
    titled = T("Chance of this or more in {period}", period=settings.period)
    y = percent_axis(titled if names_window else T("Chance of this or more"))
    marks = [upright_mark(settings.focus_level)]
    own = figure(traces, level_axis(settings.measure), y, hovermode="x unified", shapes=marks)
    # `assets/js/results/curves.js` draws lines alone, without loading Plotly.
    return own | {"isCurves": bool(traces) and all(each["mode"] == "lines" for each in traces)}


def hazard_traces(
    curve: HazardCurve | IntensityCurve, spread: Band | None = None, by_family: bool = True
) -> list[dict[str, Any]]:
    traces = [curve_line(T("All sources"), curve.levels, curve.probability)]
    if not isinstance(curve, HazardCurve):
        return traces
    labels, parts = curve.model.family_labels(), curve.by_family if by_family else {}
    for series, (family, label) in enumerate(labels.items()):
        if family in parts and len(labels) > 1:
            traces.append(curve_line(from_data(label), curve.levels, parts[family], series))
    if spread:
        name = T("10–90% of {count} estimated alternatives", count=spread.branch_count)
        traces.append(
            band(name, curve.levels, np.maximum(spread.low, 1e-9), np.maximum(spread.high, 1e-9))
        )
    return traces


def disaggregation_figure(parts: Disaggregation) -> Figure:
    shares = 100 * parts.by_magnitude_and_distance / parts.probability
    distances = [
        f"{a:g}–{b:g}" if np.isfinite(b) else f"{a:g}+" for a, b in pairwise(DISTANCE_EDGES_KM)
    ]
    magnitudes = [f"{a:.1f}–{b:.1f}" for a, b in pairwise(MAGNITUDE_EDGES)]
    magnitudes[0], magnitudes[-1] = f"–{MAGNITUDE_EDGES[1]:.1f}", f"{MAGNITUDE_EDGES[-2]:.1f}+"
    cells = {
        "type": "heatmap",
        "x": distances,
        "y": magnitudes,
        "z": numbers(shares),
        "text": [[f"{share:.0f}%" if share >= 0.5 else "" for share in row] for row in shares],
        "texttemplate": "%{text}",
        "colorscale": [[0, "#ffffff"], [1, "#08457e"]],
        "showscale": False,
        "hoverinfo": "skip",
    }
    return figure(
        [cells],
        axis(T("Distance to the rupture (km)"), type="category"),
        axis(T("Magnitude (Mw)"), type="category"),
    )
