"""The card that holds our losses against real earthquakes, with its misses."""

from typing import Any

from dash import html

from hazard_core.base.text import T
from hazard_core.base.wording import rounded
from hazard_core.losses.real_outcomes import EARTHQUAKES, WITHIN_TIMES, real_outcomes
from hazard_core.losses.wording import LABELS, count_text
from hazard_core.places.areas import prefecture_area
from pages.kit import parts

_TOO_FEW_TO_JUDGE = 10


def _cell(quantity: str, ours: float, real: int) -> list[Any]:
    pair = T("{ours} / {real:,}", ours=count_text(quantity, ours), real=real)
    is_near = real / WITHIN_TIMES <= ours <= real * WITHIN_TIMES
    is_miss = not is_near and max(ours, real) >= _TOO_FEW_TO_JUDGE
    return [pair, " ", html.Span(T("miss"), className="badge drill")] if is_miss else [pair]


def real_earthquakes_card() -> list[Any]:
    table = real_outcomes()
    keys, cases = list(table["quantity"].unique()), ["earthquake", "prefecture"]
    rows = []
    for (earthquake, prefecture), own in table.groupby(cases, sort=False):
        cells = {e.quantity: _cell(e.quantity, e.ours, e.real) for e in own.itertuples()}
        place = prefecture_area(prefecture).label
        rows.append([EARTHQUAKES[earthquake], place, *(cells.get(key, "–") for key in keys)])
    damaged = (
        table[table["quantity"].str.endswith("collapsed")].groupby(cases)[["ours", "real"]].sum()
    )
    ratios = damaged.query("real > 200").eval("ours / real")
    title = T(
        "Beside real earthquakes: where over 200 homes collapsed or half-collapsed, ours run from "
        "{low} to {high} times the count",
        low=rounded(ratios.min()),
        high=rounded(ratios.max()),
    )
    note = T(
        "Each cell is ours, from the stations' readings, and then the real count (Cabinet Office "
        "2017; National Police Agency 2021). A miss is off by over {times:g} times. No constant "
        "was fitted to these, but we stopped counting rural sheds after seeing Tochigi's. In "
        "Kumamoto a foreshock had emptied many houses, which we do not know of. Evacuees are "
        "ours in all, against those counted in shelters.",
        times=WITHIN_TIMES,
    )
    headers = [T("Earthquake"), T("Area"), *(LABELS[key] for key in keys)]
    return [html.H2(title), parts.table(headers, rows, 2), parts.explanation(note)]
