"""The Python API. Every answer takes a workspace (the files) and settings (the question).

>>> hazard = site_hazard(Workspace(), Settings(model="stein", years=30, levels=(0.5,)))
>>> round(float(hazard.curve.probability[0]), 3)  # 1 − (1 − 0.20)(1 − 0.11)
0.288
"""

from hazard_core.answers.blocks import block_damage
from hazard_core.answers.budget import budget_plan
from hazard_core.answers.checking import score_models
from hazard_core.answers.hazard_map import hazard_map
from hazard_core.answers.network import network_risk
from hazard_core.answers.observed import observed_cell
from hazard_core.answers.outlook import tokyo_outlook
from hazard_core.answers.places import find_places
from hazard_core.answers.plan import chosen_plan
from hazard_core.answers.portfolio import one_building, portfolio
from hazard_core.answers.return_period import site_level, site_spectrum
from hazard_core.answers.scenario_losses import recorded_losses, scenario_losses
from hazard_core.answers.site import site_hazard
from hazard_core.answers.window_losses import window_losses
from hazard_core.answers.zones import zone_exposure
from hazard_core.base.errors import InputError
from hazard_core.reproduction import reproduce_all
from hazard_core.settings import Settings
from hazard_core.sources.recurrence import conditional_probability
from hazard_core.workspace import Workspace

__all__ = [
    "InputError",
    "Settings",
    "Workspace",
    "block_damage",
    "budget_plan",
    "chosen_plan",
    "conditional_probability",
    "find_places",
    "hazard_map",
    "network_risk",
    "observed_cell",
    "one_building",
    "portfolio",
    "recorded_losses",
    "reproduce_all",
    "scenario_losses",
    "score_models",
    "site_hazard",
    "site_level",
    "site_spectrum",
    "tokyo_outlook",
    "window_losses",
    "zone_exposure",
]
