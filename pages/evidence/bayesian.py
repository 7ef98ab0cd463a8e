"""The Bayesian page: intensity hazard for all Japan (Tsapanos et al. 2002)."""

from functools import cache
from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.models import bayesian
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding
from hazard_core.ground_motion.measures import JMA, describe_level
from hazard_core.intensity.bayesian import (
    UTSU_SIGMA,
    BayesianModel,
    Combination,
    distance_shares,
    utsu_magnitude,
    zone_laws,
    zones,
)
from hazard_core.intensity.cities import TSAPANOS_CITIES, table_3, tsapanos_points
from hazard_core.intensity.decay import DISTANCES_KM, prior
from hazard_core.intensity.model import CLASS_STARTS, CLASSES
from hazard_core.places.labels import place_label
from pages.evidence.observed import intensity_level
from pages.kit import parts
from pages.kit.colours import PROBABILITY
from pages.kit.controls.shaking import class_control
from pages.kit.figures.base import Figure, axis, band, dots, figure, line
from pages.kit.maps.component import map_view
from pages.kit.maps.shapes import bayesian_zones, mark
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot, when

TABS = {
    "cities": T("Twelve cities"),
    "forms": T("The two forms"),
    "decay": T("Decay and magnitude"),
}
_FORMS: dict[Combination, str] = {"poisson": T("Poisson form"), "published": T("The paper's form")}
_JAPAN = (129.0, 30.5, 146.0, 45.5)


def layout(view: View, panel: Panel) -> list[Any]:
    rates = {"published": T("Published"), "fitted": T("Fitted")}
    period = html.Div(
        [panel.entry("fit_from", T("From")), panel.entry("fit_to", T("To"))], className="pair"
    )
    needs = {} if view.workspace.of_kind("jma-year") else {"": T("This needs the JMA archive.")}
    controls = [
        class_control(panel),
        panel.field(
            "combination",
            T("Combination"),
            T("How repeated earthquakes are counted."),
            panel.radio("combination", _FORMS),
        ),
        panel.field(
            "zone_rates",
            T("Zones' rates"),
            T("The paper's, or from the JMA archive."),
            panel.radio("zone_rates", rates),
        ),
        panel.field(
            "smooth",
            T("Decay"),
            T("A mean over seven 10 km bins."),
            panel.switch("smooth", T("Use the smoothed decay")),
        ),
        panel.field(
            "period",
            T("Years to fit the decay to"),
            T("Empty means the paper's earthquakes."),
            period,
            unless=needs,
        ),
        panel.field(
            "epicentral",
            T("Epicentral intensity"),
            T("Which decay the chart shows."),
            panel.radio("epicentral", {k: str(k) for k in CLASSES}),
            when="tab=decay",
        ),
    ]
    return [
        slot("headline", "headline"),
        row(
            card(None, *map_view("tall")),
            card(panel.tabs(TABS), chart("chart"), row(*controls, class_name="tools")),
        ),
        card(None, row(slot("detail"), when("tab=decay", chart("utsu")))),
        slot("notes"),
    ]


@cache
def _city_shares() -> FloatArray:
    return distance_shares(tsapanos_points())


def _shown_chance(view: View, level: float) -> str:
    return T(
        "Chance of {level} or more in {years:g} years",
        level=describe_level(JMA, level),
        years=view.settings.years,
    )


def _cities(view: View, model: BayesianModel, level: float) -> Slots:
    """Table III has only some windows, so the nearest one is compared."""
    years, table = view.settings.years, table_3()
    printed_years = min(table.columns, key=lambda each: abs(np.log(each / years)))
    whole = int(np.clip(np.floor(level + 0.5), CLASSES[0], CLASSES[-1]))
    printed = (
        table.xs(whole, level="intensity").loc[list(TSAPANOS_CITIES), printed_years].to_numpy()
    )
    own = {form: model.chances(_city_shares(), printed_years, whole - 0.5, form) for form in _FORMS}
    chosen = model.chances(_city_shares(), years, level)
    names = [from_data(city) for city in TSAPANOS_CITIES]
    series = {**{_FORMS[form]: values for form, values in own.items()}, T("Published"): printed}
    traces = [
        dots(name, [], 100 * values, n, 9) | {"x": names}
        for n, (name, values) in enumerate(series.items())
    ]
    compared = T("Intensity {intensity} in {years} years", intensity=whole, years=printed_years)
    headers = [
        T("City, north to south"),
        _shown_chance(view, level),
        *(T("{name}: {compared}", name=name, compared=compared) for name in series),
    ]
    rows = [
        [name, *map(percent, values)]
        for name, *values in zip(names, chosen, *series.values(), strict=True)
    ]
    y = axis(T("{compared} (%)", compared=compared), rangemode="tozero", hoverformat=".2~r")
    return {
        "chart": figure(traces, axis(T("City, north to south"), type="category"), y),
        "detail": parts.table(headers, rows),
    }


def _forms(view: View, model: BayesianModel, level: float) -> Slots:
    shares, years = distance_shares(view.settings.site), np.geomspace(1, 500, 25)
    traces = [
        line(
            name,
            years,
            [100 * model.chances(shares, each, level, form)[0] for each in years],
            series,
        )
        for series, (form, name) in zip((None, 1), _FORMS.items(), strict=True)
    ]
    why = T(
        "The paper counts only the largest earthquake of each zone. Once that is near certain, "
        "more years add nothing, so its chance levels off well below 100%. The Poisson form "
        "counts every earthquake, each a fresh chance of being near the site, and so tends to "
        "100%. Plan with the Poisson form."
    )
    x = axis(
        T("Exposure window (years)"),
        type="log",
        tickvals=[1, 3, 10, 30, 100, 500],
        hoverformat=".0f",
    )
    return {
        "chart": figure(traces, x, axis(T("Chance here (%)"), range=[0, 103], hoverformat=".2~r")),
        "detail": html.P(why),
    }


def _utsu_figure() -> Figure:
    intensity = np.linspace(CLASSES[0], CLASSES[-1], 13)
    magnitude = utsu_magnitude(intensity)
    traces = [
        line(T("Utsu's relation, 15 km deep"), intensity, magnitude),
        band("± σ", intensity, magnitude - UTSU_SIGMA, magnitude + UTSU_SIGMA),
    ]
    return figure(
        traces,
        axis(T("Epicentral intensity"), tickvals=list(CLASSES)),
        axis(T("Magnitude (Mj)"), hoverformat=".1f"),
    )


def _decay(view: View, model: BayesianModel, level: float) -> Slots:
    index = CLASSES.index(view.settings.epicentral)
    traces = [
        line(T("Prior (assumed)"), DISTANCES_KM, prior()[index], 1),
        dots(T("Posterior"), DISTANCES_KM, model.decay.posterior[index], size=5),
        line(T("Smoothed"), DISTANCES_KM, model.decay.smoothed[index]),
    ]
    laws = [zone_laws(rates) for rates in ("published", "fitted")]
    rows = [
        [zone.name, *(f"{value:.2f}" for law in laws for value in law.loc[zone.name])]
        for zone in zones()
    ]
    return {
        "chart": figure(
            traces,
            axis(T("Distance (km)")),
            axis(
                T("p: intensity here over that at the epicentre"),
                range=[0, 1.03],
                hoverformat=".2f",
            ),
        ),
        "utsu": _utsu_figure(),
        "detail": parts.table(
            [T("Zone"), T("a, published"), T("b, published"), T("a, fitted"), T("b, fitted")], rows
        ),
    }


def update(view: View) -> Slots:
    settings, level = view.settings, intensity_level(view.settings)
    model = bayesian(view.workspace, settings)
    model.region.require_inside(settings.site, model.name)
    shares = distance_shares(settings.site)
    chances = {form: model.chances(shares, settings.years, level, form)[0] for form in _FORMS}
    shapes = list(bayesian_zones())
    at_cities = model.chances(_city_shares(), settings.years, level)
    for (city, (lon, lat)), chance in zip(TSAPANOS_CITIES.items(), at_cities, strict=True):
        shapes.append(
            mark(
                lon,
                lat,
                [from_data(city), percent(chance)],
                radius=8,
                fillColor=PROBABILITY.colour(chance),
            )
        )
    sentence = T(
        "chance of {level} or more here in {years:g} years",
        level=describe_level(JMA, level),
        years=settings.years,
    )
    context = T(
        "Poisson form: {poisson}. The paper's form, computed here: {published}.",
        **{form: percent(each) for form, each in chances.items()},
    )
    notices = list(model.notices)
    if level not in CLASS_STARTS:
        notices.append(T("The comparison with the published values is for the whole class."))
    number = percent(chances[model.combination])
    if not np.isfinite(chances[model.combination]):
        number, sentence = "", T("This model has no data for this site and level.")
    context = joined([place_label(settings.lon, settings.lat), context], " · ")
    return {
        "finding": Finding(sentence, context, notes=notices, number=number, shows=["map", "chart"]),
        "map": {
            "site": [settings.lon, settings.lat],
            "click": "site",
            "fit": _JAPAN,
            "shapes": shapes,
        },
        "map-legend": parts.legend(
            joined([_shown_chance(view, level), T("Click anywhere in Japan.")], " · "),
            zip(PROBABILITY.colours, PROBABILITY.labels, strict=True),
        ),
        "map-badge": parts.Badge(T("Zones are estimated"), "estimated"),
        **{"cities": _cities, "forms": _forms, "decay": _decay}[str(settings.tab)](
            view, model, level
        ),
    }


PAGE = Page("bayesian", T("Bayesian: a second opinion"), ("site", "years"), layout, update, TABS)
