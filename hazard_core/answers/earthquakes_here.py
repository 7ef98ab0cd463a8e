"""Which of the named earthquakes matter to a place."""

import numpy as np

from hazard_core.answers.event_fields import naming_model
from hazard_core.answers.exposure import exposed_blocks, municipality_in, prefecture_in_view
from hazard_core.answers.scenario import MOVE_KEYS
from hazard_core.answers.scenario_losses import ScenarioLosses, scenario_losses
from hazard_core.answers.site import faults_near
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.hazard.named_scenarios import (
    distinct_scenarios,
    named_scenarios,
    planned_scenarios,
)
from hazard_core.hazard.scenario import Scenario
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.losses.quantities import value_of
from hazard_core.settings import Settings
from hazard_core.shaking.rupture import RuptureField, scenario_motion
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace

_MOST_BLOCKS, _MOST_TOLD = 400, 5
_FAR_WORSE = 3  # times the buildings that the prefecture's own earthquake destroys


def earthquakes_near(model: SourceModel, lon: float, lat: float) -> list[Scenario]:
    near = {each.name for each in faults_near(model, lon, lat)}
    return [
        each
        for key, each in distinct_scenarios(model).items()
        if each.source.name in near or key in named_scenarios(None)
    ]


@keep_latest(16)
def _by_shaking(model: SourceModel, lon: float, lat: float) -> list[Scenario]:
    def strength(scenario: Scenario) -> float:
        field = RuptureField(scenario, scenario_motion())
        return -float(field.at(Points.at(lon, lat), np.ones(1)).intensity[0])

    return sorted(earthquakes_near(model, lon, lat), key=strength)


def by_shaking_at_site(workspace: Workspace, settings: Settings) -> list[Scenario]:
    """The strongest first."""
    return _by_shaking(naming_model(workspace, settings), settings.lon, settings.lat)


@keep_latest(16)
def _by_losses(
    model: SourceModel, exposed: ExposedBlocks, municipality: str | None
) -> list[Scenario]:
    rows = exposed.rows_in(municipality)
    rows = rows[:: 1 + len(rows) // _MOST_BLOCKS]
    points, assets = exposed.points[rows], exposed.exposure[rows]

    def destroyed(scenario: Scenario) -> float:
        field = RuptureField(scenario, scenario_motion())
        shaking = field.at(points, exposed.blocks.amplification[rows]).still_where_unknown()
        return -float(value_of("destroyed", Impact(assets, shaking, Conditions())).sum())

    near = earthquakes_near(model, points.lon.mean(), points.lat.mean()) if len(rows) else []
    return sorted(near, key=destroyed)


def by_losses(workspace: Workspace, settings: Settings) -> list[Scenario]:
    """The one that destroys most in the chosen place first. A large place is sampled."""
    exposed = exposed_blocks(workspace, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    return _by_losses(naming_model(workspace, settings), exposed, municipality)


def named_losses(workspace: Workspace, settings: Settings) -> ScenarioLosses | None:
    """In the earthquake that the settings name or have moved, if any."""
    if "scenario" in settings.model_fields_set or settings.shaking == "scenario":
        return scenario_losses(workspace, settings)
    if any(getattr(settings, key) is not None for key in MOVE_KEYS):  # as If it struck reads it
        return scenario_losses(workspace, settings.replace(scenario=CALIBRATED_SCENARIO))
    return None


def earthquakes_to_plan_for(workspace: Workspace, settings: Settings) -> list[ScenarioLosses]:
    """The few that destroy most here, and the worst of the prefecture's own.

    The one to tell in full is first: that which the settings name; or else the prefecture's,
    which has official figures; unless another is far worse. The others follow, the worst first.
    """
    keys = [each.key for each in by_losses(workspace, settings)]
    planned = planned_scenarios(prefecture_in_view(workspace, settings))
    official = [key for key in keys if key in planned][:1]
    keys = list(dict.fromkeys([*official, *keys]))[:_MOST_TOLD] or [CALIBRATED_SCENARIO]
    unmoved = settings.replace(**dict.fromkeys(MOVE_KEYS))
    found = [scenario_losses(workspace, unmoved.replace(scenario=key)) for key in keys]
    destroyed = {each: each.totals_of(["destroyed"])["destroyed"] for each in found}
    usual, ranked = found[0], sorted(found, key=lambda each: -destroyed[each])
    if destroyed[ranked[0]] > _FAR_WORSE * destroyed[usual]:
        usual = ranked[0]
    first = named_losses(workspace, settings) or usual
    return [first, *(each for each in ranked if each.key != first.key)]
