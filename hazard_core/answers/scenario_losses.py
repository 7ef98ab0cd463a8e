"""What one earthquake does to the blocks, their municipalities and all of them."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from hazard_core.answers.exposure import exposed_blocks, municipality_in
from hazard_core.answers.scenario import chosen_scenario, require_in_region
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.export import records
from hazard_core.ground import liquefaction
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.hazard.scenario import CUSTOM, Scenario
from hazard_core.intensity.model import TITLES
from hazard_core.losses import official
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.event import EventLosses
from hazard_core.losses.shaking.rupture import RuptureField, scenario_motion
from hazard_core.losses.wording import LEFT_OUT
from hazard_core.settings import Settings
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.workspace import Workspace

EVACUEES_NOTE = T(
    "Our evacuees are residents whose homes are destroyed or half-collapsed. Tokyo's figure adds "
    "those who leave for lack of water or lifts, so it answers a wider question."
)
_TOKYO_RESIDENTS = (13.5e6, 14.5e6)


@dataclass(frozen=True, eq=False)
class ScenarioLosses(EventLosses):
    """With its labels, its notices and the official figures."""

    field: RuptureField
    settings: Settings
    workspace: Workspace

    @property
    def scenario(self) -> Scenario:
        return self.field.scenario

    @property
    def motion(self) -> GroundMotion:
        return self.field.motion

    def block_table(self) -> pd.DataFrame:
        return super().block_table().assign(**self.labels)

    @property
    def is_all_tokyo(self) -> bool:
        """True if the blocks loaded, whichever are in view, are those of Tokyo's estimate."""
        low, high = _TOKYO_RESIDENTS
        return bool(low < self.exposed.stock.residents[self.exposed.placed].sum() < high)

    @property
    def official(self) -> dict[str, float]:
        """Tokyo's own figures, where they answer the same question and are at hand."""
        if not self.is_all_tokyo:
            return {}
        return official.official_losses(self.scenario.key, self.settings.time, self.municipality)

    @property
    def against_official(self) -> list[str]:
        """Where ours are far from Tokyo's, and why."""
        if not self.is_all_tokyo:
            return []
        return official.gap_notes(self.scenario.key, self.municipality, self.totals, self.official)

    @property
    def labels(self) -> dict[str, str]:
        """What every export must carry."""
        return {
            "scenario": str(self.field.label),
            "time": str(self.conditions.hour.label),
            "basis": "estimated",
            "blocks_basis": self.exposed.blocks.basis,
        }

    @property
    def notices(self) -> list[str]:
        ranges = T(
            "A range runs from 10% to 90% over the scatter of shaking alone. Strong patches add "
            "more than weak ones take away, so it reaches far above the figure."
        )
        return [
            *self.field.notices,
            *self.against_official,
            ranges,
            LEFT_OUT,
            EVACUEES_NOTE,
            *(official.credits(self.scenario.key, self.municipality) if self.official else []),
            *self.exposed.notices,
            *self.workspace.block_notices,
            liquefaction.NOTE,
        ]

    def as_record(self) -> dict[str, Any]:
        return {
            **self.labels,
            "name": self.scenario.key or None,
            "time": self.settings.time,
            "municipality": self.municipality,
            **self.totals,
            "range": self.ranges,
            "official": self.official or None,
            "by_municipality": records(self.shown_municipalities(with_ranges=True)),
            "notices": self.notices,
        }


def scenario_losses(workspace: Workspace, settings: Settings) -> ScenarioLosses:
    """The model only lends its faults' names: shaking is always by the default model's equation."""
    model = workspace.model(DEFAULT_MODEL if settings.model in TITLES else settings.model)
    if settings.scenario.strip().lower() == CUSTOM:
        require_in_region(settings.quake_lon, settings.quake_lat, "quake_lon", "quake_lat")
    field = RuptureField(chosen_scenario(model, settings), scenario_motion())
    exposed = exposed_blocks(workspace, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    conditions = Conditions(settings.time)
    result = ScenarioLosses(exposed, field, conditions, municipality, settings, workspace)
    if len(result.rows) == 0:
        raise InputError("No block has a position. Give boundaries, or lon and lat columns.")
    return result
