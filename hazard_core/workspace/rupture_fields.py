"""A scenario's shaking, given the files that are loaded."""

from hazard_core.hazard.scenario import Scenario
from hazard_core.intensity.grids import scenario_of
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.grid import GridField
from hazard_core.shaking.rupture import RuptureField, scenario_motion
from hazard_core.workspace.workspace import Workspace


def rupture_field(workspace: Workspace, scenario: Scenario) -> ShakingField:
    """By the default model's equation, unless an official grid of it is loaded."""
    field, key = RuptureField(scenario, scenario_motion()), scenario.key
    mapped = [
        f for f in workspace.files if f.kind == "grid" and key and scenario_of(f.path.name) == key
    ]
    usable = [file.contents() for file in mapped if not file.problem]
    return GridField(usable[-1], field) if usable else field
