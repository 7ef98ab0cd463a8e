"""If it struck: one earthquake's losses and needs, whether it is imagined or was recorded."""

from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import html

from hazard_core.answers.scenario import GRID, MOVE_KEYS, RECORDED
from hazard_core.answers.scenario_losses import ScenarioLosses, scenario_losses
from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Finding, in_language
from hazard_core.formats.export import csv_for_excel
from hazard_core.hazard.scenario import CUSTOM
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.losses.wording import ESTIMATES, RANGES
from hazard_core.workspace.recorded import recorded_choices
from pages.kit import event_lists, parts
from pages.kit.controls.conditions import fire_controls, time_control
from pages.kit.controls.places import place_controls
from pages.kit.controls.shaking import scenario_controls
from pages.kit.event_lists import Listing
from pages.kit.export_links import ward_downloads
from pages.kit.losses import event_context, event_sentence, figure_tiles, scenario_figures
from pages.kit.maps import event
from pages.kit.maps.component import map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, card, row, slot, when
from pages.kit.sortable import as_exhibit, sortable_table
from pages.kit.uploading import upload_box

_SLIDE_ROWS = 6

_PAGE_ROWS = 55  # all of Tokyo's municipalities; more would slow a drag of the star


def _more_controls(panel: Panel) -> list[Any]:
    named = f"scenario!={CUSTOM}|{RECORDED}|{GRID}"
    controls = [
        panel.field(
            "moved_magnitude",
            T("Magnitude"),
            T("The rupture grows and shrinks with it."),
            panel.slider("moved_magnitude", 0.1, fallback=7.3),
            when=named,
        ),
        panel.field(
            "moved_depth",
            T("Depth (km)"),
            T("Of the rupture's centre."),
            panel.slider("moved_depth", 1, (1, 100), fallback=30),
            when=named,
        ),
    ]
    changed = html.Span(**attributes(data_count_of="season,wind,breakers,first_aid"))
    summary = html.Summary([T("Season and fire"), changed])
    return [*controls, html.Details([summary, html.Div(fire_controls(panel))], id="more")]


def layout(view: View, panel: Panel) -> list[Any]:
    controls = [
        *scenario_controls(view.workspace, panel, "", needs_rupture=False),
        place_controls(view, panel, T("All"), T("Limits the map, table and totals.")),
        time_control(panel),
        *_more_controls(panel),
    ]
    shown = panel.field(
        "shown",
        T("Map shows"),
        T("What the colours stand for."),
        panel.dropdown("shown", event.NAMES),
    )
    listed = panel.field(
        "listed",
        T("Table shows"),
        T("Places, every figure, or your own lists."),
        panel.dropdown("listed", event_lists.NAMES),
    )
    estimate = panel.field(
        "estimate",
        T("Figures"),
        T("Scaled, they add up to the municipality's official figures, or its prefecture's."),
        panel.radio("estimate", ESTIMATES),
        when=f"scenario!={CUSTOM}|{RECORDED}|{GRID}",
    )
    floor = panel.field(
        "shelter_floor",
        T("Floor for a person (m²)"),
        T("In a shelter. The government's guideline is 3.5."),
        panel.slider("shelter_floor", 0.05),
        when="listed=needs",
    )
    uploads = [
        when("listed=shelters", upload_box("shelters", T("Upload shelters…"))),
        when("listed=facilities", upload_box("sites", T("Upload a list…"))),
        when("listed=damage|outages|needs", upload_box("official", T("Upload official figures…"))),
    ]
    return [
        row(*controls, class_name="tools leading"),
        slot("headline", "headline"),
        slot("key-figures"),
        row(parts.explanation(RANGES), estimate, class_name="tools inline beneath"),
        row(
            card(None, row(shown, class_name="tools inline"), *map_view("short")),
            card(
                None,
                row(listed, floor, *uploads, class_name="tools inline"),
                slot("listed", "scrolling"),
                slot("exports"),
            ),
        ),
        slot("notes"),
    ]


def _chosen(view: View, result: ScenarioLosses) -> tuple[str, str]:
    """What the map and the table show. Unless they are set, a municipality shows its blocks."""
    settings, given = view.settings, view.settings.model_fields_set
    listed = "blocks" if result.municipality and "listed" not in given else settings.listed
    if "shown" in given:
        return settings.shown, listed
    if listed == "shelters" and result.shelters:
        return "shelters", listed
    is_of_shaking = result.recorded or not result.municipality or listed in ("facilities", "gas")
    return "intensity" if is_of_shaking else "destroyed", listed


def _context(view: View, result: ScenarioLosses) -> list[Any]:
    remarks = result.scenario.notices if result.rupture and _is_moved(view) else []
    context: list[Any] = [joined([event_context(result), *remarks, *result.against_official])]
    if result.rupture and _is_moved(view):
        context += [" ", parts.reset_button(T("Put the earthquake back"), *MOVE_KEYS)]
    if not result.recorded and view.workspace.of_kind("readings"):
        latest = recorded_choices(view.workspace)[0]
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
        "click": "quake" if view.settings.scenario_kind == CUSTOM else "move",
    }
    west, south, east, north = slots["map"]["fit"] or (0, 0, 0, 0)
    how = T("Click the map to move the earthquake there.")
    if west < lon < east and south < lat < north:
        how = T("Drag the star, or click the map, to move the earthquake.")
    slots["map-legend"].append(parts.explanation(how))
    slots["in-force"] |= {
        "moved_magnitude": round(result.scenario.magnitude, 1),
        "moved_depth": round(depth_km),
    }


def _exports(view: View, result: ScenarioLosses) -> html.P:
    view = view.stating(scenario=view.settings.scenario)
    exports = ward_downloads(view, with_report=not result.recorded)
    if result.recorded:
        sheet = view.link("situation", lang="ja", view=None)
        exports.children.insert(0, parts.view_link(T("Situation report"), sheet, "button"))
    files = {
        "scenario-table.csv": T("This table as CSV"),
        "scenario.csv": T("Totals as CSV"),
        "scenario-blocks.csv": T("Blocks as CSV"),
    }
    exports.children += parts.downloads(
        *((t, view.export_link(n)) for n, t in files.items())
    ).children
    return exports


def _slide(result: ScenarioLosses, title: str, listing: Listing) -> Finding:
    exhibits = []
    if len(listing.frame):
        exhibits = [as_exhibit(title, listing.frame, listing.columns[:4], _SLIDE_ROWS)]
    context = joined([event_context(result), *result.against_official])
    return Finding(
        event_sentence(result), context, scenario_figures(result), exhibits, listing.remark
    )


def update(view: View) -> Slots:
    result = scenario_losses(view.workspace, view.settings)
    shown, listed = _chosen(view, result)
    listing, conditions = event_lists.LISTS[listed](result), result.conditions
    slots = event.event_map(view, result, shown)
    slots["map"]["shapes"] += listing.marks()
    in_force = {"time": conditions.time, "season": conditions.season, "wind": conditions.wind_m_s}
    slots["in-force"] = in_force | {"shown": shown, "listed": listed}
    if result.rupture:
        _add_star(view, result, slots)
    table = (
        sortable_table(listing.frame, listing.columns, view.settings, "", _PAGE_ROWS)
        if listing.columns
        else []
    )
    return slots | {
        "headline": parts.headline("", event_sentence(result), _context(view, result)),
        "key-figures": figure_tiles(scenario_figures(result)),
        "listed": [listing.remark and parts.explanation(listing.remark), *table],
        "exports": _exports(view, result),
        "notes": parts.notes([*listing.notes, *result.notices, result.exposed.blocks.credit]),
        "slide": lambda: _slide(result, event_lists.NAMES[listed], listing),
    }


def _table_csv(view: View) -> bytes:
    """As the screen words it."""
    result = scenario_losses(view.workspace, view.settings)
    listing = event_lists.LISTS[_chosen(view, result)[1]](result)
    table = as_exhibit("", listing.frame, listing.columns, len(listing.frame))
    headers = [*table.headers, T("Earthquake"), T("Basis")]
    basis = joined([event_context(result), *result.against_official])
    rows = [[*cells, result.field.label, basis] for cells in table.rows]
    language = view.settings.lang or "en"
    return csv_for_excel(
        pd.DataFrame(in_language(rows, language), columns=in_language(headers, language))
    )


def _totals_csv(view: View) -> bytes:
    return csv_for_excel(scenario_losses(view.workspace, view.settings).labelled_table())


def _blocks_csv(view: View) -> bytes:
    return csv_for_excel(scenario_losses(view.workspace, view.settings).block_table())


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
    },
    defaults={"scenario": CALIBRATED_SCENARIO},
)
