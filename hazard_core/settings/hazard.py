"""The settings that every page shares: site, model, window and ground."""

import re
from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Commas, Number, OwnIsNone, Process, Record, Word, about
from hazard_core.base.text import T
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.ground.ground_map import ESTIMATED
from hazard_core.ground_motion.measures import JMA, Measure
from hazard_core.ground_motion.registry import SpectralEquation
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.sources.occurrence import MAX_APERIODICITY, MIN_APERIODICITY, Window

Degrees = Annotated[Number, Field(ge=-180, le=180)]


def _without_unit(value: object) -> object:
    return re.sub(r"(?i)\s*(年間?|years?|yrs?)\s*$", "", value) if isinstance(value, str) else value


_InYears = BeforeValidator(_without_unit)
Years = Annotated[Number, Field(ge=1, le=500), _InYears]
StartYear = Annotated[Number, Field(ge=1900, le=3000)]
Aperiodicity = Annotated[Number, Field(ge=MIN_APERIODICITY, le=MAX_APERIODICITY)]
ReturnPeriod = Annotated[Number, Field(ge=1, le=100_000), _InYears]
Level = Annotated[Number, Field(ge=1e-6, le=10_000)]
Ground = Annotated[Literal["surface", "bedrock"], Word]
MAX_LEVELS = 200


class HazardSettings(Record):
    lon: Degrees = about(
        139.767, "The site's longitude in degrees east. The default is Tokyo Station's."
    )
    lat: Degrees = about(35.681, "The site's latitude in degrees north.")
    model: str = about(
        DEFAULT_MODEL, "A source model's name. On the command line, a TOML file too."
    )
    off: Annotated[tuple[str, ...], Commas] = about((), "Source families to leave out.")
    years: Years = about(30, "The exposure window, in years.")
    start: StartYear = Field(
        default_factory=lambda: date.today().year,
        description="The window's first year. The default is this year.",
    )
    aperiodicity: Annotated[Aperiodicity | None, OwnIsNone] = about(
        None, "Replaces each renewal source's own aperiodicity."
    )
    process: Annotated[Process | None, Word, OwnIsNone] = about(
        None, "Replaces each renewal source's own law of recurrence."
    )
    measure: Measure = about(JMA, "jma, pgv, pga, si, or a spectral acceleration such as sa(1.5).")
    spectral_equation: Annotated[SpectralEquation | None, Word] = about(
        None, "The equation for spectra. The default is the model's own."
    )
    levels: Annotated[tuple[Level, ...], Commas, Field(max_length=MAX_LEVELS)] = about(
        (), "Levels of shaking: intensity, cm/s for pgv and si, or g for pga and sa."
    )
    level: Level | None = about(
        None, "The one level that is mapped, or whose hazard is split by source."
    )
    ground: Ground = about("surface", "Where the shaking is.")
    ground_type: Annotated[str, Word] = about(
        ESTIMATED, "A ground class for all places without data. estimated is our fitted ground."
    )

    @field_validator("ground_type")
    @classmethod
    def _is_a_ground_type(cls, name: str) -> str:
        if name in (ESTIMATED, "推定"):
            return ESTIMATED
        for ground in GROUND_CLASSES.values():
            if name in (ground.key, ground.japanese):
                return ground.key
        raise InputError(
            "{value!r} is not one of {allowed}",
            value=name,
            allowed=", ".join([ESTIMATED, *GROUND_CLASSES]),
        )

    @property
    def site(self) -> Points:
        return Points.at(self.lon, self.lat)

    @property
    def window(self) -> Window:
        return Window(self.years, self.start, self.process, self.aperiodicity)

    @property
    def period(self) -> str:
        """For instance "2027–2056"."""
        if self.years % 1 or self.start % 1:
            return T("{years:g} years from {start:g}", years=self.years, start=self.start)
        if self.years == 1:
            return T("{start:.0f}", start=self.start)
        return T("{start:.0f}–{end:.0f}", start=self.start, end=self.start + self.years - 1)

    @property
    def chosen_levels(self) -> tuple[float, ...]:
        return self.levels or self.measure.default_levels

    @property
    def focus_level(self) -> float:
        """The level that is mapped and disaggregated."""
        return self.level or self.measure.focus_level
