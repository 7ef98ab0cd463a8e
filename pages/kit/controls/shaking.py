"""Controls that several pages share: the level and the scenario."""

from typing import Any

from dash import html

from hazard_core.answers.site import faults_near
from hazard_core.base.text import T
from hazard_core.ground_motion.measures import JMA_CLASSES, class_label
from hazard_core.hazard.named_scenarios import named_scenarios
from hazard_core.hazard.scenario import CUSTOM
from hazard_core.workspace import Workspace
from pages.kit.panel import Panel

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
            panel.entry("level", T("cm/s; PGA in g")),
            when=f"measure!=jma&{when}",
        ),
    ]


def scenario_controls(workspace: Workspace, panel: Panel, when: str) -> list[Any]:
    by_model = {}
    for name in workspace.source_model_names():
        model = workspace.model(name)
        near = {each.name for each in faults_near(model, panel.settings.lon, panel.settings.lat)}
        labels = {
            key: each.label
            for key, each in named_scenarios(model).items()
            if each.source.name in near or key in named_scenarios(None)
        }
        by_model[name] = {CUSTOM: T("One that I place"), **labels}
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
