"""The settings of the site and map pages."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from hazard_core.base.schema import Commas, Number, Process, Record, Word, about
from hazard_core.ground_motion.measures import require_period
from hazard_core.settings.hazard import (
    Aperiodicity,
    Ground,
    ReturnPeriod,
    StartYear,
    Years,
)

MAX_PERIODS = 100
Period = Annotated[Number, AfterValidator(require_period)]
MapQuantity = Literal[
    "probability", "level", "return-period", "amplification", "family", "scenario", "difference"
]


class SiteSettings(Record):
    band: bool = about(False, "Adds the 10–90% range of the model's alternatives.")
    building: Annotated[Literal["house", "ten-floors", "tower"], Word] = about(
        "house", "The kind of building whose period is picked out of a spectrum."
    )
    periods: Annotated[tuple[Period, ...], Commas, Field(max_length=MAX_PERIODS)] = about(
        (), "A spectrum's periods, from 0.1 to 10 s. The default is 15 of them."
    )


class MapSettings(Record):
    """`vs_*` are what the difference map's second setting changes."""

    show: Annotated[MapQuantity, Word] = about(
        "probability", "The quantity that the hazard map has."
    )
    chance: Annotated[Number, Field(ge=1e-6, le=0.999999)] = about(
        0.1, "The chance in the window, as a fraction, whose level is mapped."
    )
    return_period: ReturnPeriod = about(
        475, "In years. Gives the level that is reached once in so long."
    )
    vs_model: str | None = about(None, "The model that the difference map compares with.")
    vs_process: Annotated[Literal["same", "own"] | Process, Word] = about(
        "poisson", "The law of recurrence that it compares with."
    )
    vs_aperiodicity: Aperiodicity | None = about(None, "The aperiodicity that it compares with.")
    vs_years: Years | None = about(None, "The window that it compares with, in years.")
    vs_start: StartYear | None = about(None, "The first year that it compares with.")
    vs_ground: Ground | None = about(None, "The ground that it compares with.")
