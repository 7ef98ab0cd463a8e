"""The tab on a return period: its shaking here, and what that means for a kind of building."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.models import government_model
from hazard_core.answers.return_period import (
    Spectrum,
    governing_text,
    return_sentence,
    site_level,
    site_spectrum,
)
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Finding
from hazard_core.ground_motion.measures import BUILDINGS
from hazard_core.ground_motion.registry import EQUATION_TITLES
from hazard_core.settings import SettingError
from pages.kit import parts
from pages.kit.controls.shaking import return_period_control
from pages.kit.export_links import file_links
from pages.kit.figures.base import Figure, axis, blank, figure, line, upright_mark
from pages.kit.page import Slots, View
from pages.kit.panel import Panel

TAB = "return-period"
_PERIOD_TICKS_S = (0.1, 0.2, 0.5, 1, 2, 5, 10)
_EQUATIONS = dict([("", T("The model's own")), *EQUATION_TITLES.items()])


def controls(panel: Panel) -> list[Any]:
    buildings = {key: each.label for key, each in BUILDINGS.items()}
    return [
        return_period_control(panel),
        panel.field(
            "building",
            T("Building"),
            T("A taller building sways more slowly, so other earthquakes matter to it."),
            panel.radio("building", buildings),
        ),
        panel.field(
            "spectral_equation",
            T("Equation for spectra"),
            T("How shaking at each period follows from an earthquake."),
            panel.dropdown("spectral_equation", _EQUATIONS),
        ),
    ]


def _national(view: View, own: Spectrum) -> Spectrum | None:
    settings = own.settings
    if (name := government_model(view.workspace, settings.site)) == settings.model:
        return None
    try:
        unchanged = settings.replace(model=name, off=(), process=None, aperiodicity=None)
        return site_spectrum(view.workspace, unchanged)
    except InputError:
        return None


def _building_sentence(view: View, own: Spectrum, national: Spectrum | None) -> str:
    building = BUILDINGS[view.settings.building]
    if building.measure.period_s not in own.periods_s:
        return ""
    at = own.periods_s.tolist().index(building.measure.period_s)
    if (governing := own.levels[at].governing) is None:
        return ""
    shaken = T(
        "{building}, which sways once in about {period:g} s, is shaken at {level} g: {ratio} times "
        "what the Building Standard Law sets for very rare earthquakes.",
        building=building.label,
        period=building.measure.period_s,
        level=rounded(own.sa_g[at]),
        ratio=rounded(own.sa_g[at] / own.law_sa_g[at]),
    )
    cause = T(
        "For it, the earthquake that matters most is {earthquake}.",
        earthquake=governing_text(governing),
    )
    other = ""
    if national and np.isfinite(national.sa_g[at]):
        other = T("The government's model gives {level} g.", level=rounded(national.sa_g[at]))
    return joined([shaken, cause, other])


def _figure(view: View, own: Spectrum, national: Spectrum | None) -> Figure:
    look: dict[str, Any] = {"hovertemplate": "%{y:.2r} g"}
    traces = [
        line(T("This model"), own.periods_s, own.sa_g, **look),
        line(T("Building Standard Law, very rare"), own.periods_s, own.law_sa_g, 1, **look),
    ]
    if national:
        name = from_data(national.model.title)
        traces.append(line(name, national.periods_s, national.sa_g, 0, **look))
    ticks = {"tickvals": list(_PERIOD_TICKS_S), "ticktext": [f"{t:g}" for t in _PERIOD_TICKS_S]}
    building = BUILDINGS[view.settings.building]
    return figure(
        traces,
        axis(T("Natural period (s)"), type="log", **ticks),
        axis(T("Spectral acceleration (g)"), rangemode="tozero"),
        hovermode="x unified",
        shapes=[upright_mark(building.measure.period_s)],
    )


def _table(own: Spectrum) -> html.Details:
    rows = [
        [
            f"{each.measure.period_s:g}",
            governing_text(each.governing) if each.governing else "–",
            percent(each.governing.share) if each.governing else "–",
            rounded(each.level),
            rounded(law_g),
        ]
        for each, law_g in zip(own.levels, own.law_sa_g, strict=True)
    ]
    headers = [
        T("Natural period (s)"),
        T("Governing earthquake"),
        T("Its share"),
        T("Ours (g)"),
        T("The law's (g)"),
    ]
    return html.Details([html.Summary(T("Every period")), parts.table(headers, rows, 2)])


def detail(view: View) -> Slots:
    settings = view.settings
    level = return_sentence(site_level(view.workspace, settings), settings.return_period)
    try:
        own = site_spectrum(view.workspace, settings)
    except SettingError as error:
        if error.keys != ("model",):
            raise
        return {
            "detail": [html.P(level), parts.explanation(error.message)],
            "spectrum-chart": blank(),
        }
    national = _national(view, own)
    building, chart = _building_sentence(view, own, national), _figure(view, own, national)
    on_map = view.link(
        "map",
        show="return-period",
        measure=BUILDINGS[settings.building].measure,
        tab=None,
        view=None,
        level=None,
        levels=None,
    )
    link = html.P(parts.view_link(T("This building on the map"), on_map, "button"))
    words = [html.P(level), html.P(building), link, _table(own), parts.notes(own.notices)]
    title = T(
        "The spectrum of a return period of {years:,.10g} years", years=settings.return_period
    )
    finding = Finding(
        title,
        joined([own.ground.label, building], " · "),
        basis=level,
        notes=own.notices,
        shows=["spectrum-chart"],
    )
    return {
        "detail": words,
        "spectrum-chart": chart,
        "finding": finding,
        "more-exports": file_links(view, {"spectrum.csv": T("The spectrum as CSV")}),
    }


def spectrum_csv(view: View) -> pd.DataFrame:
    own, settings = site_spectrum(view.workspace, view.settings), view.settings
    about = own.as_record()
    keys = ("return_period", "lon", "lat", "ground", "ground_basis", "model", "equation")
    table = own.table().assign(**{key: about[key] for key in keys}, period=str(settings.period))
    if national := _national(view, own):
        table = table.assign(national_sa_g=national.sa_g, national_model=national.model.name)
    return table
