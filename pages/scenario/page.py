"""If it struck: one earthquake's losses and needs, whether it is imagined or was recorded."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import html

from hazard_core.answers.recorded import prefectures_in_view
from hazard_core.answers.scenario import GRID, MOVE_KEYS, RECORDED
from hazard_core.answers.scenario_losses import ScenarioLosses, scenario_losses
from hazard_core.answers.zones import APART
from hazard_core.base.text import T, joined
from hazard_core.hazard.scenario import CUSTOM
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.losses.wording import ESTIMATES, RANGES
from hazard_core.workspace.recorded import in_files
from pages.kit import event_lists, parts
from pages.kit.controls.conditions import fire_controls, time_control
from pages.kit.controls.places import place_controls
from pages.kit.controls.shaking import scenario_choices, scenario_controls
from pages.kit.export_links import file_links, place_links, sheet_link, situation_link
from pages.kit.findings.markup import headline
from pages.kit.listing import listed_csv, listed_slot, with_listing
from pages.kit.losses import event_context, event_finding
from pages.kit.maps import event
from pages.kit.maps.component import map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, card, row, slot, when
from pages.kit.tsunami import tsunami_controls
from pages.kit.uploading import upload_box
from pages.scenario import tsunami
from pages.scenario.tsunami import CHOSEN, NOT_CHOSEN

_NAMED = f"{NOT_CHOSEN}&scenario!={CUSTOM}|{RECORDED}|{GRID}"


def _more_controls(panel: Panel) -> list[Any]:
    controls = [
        panel.field(
            "moved_magnitude",
            T("Magnitude"),
            T("The rupture grows and shrinks with it."),
            panel.slider("moved_magnitude", 0.1, fallback=7.3),
            when=_NAMED,
        ),
        panel.field(
            "moved_depth",
            T("Depth (km)"),
            T("Of the rupture's centre."),
            panel.slider("moved_depth", 1, (1, 100), fallback=30),
            when=_NAMED,
        ),
        panel.field(
            "drill",
            T("Drill"),
            T("Every page, sheet and file then says that no earthquake has happened."),
            panel.switch("drill", T("Mark it as a drill")),
        ),
    ]
    keys = "drill,moved_magnitude,moved_depth,season,wind,breakers,first_aid"
    summary = html.Summary([T("More settings"), html.Span(**attributes(data_count_of=keys))])
    folded, shown = html.Div([*controls, *fire_controls(panel)]), attributes(data_when=NOT_CHOSEN)
    return [html.Details([summary, folded], id="more", **shown)]


def layout(view: View, panel: Panel) -> list[Any]:
    cases = panel.radio("case", {"earthquake": T("Earthquake"), "tsunami": T("Tsunami")})
    controls = [
        panel.field("case", T("What strikes"), APART, cases),
        *scenario_controls(view.workspace, panel, NOT_CHOSEN, needs_rupture=False),
        place_controls(view, panel, T("All"), T("Limits the map, table and totals.")),
        time_control(panel),
        *_more_controls(panel),
        *tsunami_controls(panel, CHOSEN),
    ]
    shown = panel.field(
        "shown",
        T("Map shows"),
        T("What the colours stand for."),
        panel.dropdown("shown", event.NAMES),
        when=NOT_CHOSEN,
    )
    listed = panel.field(
        "listed",
        T("Table shows"),
        T("Places, every figure, or your own lists."),
        panel.dropdown("listed", event_lists.NAMES),
        when=NOT_CHOSEN,
    )
    estimate = panel.field(
        "estimate",
        T("Figures"),
        T("Scaled, they add up to the municipality's official figures, or its prefecture's."),
        panel.radio("estimate", ESTIMATES),
        when=_NAMED,
    )
    floor = panel.field(
        "shelter_floor",
        T("Floor for a person (m²)"),
        T("In a shelter. The government's guideline is 3.5."),
        panel.slider("shelter_floor", 0.05),
        when=f"{NOT_CHOSEN}&listed=needs",
    )
    boxes = {
        "listed=shelters": upload_box("shelters", T("Upload shelters…")),
        "listed=facilities": upload_box("sites", T("Upload a list…")),
        "listed=districts": upload_box("districts", T("Upload districts…")),
        "listed=damage|outages|needs": upload_box("official", T("Upload official figures…")),
    }
    uploads = [when(f"{NOT_CHOSEN}&{condition}", box) for condition, box in boxes.items()]
    uploads.append(when(CHOSEN, upload_box("tsunami", T("Upload zones…"))))
    choices = row(listed, tsunami.table_control(panel), floor, *uploads, class_name="tools inline")
    figures = [
        slot("key-figures"),
        row(
            when(NOT_CHOSEN, parts.explanation(RANGES)), estimate, class_name="tools inline beneath"
        ),
        card(None, choices, slot("listed", "scrolling")),
    ]
    return [
        row(*controls, class_name="tools leading"),
        slot("headline", "headline"),
        row(
            card(
                None, row(shown, class_name="tools inline"), *map_view("tall"), class_name="sticky"
            ),
            html.Div(figures),
        ),
        slot("notes"),
    ]


def _chosen(view: View, result: ScenarioLosses) -> tuple[str, str]:
    """What the map and the table show. Unless they are set, a municipality shows its blocks, if
    they can be named."""
    settings, given = view.settings, view.settings.model_fields_set
    listed = settings.listed
    if result.municipality and "listed" not in given:
        listed = "blocks" if result.can_name_blocks else "damage"
    if "shown" in given:
        return settings.shown, listed
    if listed == "shelters" and result.shelters:
        return "shelters" if result.shelters.has_capacities else "evacuees", listed
    if listed == "districts":
        return "destroyed", listed
    is_of_shaking = result.recorded or not result.municipality or listed in ("facilities", "gas")
    return "intensity" if is_of_shaking else "destroyed", listed


def _buttons(view: View, result: ScenarioLosses) -> list[Any]:
    context: list[Any] = []
    if result.rupture and _is_moved(view):
        context += [" ", parts.reset_button(T("Put the earthquake back"), *MOVE_KEYS)]
    if result.recorded or result.is_drill:
        context += [" ", sheet_link(T("Situation report"), situation_link(view, result))]
    latest = in_files(view.workspace, prefectures_in_view(view.workspace, view.settings)).latest
    if latest and not result.recorded:
        sets = attributes(data_set=urlencode({"scenario": RECORDED, "recorded": ""}))
        label = T("Latest readings: {name}", name=latest.label)
        context += [" ", html.Button(label, className="link", **sets)]
    return context


def _is_moved(view: View) -> bool:
    return any(getattr(view.settings, key) is not None for key in MOVE_KEYS)


def _add_star(view: View, result: ScenarioLosses, slots: Slots) -> None:
    lon, lat, depth_km = result.scenario.centre
    slots["map"] |= {
        "quake": [lon, lat],
        "isMoved": _is_moved(view) or view.settings.scenario_kind == CUSTOM,
        "click": "quake" if view.settings.scenario_kind == CUSTOM else "move",
    }
    west, south, east, north = slots["map"]["fit"] or (0, 0, 0, 0)
    how = T("Click the map to move the earthquake there.")
    if west < lon < east and south < lat < north:
        how = T("Drag the star, or click the map, to move the earthquake.")
    slots["map-legend"] = [*slots["map-legend"], parts.explanation(how)]
    slots["in-force"] |= {
        "moved_magnitude": round(result.scenario.magnitude, 1),
        "moved_depth": round(depth_km),
    }


def _exports(view: View, result: ScenarioLosses) -> list[Any]:
    view = view.stating(scenario=view.settings.scenario)
    files = {
        "scenario-table.csv": T("This table as CSV"),
        "scenario.csv": T("Totals as CSV"),
        "scenario-blocks.csv": T("Blocks as CSV"),
    }
    drill = sheet_link(T("Situation report, as a drill"), situation_link(view, result))
    own = place_links(view, with_story=not result.recorded)
    return [*file_links(view, files), *own, *[drill] * (not result.recorded)]


def update(view: View) -> Slots:
    if view.settings.case == "tsunami":
        return tsunami.update(view)
    result = scenario_losses(view.workspace, view.settings)
    shown, listed = _chosen(view, result)
    listing, conditions = event_lists.LISTS[listed](result), result.conditions
    slots = event.event_map(view, result, shown, by_district=listed == "districts")
    slots["map"]["shapes"] += listing.marks()
    in_force = {"time": conditions.time, "season": conditions.season, "wind": conditions.wind_m_s}
    slots["in-force"] = in_force | {"shown": shown, "listed": listed}
    if result.recorded and result.recorded.readings.is_from_a_table:
        slots["in-force"]["readings"] = "table"
    if result.rupture:
        _add_star(view, result, slots)
    finding = with_listing(view, event_finding(result), listing)
    return slots | {
        "finding": finding,
        "headline": headline(finding, html.H1, *_buttons(view, result)),
        "listed": listed_slot(view, listing),
        "exports": _exports(view, result),
        **scenario_choices(view),
    }


def _table_csv(view: View) -> Iterator[bytes]:
    result = scenario_losses(view.workspace, view.settings)
    listing = event_lists.LISTS[_chosen(view, result)[1]](result)
    context = joined([event_context(result), *result.warnings])
    return listed_csv(view, listing, result.label, context)


def _totals_csv(view: View) -> pd.DataFrame:
    return scenario_losses(view.workspace, view.settings).labelled_table()


def _blocks_csv(view: View) -> pd.DataFrame:
    return scenario_losses(view.workspace, view.settings).block_table()


PAGE = Page(
    "scenario",
    T("If it struck"),
    (),
    layout,
    update,
    exports={
        "scenario.csv": _totals_csv,
        "scenario-blocks.csv": _blocks_csv,
        "scenario-table.csv": _table_csv,
        "tsunami.csv": tsunami.table_csv,
    },
    defaults={"scenario": CALIBRATED_SCENARIO},
)
