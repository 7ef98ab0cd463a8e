"""The Check page: every model against the record, and every study against its paper."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.checking import score_models
from hazard_core.answers.models import model_titles
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import Bars, BarSeries, Finding
from hazard_core.ground.ground_map import resolution_note
from hazard_core.intensity.record import CLASSES, StationRecord, count_interval, station_record
from hazard_core.intensity.scores import Score, verdict
from hazard_core.reproduction import STUDIES, TOLERANCE, reproduce_all, reproduce_study
from pages.kit import parts
from pages.kit.colours import SERIES
from pages.kit.export_links import file_links
from pages.kit.figures.base import Figure, axis, bars, dots, error_bars, figure, numbers
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot, when

TABS = {"record": T("Against the record"), **STUDIES}
_STATUSES = {
    "reproduced": T("reproduced"),
    "differs": T("differs"),
    "calibrated": T("calibrated"),
    "input-lost": T("input lost"),
}
_FIVE = CLASSES.index(5)


def layout(view: View, panel: Panel) -> list[Any]:
    aftershocks = panel.field(
        "main_shocks",
        T("Aftershocks"),
        T("Source models count main shocks only."),
        panel.switch("main_shocks", T("Leave them out")),
    )
    return [
        slot("headline", "headline"),
        panel.tabs(TABS),
        when(
            "tab=record",
            slot("verdict"),
            row(
                card(T("Intensity 5 or more, by station"), chart("stations"), aftershocks),
                card(T("Expected / observed, all stations"), slot("scores")),
            ),
        ),
        card(None, slot("detail")),
    ]


def _stations_figure(record: StationRecord, score: Score) -> Figure:
    names, observed = [from_data(name) for name in record.table["name"]], score.observed[:, _FIVE]
    spread = error_bars(observed, *count_interval(observed))
    traces = [
        bars(T("Expected"), names, numbers(score.expected[:, _FIVE]), 0, opacity=0.6),
        dots(T("Observed, with its 95% range"), [], observed, 1, error_y=spread) | {"x": names},
    ]
    return figure(traces, axis("", type="category"), axis(T("Times"), hoverformat=".2~r"))


def _pairs(expected: np.ndarray, observed: np.ndarray) -> list[html.Span]:
    return [
        html.Span(
            T("{expected} / {observed:,}", expected=rounded(e), observed=o), className="whole"
        )
        for e, o in zip(expected, observed, strict=True)
    ]


def _ranges(low: np.ndarray, high: np.ndarray) -> list[str]:
    return [
        T("{low}–{high}", low=rounded(a), high=rounded(b)) for a, b in zip(low, high, strict=True)
    ]


def _notes(view: View, record: StationRecord) -> list[str]:
    ground = view.workspace.ground.sample(record.points, view.settings.ground_type)
    return [
        T(
            "Each model is taken as Poisson, at its long-term rates. One earthquake shakes many "
            "stations, so a total's range is widened by how much the yearly totals vary."
        ),
        T(
            "A station counts only while it was open. A shaking with no hypocentre, as in the "
            "built-in 2011, is taken as an aftershock if it came within 90 days after a main "
            "shock gave the same station intensity 5 or more, and was no stronger."
        ),
        T(
            "The observed model is fitted to these stations' counts, and the present-day model's "
            "zones were drawn with them in view."
        ),
        T(
            "The Stein and Grunewald models leave out small or distant earthquakes, so they "
            "expect too little weak shaking."
        ),
        T("JMA lists a station to the nearest km or so, and its own ground may differ."),
        resolution_note(ground.shares()),
    ]


def _record(view: View) -> Slots:
    workspace, settings = view.workspace, view.settings
    if settings.model not in workspace.model_names():
        workspace.model(settings.model)  # raises, with the names that there are
    record, scores, titles = (
        station_record(workspace.archive),
        score_models(workspace, settings),
        model_titles(workspace),
    )
    chosen, classes = scores[settings.model], [T("{name} or more", name=k) for k in CLASSES]
    expected, observed = (each[_FIVE] for each in chosen.totals)
    sentence = T(
        "as many shakings of intensity 5 or more are expected by this model as were recorded"
    )
    context = T(
        "{model}: {expected} expected and {observed} recorded (95% range {range}) at {count} "
        "stations, in {source}",
        model=titles[settings.model],
        expected=rounded(expected),
        observed=observed,
        range=_ranges(*chosen.observed_range)[_FIVE],
        count=int(chosen.covered.sum()),
        source=record.source,
    )
    rows: list[list[Any]] = [
        [titles[name], str(score.covered.sum()), *_pairs(*score.totals)]
        for name, score in scores.items()
    ]
    everywhere = np.ones(len(record.table), dtype=bool)
    spread = record.total_range(everywhere, not settings.main_shocks)
    rows.append([T("The record's 95% range"), str(len(record.table)), *_ranges(*spread)])
    headers = [T("Source model"), T("Stations"), *classes]
    by_station = [
        [from_data(name), f"{years:.0f}", *_pairs(*counts)]
        for name, years, *counts in zip(
            record.table["name"],
            record.table["years"],
            chosen.expected,
            chosen.observed,
            strict=True,
        )
    ]
    number = T("{ratio}×", ratio=rounded(expected / observed)) if observed else ""
    if not observed:
        sentence = T("No shaking of intensity 5 or more was recorded here.")
    return {
        "finding": Finding(
            sentence, context, notes=_notes(view, record), number=number, shows=["stations"]
        ),
        "verdict": [html.P(verdict(scores, titles, k)) for k in CLASSES[_FIVE:]],
        "stations": _stations_figure(record, chosen),
        "scores": [
            parts.table(headers, rows),
            parts.notes(_notes(view, record)),
        ],
        "detail": [
            html.H2(T("Expected / observed, by station")),
            parts.table([T("Station"), T("Years"), *classes], by_station),
        ],
    }


def _figure_text(value: float) -> str:
    if np.isnan(value):
        return T("no data")
    return f"{value:,.0f}" if 100 <= value < 1e6 else f"{value:.3g}"


def _study(view: View, study: str) -> Slots:
    checks = reproduce_study(view.workspace, study)
    counts = Counter(check.status for check in checks)
    rows = [
        [
            c.quantity,
            _figure_text(c.published),
            _figure_text(c.computed),
            html.Span(_STATUSES[c.status], className="whole"),
            c.reason,
        ]
        for c in checks
    ]
    key = T(
        "Reproduced: within {tolerance:.0%}. Calibrated: an input was set from the figure. Input "
        "lost: the paper's input is not at hand, so this is only a comparison. Chances are "
        "fractions.",
        tolerance=TOLERANCE,
    )
    tally = joined(
        (T("{status}: {count}", status=_STATUSES[s], count=n) for s, n in counts.items()), " · "
    )
    series = BarSeries(T("Published"), [*counts.values()], [*map(str, counts.values())], SERIES[:1])
    counted = Bars("", [_STATUSES[status] for status in counts], [series])
    sentence = T("published figures of {study} are recomputed here", study=STUDIES[study])
    return {
        "finding": Finding(sentence, tally, exhibits=[counted], basis=key, number=str(len(checks))),
        "exports": file_links(view, {"reproduce.csv": T("All five studies as CSV")}),
        "detail": [
            parts.explanation(key),
            parts.table(
                [T("Quantity"), T("Published"), T("Computed"), T("Status"), T("Reason")], rows, 9
            ),
        ],
    }


def update(view: View) -> Slots:
    tab = str(view.settings.tab)
    return _study(view, tab) if tab in STUDIES else _record(view)


def _reproduce_csv(view: View) -> pd.DataFrame:
    return pd.DataFrame([asdict(check) for check in reproduce_all(view.workspace)])


PAGE = Page(
    "check",
    T("Check: models and record"),
    ("model", "ground_type"),
    layout,
    update,
    TABS,
    {"reproduce.csv": _reproduce_csv},
)
