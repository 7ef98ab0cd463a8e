"""The settings of one earthquake, and of losses."""

import contextlib
import re
from datetime import datetime
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hazard_core.base.errors import InputError
from hazard_core.base.numbers import tidy_number
from hazard_core.base.schema import Commas, Number, Record, Tectonic, Word, about, one_of
from hazard_core.losses.conditions import (
    BREAKER_SHARE,
    FIRST_AID_SHARE,
    FLOOR_M2_EACH,
    SeasonName,
    TimeOfDay,
)
from hazard_core.losses.quantities import WITH_CURVES
from hazard_core.losses.tsunami import LOW_CASE_SHARE
from hazard_core.settings.hazard import Degrees, ReturnPeriod

QuakeLatitude = Annotated[Number, Field(ge=-90, le=90)]
QuakeDepth = Annotated[Number, Field(ge=1, le=200)]
QuakeMagnitude = Annotated[Number, Field(ge=5, le=9)]
MAX_RETURN_PERIODS = 50


def _autumn_as_spring(value: object) -> object:
    return "spring" if str(value).strip().lower() in ("autumn", "fall") else value


def _as_moment(value: object) -> object:
    """Japan's time, year first, however it is parted."""
    if not isinstance(value, str):
        return value
    parts = re.findall(r"\d+", tidy_number(value))
    if len(parts) in (5, 6) and len(parts[0]) == 4 and not re.search(r"(?i)[az+]|pm|午後", value):
        with contextlib.suppress(ValueError, OverflowError):
            return f"{datetime(*map(int, parts)):%Y-%m-%d %H:%M:%S}".removesuffix(":00")  # type: ignore[arg-type]
    raise InputError(
        "{text!r} is not a time with the year first, such as 2024-02-01 16:10", text=value[:40]
    )


Moment = Annotated[str | None, BeforeValidator(_as_moment)]


class ScenarioSettings(Record):
    """`quake_*` describe the scenario `custom`, and `recorded` names the scenario `recorded`.
    `moved_*` move or resize any that has a rupture."""

    scenario: str = about(
        "1855",
        "One earthquake: south-central, tama-east, taisho, tachikawa, chiba-northwest, 1855, "
        "1923, 1703, 1944, 1946, 2011, a fault's name, or custom. In English or Japanese, whole "
        "or in part.",
    )
    recorded: Annotated[str, Field(max_length=200)] = about(
        "latest", "The earthquake of the scenario `recorded`: a date, a name or a size."
    )
    occurred: Moment = about(None, "When a table's readings were taken, if it does not say.")
    reported: Moment = about(
        None, "When the report that a link was made from was sent, so that a newer one is told."
    )
    drill: bool = about(False, "Marks the earthquake, and every figure under it, as a drill.")
    quake_lon: Degrees = about(139.8, "The custom earthquake's longitude.")
    quake_lat: QuakeLatitude = about(35.6, "The custom earthquake's latitude.")
    quake_depth: QuakeDepth = about(30, "The custom earthquake's depth, in km.")
    quake_magnitude: QuakeMagnitude = about(7.3, "The custom earthquake's moment magnitude.")
    quake_type: Annotated[Tectonic, Word] = about("interface", "The custom earthquake's type.")
    moved_lon: Degrees | None = about(None, "Moves any rupture's centre to this longitude.")
    moved_lat: QuakeLatitude | None = about(None, "Moves any rupture's centre to this latitude.")
    moved_depth: QuakeDepth | None = about(None, "Moves any rupture's centre to this depth, in km.")
    moved_magnitude: Annotated[Number, Field(ge=5, le=9.5)] | None = about(
        None, "Changes any rupture's magnitude, and its area with it."
    )

    @property
    def scenario_kind(self) -> str:
        """`custom`, `recorded` or `grid`, however they are typed; or else some name."""
        return self.scenario.strip().lower()


class LossSettings(Record):
    """`loss_of` and `loss_size` ask for the chance of a loss of that size or more."""

    time: Annotated[TimeOfDay, Word] = about(
        "evening",
        "05:00, 12:00 or 18:00. A recorded earthquake keeps its own unless this is given.",
    )
    season: Annotated[SeasonName, Word, BeforeValidator(_autumn_as_spring)] = about(
        "winter",
        "Autumn counts as spring. A recorded earthquake keeps its own unless this is given.",
    )
    wind: Annotated[Number, Field(ge=0, le=20)] | None = about(
        None, "In m/s. The default is 8 in a scenario, and 3.5 in a record or over a window."
    )
    breakers: Annotated[Number, Field(ge=0, le=1)] = about(
        BREAKER_SHARE, "The fraction of homes with a seismic breaker."
    )
    first_aid: Annotated[Number, Field(ge=0, le=1)] = about(
        FIRST_AID_SHARE, "The fraction of fires that are put out at once."
    )
    shelter_floor: Annotated[Number, Field(ge=1, le=10)] = about(
        FLOOR_M2_EACH, "The floor that one person needs in a shelter, in m²."
    )
    leave_at_once: Annotated[Number, Field(ge=0, le=1)] = about(
        LOW_CASE_SHARE, "The fraction of people who flee a tsunami at once."
    )
    arrival_min: Annotated[Number, Field(ge=1, le=120)] | None = about(
        None, "Minutes until a tsunami comes: 10 in Sagami Bay, 35 in Tokyo Bay, and else 20."
    )
    estimate: Annotated[Literal["ours", "official"], Word] = about(
        "ours", "`official` scales a planned earthquake's losses to the official estimate."
    )
    loss_of: Annotated[str, one_of(*WITH_CURVES), Word] = about(
        "collapsed", "The loss whose curve is given."
    )
    loss_size: Annotated[Number, Field(ge=1, le=1e16)] | None = about(
        None, "Gives the chance that one earthquake causes this much of that loss, or more."
    )
    return_periods: Annotated[
        tuple[ReturnPeriod, ...], Commas, Field(min_length=1, max_length=MAX_RETURN_PERIODS)
    ] = about(
        (30, 100, 475, 2475),
        "In years. Gives the loss of one earthquake that is reached once in each.",
    )
