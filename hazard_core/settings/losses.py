"""The settings of one earthquake, and of losses."""

from typing import Annotated

from pydantic import Field

from hazard_core.base.schema import Number, Record, Tectonic, Word, one_of
from hazard_core.losses.conditions import TimeOfDay
from hazard_core.losses.quantities import MAPPED, QUANTITIES
from hazard_core.settings.hazard import Degrees

QuakeLatitude = Annotated[Number, Field(ge=-90, le=90)]
QuakeDepth = Annotated[Number, Field(ge=1, le=200)]
QuakeMagnitude = Annotated[Number, Field(ge=5, le=9)]
WITH_CURVES = tuple(key for key, each in QUANTITIES.items() if each.has_curve)


class ScenarioSettings(Record):
    """`quake_*` describe the scenario `custom`. `moved_*` move or resize any scenario."""

    scenario: str = "1855"
    quake_lon: Degrees = 139.8
    quake_lat: QuakeLatitude = 35.6
    quake_depth: QuakeDepth = 30
    quake_magnitude: QuakeMagnitude = 7.3
    quake_type: Annotated[Tectonic, Word] = "interface"
    moved_lon: Degrees | None = None
    moved_lat: QuakeLatitude | None = None
    moved_depth: QuakeDepth | None = None
    moved_magnitude: Annotated[Number, Field(ge=5, le=9.5)] | None = None


class LossSettings(Record):
    """`loss_of` and `loss_size` ask for the chance of a loss of that size or more."""

    time: Annotated[TimeOfDay, Word] = "evening"
    shown: Annotated[str, one_of("intensity", *MAPPED), Word] = "intensity"
    loss_of: Annotated[str, one_of(*WITH_CURVES), Word] = "collapsed"
    loss_size: Annotated[Number, Field(ge=1, le=1e9)] | None = None
