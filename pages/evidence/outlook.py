"""The Outlook page: Stein et al. (2006), with its assumptions in the reader's hands."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.outlook import Outlook, record_file, tokyo_outlook
from hazard_core.answers.timing import FaultClock
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Finding
from hazard_core.losses.wording import dollars_text
from hazard_core.seismicity.outlook import ANSEI_EDO_YEAR, Chance
from pages.evidence import outlook_figures as figures
from pages.evidence.outlook_loss import beside_stein
from pages.kit import parts
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot, when
from pages.kit.timing import clock_slots
from pages.kit.uploading import upload_box

TABS = {"time": T("Over time"), "terraces": T("The terrace record")}


def _record_editor(view: View, panel: Panel) -> html.Fieldset:
    rows = []
    for number, age in enumerate(record_file(view.workspace).contents(), start=1):
        years = age.first_year, age.last_year
        labels = T("Range {number}: from", number=number), T("Range {number}: to", number=number)
        entries = (panel.part("ages", str(number), years, place, labels[place]) for place in (0, 1))
        rows.append([number, *entries, from_data(age.evidence)])
    return panel.field(
        "ages",
        T("Age ranges"),
        T("Edit a year, or load another fault's record."),
        html.Div(
            [
                upload_box("terraces"),
                parts.template_link(view.prefix, "terraces.csv"),
                parts.reset_button(T("Undo the edits"), "ages"),
            ],
            className="downloads",
        ),
        parts.table([T("No."), T("From"), T("To"), T("Evidence")], rows, 9),
    )


def layout(view: View, panel: Panel) -> list[Any]:
    assumptions = [
        panel.field(
            "slip",
            T("Ansei-Edo slip (m)"),
            T("The paper gives 3 to 8."),
            panel.slider("slip", 0.5, (1, 12)),
        ),
        panel.field(
            "slip_rate",
            T("Slip rate (mm a year)"),
            T("How fast the slip builds up again."),
            panel.slider("slip_rate", 1, (20, 90)),
        ),
        panel.field(
            "loss",
            T("Loss in one earthquake"),
            T("The Cabinet Office's 2005 estimate is 1,000."),
            panel.entry("loss", T("$ billion")),
        ),
    ]
    return [
        slot("headline", "headline"),
        row(
            card(T("Each earthquake's chance in this window"), slot("table"), class_name="wider"),
            card(
                T("Interval and loss"),
                row(*assumptions, class_name="tools"),
                slot("loss"),
                slot("our-loss"),
            ),
        ),
        card(
            panel.tabs(TABS),
            when("tab=time", row(chart("by-year"), chart("density"))),
            when(
                "tab=terraces",
                slot("fit"),
                row(chart("timeline"), chart("likelihood")),
                row(chart("spread"), _record_editor(view, panel)),
            ),
        ),
    ]


def _with_range(chance: Chance) -> list[Any]:
    span = T("{low} to {high}", low=percent(chance.low), high=percent(chance.high))
    return [html.Strong(percent(chance.best)), html.Div(span, className="explanation whole")]


def _table(outlook: Outlook) -> list[Any]:
    names = T("Ansei-Edo type (1855), about M 7.3"), outlook.second_name, T("Either")
    published = (
        T("20%; renewal over 35%"),
        "–" if outlook.record_name else T("11%; renewal 0.5%"),
        "–" if outlook.record_name else T("29%; renewal over 35%"),
    )
    government = (
        T("70% for M 6.7 or more"),
        "–" if outlook.record_name else T("renewal up to 0.8%"),
        T("70% for intensity 4"),
    )
    columns = (
        names,
        map(_with_range, outlook.poisson),
        map(_with_range, outlook.renewal),
        published,
        government,
    )
    headers = [
        T("Earthquake"),
        T("Poisson"),
        T("Renewal"),
        T("Published, 30 years"),
        T("Government 2005, 30 years"),
    ]
    ranges = T(
        "Poisson uses the paper's rates and 67% ranges. Renewal ranges are for slips 45% less or "
        "more, and for 95% of the intervals and aperiodicities that fit the record."
    )
    table = parts.table(headers, zip(*columns, strict=True))
    return [html.Div(table, className="chances"), parts.explanation(ranges)]


def _loss(outlook: Outlook) -> html.Dl:
    def both(show: Any) -> str:
        poisson, renewal = map(show, outlook.annual)
        return T("{poisson} (renewal, first year: {renewal})", poisson=poisson, renewal=renewal)

    interval = T("{years} years", years=rounded(outlook.ansei_edo_interval_years))
    aperiodicity = f"{outlook.ansei_edo_aperiodicity:g}"
    return parts.facts(
        (T("Ansei-Edo interval"), interval),
        (T("Its aperiodicity"), T("{value} (assumed)", value=aperiodicity)),
        (T("Annual probability"), both(percent)),
        (
            T("Annual probable loss"),
            both(lambda chance: dollars_text(chance * outlook.settings.loss)),
        ),
    )


def _ansei_edo_clock(outlook: Outlook) -> FaultClock:
    return FaultClock(
        T("Ansei-Edo type (1855), about M 7.3"),
        outlook.process,
        outlook.ansei_edo_interval_years,
        outlook.ansei_edo_aperiodicity,
        outlook.settings.start - ANSEI_EDO_YEAR,
        outlook.renewal[0].best,
    )


def update(view: View) -> Slots:
    settings = view.settings
    outlook = tokyo_outlook(view.workspace, settings)
    sentence = T(
        "chance of an earthquake that shakes greater Tokyo at intensity 6 in {period}",
        period=settings.period,
    )
    if outlook.record_name:
        sentence = T(
            "chance of an Ansei-Edo type earthquake, or one on your fault, in {period}",
            period=settings.period,
        )
    context = T(
        "Stein et al. (2006), averaged over time. Counting the time since the last earthquakes, "
        "it is {chance}.",
        chance=percent(outlook.renewal[2].best),
    )
    slots = {
        "finding": Finding(
            sentence,
            context,
            number=percent(outlook.poisson[2].best),
            shows=["by-year" if settings.tab == "time" else "spread"],
        ),
        "table": _table(outlook),
        "loss": _loss(outlook),
        "our-loss": lambda: beside_stein(view),
        **clock_slots(_ansei_edo_clock(outlook), settings.years),
    }
    if settings.tab == "time":
        return slots | {
            "by-year": figures.by_year_figure(outlook),
            "density": figures.density_figure(outlook),
        }
    fit = outlook.fit
    summary = T(
        "The record fits an interval of {interval:,.0f} ± {sigma:,.0f} years and an aperiodicity "
        "of {aperiodicity:.2f}. For the Sagami Trough the paper gives 403 ± 66 and 0.28. Contours "
        "are the likelihood as a share of its peak.",
        interval=fit.mean_interval_years,
        sigma=fit.interval_sigma_years,
        aperiodicity=fit.mean_aperiodicity,
    )
    return slots | {
        "fit": html.P(summary),
        "timeline": figures.timeline_figure(outlook),
        "likelihood": figures.likelihood_figure(outlook),
        "spread": figures.spread_figure(
            outlook.taisho_grid(np.array([settings.start]))[0], fit.weights
        ),
    }


PAGE = Page(
    "outlook",
    T("Outlook: when next"),
    ("years", "start", "aperiodicity", "process"),
    layout,
    update,
    TABS,
)
