"""What aperiodicity does at a site: to the fault that matters most there, and to the answer."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hazard_core.answers.models import ground_factors, measured_model
from hazard_core.answers.places import require_covered
from hazard_core.answers.site import site_ground
from hazard_core.base.arrays import FloatArray
from hazard_core.base.schema import Process
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.site import per_event_at_site
from hazard_core.settings import Settings
from hazard_core.sources.base import Source
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Poisson, Renewal, Window
from hazard_core.sources.recurrence import log_survival
from hazard_core.workspace import Workspace

TRIED_APERIODICITIES = (0.1, 0.25, 0.5, 1.0)
# Of the largest source's long-run rate of exceeding. Smaller ones cannot move the answer.
_NEGLIGIBLE_SHARE = 1e-3


@dataclass(frozen=True)
class FaultClock:
    """One fault's law of recurrence, as the settings have it."""

    name: str
    process: Process
    interval_years: float
    aperiodicity: float
    elapsed_years: float
    chance: float  # that it breaks in the window

    def density(self, edges_years: FloatArray) -> FloatArray:
        """The chance of an interval between each pair of edges, which count from the last event."""
        survival = log_survival(self.process, edges_years, self.interval_years, self.aperiodicity)
        return -np.diff(np.exp(survival))


def _renewal(source: Source) -> Renewal | None:
    timing = source.timing
    if isinstance(timing, Poisson):
        return timing.renewal
    return timing if isinstance(timing, Renewal) else None


@lru_cache(maxsize=16)
def _timed_sources(
    model: SourceModel, place: tuple[float, float, float], shaking: tuple[str, float]
) -> list[tuple[Source, Renewal, FloatArray]]:
    """With their chances of exceeding in one event; the largest long-run rate of it first."""
    per_event = per_event_at_site(model, shaking[0], (shaking[1],), *place)
    timed = [
        (source, renewal, row)
        for source, row in zip(model.sources, per_event, strict=True)
        if (renewal := _renewal(source))
    ]

    def rate(each: tuple[Source, Renewal, FloatArray]) -> float:
        _, renewal, row = each
        return float(row[0]) * renewal.share / renewal.interval_years

    timed.sort(key=rate, reverse=True)
    return [each for each in timed if rate(each) >= _NEGLIGIBLE_SHARE * rate(timed[0])]


@dataclass(frozen=True, eq=False)
class SiteTiming:
    sources: list[tuple[Source, Renewal, FloatArray]]
    window: Window

    @property
    def clock(self) -> FaultClock:
        """Of the fault that adds most in 30 years on its own law, so it stays as sliders move."""
        window, steady = self.window, Window(30, self.window.start_year)

        def adds(each: tuple[Source, Renewal, FloatArray]) -> float:
            return each[0].count(steady).mean * float(each[2][0])

        source, renewal, _ = max(self.sources, key=adds)
        return FaultClock(
            source.name,
            window.process or source.timing_in(window).kind,  # type: ignore[arg-type]
            renewal.interval_years,
            window.aperiodicity or renewal.aperiodicity,
            window.start_year - renewal.last_event_year,
            source.count(window).probability,
        )

    def _log_survival(self, window: Window) -> float:
        return sum(float(s.count(window).log_survival(row)[0]) for s, _, row in self.sources)

    def answer_range(self, log_survival_now: float) -> tuple[float, float]:
        """The lowest and highest chance at the site: now, and over `TRIED_APERIODICITIES`."""
        others = log_survival_now - self._log_survival(self.window)
        tried = (replace(self.window, aperiodicity=each) for each in TRIED_APERIODICITIES)
        totals = [log_survival_now, *(others + self._log_survival(each) for each in tried)]
        chances = probability(np.minimum(totals, 0))
        return float(chances.min()), float(chances.max())


def site_timing(workspace: Workspace, settings: Settings) -> SiteTiming | None:
    """None if no source that is switched on has a clock."""
    model = measured_model(workspace, settings)
    require_covered(workspace, model, settings.site)
    ground = site_ground(workspace, settings, model.ground_motion.bedrock_vs30_m_s)
    amplified = np.array([ground.pgv_amplification])
    factors, _ = ground_factors(
        workspace, model.ground_motion, settings.measure, settings.site, amplified
    )
    place = settings.lon, settings.lat, float(factors[0])
    sources = [
        each
        for each in _timed_sources(model, place, (settings.measure, settings.focus_level))
        if each[0].family not in settings.off
    ]
    return SiteTiming(sources, settings.window) if sources else None
