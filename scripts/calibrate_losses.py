"""Prints the calibrated constants of the losses.

Each is set by one figure of Tokyo's for 都心南部直下, on the built-in data. Run it after
`fit_scenario_shaking`.
"""

from types import ModuleType

from scipy.optimize import brentq

from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.losses import fire, money, needs, outages
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

CONSTANTS = (
    (fire, "IGNITIONS_PER_BUILDING", "ignitions"),
    (fire, "SPREAD_FACTOR", "burned"),
    (outages, "WATER_PIPE_FACTOR", "without_water"),
    (outages, "WATER_REPAIR_DAYS", "water_days"),
    (outages, "POWER_REPAIR_DAYS", "power_days"),
    (needs, "LEAVING_SHARE", "evacuees"),
    (money, "WITH_CONTENTS_AND_WORKS", "direct_loss_yen"),
)


def calibrate(workspace: Workspace, module: ModuleType, name: str, quantity: str) -> float:
    """Leaves the constant set, for those that follow."""

    def excess(value: float) -> float:
        setattr(module, name, value)
        result = scenario_losses(workspace, Settings(scenario=CALIBRATED_SCENARIO))
        return result.totals[quantity] - result.official[quantity]

    now = getattr(module, name)
    return brentq(excess, now / 30, now * 30, rtol=1e-6)


if __name__ == "__main__":
    for each in CONSTANTS:
        print(f"{each[1]} = {calibrate(Workspace(), *each):.3g}")
