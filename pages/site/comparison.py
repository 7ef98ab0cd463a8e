"""A site's chance by other models: the government's on the first screen, and all on request."""

from typing import Any

from dash import html

from hazard_core.answers.comparison import Comparison, Estimate, compare_models
from hazard_core.answers.models import NATIONAL
from hazard_core.answers.site import SiteHazard
from hazard_core.base.text import T
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding, KeyFigure
from hazard_core.workspace.national import JSHIS
from pages.kit import parts
from pages.kit.page import View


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


def comparison_chart(view: View, hazard: SiteHazard) -> list[Any]:
    comparison = compare_models(view.workspace, hazard)
    label = parts.attributes(aria_label=T("The same chance by other models"))
    return [
        html.Ul([_row(each) for each in comparison.estimates], className="comparison", **label),
        parts.explanation(comparison.reason),
    ]


def second_figure(comparison: Comparison) -> list[Any] | None:
    if (other := comparison.beside) is None:
        return None
    whose = T("by our own model")
    if other.key == "official":
        whose = T("on the government's map")
    elif other.key in (JSHIS, NATIONAL):
        whose = T("by the government's model")
    basis = other.label
    if other.differs:
        basis = T("{title}: {remark}", title=other.label, remark=other.differs)
    return [
        html.P([html.Strong(percent(other.chance)), " ", parts.term(whose, comparison.reason)]),
        html.Small(basis),
    ]


def comparison_slide(hazard: SiteHazard, comparison: Comparison) -> Finding:
    figures = [
        KeyFigure(percent(each.chance), each.label, [each.differs] if each.differs else [])
        for each in (comparison.estimates[0], comparison.beside)
        if each
    ]
    return Finding("", figures=figures, basis=comparison.reason)
