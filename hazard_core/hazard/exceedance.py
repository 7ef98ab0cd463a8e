"""The chance that one event of a source exceeds each threshold at each site.

It depends on geometry and ground motion alone, so it is computed once and then reused for
any window, start year, recurrence law or choice of families.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hazard_core.arrays import FloatArray
from hazard_core.geometry import Points
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.hazard.distance_tables import DistanceTable
from hazard_core.schema import Measure
from hazard_core.sources.base import Source
from hazard_core.sources.distributed import DistributedSource
from hazard_core.sources.occurrence import Poisson, Window

# A table pays off only where several points share each depth.
_MIN_POINTS_FOR_A_TABLE = 16


class Exceedance:
    """Evaluates sources at fixed thresholds of one measure, and keeps its distance tables."""

    def __init__(self, motion: GroundMotion, measure: Measure, thresholds: FloatArray) -> None:
        self._motion, self._measure = motion, motion.native_for(measure)
        self.thresholds = thresholds
        self._tables: dict[Source, list[DistanceTable]] = {}

    def per_event(self, source: Source, sites: Points) -> FloatArray:
        """Sites by thresholds."""
        if not isinstance(source, DistributedSource) or not self._suits_tables(source):
            return self.plain_sum(source, sites)
        if source not in self._tables:
            self._tables[source] = [
                DistanceTable(source, group, self._motion, self._measure, self.thresholds)
                for group in source.hypocentres()
            ]
        return np.minimum(sum(table.per_event(sites) for table in self._tables[source]), 1)

    def plain_sum(self, source: Source, sites: Points) -> FloatArray:
        """As `per_event`, rupture by rupture, with no shortcut."""
        total = np.zeros((len(sites), len(self.thresholds)))
        scatter = self._motion.scatter
        for paths, shares in source.ruptures(sites):
            mean, sigma = self._motion.predict(self._measure, paths)
            chances = scatter.exceedance(mean, sigma, self.thresholds)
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
    def build(
        cls, exceedance: Exceedance, sources: Iterable[Source], sites: Points
    ) -> "HazardTables":
        rates: dict[str, FloatArray] = {}
        time_dependent = []
        for source in sources:
            per_event, timing = exceedance.per_event(source, sites), source.timing
            if not isinstance(timing, Poisson):
                time_dependent.append((source, per_event))
            elif source.family in rates:
                rates[source.family] += timing.events_per_year * per_event
            else:
                rates[source.family] = timing.events_per_year * per_event
        return cls(rates, time_dependent)

    def log_survival_by_family(
        self, window: Window, families: Iterable[str], columns: slice = slice(None)
    ) -> dict[str, FloatArray]:
        """ln of the chance that none of a family's events exceeds."""
        wanted = set(families)
        result = {
            family: -window.years * rates[:, columns]
            for family, rates in self.rates_per_year.items()
            if family in wanted
        }
        for source, per_event in self.time_dependent:
            if source.family in wanted:
                log_survival = source.count(window).log_survival(per_event[:, columns])
                result[source.family] = result.get(source.family, 0) + log_survival
        return result

    def log_survival(self, window: Window, families: Iterable[str]) -> FloatArray:
        return np.sum(list(self.log_survival_by_family(window, families).values()), axis=0)


def probability(log_survival: FloatArray) -> FloatArray:
    """1 − exp(ln survival), precise in the tail and never −0."""
    return np.abs(np.expm1(log_survival))
