"""The home page: hazard at one site, and the blocks around it."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.blocks import block_damage
from hazard_core.answers.site import SiteHazard, describe_model, fault_probabilities, site_hazard
from hazard_core.errors import InputError
from hazard_core.ground_motion.measures import (
    HEADLINE_CLASSES,
    JMA_CLASSES,
    class_label,
    describe_level,
)
from hazard_core.hazard.disaggregation import disaggregate, source_shares
from hazard_core.hazard.uncertainty import uncertainty_band
from hazard_core.settings import SettingError
from hazard_core.settings.views import MAX_PINS, Pin
from hazard_core.text import T, from_data, joined
from hazard_core.wording import percent, rounded
from pages import parts
from pages.block_tables import worst_blocks_table
from pages.colours import JMA
from pages.controls import shared
from pages.controls.panel import Panel, as_text
from pages.controls.shaking import block_shaking_controls, level_controls
from pages.figures.base import blank
from pages.figures.hazard import (
    chart_levels,
    curve_line,
    curves_figure,
    disaggregation_figure,
    hazard_traces,
)
from pages.maps.blocks import block_key, block_layer, extent
from pages.maps.component import box_of, map_view
from pages.maps.shapes import magnitude_text, mark, timing_text
from pages.page import Page, Slots, View
from pages.parts import card, chart, row, slot, when

TABS = {
    "sources": T("Large sources"),
    "faults": T("All faults"),
    "origin": T("Where it comes from"),
    "blocks": T("Highest blocks"),
    "pins": T("Compare"),
}
_LARGE_SOURCES = 5


def layout(view: View, panel: Panel) -> list[Any]:
    spread = panel.field(
        "band",
        T("Uncertainty"),
        T("Other credible inputs, weighted."),
        panel.switch("band", T("Show the band")),
    )
    return [
        row(slot("headline", "headline"), slot("classes"), class_name="top"),
        row(
            card(
                T("Block damage ranks"),
                *map_view(),
                row(*block_shaking_controls(view.workspace, panel), class_name="tools"),
                class_name="wide",
            ),
            card(
                T("Hazard curve"),
                chart("curve", "tall"),
                row(*level_controls(panel), spread, class_name="tools"),
            ),
        ),
        card(
            panel.tabs(TABS),
            row(
                slot("detail"),
                when("tab=origin", chart("origin-chart")),
                when("tab=pins", chart("pins-chart")),
            ),
        ),
        slot("notes"),
    ]


def focus_column(hazard: SiteHazard) -> int:
    return hazard.curve.levels.tolist().index(hazard.settings.focus_level)


def site_headline(hazard: SiteHazard) -> list[Any]:
    settings, ground = hazard.settings, hazard.ground
    sentence = T(
        "chance of {level} or more here in {period}",
        level=describe_level(settings.measure, settings.focus_level),
        period=settings.period,
    )
    place = ground.place or T("lon {lon:g}, lat {lat:g}", lon=settings.lon, lat=settings.lat)
    context = joined(
        [place, describe_model(hazard.curve.model, settings), ground.description], " · "
    )
    return parts.headline(
        percent(hazard.curve.probability[focus_column(hazard)]), sentence, context
    )


def class_tiles(view: View, hazard: SiteHazard) -> html.Div | None:
    if "jma" not in hazard.curve.model.measures:
        return None
    starts = [JMA_CLASSES[name] for name in HEADLINE_CLASSES]
    curve = hazard.curve
    if curve.measure != "jma":
        curve = site_hazard(
            view.workspace, view.settings.replace(measure="jma", level=None, levels=()), starts
        ).curve
    chances = curve.probability[np.searchsorted(curve.levels, starts)]
    tiles = [
        html.Div(
            [html.Strong(percent(chance)), T("{name} or more", name=class_label(name))],
            style={"borderColor": JMA[name]},
        )
        for name, chance in zip(HEADLINE_CLASSES, chances, strict=True)
    ]
    return html.Div(tiles, className="tiles")


def main_source_sentence(hazard: SiteHazard) -> str:
    shares = list(source_shares(hazard.curve, focus_column(hazard)).items())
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


def sources_table(hazard: SiteHazard, limit: int | None = _LARGE_SOURCES) -> html.Table:
    settings, shares = hazard.settings, source_shares(hazard.curve, focus_column(hazard))
    faults = fault_probabilities(hazard.curve.model, settings)
    # The great earthquakes stay in the short list even while they are unlikely.
    shown = sorted(faults, key=lambda pair: pair[0].tectonic != "interface")[:limit]
    rows = [
        [
            from_data(fault.name),
            magnitude_text(fault),
            timing_text(fault, settings.window),
            percent(chance),
            percent(shares.get(fault.name, 0)),
        ]
        for fault, chance in shown
    ]
    headers = [
        T("Source"),
        T("Magnitude"),
        T("Recurrence"),
        T("Chance in {period}", period=settings.period),
        T("Share of the hazard here"),
    ]
    return parts.table(headers, rows, numeric_from=3)


def _origin(hazard: SiteHazard) -> Slots:
    result = disaggregate(hazard.curve, focus_column(hazard))
    if not result.by_source:
        return {"detail": html.P(main_source_sentence(hazard)), "origin-chart": blank()}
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
        html.P(joined([main_source_sentence(hazard), typical])),
        parts.table([T("Source"), T("Share of the hazard here")], rows),
    ]
    return {"detail": detail, "origin-chart": disaggregation_figure(result)}


def _pins(view: View, hazard: SiteHazard) -> Slots:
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
            rows.append([index + 1, error.message, pin.model, "", "", remove])
            continue
        place = pinned.ground.place or f"{pin.lon:g}, {pin.lat:g}"
        traces.append(
            curve_line(
                T("{number}: {place}, {model}", number=index + 1, place=place, model=pin.model),
                levels,
                pinned.curve.probability,
                index,
            )
        )
        chance = percent(pinned.curve.probability[focus_column(pinned)])
        rows.append(
            [
                index + 1,
                place,
                describe_model(pinned.curve.model, own),
                pinned.ground.description,
                chance,
                remove,
            ]
        )
    current = Pin(settings.lon, settings.lat, settings.model)
    action: Any = parts.explanation(
        T("Now choose another site or model. Up to {limit} can be pinned.", limit=MAX_PINS)
    )
    if current not in settings.pins and len(settings.pins) < MAX_PINS:
        action = html.P(link(T("Pin this site and model"), [*settings.pins, current], "button"))
    headers = [T("Pin"), T("Site"), T("Source model"), T("Ground"), T("Chance"), T("Action")]
    return {
        "detail": [action, parts.table(headers, rows, 4) if rows else None],
        "pins-chart": curves_figure(traces, settings),
    }


def blocks_on_map(view: View, contents: dict[str, Any]) -> tuple[Slots, list[str]]:
    """The map with its blocks, and their notices. The curve still shows if they cannot."""
    try:
        damage = block_damage(view.workspace, view.settings)
    except SettingError as error:
        if error.keys != ("model",):
            raise
        contents["fit"] = box_of(view.workspace.model(view.settings.model).region)
        return {
            "map": contents,
            "map-legend": parts.problem(error.message),
            "worst": parts.problem(error.message),
        }, []
    contents |= {"blocks": block_layer(view, damage, damage.damaged_per_ha), "fit": extent(damage)}
    exports = parts.downloads((T("All blocks as CSV"), view.export_link("blocks.csv")))
    slots = {
        "map": contents,
        **block_key(view, damage),
        "worst": [worst_blocks_table(damage, 10), exports],
    }
    return slots, [*damage.notices, damage.blocks.credit]


def update(view: View) -> Slots:
    settings = view.settings
    hazard = site_hazard(view.workspace, settings, chart_levels(settings))
    notices = [from_data(hazard.curve.model.description), *hazard.notices]
    spread = None
    if settings.band:
        spread = uncertainty_band(hazard.curve, settings.window, hazard.ground.pgv_amplification)
        if spread is None:
            notices.insert(0, T("This model lists no alternatives, so it has no uncertainty band."))
    places_quake = (settings.shaking, settings.scenario) == ("scenario", "custom")
    shapes = [
        mark(pin.lon, pin.lat, label=str(number), radius=9)
        for number, pin in enumerate(settings.pins, 1)
    ]
    if places_quake:
        shapes.append(mark(settings.quake_lon, settings.quake_lat, label="★", radius=11))
    contents = {
        "site": [settings.lon, settings.lat],
        "click": "quake" if places_quake else "site",
        "shapes": shapes,
    }
    slots, block_notices = blocks_on_map(view, contents)
    slots |= {
        "headline": site_headline(hazard),
        "classes": class_tiles(view, hazard),
        "curve": curves_figure(hazard_traces(hazard.curve, spread), settings),
        "notes": parts.notes(filter(None, [*block_notices, *notices])),
    }
    if settings.tab == "origin":
        return slots | _origin(hazard)
    if settings.tab == "pins":
        return slots | _pins(view, hazard)
    if settings.tab == "blocks":
        return slots | {"detail": slots["worst"]}
    table = sources_table(hazard, None if settings.tab == "faults" else _LARGE_SOURCES)
    return slots | {"detail": [html.P(main_source_sentence(hazard)), table]}


PAGE = Page("", T("Site"), shared.ALL, layout, update, TABS)
