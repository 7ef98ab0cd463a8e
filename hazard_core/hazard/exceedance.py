"""The chance that one event of a source exceeds each threshold at each site.

It depends on geometry and ground motion alone, so it is computed once and then reused for
any window, start year, recurrence law or choice of families.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from hazard_core.arrays import FloatArray
from hazard_core.geometry import Points
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.hazard.distance_tables import DistanceTable
from hazard_core.schema import Measure
from hazard_core.sources.base import Source
from hazard_core.sources.distributed import DistributedSource
from hazard_core.sources.occurrence import Poisson, Window, log_complement

# A table pays off only where several points share each depth.
_MIN_POINTS_FOR_A_TABLE = 16


class Exceedance:
    """Evaluates sources at fixed thresholds of one measure, and keeps its distance tables."""

    def __init__(self, motion: GroundMotion, measure: Measure, thresholds: FloatArray) -> None:
        self._motion, self._measure = motion, motion.native_for(measure)
        self.thresholds = thresholds
        self._tables: dict[Source, list[DistanceTable]] = {}

    @property
    def is_smooth(self) -> bool:
        """Without scatter, exceedance is a step that no interpolation can follow."""
        return self._motion.truncation != "median-only"

    def per_event(self, source: Source, sites: Points) -> FloatArray:
        """Sites by thresholds."""
        if not isinstance(source, DistributedSource) or not self._suits_tables(source):
            return self._sum(source, sites, self._motion.scatter.tabulated_exceedance)
        if source not in self._tables:
            self._tables[source] = [
                DistanceTable(source, group, self._motion, self._measure, self.thresholds)
                for group in source.hypocentres()
            ]
        return np.minimum(sum(table.per_event(sites) for table in self._tables[source]), 1)

    def plain_sum(self, source: Source, sites: Points) -> FloatArray:
        """As `per_event`, rupture by rupture, with no shortcut."""
        return self._sum(source, sites, self._motion.scatter.exceedance)

    def _sum(
        self, source: Source, sites: Points, exceedance: Callable[..., FloatArray]
    ) -> FloatArray:
        total = np.zeros((len(sites), len(self.thresholds)))
        for paths, shares in source.ruptures(sites):
            mean, sigma = self._motion.predict(self._measure, paths)
            chances = exceedance(mean, sigma, self.thresholds)
            total += chances[:, 0] * shares[0] if len(shares) == 1 else shares @ chances
        return np.minimum(total, 1, out=total)

    def _suits_tables(self, source: DistributedSource) -> bool:
        points = sum(len(group.shares) for group in source.hypocentres())
        needs_position = self._motion.depends_on_site_position(source.plate)
        return points >= _MIN_POINTS_FOR_A_TABLE and not needs_position


@dataclass(frozen=True, eq=False)
class HazardTables:
    """What is needed to get hazard at some sites for any window, as sites by thresholds.

    Steady sources are already summed into a rate of exceedance per family.
    """

    rates_per_year: dict[str, FloatArray]
    time_dependent: list[tuple[Source, FloatArray]]

    @classmethod
    def of(cls, per_event_by_source: Iterable[tuple[Source, FloatArray]]) -> "HazardTables":
        rates: dict[str, FloatArray] = {}
        time_dependent = []
        for source, per_event in per_event_by_source:
            if isinstance(timing := source.timing, Poisson) and source.is_steady:
                rate = timing.events_per_year * per_event
                rates[source.family] = rates.get(source.family, 0) + rate
            else:
                time_dependent.append((source, per_event))
        return cls(rates, time_dependent)

    def log_survival(
        self, window: Window, families: list[str], columns: slice = slice(None)
    ) -> FloatArray:
        """ln of the chance that no event of these families exceeds."""
        steady = [rates for family, rates in self.rates_per_year.items() if family in families]
        timed = [pair for pair in self.time_dependent if pair[0].family in families]
        total = np.zeros((steady[0] if steady else timed[0][1])[:, columns].shape)
        for rates in steady:
            total -= window.years * rates[:, columns]
        # Renewal sources combine as chances, so that the slow logarithm is taken once.
        renewal = np.zeros(total.shape)
        for source, per_event in timed:
            count, chances = source.count(window), per_event[:, columns].astype(float)
            if count.at_least:
                renewal += count.exceedance(chances) * (1 - renewal)
            else:
                total += count.log_survival(chances)
        return total + log_complement(renewal)


def probability(log_survival: FloatArray) -> FloatArray:
    """1 − exp(ln survival), precise in the tail and never −0."""
    return np.abs(np.expm1(log_survival))
