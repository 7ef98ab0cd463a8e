"""How many events to expect at each bedrock level, at the nodes under a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.ground_motion.measures import SI
from hazard_core.hazard.curves import ThresholdGrid
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.field import HazardField
from hazard_core.shaking.shaking import Shaking
from hazard_core.sources.base import Source
from hazard_core.sources.occurrence import Window

_BINS_PER_STEP = 3
_TIME_NODES = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True, eq=False)
class ShakingBins:
    """Fine bins of the field's bedrock variable. The top one takes all that is stronger."""

    field: HazardField

    @cached_property
    def _edges(self) -> ThresholdGrid:
        grid = self.field.grid
        return ThresholdGrid(grid.low, grid.high, (grid.count - 1) * _BINS_PER_STEP + 1)

    @property
    def _middles(self) -> FloatArray:
        return self._edges.values + self._edges.step / 2

    def at_surface(self, pgv_amplifications: FloatArray) -> Shaking:
        """Amplifications by bins. A hazard curve tells no magnitude, so it is the usual one."""
        motion = self.field.motion
        shift = motion.shift(SI, pgv_amplifications)
        return Shaking.of_variable(motion, self._middles + shift[:, None])

    def _in_bins(self, at_least: FloatArray) -> FloatArray:
        fine = -self.field.grid.read_all(at_least, self._edges.values)
        np.minimum.accumulate(fine, axis=1, out=fine)
        fine[:, :-1] -= fine[:, 1:]
        return fine

    def all_events(
        self, window: Window, families: list[str], discount_rate: float = 0
    ) -> FloatArray:
        """Nodes by bins. With a rate, an event t years in counts as (1 + rate)^−t of one."""
        force = np.log1p(discount_rate)
        # ∫ e^(−force·t) dN, by parts, so that only counts up to a few times are needed.
        nodes, weights = _TIME_NODES
        spans, parts = [window.years], [np.exp(-force * window.years)]
        if force:
            # Even steps in the discount factor put the times where the weight is.
            lost = -np.expm1(-force * window.years)
            spans += (-np.log1p(-lost * (nodes + 1) / 2) / force).tolist()
            parts += (lost * weights / 2).tolist()
        windows = [Window(s, window.start_year, window.process, window.aperiodicity) for s in spans]

        def events_of(source: Source) -> float:
            return float(np.dot(parts, [source.count(each).mean for each in windows]))

        return self._in_bins(
            self.field.expected_events(
                annuity_years(window.years, discount_rate),
                events_of,
                families,
            )
        )

    def largest_event(self, window: Window, families: list[str]) -> FloatArray:
        """The paper's eq. 5: the derivative of the probability of exceedance."""
        return self._in_bins(probability(self.field.curves(window, families)))


def annuity_years(years: float, discount_rate: float) -> float:
    """The present value of 1 a year, flowing evenly.

    >>> round(annuity_years(30, 0.04), 2)
    17.64
    """
    force = np.log1p(discount_rate)
    return float(-np.expm1(-force * years) / force) if force else years
