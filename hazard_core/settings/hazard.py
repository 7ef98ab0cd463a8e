"""The settings that every page shares: site, model, window and ground."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Commas, Number, OwnIsNone, Process, Record, Word
from hazard_core.base.text import T
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.ground.ground_map import ESTIMATED
from hazard_core.ground_motion.measures import JMA, Measure
from hazard_core.ground_motion.registry import SpectralEquation
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.sources.occurrence import MAX_APERIODICITY, MIN_APERIODICITY, Window

Degrees = Annotated[Number, Field(ge=-180, le=180)]
Years = Annotated[Number, Field(ge=1, le=500)]
StartYear = Annotated[Number, Field(ge=1900, le=3000)]
Aperiodicity = Annotated[Number, Field(ge=MIN_APERIODICITY, le=MAX_APERIODICITY)]
Level = Annotated[Number, Field(ge=1e-6, le=10_000)]
Ground = Annotated[Literal["surface", "bedrock"], Word]
MAX_LEVELS = 200


class HazardSettings(Record):
    lon: Degrees = 139.767  # Tokyo Station
    lat: Degrees = 35.681
    model: str = DEFAULT_MODEL
    off: Annotated[tuple[str, ...], Commas] = ()
    years: Years = 30
    start: StartYear = Field(default_factory=lambda: date.today().year)
    aperiodicity: Annotated[Aperiodicity | None, OwnIsNone] = None
    process: Annotated[Process | None, Word, OwnIsNone] = None
    measure: Measure = JMA
    spectral_equation: Annotated[SpectralEquation | None, Word] = None
    levels: Annotated[tuple[Level, ...], Commas, Field(max_length=MAX_LEVELS)] = ()
    level: Level | None = None
    ground: Ground = "surface"
    ground_type: Annotated[str, Word] = ESTIMATED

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
