"""Stein et al.'s Table 2 for any window, record and assumptions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.schema import Process
from hazard_core.base.text import T
from hazard_core.seismicity import outlook
from hazard_core.seismicity.outlook import Chance
from hazard_core.seismicity.terrace_files import Ranges, require_usable
from hazard_core.seismicity.terraces import RecurrenceFit, fit_recurrence
from hazard_core.settings import SettingError, Settings
from hazard_core.workspace import Workspace
from hazard_core.workspace.files import DataFile

SAGAMI_RECORD = BUILT_IN_DATA / "examples" / "terraces.csv"
_SLIP_RANGE = (3 / 5.5, 8 / 5.5)  # the paper's 3 to 8 m, around the chosen slip


def record_file(workspace: Workspace) -> DataFile:
    files = workspace.of_kind("terraces")
    return files[-1] if files else DataFile.at("terraces", SAGAMI_RECORD, "example")


def edited_record(workspace: Workspace, settings: Settings) -> Ranges:
    ranges = list(record_file(workspace).contents())
    try:
        for number, first_year, last_year in settings.ages:
            if not 1 <= number <= len(ranges):
                raise InputError("The record has no age range {number}.", number=number)
            ranges[number - 1] = replace(
                ranges[number - 1], first_year=first_year, last_year=last_year
            )
        return require_usable(tuple(ranges))
    except InputError as error:
        raise SettingError(error.message, "ages") from None


@dataclass(frozen=True, eq=False)
class Outlook:
    """With another fault's record, the Taisho figures become that fault's."""

    settings: Settings
    ranges: Ranges
    fit: RecurrenceFit
    record_name: str | None  # None for the Sagami Trough's

    @property
    def second_name(self) -> str:
        if self.record_name:
            return T("Your fault ({name})", name=self.record_name)
        return T("Taisho type (1923), M 7.9 or more")

    @property
    def process(self) -> Process:
        """The renewal column keeps BPT when Poisson is chosen, since Poisson has its own."""
        return "lognormal" if self.settings.process == "lognormal" else "bpt"

    @property
    def ansei_edo_interval_years(self) -> float:
        return outlook.interval_from_slip(self.settings.slip, self.settings.slip_rate)

    @property
    def ansei_edo_aperiodicity(self) -> float:
        return self.settings.aperiodicity or outlook.ANSEI_EDO_APERIODICITY

    def ansei_edo_by_year(self, start_years: FloatArray, slip_factor: float = 1) -> FloatArray:
        return outlook.renewal_by_year(
            start_years,
            self.settings.years,
            outlook.ANSEI_EDO_YEAR,
            slip_factor * self.ansei_edo_interval_years,
            self.ansei_edo_aperiodicity,
            self.process,
        )

    def taisho_grid(self, start_years: FloatArray) -> FloatArray:
        settings = self.settings
        return self.fit.probabilities(
            start_years, settings.years, settings.aperiodicity, self.process
        )

    def taisho_by_year(self, start_years: FloatArray) -> FloatArray:
        return (self.taisho_grid(start_years) * self.fit.weights).sum(axis=(1, 2))

    @cached_property
    def poisson(self) -> tuple[Chance, Chance, Chance]:
        """Ansei-Edo type, Taisho type and either, from the paper's rates."""
        years, fit = self.settings.years, self.fit
        ansei_edo = outlook.over_window(outlook.ANSEI_EDO, years)
        taisho = outlook.over_window(outlook.TAISHO, years)
        if self.record_name:
            by_interval = -np.expm1(-years / fit.intervals_years)
            taisho = outlook.spread_over_fit(fit, np.broadcast_to(by_interval, fit.weights.shape))
        return ansei_edo, taisho, ansei_edo.either(taisho)

    @cached_property
    def renewal(self) -> tuple[Chance, Chance, Chance]:
        start = np.array([self.settings.start])
        chances = [float(self.ansei_edo_by_year(start, f)[0]) for f in (1, *_SLIP_RANGE)]
        ansei_edo = Chance(chances[0], min(chances), max(chances))
        taisho = outlook.spread_over_fit(self.fit, self.taisho_grid(start)[0])
        return ansei_edo, taisho, ansei_edo.either(taisho)

    @cached_property
    def annual(self) -> tuple[float, float]:
        """Earthquakes a year of either type: Poisson, and by renewal in the window's first year."""
        one_year = replace(self, settings=self.settings.replace(years=1))
        return -math.log1p(-one_year.poisson[2].best), one_year.renewal[2].best


def tokyo_outlook(workspace: Workspace, settings: Settings) -> Outlook:
    """Stein et al.'s chances of an earthquake that shakes greater Tokyo, in the window.

    `poisson` and `renewal` each have three: an 1855 type, a 1923 type, and either. Each is a
    `best`, `low` and `high` fraction. `fit` is the recurrence that the terraces give.

    >>> round(tokyo_outlook(Workspace(), Settings(years=30)).poisson[2].best, 3)
    0.288
    """
    ranges, file = edited_record(workspace, settings), record_file(workspace)
    try:
        fit = fit_recurrence(ranges)
    except InputError as error:
        raise SettingError(error.message, "ages") from None
    if settings.start < fit.last_event_year:
        problem = T(
            "The start year {start:g} is before the record's last earthquake, in {year:.0f}.",
            start=settings.start,
            year=fit.last_event_year,
        )
        raise SettingError(problem, "start", "ages")
    is_sagami = file.contents() == DataFile.at("terraces", SAGAMI_RECORD, "example").contents()
    return Outlook(settings, ranges, fit, None if is_sagami else file.path.name)
