"""Figures of the outlook: time, intervals and the terrace record."""

from datetime import date
from typing import Any

import numpy as np

from hazard_core.answers.outlook import Outlook
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.seismicity.outlook import ANSEI_EDO_YEAR
from hazard_core.seismicity.terraces import APERIODICITIES
from hazard_core.sources.recurrence import interval_density
from pages.kit.colours import stepped
from pages.kit.figures.base import (
    Figure,
    axis,
    bars,
    dots,
    error_bars,
    figure,
    line,
    numbers,
    upright_mark,
)

SPREAD_EDGES = (0.001, 0.005, 0.01, 0.03, 0.06, 0.26)


def _start_mark(year: float) -> dict[str, Any]:
    return upright_mark(year, T("now") if year == date.today().year else f"{year:g}")


def by_year_figure(outlook: Outlook) -> Figure:
    settings, first = outlook.settings, max(outlook.fit.last_event_year, ANSEI_EDO_YEAR)
    starts = np.linspace(first, max(first + 500, settings.start + 100), 51)
    hover: dict[str, Any] = {"hovertemplate": "%{y:.2~r}%"}
    traces = [
        line(
            T("Ansei-Edo type, renewal"),
            starts,
            100 * outlook.ansei_edo_by_year(starts),
            2,
            **hover,
        ),
        line(
            T("{name}, renewal", name=outlook.second_name),
            starts,
            100 * outlook.taisho_by_year(starts),
            **hover,
        ),
    ]
    names = T("Ansei-Edo type"), outlook.second_name
    for series, (name, chance) in enumerate(zip(names, outlook.poisson, strict=False)):
        traces.append(
            line(
                T("{name}, Poisson", name=name),
                starts[[0, -1]],
                [100 * chance.best] * 2,
                series,
                **hover,
            )
        )
    # An axis that seldom changes lets a slider move the lines and redraw nothing else.
    top = 20 * (1 + max(y or 0 for trace in traces for y in trace["y"]) // 20)
    return figure(
        traces,
        axis(T("Start year, if none has happened by then"), hoverformat=".0f"),
        axis(T("Chance in the window (%)"), range=[0, top]),
        shapes=[_start_mark(settings.start)],
        hovermode="x unified",
    )


def density_figure(outlook: Outlook) -> Figure:
    settings, fit = outlook.settings, outlook.fit
    last = fit.last_event_year
    end = max(last + 2 * fit.mean_interval_years, settings.start + 1.2 * settings.years)
    edges = np.linspace(min(last, ANSEI_EDO_YEAR), end, 240)

    def curve(
        name: str, since: float, interval: float, aperiodicity: float, series: int | None
    ) -> dict:
        density = interval_density(outlook.process, edges - since, interval, aperiodicity)
        label = T(
            "{name}: {interval:,.0f} years, aperiodicity {value:.2f}",
            name=name,
            interval=interval,
            value=aperiodicity,
        )
        return line(
            label,
            (edges[1:] + edges[:-1]) / 2,
            100 * density,
            series,
            hoverinfo="skip",
        )

    traces = [
        curve(
            T("Ansei-Edo type"),
            ANSEI_EDO_YEAR,
            outlook.ansei_edo_interval_years,
            outlook.ansei_edo_aperiodicity,
            2,
        ),
        curve(
            outlook.second_name,
            last,
            fit.mean_interval_years,
            settings.aperiodicity or fit.mean_aperiodicity,
            None,
        ),
    ]
    window = upright_mark(settings.start, until=settings.start + settings.years)
    return figure(
        traces,
        axis(T("Year of the next earthquake (the window is shaded)")),
        axis(T("Density (% a year)"), rangemode="tozero"),
        shapes=[window, _start_mark(settings.start)],
    )


def timeline_figure(outlook: Outlook) -> Figure:
    traces = []
    for is_gap, name in ((False, T("One earthquake")), (True, T("No data: any number"))):
        rows = [
            (n, age.middle_year, age.first_year, age.last_year)
            for n, age in enumerate(outlook.ranges, 1)
            if age.is_gap == is_gap
        ]
        if rows:
            number, middle, first, last = np.array(rows).T
            traces.append(
                dots(
                    name,
                    middle,
                    number,
                    int(is_gap),
                    error_x=error_bars(middle, first, last),
                    hoverinfo="x",
                )
            )
    return figure(
        traces, axis(T("Year (BC is negative)")), axis(T("Age range"), autorange="reversed")
    )


def likelihood_figure(outlook: Outlook) -> Figure:
    fit = outlook.fit
    contours = {
        "type": "contour",
        "x": numbers(fit.intervals_years),
        "y": numbers(APERIODICITIES),
        "z": numbers(fit.likelihood / fit.likelihood.max()),
        "colorscale": [[0, "#ffffff"], [1, "#4a90c9"]],
        "contours": {"start": 0.05, "end": 0.95, "size": 0.15, "showlabels": True},
        "showscale": False,
        "hovertemplate": "%{x:.0f}, %{y}: %{z:.2~r}<extra></extra>",
    }
    mean = dots(T("Mean"), [fit.mean_interval_years], [fit.mean_aperiodicity], 1, 11)
    return figure([contours, mean], axis(T("Mean interval (years)")), axis(T("Aperiodicity")))


def spread_figure(chances: FloatArray, weights: FloatArray) -> Figure:
    labels = stepped(SPREAD_EDGES, unit="%", factor=100).labels
    shares = np.bincount(
        np.searchsorted(SPREAD_EDGES, chances.ravel(), "right"), weights.ravel(), len(labels)
    )
    trace = bars(
        "",
        list(labels),
        numbers(100 * shares),
        texttemplate="%{y:.0f}%",
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return figure(
        [trace],
        axis(T("Chance in the window"), type="category"),
        axis(T("Share of the fitting pairs (%)"), range=[0, 110]),
    )
