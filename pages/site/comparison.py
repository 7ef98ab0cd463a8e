"""A site's chance by other models: the government's on the first screen, and all on request."""

from typing import Any

from dash import html

from hazard_core.answers.comparison import Comparison, Estimate
from hazard_core.base.text import T
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Bars, BarSeries, KeyFigure
from pages.kit import parts
from pages.kit.colours import SERIES
from pages.kit.site_details import whose_figure


def _row(estimate: Estimate) -> html.Li:
    # Plain elements: a chart library would double the time of a slider's move.
    bar = (
        html.Span(style={"width": f"{100 * estimate.chance:.1f}%"}) if estimate.chance > 0 else None
    )
    how = T("This answers another question: {how}.", how=estimate.differs)
    differs = parts.term(T("other question"), how) if estimate.differs else ""
    return html.Li(
        [
            html.Span(estimate.label),
            html.Span(bar, className="bar"),
            html.Strong(percent(estimate.chance)),
            html.Small(differs),
        ],
        className=f"{estimate.key} {'other-question' if estimate.differs else ''}",
    )


def comparison_chart(comparison: Comparison) -> list[Any]:
    label = parts.attributes(aria_label=T("The same chance by other models"))
    return [
        html.Ul([_row(each) for each in comparison.estimates], className="comparison", **label),
        parts.explanation(comparison.reason),
    ]


def second_figure(comparison: Comparison) -> list[Any] | None:
    if (other := comparison.beside) is None:
        return None
    basis = other.label
    if other.differs:
        basis = T("{title}: {remark}", title=other.label, remark=other.differs)
    return [
        html.P(
            [
                html.Strong(percent(other.chance)),
                " ",
                parts.term(whose_figure(other), comparison.reason),
            ]
        ),
        html.Small(basis),
    ]


def comparison_figures(comparison: Comparison) -> list[KeyFigure]:
    return [
        KeyFigure(percent(each.chance), each.label, [each.differs] if each.differs else [])
        for each in (comparison.estimates[0], comparison.beside)
        if each
    ]


def comparison_bars(comparison: Comparison) -> Bars:
    own = comparison.estimates
    names = [
        T("{title}: {remark}", title=e.label, remark=e.differs) if e.differs else e.label
        for e in own
    ]
    chances = [each.chance for each in own]
    title = T("The same chance by other models")
    return Bars(
        title, names, [BarSeries(title, chances, list(map(percent, chances)), SERIES[:1])], True
    )
