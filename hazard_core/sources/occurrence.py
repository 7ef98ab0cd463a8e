"""How many events a source has in a window: Poisson, renewal, or a rising trend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import gammainc

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.schema import Positive, Process, Record
from hazard_core.sources.recurrence import chances_of_at_least

MIN_APERIODICITY, MAX_APERIODICITY = 0.01, 2.0
_SINGLE_EPSILON = 1e-7
_ALMOST_ONE_SINGLE, _ALMOST_ONE = (1 - float(np.finfo(each).epsneg) for each in ("f4", "f8"))


def log_complement(chance: FloatArray) -> FloatArray:
    """It stays finite when the chance is certain."""
    almost_one = _ALMOST_ONE_SINGLE if chance.dtype == np.float32 else _ALMOST_ONE
    return np.log1p(-np.minimum(chance, almost_one))


@dataclass(frozen=True)
class Window:
    """A span of time, and what replaces each renewal source's own law and aperiodicity.

    Times are in years. A Poisson source has N = rate·years events in it, and a renewal source one
    or more with the chance 1 − S(t + years)/S(t), t years after its last.

    >>> Poisson(interval_years=300).count(Window(years=30, start_year=2027)).mean
    0.1
    """

    years: float
    start_year: float
    process: Process | None = None
    aperiodicity: float | None = None


@dataclass(frozen=True)
class EventCount:
    """The number of events in a window: Poisson, unless `at_least` gives P(N ≥ 1), P(N ≥ 2), …"""

    mean: float
    at_least: tuple[float, ...] = ()

    @property
    def probability(self) -> float:
        return self.at_least[0] if self.at_least else -math.expm1(-self.mean)

    def log_survival(self, per_event: FloatArray) -> FloatArray:
        """ln of the chance that no event exceeds, if each does with chance `per_event`."""
        if not self.at_least:
            return -self.mean * per_event
        return log_complement(self.exceedance(per_event))

    def to_hazard(self, per_event: FloatArray) -> None:
        """Turns it into minus `log_survival` in place, in as few passes as may be."""
        if not self.at_least:
            per_event *= self.mean
            return
        # In single precision the later events of a rare source are lost in the rounding.
        chances = [each for each in self.at_least if each >= _SINGLE_EPSILON * self.at_least[0]]
        if chances[0] < _SINGLE_EPSILON:
            per_event *= self.mean
        elif len(chances) == 1 and chances[0] < _ALMOST_ONE_SINGLE:
            per_event *= -chances[0]
            np.negative(np.log1p(per_event, out=per_event), out=per_event)
        else:
            np.negative(log_complement(_exceedance(chances, per_event)), out=per_event)

    def add_log_survival(self, per_event: FloatArray, total: FloatArray) -> None:
        """Overwrites `per_event`: at many sites, a new array costs as much as the sum."""
        if self.at_least:
            total += self.log_survival(per_event)
        else:
            total -= np.multiply(per_event, self.mean, out=per_event)

    def exceedance(self, per_event: FloatArray) -> FloatArray:
        """For a count with `at_least`: the chance that some event exceeds."""
        return _exceedance(self.at_least, per_event)


def _exceedance(at_least: Sequence[float] | FloatArray, per_event: FloatArray) -> FloatArray:
    """With q = `per_event` it is q·Σ P(N ≥ n)·(1 − q)^(n−1). This equals
    1 − Σ P(N = n)·(1 − q)^n, and keeps its precision when q is tiny."""
    series: FloatArray | float = at_least[-1]
    if len(at_least) > 1:
        miss = 1 - per_event
        for chance in at_least[-2::-1]:
            series = series * miss + chance
    return per_event * series


class Renewal(Record):
    """Events that grow likelier with the time since the last.

    The law holds with the chance `share`, and a Poisson one of the same interval with the chance
    `poisson_share`. With what is left, the source has no events of its own.
    """

    kind: Literal["bpt", "lognormal"]
    interval_years: Annotated[float, Field(ge=5)]
    aperiodicity: Annotated[float, Field(ge=MIN_APERIODICITY, le=MAX_APERIODICITY)]
    last_event_year: float
    share: Annotated[float, Field(gt=0, le=1)] = 1.0
    poisson_share: Annotated[float, Field(ge=0, le=1)] = 0.0

    @model_validator(mode="after")
    def _shares_are_chances(self) -> Self:
        if self.share + self.poisson_share > 1 + 1e-9:
            raise InputError("share and poisson_share sum to more than 1")
        return self

    def count(self, window: Window) -> EventCount:
        """Assumes no event between the last known one and the window's start."""
        process, cycles = window.process or self.kind, window.years / self.interval_years
        if process == "poisson":
            return EventCount(cycles * (self.share + self.poisson_share))
        if window.start_year < self.last_event_year:
            raise InputError(
                "the start year {start_year:g} is before its last earthquake; start in {year} "
                "or later",
                start_year=window.start_year,
                year=math.ceil(self.last_event_year),
            )
        at_least = chances_of_at_least(
            process,
            self.interval_years,
            window.aperiodicity or self.aperiodicity,
            window.start_year - self.last_event_year,
            window.years,
        )
        if self.share < 1:
            at_least = tuple(self.share * chance for chance in at_least)
        if self.poisson_share:
            counts = np.arange(1, cycles + 8 * math.sqrt(cycles) + 6)
            steady = (self.poisson_share * gammainc(counts, cycles)).tolist()
            at_least = tuple(map(sum, zip_longest(at_least, steady, fillvalue=0.0)))
        return EventCount(sum(at_least), at_least)


class Poisson(Record):
    """Events at a steady rate. `renewal` takes over if a renewal law or aperiodicity is chosen."""

    kind: Literal["poisson"] = "poisson"
    rate_per_year: Annotated[float, Field(ge=0)] | None = None
    interval_years: Positive | None = None
    renewal: Renewal | None = None

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if (self.rate_per_year is None) == (self.interval_years is None):
            raise InputError("give either rate_per_year or interval_years")
        return self

    @property
    def events_per_year(self) -> float:
        return 1 / self.interval_years if self.interval_years else self.rate_per_year or 0.0

    def count(self, window: Window) -> EventCount:
        return EventCount(self.events_per_year * window.years)


class Trend(Record):
    """A Poisson process whose count grows as N(t) = scale·exp(growth·(t − origin)).

    This is Tokyo Gas eq. 4, freed from its 2001 start. The rate stops growing after
    `fitted_years`. `background_per_year` is the part of it that other sources already count.
    """

    kind: Literal["trend"]
    scale_events: Positive
    growth_per_year: Annotated[float, Field(gt=0, le=0.1)]
    origin_year: float
    fitted_years: Annotated[float, Field(gt=0, le=1000)]
    background_per_year: Annotated[float, Field(ge=0)] = 0.0

    def count(self, window: Window) -> EventCount:
        start = window.start_year - self.origin_year
        if start < 0:
            raise InputError(
                "the start year {start_year:g} is before the trend begins; start in {year} or "
                "later",
                start_year=window.start_year,
                year=math.ceil(self.origin_year),
            )
        end = start + window.years
        # Only the time during which the trend stands above the background adds events.
        if self.background_per_year > self._rate_per_year(start):
            overtakes = math.log(self.background_per_year / self._rate_per_year(0))
            start = min(overtakes / self.growth_per_year, end)
        events = self._cumulative(end) - self._cumulative(start)
        return EventCount(max(0.0, events - self.background_per_year * (end - start)))

    def _rate_per_year(self, years: float) -> float:
        growth = self.growth_per_year
        return self.scale_events * growth * math.exp(growth * min(years, self.fitted_years))

    def _cumulative(self, years: float) -> float:
        steady_years = max(0.0, years - self.fitted_years)
        return self._rate_per_year(years) * (1 / self.growth_per_year + steady_years)


Occurrence = Annotated[Poisson | Renewal | Trend, Field(discriminator="kind")]


@dataclass(frozen=True, eq=False)
class EventCounts:
    """Many sources' `EventCount`s, to be applied at once."""

    means: FloatArray  # a column
    renewing: IntArray  # the sources with `at_least`
    at_least: FloatArray  # numbers of events by those sources, with a last axis of one

    @classmethod
    def of(cls, counts: Sequence[EventCount | float]) -> "EventCounts":
        """A number stands for a Poisson count of that mean."""
        whole = {n: each for n, each in enumerate(counts) if isinstance(each, EventCount)}
        at_least = {n: each.at_least for n, each in whole.items() if each.at_least}
        means = np.array([each.mean if isinstance(each, EventCount) else each for each in counts])
        padded = np.array(list(zip_longest(*at_least.values(), fillvalue=0.0)))
        return cls(means[:, None], np.array(list(at_least), np.intp), padded[..., None])

    def log_survival(self, per_event: FloatArray) -> FloatArray:
        """As `EventCount.log_survival`, with a row for each source."""
        result = -self.means * per_event
        if len(self.renewing):
            chance = per_event[self.renewing]
            result[self.renewing] = log_complement(_exceedance(self.at_least, chance))
        return result
