"""The one earthquake that the settings name: a rupture, a grid, or one that was recorded."""

import numpy as np

from hazard_core.answers.exposure import chosen_area, exposed_blocks
from hazard_core.answers.recorded import recorded_field
from hazard_core.answers.scenario import (
    GRID,
    RECORDED,
    chosen_scenario,
    quake_region,
    require_in_region,
)
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, joined
from hazard_core.hazard.scenario import CUSTOM, Scenario
from hazard_core.intensity.model import TITLES
from hazard_core.settings import SettingError, Settings
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.grid import GridField
from hazard_core.sources.model import SourceModel
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.workspace import Workspace
from hazard_core.workspace.rupture_fields import rupture_field


def naming_model(workspace: Workspace, settings: Settings) -> SourceModel:
    """It only lends its faults' names."""
    return workspace.model(DEFAULT_MODEL if settings.model in TITLES else settings.model)


def _named_rupture(workspace: Workspace, settings: Settings) -> Scenario:
    model = naming_model(workspace, settings)
    region = quake_region(exposed_blocks(workspace, settings).placed_points)
    if settings.scenario_kind == CUSTOM:
        require_in_region(region, settings.quake_lon, settings.quake_lat, "quake_lon", "quake_lat")
    return chosen_scenario(model, settings, region)


def event_field(workspace: Workspace, settings: Settings) -> ShakingField:
    if settings.scenario_kind not in (RECORDED, GRID):
        return rupture_field(workspace, _named_rupture(workspace, settings))
    points = exposed_blocks(workspace, settings).placed_points
    place = chosen_area(workspace, settings).label
    if settings.scenario_kind == RECORDED:
        field = recorded_field(workspace, settings)
        try:
            field.require_stations_near(points, place)
        except InputError as error:
            raise SettingError(error.message, "recorded", "area", "scenario") from None
        return field
    if (grid := workspace.latest("grid")) is None:
        problem = T("No grid of intensity is loaded. Upload one on the Data page.")
        raise SettingError(joined([problem, *workspace.problems("grid")]), "scenario")
    if np.isnan(grid.at(points)).all():
        problem = T("The grid {name} covers no block of {place}.", name=grid.name, place=place)
        raise SettingError(problem, "scenario")
    return GridField(grid)
