"""What one earthquake does to the blocks, their municipalities and all of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from hazard_core.answers.exposure import chosen_area, exposed_blocks, municipality_in
from hazard_core.answers.scenario import chosen_scenario, quake_region, require_in_region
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
from hazard_core.losses.official_places import is_whole, official_place
from hazard_core.losses.shaking.rupture import RuptureField, scenario_motion
from hazard_core.losses.wording import LEFT_OUT, with_rounded_deaths
from hazard_core.places.areas import TOKYO, Area
from hazard_core.places.labels import area_label
from hazard_core.settings import Settings
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices

EVACUEES_NOTE = T(
    "Our evacuees are residents whose homes are destroyed or half-collapsed. Tokyo's figure adds "
    "those who leave for lack of water or lifts, so it answers a wider question."
)
_BY_MUNICIPALITY = T("One municipality's figures are less sure than the total.")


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

    @cached_property
    def area(self) -> Area:
        return chosen_area(self.workspace, self.settings)

    @property
    def place(self) -> str:
        return area_label(self.area, self.municipality)

    def block_table(self) -> pd.DataFrame:
        blocks = self.exposed.blocks
        in_view = blocks.in_municipality(self.municipality)
        own = {
            "blocks_basis": blocks.by_source(lambda each: each.basis)[in_view],
            "code": blocks.code_texts[in_view],
        }
        return super().block_table().assign(**self.labels | own)

    def labelled_table(self) -> pd.DataFrame:
        """The chosen municipalities, for a file that people read."""
        table = with_rounded_deaths(self.shown_municipalities(with_ranges=True))
        return table.drop(columns="code").assign(**self.labels, code=table["code"])

    @property
    def is_all_tokyo(self) -> bool:
        """True if the blocks loaded, whichever are in view, hold all of Tokyo."""
        return is_whole(self.exposed.blocks, TOKYO)

    @cached_property
    def official_estimate(self) -> official.Official | None:
        """Where one answers the same question and is at hand."""
        place = official_place(self.exposed.blocks, self.area, self.municipality)
        return official.official_losses(self.scenario.key, self.settings.time, place)

    @property
    def official(self) -> dict[str, float]:
        return dict(self.official_estimate.figures) if self.official_estimate else {}

    @property
    def against_official(self) -> list[str]:
        """Where ours are far from the official figures, and why."""
        own = self.official_estimate
        notes = own.gap_notes(self.scenario.key, self.totals) if own else []
        return [*notes, _BY_MUNICIPALITY] if self.municipality else notes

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
            *(self.official_estimate.notices if self.official_estimate else []),
            *self.exposed.notices,
            *area_notices(self.workspace, self.area),
            liquefaction.NOTE,
        ]

    def as_record(self) -> dict[str, Any]:
        return {
            **self.labels,
            "name": self.scenario.key or None,
            "time": self.settings.time,
            "area": self.area.key,
            "municipality": self.municipality,
            **self.totals,
            "range": self.ranges,
            "official": self.official or None,
            "official_source": self.official_estimate and self.official_estimate.source.credit,
            "by_prefecture": records(self.prefecture_table()),
            "by_municipality": records(self.shown_municipalities(with_ranges=True)),
            "notices": self.notices,
        }


def scenario_losses(workspace: Workspace, settings: Settings) -> ScenarioLosses:
    """The model only lends its faults' names: shaking is always by the default model's equation."""
    model = workspace.model(DEFAULT_MODEL if settings.model in TITLES else settings.model)
    exposed = exposed_blocks(workspace, settings)
    region = quake_region(exposed.placed_points)
    if settings.scenario.strip().lower() == CUSTOM:
        require_in_region(region, settings.quake_lon, settings.quake_lat, "quake_lon", "quake_lat")
    field = RuptureField(chosen_scenario(model, settings, region), scenario_motion())
    municipality = municipality_in(exposed.blocks, settings.municipality)
    conditions = Conditions(settings.time)
    result = ScenarioLosses(exposed, field, conditions, municipality, settings, workspace)
    if len(result.rows) == 0:
        raise InputError("No block has a position. Give boundaries, or lon and lat columns.")
    return result
