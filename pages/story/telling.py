"""What the steps of a story share."""

from dataclasses import dataclass
from functools import cached_property

from hazard_core.answers.earthquakes_here import earthquakes_to_plan_for
from hazard_core.answers.plan import ChosenPlan, chosen_plan
from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.zones import ZoneExposure, zone_exposure
from pages.kit.page import View


@dataclass(frozen=True)
class Story:
    """Of the view's municipality, or else its area, under all of the view's settings."""

    view: View

    @cached_property
    def earthquakes(self) -> list[ScenarioLosses]:
        return earthquakes_to_plan_for(self.view.workspace, self.view.settings)

    @property
    def lead(self) -> ScenarioLosses:
        """The earthquake that is told in full."""
        return self.earthquakes[0]

    @cached_property
    def zones(self) -> ZoneExposure:
        return zone_exposure(self.view.workspace, self.view.settings)

    @property
    def has_tsunami(self) -> bool:
        return bool(self.zones.tsunami and self.zones.tsunami.totals["area_km2"])

    @cached_property
    def plan(self) -> ChosenPlan:
        return chosen_plan(self.view.workspace, self.view.settings)
