"""The Facilities page: a list of buildings, what each may lose, and the shaking at each."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import html

from hazard_core.answers.facilities import listed_sites
from hazard_core.answers.portfolio import portfolio
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.exhibits import Finding
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.portfolio.stated import describes_buildings
from hazard_core.workspace.workspace import example_list
from pages.facilities import back_up, building, earthquakes, losses, shaking
from pages.facilities.returned import returned_csv, returned_workbook, spectra_csv
from pages.facilities.workbook import portfolio_workbook
from pages.kit import parts
from pages.kit.controls import shared
from pages.kit.controls.places import area_control
from pages.kit.controls.shaking import level_controls, return_period_control, scenario_controls
from pages.kit.findings.markup import headline
from pages.kit.maps.component import map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, card, row, slot, when
from pages.kit.uploading import upload_box

_MOST_CHOICES = 2000  # of a longer list, the others are chosen in the table
_TABS: dict[str, tuple[str, Callable[[View], Slots]]] = {
    "losses": (T("Losses"), losses.update),
    "earthquakes": (T("If it struck"), earthquakes.update),
    "back-up": (T("Where to put the back-up"), back_up.update),
    "building": (T("One building"), building.update),
    "shaking": (T("Shaking alone"), shaking.update),
}
_TITLES = {key: title for key, (title, _) in _TABS.items()}
_INVITATION = T(
    "Upload offices, schools or any other places as CSV, Excel, point GeoJSON or OED. Each row "
    "needs an address (住所 or 所在地) or coordinates (緯度 and 経度)."
)


def _welcome(view: View) -> list[Any]:
    steps = [
        T("Add structure, year and value (構造, 建築年, 再調達価額) for PML and losses."),
        T("Every row gets its chance of strong shaking, its ground and its block's rank."),
        T("Your file comes back with our columns added, in its own order."),
        T("A row that cannot be placed stays in the list, with the reason."),
        T("The file stays on this server, and only those who have your link can see it."),
    ]
    example = parts.view_link(
        T("Try an example"), view.link("facilities", example_list=1), "button"
    )
    ways = html.P(
        [example, " ", parts.template_link(view.prefix, example_list(view.settings.lang).name)]
    )
    own = [upload_box("sites", T("Upload a list…")), html.Ul(list(map(html.Li, steps))), ways]
    return [
        slot("headline", "headline"),
        row(card(T("Your list"), *own), card(None, *map_view("tall"), class_name="wide")),
    ]


def _names(view: View) -> dict[str, str]:
    """Empty where the list has a fault, which the page then tells."""
    with suppress(InputError):
        listed = portfolio(view.workspace, view.settings).listed
        return {listed.keys[n]: listed.stated[n].name for n in sorted(listed.rows)[:_MOST_CHOICES]}
    return {}


def layout(view: View, panel: Panel) -> list[Any]:
    if not view.workspace.of_kind("sites"):
        return _welcome(view)
    names = _names(view)
    together = [
        panel.field(
            "event_share",
            T("Scatter shared by all (%)"),
            T("The part that belongs to the earthquake. It is 42 at JMA's stations."),
            panel.slider("event_share", 1, scale=100),
        ),
        panel.field(
            "correlation_km",
            T("The rest goes together over (km)"),
            T("Studies find 20 to 50."),
            panel.slider("correlation_km", 1, (0, 100)),
        ),
        upload_box("vulnerability", T("Upload your own curves…")),
        parts.template_link(view.prefix, "vulnerability.csv"),
    ]
    changed = html.Span(**attributes(data_count_of="event_share,correlation_km"))
    tools = [
        *scenario_controls(view.workspace, panel, "tab=earthquakes", needs_rupture=False),
        *back_up.controls(panel, names),
        *building.controls(panel, names),
        when("tab=shaking|back-up", row(*level_controls(panel), class_name="tools")),
        when(
            "tab=shaking",
            row(return_period_control(panel), area_control(view, panel), class_name="tools"),
        ),
    ]
    return [
        row(
            panel.tabs(_TITLES), upload_box("sites", T("Upload another list…")), class_name="tools"
        ),
        slot("headline", "headline"),
        row(*tools, class_name="tools"),
        row(
            card(None, *map_view("short")),
            card(
                None,
                when("tab=losses", parts.chart("loss-curve", "low")),
                slot("facilities", "scrolling long"),
                class_name="wide",
            ),
        ),
        slot("detail", "across"),
        when(
            "tab!=shaking",
            html.Details(
                [html.Summary([T("Assumptions"), changed]), row(*together, class_name="tools")]
            ),
        ),
        slot("notes"),
    ]


def _tab(view: View) -> tuple[str, str]:
    """Unless one is chosen, a list that cannot give losses shows its shaking, with the reason."""
    if "tab" in view.values:
        return view.settings.tab or "", ""
    if not describes_buildings(listed_sites(view.workspace)):
        return "shaking", ""
    try:
        portfolio(view.workspace, view.settings)
    except InputError as error:
        return "shaking", error.message
    return "losses", ""


def update(view: View) -> Slots:
    if not view.workspace.of_kind("sites"):
        title = T("What could your buildings lose?")
        return {"finding": Finding(title, _INVITATION), "map": {"click": "none"}}
    tab, fault = _tab(view)
    slots: Slots = {"detail": None} | _TABS[tab][1](view)
    if fault:
        slots["headline"] = [*headline(slots["finding"]), parts.problem(fault)]
    return slots | {"in-force": slots.get("in-force", {}) | {"tab": tab}}


PAGE = Page(
    "facilities",
    T("Facilities"),
    tuple(name for name in shared.ALL if name != "site"),
    layout,
    update,
    _TITLES,
    exports={
        "facilities.xlsx": returned_workbook,
        "facilities.csv": returned_csv,
        "spectra.csv": spectra_csv,
        "portfolio.xlsx": portfolio_workbook,
    },
    defaults={"scenario": CALIBRATED_SCENARIO},
)
