"""Renewal processes: the chance of one or more events, given the time since the last."""

import math
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.schema import Process

Times = TypeVar("Times", float, FloatArray)
_NEGLIGIBLE = 1e-12
_NEGLIGIBLE_SIGMAS = 7.2  # of ln interval: under either law, a shorter one is rarer than that
_STEPS_PER_SPREAD = 40
_MIN_STEPS, _MAX_STEPS = 256, 16_384


def _bpt_early(u: Any, reflected: Any) -> Any:
    return np.log1p(-ndtr(u) - np.exp(-(u**2) / 2) * reflected / 2)


def _bpt_late(u: Any, reflected: Any) -> Any:
    return np.log((erfcx(u / math.sqrt(2)) - reflected) / 2) - u**2 / 2


def _bpt_log_survival(cycles: Times, aperiodicity: float) -> Times:
    """Brownian passage time (Matthews et al. 2002), arranged so that no term overflows.

    The textbook F = Φ(u) + exp(2/α²)·Φ(−v) is rewritten with erfcx, using v² − u² = 4/α².
    """
    root = cycles**0.5
    u, v = (root - 1 / root) / aperiodicity, (root + 1 / root) / aperiodicity
    reflected = erfcx(v / math.sqrt(2))
    if isinstance(u, float):  # a national model asks for hundreds of single values at each step
        return float((_bpt_early if u < 0 else _bpt_late)(u, reflected))
    early, result = u < 0, np.empty_like(u)
    result[early] = _bpt_early(u[early], reflected[early])
    result[~early] = _bpt_late(u[~early], reflected[~early])
    return result


def log_survival(
    process: Process, years: Times, interval_years: float, aperiodicity: float
) -> Times:
    """ln of the chance that one interval lasts longer than `years`.

    For `lognormal` the interval is the median and the aperiodicity is the sigma of the log.
    """
    if process == "poisson":
        return -years / interval_years
    cycles = years / interval_years
    cycles = max(cycles, 1e-100) if isinstance(cycles, float) else np.maximum(cycles, 1e-100)
    if process == "bpt":
        return _bpt_log_survival(cycles, aperiodicity)
    return log_ndtr(-np.log(cycles) / aperiodicity)


# It holds while the window's length moves.
_log_survival_so_far = lru_cache(maxsize=2048)(log_survival)


def conditional_probabilities(
    process: Process,
    interval_years: FloatArray | float,
    aperiodicity: float,
    elapsed_years: FloatArray,
    years: float,
) -> FloatArray:
    """`conditional_probability` for arrays that broadcast, without its checks."""
    before, after = (
        log_survival(process, each / interval_years, 1.0, aperiodicity)
        for each in (elapsed_years, elapsed_years + years)
    )
    return np.abs(np.expm1(np.minimum(after - before, 0)))


def conditional_probability(
    process: Process, interval_years: float, aperiodicity: float, elapsed_years: float, years: float
) -> float:
    """Chance of at least one event in the next `years`, after `elapsed_years` without one.

    It is a fraction. For "lognormal" the interval is the median, and the aperiodicity the sigma of
    its log; "poisson" needs only the interval.

    >>> round(conditional_probability("bpt", 88.2, 0.24, 78, 30), 4)
    0.7462
    """
    given = {"interval": interval_years, "aperiodicity": aperiodicity, "years": years}
    for name, value in given.items():
        if not 0 < value < math.inf:
            raise InputError(
                "{name} must be a number above 0, not {value:g}.", name=name, value=value
            )
    if not 0 <= elapsed_years < math.inf:
        raise InputError(
            "elapsed must be a number of 0 or more, not {elapsed_years:g}.",
            elapsed_years=elapsed_years,
        )
    if process == "poisson":
        return -math.expm1(-years / interval_years)
    if max(elapsed_years / interval_years, aperiodicity, 1 / aperiodicity) > 1e6:
        raise InputError(
            "The probability cannot be computed accurately for an aperiodicity outside 1e-6 to "
            "1e6, or an elapsed time of over a million intervals."
        )
    at_start = _log_survival_so_far(process, float(elapsed_years), interval_years, aperiodicity)
    at_end = log_survival(process, float(elapsed_years + years), interval_years, aperiodicity)
    return max(0.0, -math.expm1(at_end - at_start))


@lru_cache(maxsize=4096)
def chances_of_at_least(
    process: Process, interval_years: float, aperiodicity: float, elapsed_years: float, years: float
) -> tuple[float, ...]:
    """P(N ≥ 1), P(N ≥ 2), … for the number of events N in the window, until negligible.

    The first is exact. The rest convolve the wait for the first event with whole intervals.
    """
    first = conditional_probability(process, interval_years, aperiodicity, elapsed_years, years)
    is_brief = (
        process != "poisson"
        and math.log(years / interval_years) < -_NEGLIGIBLE_SIGMAS * aperiodicity
    )
    if (
        is_brief
        or conditional_probability(process, interval_years, aperiodicity, 0, years) < _NEGLIGIBLE
    ):
        return (first,)

    def survival(times: FloatArray) -> FloatArray:
        return log_survival(process, times, interval_years, aperiodicity)

    # A large aperiodicity piles intervals up near zero, which needs fine steps too.
    spread_years = interval_years * min(aperiodicity, 0.25 / aperiodicity**2)
    steps = int(np.clip(_STEPS_PER_SPREAD * years / spread_years, _MIN_STEPS, _MAX_STEPS))
    edges = np.linspace(0, years, steps + 1)
    since_last = survival(elapsed_years + edges)
    first_in_step = np.diff(-np.expm1(since_last - since_last[0]))
    intervals_done = -np.expm1(survival((edges[:-1] + edges[1:]) / 2))
    one_interval = np.fft.rfft(np.diff(intervals_done, prepend=0.0), 2 * steps)

    chances = [first]
    while (chance := float(first_in_step @ intervals_done[::-1])) > _NEGLIGIBLE * first:
        chances.append(min(chance, chances[-1]))
        intervals_done = np.fft.irfft(np.fft.rfft(intervals_done, 2 * steps) * one_interval)[:steps]
    return tuple(chances)


def return_period_years(chance: float, years: float) -> float:
    """Of something steady that has that chance in so many years.

    >>> round(return_period_years(0.1, 50))
    475
    """
    return -years / math.log1p(-chance)


def interval_density(
    process: Process, edges_years: FloatArray, interval_years: float, aperiodicity: float
) -> FloatArray:
    """The chance a year that one interval ends between each two edges, which may be negative."""
    survival = np.exp(
        log_survival(process, np.maximum(edges_years, 0), interval_years, aperiodicity)
    )
    return -np.diff(survival) / np.diff(edges_years)
