"""The bar of controls, which is in the same place on every page: four in sight, the rest folded."""

from typing import Any

from dash import html

from hazard_core.answers.models import LAWS, model_titles
from hazard_core.base.text import T, from_data
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.ground.ground_map import ESTIMATED
from hazard_core.ground_motion.measures import BUILDINGS, PLAIN_MEASURES
from hazard_core.intensity.model import TITLES
from pages.kit.page import View
from pages.kit.panel import Panel
from pages.kit.parts import attributes, slot

ALL = (
    "site",
    "years",
    "start",
    "aperiodicity",
    "process",
    "model",
    "off",
    "measure",
    "ground",
    "ground_type",
)
NO_SOURCES = f"model={'|'.join(TITLES)}"
GROUNDS = {"surface": T("Surface"), "bedrock": T("Bedrock")}
_GROUND_TYPES = {ESTIMATED: T("Estimated for each place")} | {
    key: each.label for key, each in GROUND_CLASSES.items()
}
_MEASURES = {
    each: each.label for each in (*PLAIN_MEASURES, *(kind.measure for kind in BUILDINGS.values()))
}
_TYPICAL_APERIODICITY = 0.24
_IN_SIGHT = ("site", "model", "years", "aperiodicity")


def _site(panel: Panel, prefix: str) -> html.Fieldset:
    """`assets/js/controls/search.js` puts its box in `place-search`."""
    many = html.A(T("Upload a list"), href=f"{prefix}facilities", className="page-link aside")
    help_line = T("Type any address or station, or click the map.")
    return panel.field("site", T("Site"), help_line, many, html.Div(id="place-search"))


def _aperiodicity(panel: Panel, unless: dict[str, str]) -> html.Div:
    own = html.Span(
        T("each fault's own"), className="aside", **attributes(data_when="aperiodicity=|own")
    )
    reset = html.Button(
        T("Reset"),
        className="aside link",
        **attributes(data_when="aperiodicity!=|own", data_set="aperiodicity="),
    )
    field = panel.field(
        "aperiodicity",
        T("Aperiodicity"),
        T("How irregularly a fault breaks: low is like clockwork, and 1 is close to random."),
        own,
        reset,
        panel.slider(
            "aperiodicity",
            0.01,
            (0.05, 1),
            fallback=_TYPICAL_APERIODICITY,
            unset=T("each fault's own"),
        ),
        unless=unless,
    )
    return html.Div([field, slot("timing")], className="with-picture")


def _controls(view: View, panel: Panel, wanted: tuple[str, ...]) -> dict[str, Any]:
    workspace = view.workspace
    models = {name: workspace.model(name) for name in workspace.source_model_names()}
    families = {
        name: {key: from_data(label) for key, label in model.family_labels().items()}
        for name, model in models.items()
    }
    families |= {name: {} for name in TITLES}

    def without_sources(reason: str) -> dict[str, str]:
        return {NO_SOURCES: reason} if "off" in wanted else {}

    averaged = without_sources(T("This model is averaged over time."))
    at_stations = without_sources(T("This model gives only intensity, on the stations' ground."))
    builders = {
        "site": lambda: _site(panel, view.prefix),
        "position": lambda: panel.field(
            "position",
            T("Position of the site"),
            T("In degrees east and north."),
            html.Div(
                [panel.entry("lon", T("Lon")), panel.entry("lat", T("Lat"))], className="pair"
            ),
        ),
        "years": lambda: panel.field(
            "years",
            T("Window (years)"),
            T("The exposure window: how many years ahead to look."),
            panel.slider("years", 1),
        ),
        "start": lambda: panel.field(
            "start",
            T("Start year"),
            T("Assumes no great earthquake before then."),
            panel.slider("start", 1, (2000, 2200)),
            unless=averaged,
        ),
        "aperiodicity": lambda: _aperiodicity(
            panel, {"process=poisson": T("Poisson recurrence has no aperiodicity.")} | averaged
        ),
        "process": lambda: panel.field(
            "process",
            T("Recurrence law"),
            T("Poisson ignores when a fault last broke."),
            panel.radio("process", {"": T("Own"), **LAWS}),
            unless=averaged,
        ),
        "model": lambda: panel.field(
            "model",
            T("Source model"),
            T("One view of where earthquakes happen, how large they are, and how often."),
            panel.dropdown("model", model_titles(workspace)),
        ),
        "off": lambda: panel.field(
            "off",
            T("Source families"),
            T("Untick one to see the hazard without it."),
            panel.all_but("off", families),
            unless=without_sources(T("This model has no source families.")),
        ),
        "measure": lambda: panel.field(
            "measure",
            T("Measure of shaking"),
            T("Intensity is what the news reports."),
            panel.dropdown("measure", _MEASURES),
            unless=at_stations,
        ),
        "ground": lambda: panel.field(
            "ground",
            T("Ground"),
            T("Soft ground shakes harder than the rock below."),
            panel.radio("ground", GROUNDS),
            unless=at_stations,
        ),
        "ground_type": lambda: panel.field(
            "ground_type",
            T("Ground type elsewhere"),
            T("Used only where there are no ground data."),
            panel.dropdown("ground_type", _GROUND_TYPES),
            unless={"ground=bedrock": T("Bedrock has no ground type.")} | at_stations
            if "ground" in wanted
            else None,
        ),
    }
    return {name: build() for name, build in builders.items() if name in wanted}


def control_bar(view: View, panel: Panel, wanted: tuple[str, ...]) -> list[Any]:
    if not wanted:
        return []
    wanted += ("position",) * ("site" in wanted)
    controls = _controls(view, panel, wanted)
    shown = [controls.pop(name) for name in _IN_SIGHT if name in controls]
    if controls:
        # A setting that is folded away must not change the answer unseen.
        keys = ",".join(name for name in controls if name != "position")
        summary = html.Summary([T("More settings"), html.Span(**attributes(data_count_of=keys))])
        shown.append(html.Details([summary, html.Div(list(controls.values()))], id="more"))
    if "site" in wanted:
        fold = attributes(aria_expanded="false")
        shown.insert(
            1, html.Button(T("Model, window and more"), id="fold", className="link", **fold)
        )
    return [html.Aside(shown, **attributes(aria_label=T("Settings")))]
