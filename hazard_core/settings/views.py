"""The settings of the site and map pages."""

from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, Field

from hazard_core.base.schema import Commas, Number, Process, Record, Word, split_at
from hazard_core.ground_motion.measures import require_period
from hazard_core.settings.hazard import Aperiodicity, Degrees, Ground, StartYear, Years

MAX_PINS, MAX_PERIODS = 5, 100
Period = Annotated[Number, AfterValidator(require_period)]
MapQuantity = Literal[
    "probability", "level", "return-period", "amplification", "family", "scenario", "difference"
]


class Pin(NamedTuple):
    lon: Degrees
    lat: Degrees
    model: str


class SiteSettings(Record):
    band: bool = False
    families: bool = False
    building: Annotated[Literal["house", "ten-floors", "tower"], Word] = "house"
    periods: Annotated[tuple[Period, ...], Commas, Field(max_length=MAX_PERIODS)] = ()
    pins: Annotated[
        tuple[Annotated[Pin, Commas], ...], split_at(";"), Field(max_length=MAX_PINS)
    ] = ()


class MapSettings(Record):
    """`vs_*` are what the difference map's second setting changes."""

    show: Annotated[MapQuantity, Word] = "probability"
    chance: Annotated[Number, Field(ge=1e-6, le=0.999999)] = 0.1
    return_period: Annotated[Number, Field(ge=1, le=100_000)] = 475
    layers: Annotated[tuple[Literal["faults", "zones", "sites"], ...], Commas] = ()
    vs_model: str | None = None
    vs_process: Annotated[Literal["same", "own"] | Process, Word] = "poisson"
    vs_aperiodicity: Aperiodicity | None = None
    vs_years: Years | None = None
    vs_start: StartYear | None = None
    vs_ground: Ground | None = None
