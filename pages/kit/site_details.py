"""What is said about one site: its headline, sources and comparisons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.comparison import Estimate
from hazard_core.answers.models import NATIONAL, describe_model
from hazard_core.answers.site import IntensityCurve, SiteHazard, fault_probabilities, site_hazard
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.ground_motion.measures import (
    HEADLINE_CLASSES,
    JMA_CLASSES,
    class_label,
    describe_level,
)
from hazard_core.hazard.disaggregation import disaggregate, source_shares
from hazard_core.hazard.site import HazardCurve
from hazard_core.settings import Settings
from hazard_core.settings.view_state import MAX_PINS, Pin
from hazard_core.sources.base import Source
from hazard_core.workspace.national import JSHIS
from pages.kit import parts
from pages.kit.colours import JMA
from pages.kit.figures.base import blank
from pages.kit.figures.hazard import curve_line, curves_figure, disaggregation_figure
from pages.kit.glossary import class_meaning
from pages.kit.maps.shapes import magnitude_text, timing_text
from pages.kit.page import Slots, View
from pages.kit.panel import as_text

MAIN_SOURCES = 5


def focus_column(hazard: SiteHazard) -> int:
    return _column(hazard.curve, hazard.settings)


def whose_figure(other: Estimate) -> str:
    if other.key == "official":
        return T("on the government's map")
    return (
        T("by the government's model") if other.key in (JSHIS, NATIONAL) else T("by our own model")
    )


def site_finding(hazard: SiteHazard) -> Finding:
    settings, ground = hazard.settings, hazard.ground
    sentence = T(
        "chance of {level} or more here in {period}",
        level=describe_level(settings.measure, settings.focus_level),
        period=settings.period,
    )
    context = joined(
        [ground.label, describe_model(hazard.curve.model, settings), ground.description], " · "
    )
    if np.isnan(chance := hazard.curve.probability[focus_column(hazard)]):
        return Finding(T("This model has no data for this site and level."), context)
    return Finding(sentence, context, number=percent(chance))


def class_tiles(view: View, hazard: SiteHazard) -> html.Div | None:
    is_intensity = hazard.curve.measure == "jma"
    if not (is_intensity or "jma" in view.workspace.model(hazard.settings.model).measures):
        return None
    starts = [JMA_CLASSES[name] for name in HEADLINE_CLASSES]
    curve = hazard.curve
    if not is_intensity:
        curve = site_hazard(
            view.workspace, hazard.settings.replace(measure="jma", level=None, levels=()), starts
        ).curve
    chances = curve.probability[np.searchsorted(curve.levels, starts)]
    tiles = [
        html.Div(
            [
                html.Strong(percent(chance)),
                parts.term(T("{name} or more", name=class_label(name)), class_meaning(name)),
            ],
            style={"borderColor": JMA[name]},
        )
        for name, chance in zip(HEADLINE_CLASSES, chances, strict=True)
    ]
    return html.Div(tiles, className="tiles")


def _column(curve: HazardCurve | IntensityCurve, settings: Settings) -> int:
    return curve.levels.tolist().index(settings.focus_level)


def main_source_sentence(curve: HazardCurve, settings: Settings) -> str:
    shares = list(source_shares(curve, _column(curve, settings)).items())
    if not shares:
        return T("No source of this model reaches that level here.")
    named = [
        T(
            "{source} ({share})",
            source=from_data(name),
            share=percent(share) if share < 1 else "100%",
        )
        for name, share in shares
    ]
    needed = 1 + int(np.searchsorted(np.cumsum([share for _, share in shares]), 0.5, "right"))
    if needed > 3:
        return T(
            "No few sources dominate. The largest are {sources}.",
            sources=joined(named[:3], T(", ")),
        )
    return T("Most of this comes from {sources}.", sources=joined(named[:needed], T(" and ")))


def sources_table(curve: HazardCurve, settings: Settings, limit: int | None) -> Table:
    """The sources that add most here; without a limit, every nearby fault, the likeliest first."""
    shares = source_shares(curve, _column(curve, settings))
    shown: Sequence[Source]
    if limit is None:
        shown = [fault for fault, _ in fault_probabilities(curve.model, settings)]
    else:
        by_name = {source.name: source for source in curve.sources}
        shown = [by_name[name] for name in list(shares)[:limit]]
    rows = [
        [
            from_data(source.name),
            magnitude_text(source),
            timing_text(source, settings.window),
            percent(source.count(settings.window).probability),
            percent(shares.get(source.name, 0)) if shares else "–",
        ]
        for source in shown
    ]
    headers = [
        T("Source"),
        T("Magnitude"),
        T("Recurrence"),
        T("Chance in {period}", period=settings.period),
        T("Share of the hazard here"),
    ]
    return Table("", headers, rows, 3)


def origin(curve: HazardCurve, settings: Settings) -> Slots:
    result = disaggregate(curve, _column(curve, settings))
    if result.mean_distance_km is None:
        return {"detail": html.P(main_source_sentence(curve, settings)), "origin-chart": blank()}
    rows = [
        [from_data(name), percent(part / result.probability)]
        for name, part in list(result.by_source.items())[:8]
    ]
    typical = T(
        "On average such shaking comes from an Mw {magnitude:.1f} earthquake {distance} km away.",
        magnitude=result.mean_magnitude,
        distance=rounded(result.mean_distance_km),
    )
    detail = [
        html.P(joined([main_source_sentence(curve, settings), typical])),
        parts.table([T("Source"), T("Share of the hazard here")], rows),
    ]
    return {"detail": detail, "origin-chart": disaggregation_figure(result)}


def _main_source(hazard: SiteHazard) -> str:
    curve = hazard.curve
    shares = source_shares(curve, focus_column(hazard)) if isinstance(curve, HazardCurve) else {}
    for name, share in shares.items():
        return T("{source} ({share})", source=from_data(name), share=percent(share))
    return "–"


def pinned_curves(view: View, hazard: SiteHazard) -> Slots:
    settings, levels = view.settings, hazard.curve.levels

    def link(label: str, pins: list[Pin], class_name: str = "") -> html.A:
        return parts.view_link(
            label, view.link("", pins=as_text(tuple(pins), ";") or None), class_name
        )

    traces, rows = [curve_line(T("This site"), levels, hazard.curve.probability)], []
    for index, pin in enumerate(settings.pins):
        remove = link(T("Remove"), [each for n, each in enumerate(settings.pins) if n != index])
        try:
            own = settings.replace(
                **pin._asdict(), off=settings.off if pin.model == settings.model else ()
            )
            pinned = site_hazard(view.workspace, own, levels.tolist())
        except InputError as error:
            rows.append([index + 1, error.message, "", "", "", remove])
            continue
        place, model = pinned.ground.label, describe_model(pinned.curve.model, own)
        traces.append(
            curve_line(
                T("{number}: {place}, {model}", number=index + 1, place=place, model=model),
                levels,
                pinned.curve.probability,
                index,
            )
        )
        chance = percent(pinned.curve.probability[focus_column(pinned)])
        site: list[Any] = [parts.term(place, pinned.ground.description)]
        if pinned.ground.is_estimated:
            site.append(html.Small([" ", T("on estimated ground")]))
        rows.append([index + 1, site, model, _main_source(pinned), chance, remove])
    current = Pin(settings.lon, settings.lat, settings.model)
    action: Any = parts.explanation(
        T("Now choose another site or model. Up to {limit} can be pinned.", limit=MAX_PINS)
    )
    if current not in settings.pins and len(settings.pins) < MAX_PINS:
        action = html.P(link(T("Pin this site and model"), [*settings.pins, current], "button"))
    headers = [T("Pin"), T("Site"), T("Source model"), T("Main source"), T("Chance"), T("Action")]
    return {
        "detail": [action, parts.table(headers, rows, 4) if rows else None],
        "pins-chart": curves_figure(traces, settings, names_window=False),
    }
