"""Controls that several pages share: the level and the scenario."""

from typing import Any

from dash import html

from hazard_core.answers.earthquakes_here import by_losses, by_shaking_at_site, earthquakes_near
from hazard_core.answers.event_fields import naming_model
from hazard_core.answers.recorded import prefectures_in_view
from hazard_core.answers.scenario import GRID, RECORDED
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.ground_motion.measures import JMA_CLASSES, class_label
from hazard_core.hazard.named_scenarios import named_scenarios
from hazard_core.hazard.scenario import CUSTOM, Scenario
from hazard_core.places.areas import KANTO
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.recorded import LATEST, recorded_choices
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.uploading import upload_box

_FIRST_LISTED = 5  # before the kinds that have no name
_LEVEL = T("Level"), T("The shaking that counts.")


def class_control(panel: Panel, when: str = "") -> html.Fieldset:
    classes = {start: class_label(name) for name, start in JMA_CLASSES.items() if start >= 2.5}
    choice = panel.dropdown("level", classes, fallback="5.5")
    return panel.field("class", *_LEVEL, choice, when=f"measure=jma&{when}")


def level_controls(panel: Panel, when: str = "") -> list[Any]:
    return [
        class_control(panel, when),
        panel.field(
            "level",
            *_LEVEL,
            panel.entry("level", T("cm/s, or g")),
            when=f"measure!=jma&{when}",
        ),
    ]


def return_period_control(panel: Panel, when: str | None = None) -> html.Fieldset:
    return panel.field(
        "return_period",
        T("Return period (years)"),
        T("The mean time between such shaking. 475 years is a 10% chance in 50."),
        panel.entry("return_period"),
        when=when,
    )


def _recorded_labels(workspace: Workspace, settings: Settings) -> dict[str, str]:
    try:
        prefectures = prefectures_in_view(workspace, settings)
    except InputError:
        prefectures = KANTO  # the answer names the fault
    listed = {each.key: each.label for each in recorded_choices(workspace, prefectures)}
    return {LATEST: T("The latest")} | listed


def _recorded_controls(workspace: Workspace, panel: Panel, when: str) -> list[Any]:
    choices = _recorded_labels(workspace, panel.settings)
    search = panel.entry("recorded", placeholder=T("2011-03-11, Chiba or M7"), hides=list(choices))
    return [
        panel.field(
            "recorded",
            T("Which one"),
            T("Your files first, and then a few that are built in."),
            panel.dropdown("recorded", choices),
            when=when,
        ),
        panel.field(
            "recorded-search",
            T("Or find one"),
            T("By date, name or size, in JMA's archive if it is loaded."),
            search,
            when=when,
        ),
        panel.field(
            "readings",
            T("Or give readings"),
            T("JMA's telegram VXSE53, P2PQuake's JSON, or a table of intensity, SI, PGV or PGA."),
            upload_box("readings"),
            when=when,
        ),
        panel.field(
            "occurred",
            T("Time of the readings"),
            T("Japan's, for a table that does not say. It sets the hour and the season."),
            panel.entry("occurred", placeholder="2026-06-01 10:00"),
            when=f"{when}&readings=table",
        ),
    ]


def _others(workspace: Workspace, needs_rupture: bool) -> dict[str, str]:
    others: dict[str, str] = {CUSTOM: T("One that I place")}
    if not needs_rupture:
        others[RECORDED] = T("One that has happened")
        others |= {GRID: T("My grid of intensity")} if workspace.of_kind("grid") else {}
    return others


def _labels(model: SourceModel, listed: list[Scenario], settings: Settings) -> dict[str, str]:
    """With the twin of one of them, if a link names that."""
    twin = named_scenarios(model).get(settings.scenario)
    return {each.key: each.label for each in (*listed, *filter(None, [twin]))}


def scenario_choices(view: View, is_for_site: bool = False, needs_rupture: bool = False) -> Slots:
    """For an answer: the list of earthquakes, with those that matter to the place first."""
    workspace, settings = view.workspace, view.settings
    listed = (by_shaking_at_site if is_for_site else by_losses)(workspace, settings)
    labels = [*_labels(naming_model(workspace, settings), listed, settings).items()]
    labels[_FIRST_LISTED:_FIRST_LISTED] = _others(workspace, needs_rupture).items()
    lists = {"scenario": labels}
    if settings.scenario_kind == RECORDED:
        lists["recorded"] = [*_recorded_labels(workspace, settings).items()]
    options = {key: [{"value": k, "label": v} for k, v in own] for key, own in lists.items()}
    return {"options": options}


def scenario_controls(
    workspace: Workspace, panel: Panel, when: str, needs_rupture: bool = True
) -> list[Any]:
    others, settings = _others(workspace, needs_rupture), panel.settings
    by_model = {}
    for name in workspace.source_model_names():
        model = workspace.model(name)
        near = earthquakes_near(model, settings.lon, settings.lat)
        by_model[name] = _labels(model, near, settings) | others
    own = f"{when}&scenario={CUSTOM}"
    types = {
        "crustal": T("In the crust"),
        "interface": T("Between plates"),
        "slab": T("Inside a plate"),
    }
    position = html.Div(
        [panel.entry("quake_lon", T("Lon")), panel.entry("quake_lat", T("Lat"))], className="pair"
    )
    return [
        panel.field(
            "scenario",
            T("Earthquake"),
            T("One event, with its median shaking."),
            panel.dropdown("scenario", next(iter(by_model.values())), by_model),
            when=when,
        ),
        *(
            []
            if needs_rupture
            else _recorded_controls(workspace, panel, f"{when}&scenario={RECORDED}")
        ),
        panel.field(
            "quake", T("Epicentre"), T("Click the map, or type degrees."), position, when=own
        ),
        panel.field(
            "quake_magnitude",
            T("Magnitude (Mw)"),
            T("The size of the earthquake."),
            panel.slider("quake_magnitude", 0.1),
            when=own,
        ),
        panel.field(
            "quake_depth",
            T("Depth (km)"),
            T("Of the rupture's centre."),
            panel.slider("quake_depth", 1),
            when=own,
        ),
        panel.field(
            "quake_type",
            T("Type"),
            T("Each type shakes differently."),
            panel.dropdown("quake_type", types),
            when=own,
        ),
    ]
