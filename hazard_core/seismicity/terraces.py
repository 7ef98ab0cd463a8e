"""Which BPT intervals and aperiodicities fit a record of age ranges (Stein et al. 2006, A.1).

The paper draws five million sequences for each pair and counts those that fit. The same chance
is had exactly by a forward pass: convolve with the interval density, mask by the next range.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.schema import Process
from hazard_core.seismicity.terrace_files import AgeRange, Ranges
from hazard_core.sources.recurrence import conditional_probabilities, log_survival

PAPER_INTERVALS = np.arange(250.0, 751, 10)
APERIODICITIES = np.arange(1, 10) / 10
_STEPS_PER_INTERVAL = 100
_MAX_STEPS = 6000
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class RecurrenceFit:
    intervals_years: FloatArray
    likelihood: FloatArray  # aperiodicities by intervals: the chance that a sequence fits
    last_event_year: float

    @property
    def weights(self) -> FloatArray:
        """The posterior under a flat prior on the grid."""
        return self.likelihood / self.likelihood.sum()

    @property
    def mean_interval_years(self) -> float:
        return float(self.weights.sum(axis=0) @ self.intervals_years)

    @property
    def interval_sigma_years(self) -> float:
        return float(
            np.sqrt(
                self.weights.sum(axis=0) @ (self.intervals_years - self.mean_interval_years) ** 2
            )
        )

    @property
    def mean_aperiodicity(self) -> float:
        return float(self.weights.sum(axis=1) @ APERIODICITIES)

    def probabilities(
        self,
        start_years: FloatArray,
        years: float,
        aperiodicity: float | None = None,
        process: Process = "bpt",
    ) -> FloatArray:
        """Start years by aperiodicities by intervals. `aperiodicity` replaces the grid's."""
        elapsed = np.maximum(start_years - self.last_event_year, 0)[:, None]
        by_aperiodicity = [
            conditional_probabilities(
                process, self.intervals_years, aperiodicity or each, elapsed, years
            )
            for each in APERIODICITIES
        ]
        return np.stack(by_aperiodicity, axis=1)


def intervals_for(ranges: Ranges) -> FloatArray:
    """The paper's grid where it suits the record, else one like it around the record's own mean."""
    dated = [each for each in ranges if not each.is_gap]
    gaps = sum(each.last_year - each.first_year for each in ranges if each.is_gap)
    span = dated[0].middle_year - dated[-1].middle_year
    mean = max(span - gaps, span / 4, 2) / (len(dated) - 1)
    return (
        PAPER_INTERVALS
        if 330 <= mean <= 480
        else mean * np.linspace(0.4, 2.4, len(PAPER_INTERVALS))
    )


def _cells(age: AgeRange, step_years: float) -> tuple[int, FloatArray]:
    """The first cell that a range touches, and how much of each it covers. A year is 1 wide."""
    low, high = age.first_year / step_years, max(age.last_year, age.first_year + 1) / step_years
    edges = np.arange(np.floor(low), np.ceil(high) + 1)
    return int(edges[0]), np.diff(np.clip(edges, low, high))


def _overlaps(long: FloatArray, short: FloatArray) -> FloatArray:
    """Each row's convolution where the two overlap wholly. scipy.signal costs a worker 17 MB."""
    size = fft.next_fast_len(long.shape[1], real=True)  # what wraps round lands in the part cut off
    whole = fft.irfft(fft.rfft(long, size) * fft.rfft(short, size), size)
    return np.asarray(whole[:, short.shape[1] - 1 : long.shape[1]])


def forward_likelihood(
    ranges: Ranges, intervals_years: FloatArray, aperiodicities: FloatArray
) -> FloatArray:
    """Aperiodicities by intervals. The oldest event is uniform in its range."""
    span_years = ranges[0].last_year - ranges[-1].first_year
    step_years = max(
        float(np.median(intervals_years)) / _STEPS_PER_INTERVAL, span_years / _MAX_STEPS
    )
    edges = np.maximum(np.arange(span_years / step_years + 5) - 0.5, 0) * step_years
    cycles = edges / intervals_years[:, None]
    density = np.vstack(
        [-np.diff(np.exp(log_survival("bpt", cycles, 1.0, each))) for each in aperiodicities]
    )

    def step(start: int, chances: FloatArray, age: AgeRange) -> tuple[int, FloatArray]:
        """From the chances of the last event's cell to those of the next one's, within `age`."""
        first, covered = _cells(age, step_years)
        lags = np.arange(first - start - chances.shape[1] + 1, first - start + len(covered))
        waits = np.where(lags >= 0, density[:, np.clip(lags, 0, density.shape[1] - 1)], 0)
        return first, np.maximum(_overlaps(waits, chances), 0) * covered

    first, covered = _cells(ranges[-1], step_years)
    latest = [(first, np.tile(covered / covered.sum(), (len(density), 1)))]
    for age in ranges[-2::-1]:
        arrivals = [step(*each, age) for each in latest]
        first, chances = arrivals[0][0], np.sum([each for _, each in arrivals], axis=0)
        if not age.is_gap:
            latest = [(first, chances)]
            continue
        total = chances.copy()
        while (chances.sum(axis=1) > _NEGLIGIBLE * total.sum(axis=1)).any():
            chances = step(first, chances, age)[1]
            total += chances
        latest.append((first, total))
    return latest[0][1].sum(axis=1).reshape(len(aperiodicities), -1)


@lru_cache(maxsize=16)
def fit_recurrence(ranges: Ranges) -> RecurrenceFit:
    intervals_years = intervals_for(ranges)
    likelihood = forward_likelihood(ranges, intervals_years, APERIODICITIES)
    if not likelihood.sum() > 0:
        raise InputError("No interval and aperiodicity on the grid fits this record.")
    return RecurrenceFit(intervals_years, likelihood, ranges[0].middle_year)
