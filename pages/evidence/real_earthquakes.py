"""The card that holds our losses against real earthquakes, with its misses."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.base.text import T, joined
from hazard_core.losses.real_outcomes import real_outcomes
from hazard_core.losses.wording import LABELS, count_text, range_text
from hazard_core.places.areas import prefecture_area
from pages.kit import parts
from pages.kit.figures.base import Figure, dots, figure, line, log_axis
from pages.kit.page import Slots

_ZERO_AT, _HIGHEST = 0.3, 1e6
_LABELS = LABELS | {"without_water": T("Homes without water")}


def _described(row: Any) -> str:
    key = "homes" if row.quantity == "without_water" else row.quantity
    return T(
        "{year}, {places}. {quantity}: {real} counted; ours {ours} ({range})",
        year=row.earthquake[-4:],
        places=joined([prefecture_area(int(n)).label for n in row.prefectures.split()], T("; ")),
        quantity=_LABELS[row.quantity],
        real=count_text(key, row.real) if key.endswith("yen") else f"{row.real:,.0f}",
        ours=count_text(key, row.ours),
        range=range_text(key, (row.low, row.high)),
    )


def _dots(name: str, table: pd.DataFrame, series: int) -> dict[str, Any]:
    in_billions = np.where(table["quantity"].str.endswith("yen"), 1e9, 1)
    x, y = (np.maximum(table[key] / in_billions, _ZERO_AT) for key in ("real", "ours"))
    texts = [_described(row) for row in table.itertuples()]
    return dots(name, x, y, series, text=texts, hovertemplate="%{text}<extra></extra>")


def _chart(table: pd.DataFrame, is_inside: pd.Series) -> Figure:
    ends = [_ZERO_AT, _HIGHEST]
    traces = [
        line(T("Ours equals the count"), ends, ends, hoverinfo="skip"),
        _dots(T("Inside our range"), table[is_inside], 0),
        _dots(T("Missed"), table[~is_inside], 4),
    ]
    x, y = (log_axis(title, 0.2, _HIGHEST) for title in (T("Counted"), T("Our estimate")))
    return figure(traces, x, y, hovermode="closest")


def real_earthquakes_card() -> Slots:
    table = real_outcomes()
    is_inside = table["real"].between(table["low"], table["high"])
    title = T(
        "Beside {earthquakes} real earthquakes: {inside} of {count} counts fell inside our range",
        earthquakes=table["earthquake"].nunique(),
        inside=int(is_inside.sum()),
        count=len(table),
    )
    note = T(
        "Each dot is one count of homes, fires, people or billions of yen. Ours is from the "
        "stations' readings, and each range was fitted without its own earthquake. Partial damage, "
        "light injuries and recent fill were fitted to these counts; the rest is blind. Many "
        "counts are second-hand. Zero is drawn at 0.3."
    )
    misses = html.Ul([html.Li(_described(row)) for row in table[~is_inside].itertuples()])
    summary = html.Summary(T("The {count} misses", count=int((~is_inside).sum())))
    return {
        "real": html.H2(title),
        "real-chart": _chart(table, is_inside),
        "real-notes": [parts.explanation(note), html.Details([summary, misses])],
    }
