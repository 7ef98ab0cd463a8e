"""The settings of one earthquake, and of losses."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hazard_core.base.schema import Number, Record, Tectonic, Word, one_of
from hazard_core.losses.conditions import BREAKER_SHARE, FIRST_AID_SHARE, SeasonName, TimeOfDay
from hazard_core.losses.quantities import MAPPED, QUANTITIES
from hazard_core.settings.hazard import Degrees

QuakeLatitude = Annotated[Number, Field(ge=-90, le=90)]
QuakeDepth = Annotated[Number, Field(ge=1, le=200)]
QuakeMagnitude = Annotated[Number, Field(ge=5, le=9)]
Listed = Literal["places", "blocks", "damage", "outages", "needs", "shelters", "facilities", "gas"]
WITH_CURVES = tuple(key for key, each in QUANTITIES.items() if each.has_curve)


def _autumn_as_spring(value: object) -> object:
    return "spring" if str(value).strip().lower() in ("autumn", "fall") else value


class ScenarioSettings(Record):
    """`quake_*` describe the scenario `custom`, and `recorded` names the scenario `recorded`.
    `moved_*` move or resize any that has a rupture."""

    scenario: str = "1855"
    recorded: Annotated[str, Field(max_length=200)] = "latest"
    quake_lon: Degrees = 139.8
    quake_lat: QuakeLatitude = 35.6
    quake_depth: QuakeDepth = 30
    quake_magnitude: QuakeMagnitude = 7.3
    quake_type: Annotated[Tectonic, Word] = "interface"
    moved_lon: Degrees | None = None
    moved_lat: QuakeLatitude | None = None
    moved_depth: QuakeDepth | None = None
    moved_magnitude: Annotated[Number, Field(ge=5, le=9.5)] | None = None

    @property
    def scenario_kind(self) -> str:
        """`custom`, `recorded` or `grid`, however they are typed; or else some name."""
        return self.scenario.strip().lower()


class LossSettings(Record):
    """`loss_of` and `loss_size` ask for the chance of a loss of that size or more."""

    time: Annotated[TimeOfDay, Word] = "evening"
    season: Annotated[SeasonName, Word, BeforeValidator(_autumn_as_spring)] = "winter"
    wind: Annotated[Number, Field(ge=0, le=20)] | None = None  # m/s
    breakers: Annotated[Number, Field(ge=0, le=1)] = BREAKER_SHARE
    first_aid: Annotated[Number, Field(ge=0, le=1)] = FIRST_AID_SHARE
    shown: Annotated[str, one_of("intensity", *MAPPED, "shelters"), Word] = "intensity"
    listed: Annotated[Listed, Word] = "places"
    loss_of: Annotated[str, one_of(*WITH_CURVES), Word] = "collapsed"
    loss_size: Annotated[Number, Field(ge=1, le=1e16)] | None = None
