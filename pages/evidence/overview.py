"""The front page of the evidence: how far to trust each kind of figure, in plain words.

Every figure here is worked out from the data in use, so that none can fall out of date.
"""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.checking import score_models
from hazard_core.answers.models import government_model
from hazard_core.answers.national_check import CITY_HALLS, at_city_halls
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.base.text import T
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Bars, BarSeries, Finding
from hazard_core.hazard.named_scenarios import TOKYO_FOUR
from hazard_core.intensity.record import CLASSES
from hazard_core.intensity.scores import Score
from hazard_core.losses.official import CALIBRATED_SCENARIO, SOURCES
from hazard_core.losses.wording import count_text
from hazard_core.settings import Settings
from hazard_core.sources.model_files import DEFAULT_MODEL
from pages.evidence.real_earthquakes import real_earthquakes_card
from pages.kit import parts
from pages.kit.colours import SERIES
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, row, slot

_FIVE = CLASSES.index(5)
_HALLS = T(
    "Chance of intensity 6 lower or more in the 30 years from 2017, the edition that was "
    "compared. No input was set from these figures."
)
_STUDIES = {
    "check": T("Each model beside a century of records, and each study beside its paper."),
    "observed": T("The chance of shaking from JMA's records alone, with no faults assumed."),
    "history": T("Four centuries of large earthquakes, and how often each size came."),
    "outlook": T("When the earthquakes of 1855 and 1923 may come again."),
    "bayesian": T("A second estimate, from past earthquakes and how shaking fades with distance."),
    "simplified": T("How well a short formula ranks the blocks, as the survey paper proposed."),
}


def layout(view: View, panel: Panel) -> list[Any]:
    studies = [
        html.Li(html.A(words, href=view.prefix + path, className="page-link"))
        for path, words in _STUDIES.items()
    ]
    cautions = [
        T("Compare places by one model. The order of places is surer than any one percentage."),
        T("Ground changes from street to street. Ours is an area's, and no borehole's."),
        T("Buildings in a block are estimated from totals. No figure describes one building."),
        T("The gas network and its costs are our assumptions, unless you load your own."),
        T("Tsunami and slopes count only where their zones are loaded. Towers' sway never does."),
    ]
    return [
        slot("headline", "headline"),
        row(card(None, slot("national")), card(None, slot("record"))),
        card(None, slot("real"), parts.chart("real-chart"), slot("real-notes")),
        row(
            card(None, slot("damage")),
            card(
                T("What to keep in mind"),
                html.Ul([html.Li(each) for each in cautions], className="points"),
                html.H2(T("Look further")),
                html.Ul(studies, className="points"),
            ),
        ),
    ]


def _national(view: View, national: str, chances: dict[str, np.ndarray]) -> list[Any]:
    published = np.array([hall.published for hall in CITY_HALLS])
    title = T(
        "Beside the government: the national model here is within {points:.0f} points of its "
        "map, and our default is lower at {lower} of {count} city halls",
        points=np.ceil(100 * np.abs(chances[national] - published).max()),
        lower=int((chances[DEFAULT_MODEL] < published).sum()),
        count=len(CITY_HALLS),
    )
    rows = [
        [hall.name, *map(percent, (hall.published, own, default))]
        for hall, own, default in zip(
            CITY_HALLS, chances[national], chances[DEFAULT_MODEL], strict=True
        )
    ]
    headers = [T("City hall"), T("Government's map"), T("National model here"), T("Our default")]
    return [html.H2(title), parts.table(headers, rows), parts.explanation(_HALLS)]


def _city_halls(national: str, chances: dict[str, np.ndarray]) -> Bars:
    columns = {
        T("Government's map"): [hall.published for hall in CITY_HALLS],
        T("National model here"): chances[national].tolist(),
        T("Our default"): chances[DEFAULT_MODEL].tolist(),
    }
    series = [
        BarSeries(name, values, list(map(percent, values)), [colour])
        for (name, values), colour in zip(columns.items(), SERIES, strict=False)
    ]
    title = T("Chance of intensity 6 lower or more in 30 years, at city halls")
    return Bars(title, [hall.name for hall in CITY_HALLS], series, is_percent=True)


def _ratio(score: Score) -> str:
    expected, observed = (each[_FIVE] for each in score.totals)
    return rounded(expected / observed) if observed else "–"


def _record(view: View, national: str) -> list[Any]:
    scores = score_models(view.workspace, Settings(), (DEFAULT_MODEL, national))
    title = T(
        "Beside the record: our default expects {default} times the strong shaking that was "
        "felt, and the national model {national} times",
        default=_ratio(scores[DEFAULT_MODEL]),
        national=_ratio(scores[national]),
    )
    default = scores[DEFAULT_MODEL]
    rows = [
        [T("Recorded"), *(f"{count:,}" for count in default.totals[1])],
        [T("Our default"), *map(rounded, default.totals[0])],
        [T("National model here"), *map(rounded, scores[national].totals[0])],
    ]
    headers = [T("Times shaken"), *(T("{name} or more", name=each) for each in CLASSES)]
    note = T(
        "By intensity, at {count} JMA stations over about a century. The title is for 5 or more. "
        "Our default was drawn up with this record in view, so it has an easier test. A century "
        "holds few great earthquakes, and may have been a quiet one: neither model is proved "
        "right or wrong for the strongest shaking.",
        count=int(default.covered.sum()),
    )
    return [html.H2(title), parts.table(headers, rows), parts.explanation(note)]


def _damage(view: View) -> list[Any]:
    workspace = view.workspace.without("inventory")
    results = [scenario_losses(workspace, Settings(scenario=key)) for key in TOKYO_FOUR]
    if not all(each.official for each in results):
        return [
            html.H2(T("Beside Tokyo's damage estimate")),
            html.P(T("The blocks in use are not all of Tokyo, so the totals cannot be compared.")),
        ]
    keys = ("destroyed", "deaths")
    ratios = [each.totals[key] / each.official[key] for each in results for key in keys]
    title = T(
        "Beside Tokyo's damage estimate: ours run from {low} to {high} times its figures",
        low=rounded(min(ratios)),
        high=rounded(max(ratios)),
    )
    rows = [
        [
            each.scenario.title,
            *(count_text(key, side[key]) for key in keys for side in (each.totals, each.official)),
        ]
        for each in results
    ]
    headers = [T("Earthquake"), T("Collapsed or burned"), T("Tokyo's"), T("Deaths"), T("Tokyo's")]
    note = T(
        "At 18:00. The shaking is calibrated to Tokyo's intensities, and fire to {scenario}; the "
        "other three test the losses. Source: "
        "{credit}.",
        scenario=results[TOKYO_FOUR.index(CALIBRATED_SCENARIO)].scenario.title,
        credit=SOURCES["tokyo-2022"].credit,
    )
    return [html.H2(title), parts.table(headers, rows), parts.explanation(note)]


def update(view: View) -> Slots:
    national = government_model(view.workspace, Settings().site)
    chances = {name: at_city_halls(view.workspace, name) for name in (DEFAULT_MODEL, national)}
    answer = T("Trust these figures to compare places. Read any one of them as a rough guide.")
    context = T(
        "Sound models can differ by a factor of two or more at one place. When you quote a "
        "figure, name its model, and give the government's beside it."
    )
    return {
        "finding": Finding(
            answer, context, exhibits=[_city_halls(national, chances)], basis=_HALLS
        ),
        "national": _national(view, national, chances),
        "record": _record(view, national),
        "damage": _damage(view),
        **real_earthquakes_card(),
    }


PAGE = Page("evidence", T("How far to trust it"), (), layout, update)
