"""Prints the fire factor for losses/fire.py. The argument is a folder of Tokyo's data."""

import sys
from dataclasses import replace

from scipy.optimize import brentq

from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.losses.fire import FIRE_FACTOR
from hazard_core.losses.impact import Impact, burned
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace


def main(folder: str) -> None:
    result = scenario_losses(Workspace.open(folder), Settings(scenario=CALIBRATED_SCENARIO))
    wanted = result.official["burned"]

    def excess(factor: float) -> float:
        own = result.exposed.exposure
        scaled = replace(own, fire_potential=own.fire_potential * factor / FIRE_FACTOR)
        return float(
            burned(Impact(scaled, result.intensity, result.conditions))[result.rows].sum() - wanted
        )

    print(f"FIRE_FACTOR = {brentq(excess, 0.01, 100):.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
