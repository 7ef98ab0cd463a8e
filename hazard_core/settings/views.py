"""The settings of the site, map and block pages."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field, field_validator

from hazard_core.blocks.fragility import ASSUMED_MIX, CLASS_KEYS, SURVEY_PGV_CM_S
from hazard_core.blocks.ranks import RankRule
from hazard_core.errors import InputError
from hazard_core.schema import Commas, Number, Process, Record, Tectonic, Whole, Word, split_at
from hazard_core.settings.hazard import Aperiodicity, Degrees, Ground, StartYear, Years

MAX_PINS = 5
MapQuantity = Literal[
    "probability", "level", "return-period", "amplification", "family", "scenario", "difference"
]


class Pin(NamedTuple):
    lon: Degrees
    lat: Degrees
    model: str


class SiteSettings(Record):
    band: bool = False
    pins: Annotated[
        tuple[Annotated[Pin, Commas], ...], split_at(";"), Field(max_length=MAX_PINS)
    ] = ()


class ScenarioSettings(Record):
    """`quake_*` describe the scenario `custom`."""

    scenario: str = "1855"
    quake_lon: Degrees = 139.8
    quake_lat: Annotated[Number, Field(ge=-90, le=90)] = 35.6
    quake_depth: Annotated[Number, Field(ge=1, le=200)] = 30
    quake_magnitude: Annotated[Number, Field(ge=5, le=9)] = 7.3
    quake_type: Annotated[Tectonic, Word] = "interface"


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


class BlockSettings(Record):
    shaking: Annotated[Literal["hazard", "uniform", "scenario"], Word] = "hazard"
    pgv: Annotated[Number, Field(ge=0.1, le=1000)] = SURVEY_PGV_CM_S
    shaking_sigma: Annotated[Number, Field(ge=0, le=2)] = 0
    ranks: Annotated[Literal["auto"] | RankRule, Word] = "auto"
    mix: Annotated[tuple[Annotated[Number, Field(ge=0, le=1e9)], ...], Commas] = ASSUMED_MIX
    example: bool = False
    municipality: str | None = None
    selected: Annotated[tuple[str, ...], split_at("|"), Field(max_length=200)] = ()
    rebuild: Annotated[tuple[str, ...], Commas] = ("wood_to1970", "wood_1971_1980")
    rebuild_share: Annotated[Number, Field(ge=0, le=1)] = 0
    budget: Annotated[Whole, Field(ge=0, le=10**9)] = 1000
    stage: Annotated[Literal["after", "before"], Word] = "after"

    @field_validator("mix")
    @classmethod
    def _has_every_class(cls, mix: tuple[float, ...]) -> tuple[float, ...]:
        if len(mix) != len(CLASS_KEYS) or sum(mix) <= 0:
            raise InputError(
                "give {count} shares, not all zero, in the order {classes}",
                count=len(CLASS_KEYS),
                classes=", ".join(CLASS_KEYS),
            )
        return mix

    @field_validator("rebuild")
    @classmethod
    def _names_classes(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        for key in keys:
            if key not in (*CLASS_KEYS, "none"):
                raise InputError(
                    "{value!r} is not one of {allowed}", value=key, allowed=", ".join(CLASS_KEYS)
                )
        return tuple(key for key in CLASS_KEYS if key in keys)

    @property
    def rank_rule(self) -> RankRule:
        """Shares hardly move when all shaking grows, so only the survey's own case uses them."""
        if self.ranks != "auto":
            return self.ranks
        return "shares" if self.shaking == "uniform" and not self.rebuild_share else "thresholds"
