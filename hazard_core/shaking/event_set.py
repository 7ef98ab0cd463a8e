"""A model's earthquakes as a list of cases, each with its own scatter."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.base import GroundMotion, Paths
from hazard_core.ground_motion.measures import Measure
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.site import active_sources
from hazard_core.shaking.correlation import Correlation
from hazard_core.sources.listed import listed_ruptures
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window
from hazard_core.sources.ruptures import RuptureGroup, rupture_groups

FIELDS = 2048  # of scatter within an earthquake, which the cases share
_PAIRS_AT_ONCE = 60_000


def in_runs(
    model: SourceModel, group: IntArray, longest: int
) -> Iterator[tuple[RuptureGroup, slice]]:
    """The stretches of a sorted array of `rupture_groups`' numbers."""
    groups, starts = rupture_groups(model), np.flatnonzero(np.diff(group, prepend=-1))
    for start, end in zip(starts, [*starts[1:], len(group)], strict=False):
        for first in range(start, end, longest):
            yield groups[group[start]], slice(first, min(first + longest, end))


def medians(
    model: SourceModel, measure: Measure, group: IntArray, rupture: IntArray, sites: Points
) -> Iterator[tuple[slice, FloatArray, FloatArray]]:
    """Some of the ruptures at a time, by sites: the mean and sigma of the variable on bedrock."""
    motion = model.ground_motion
    for own, rows in in_runs(model, group, 1 + _PAIRS_AT_ONCE // len(sites)):
        distinct, copy_of = np.unique(rupture[rows], return_inverse=True)
        mean, sigma = predicted(motion, measure, own.paths(distinct, sites))
        yield rows, mean.T[copy_of], sigma.T[copy_of]


def predicted(
    motion: GroundMotion, measure: Measure, paths: Paths
) -> tuple[FloatArray, FloatArray]:
    mean, sigma = motion.predict_in_range(motion.native_for(measure), paths)
    shape = paths.distance_km.shape
    return np.broadcast_to(mean.astype("f4"), shape), np.broadcast_to(sigma.astype("f4"), shape)


@dataclass(frozen=True, eq=False)
class EventSet:
    """Cases drawn from every source of a model. Each is a rupture and one outcome of its scatter.

    At a place, case i has the variable μ + σ·(√s·ηᵢ + √(1 − s)·εᵢ), cut as the model cuts it. η is
    the earthquake's own term, and ε a field of `correlation`. Its yearly rate is wᵢ·N/T, where its
    source expects N events in a window of T years. So the window, start, law, aperiodicity and
    families only re-weight the cases. Arrays are by case, in the order of `rupture_groups`.

    >>> from hazard_core.shaking.sampling import draw_events
    >>> from hazard_core.sources.model_files import built_in_model
    >>> tokyo = Points.at(139.767, 35.681)
    >>> events = draw_events(built_in_model("stein"), tokyo, cases=5000)
    >>> rates = events.yearly_rates(Window(30, 2027, "poisson"))
    >>> round(float(1 - np.exp(-30 * rates.sum())), 1)  # the paper's 29%
    0.3
    """

    model: SourceModel
    correlation: Correlation
    group: IntArray
    rupture: IntArray  # within its group
    share: FloatArray  # of its part's earthquakes, for which it stands
    between: FloatArray  # η, in sigmas
    field: IntArray  # ε, as one of `FIELDS`

    def __len__(self) -> int:
        return len(self.group)

    def _of_groups(self, name: str) -> np.ndarray:
        return np.array([getattr(each, name) for each in rupture_groups(self.model)])[self.group]

    @cached_property
    def source(self) -> IntArray:
        """Among the model's."""
        return self._of_groups("source_number")

    @cached_property
    def weight(self) -> FloatArray:
        """How many such earthquakes one event of its source brings."""
        return self.share * self._of_groups("way_weight")

    @cached_property
    def _part(self) -> IntArray:
        return self._of_groups("part")

    @cached_property
    def is_on_land(self) -> BoolArray:
        """Which of the two rules of intensity it follows, as its hazard curve does."""
        return np.array([each.rule_category == "land" for each in self.model.sources])[self.source]

    @cached_property
    def magnitude_mw(self) -> FloatArray:
        found: np.ndarray = np.empty(len(self), np.float32)
        for own, rows in in_runs(self.model, self.group, len(self) + 1):
            found[rows] = own.magnitudes_mw(self.rupture[rows])
        return found

    def source_rates(self, window: Window, off: tuple[str, ...] = ()) -> FloatArray:
        """Each source's events a year, as a mean over the window."""
        active, counts = active_sources(self.model, window, off), np.zeros(len(self.model.sources))
        counts[active.numbers] = active.counts.means[:, 0]
        return counts / window.years

    def yearly_rates(self, window: Window, off: tuple[str, ...] = ()) -> FloatArray:
        return self.weight * self.source_rates(window, off)[self.source]

    def shares_reaching(self, values: FloatArray, levels: FloatArray) -> FloatArray:
        """Sources by levels: the chance that one event brings a case whose value passes it."""
        listed, order = listed_ruptures(self.model), np.argsort(levels)
        passed, columns = np.searchsorted(levels[order], values), len(levels) + 1
        in_bins = np.bincount(
            self._part * columns + passed, self.share, listed.part_count * columns
        )
        by_part = np.empty((listed.part_count, len(levels)))
        by_part[:, order] = in_bins.reshape(-1, columns)[:, :0:-1].cumsum(axis=1)[:, ::-1]
        return listed.by_source(by_part)

    def per_event(self, chances: FloatArray) -> FloatArray:
        """From cases by any columns to sources by those: that one event of each brings it about."""
        listed, cases = listed_ruptures(self.model), np.arange(len(self))
        shares = csr_array((self.share, (self._part, cases)), (listed.part_count, len(self)))
        return listed.by_source(np.minimum(shares @ chances, 1))

    def chance(
        self, values: FloatArray, levels: FloatArray, window: Window, off: tuple[str, ...] = ()
    ) -> FloatArray:
        """By level: that the window brings a case whose value passes it."""
        active = active_sources(self.model, window, off)
        per_event = self.shares_reaching(values, levels)[active.numbers]
        return probability(active.counts.log_survival(per_event).sum(axis=0))

    def variable(
        self,
        measure: Measure,
        sites: Points,
        amplification: FloatArray,
        sigma_factor: FloatArray | float = 1.0,
    ) -> FloatArray:
        """Cases by sites: the equation's variable at the surface, which `GroundMotion.levels`
        turns into any measure. `amplification` is from the model's own bedrock."""
        motion, within = self.model.ground_motion, self.correlation.within(sites, FIELDS)
        found: np.ndarray = np.empty((len(self), len(sites)), np.float32)
        shift = motion.shift(measure, amplification).astype("f4")
        for rows, mean, sigma in medians(self.model, measure, self.group, self.rupture, sites):
            sigmas = self.correlation.total(
                self.between[rows], within[self.field[rows]], motion.scatter
            )
            found[rows] = mean + sigma_factor * sigma * sigmas + shift
        return found

    def levels(self, measure: Measure, sites: Points, amplification: FloatArray) -> FloatArray:
        """Cases by sites, in the measure's unit and with all of the equation's scatter."""
        motion, found = self.model.ground_motion, self.variable(measure, sites, amplification)
        on_land, on_plates = self.is_on_land, ~self.is_on_land
        found[on_land] = motion.levels(measure, found[on_land], "land")
        found[on_plates] = motion.levels(measure, found[on_plates], "plate")
        return found
