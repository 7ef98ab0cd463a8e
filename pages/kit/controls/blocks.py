"""The controls of the blocks' shaking and ranks."""

from typing import Any

from dash import html

from hazard_core.base.text import T
from hazard_core.workspace import Workspace
from pages.kit.controls.shaking import scenario_controls
from pages.kit.controls.shared import NO_SOURCES
from pages.kit.maps.blocks import LAYERS
from pages.kit.panel import Panel


def block_shaking_controls(
    workspace: Workspace, panel: Panel, with_ranks: bool = True
) -> list[Any]:
    kinds = {
        "hazard": T("Hazard in the window"),
        "uniform": T("Uniform, as the survey"),
        "scenario": T("One earthquake"),
    }
    rules = {
        "auto": T("Automatic"),
        "baseline": T("Lines from the default settings"),
        "thresholds": T("Fixed thresholds"),
        "shares": T("Fixed shares"),
    }
    layers = {key: each.label for key, each in LAYERS.items()}
    shaking = [
        panel.field(
            "shaking",
            T("Shaking of the blocks"),
            T("What the buildings must withstand."),
            panel.dropdown("shaking", kinds),
            unless={
                NO_SOURCES: T("This model has no bedrock shaking, so blocks get the uniform one.")
            },
        ),
        panel.field(
            "pgv",
            T("Bedrock PGV (cm/s)"),
            T("The city's survey uses 30."),
            panel.slider("pgv", 1, (5, 100)),
            when="shaking=uniform",
        ),
        *scenario_controls(workspace, panel, "shaking=scenario", needs_rupture=False),
    ]
    if not with_ranks:
        return shaking
    return [
        panel.field(
            "rank_layer",
            T("Map shows"),
            T("Our ranks, which of them moved, or the city's."),
            panel.dropdown("rank_layer", layers),
        ),
        *shaking,
        panel.field(
            "ranks",
            T("Ranks by"),
            T("Shares hide that all damage grew."),
            panel.dropdown("ranks", rules),
        ),
    ]


def fragility_control(panel: Panel) -> html.Fieldset:
    curves = {
        "auto": T("Automatic"),
        "intensity": T("In intensity, as the damage estimates"),
        "paper": T("In PGV, as the survey paper"),
    }
    return panel.field(
        "fragility",
        T("Damage curves"),
        T("Automatic is intensity, but the paper's for an inventory alone under uniform shaking."),
        panel.dropdown("fragility", curves),
    )


def example_control(panel: Panel) -> html.Fieldset:
    switch = panel.switch("example", T("Use the example inventory"))
    return panel.field(
        "example", T("Example inventory"), T("Made-up counts for nine wards."), switch
    )
