"""The chance that one earthquake shakes two places hard."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import Measure
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.site import active_sources
from hazard_core.hazard.threads import in_threads
from hazard_core.shaking.correlation import Correlation, as_whole_normal
from hazard_core.shaking.event_set import medians
from hazard_core.shaking.sampling import draw_reaching
from hazard_core.shaking.shaking import RULES
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

_PAIRS, _FEWEST_CASES, _MOST_CASES = 25_000_000, 3000, 60_000  # pairs of a case and a place
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class HitTogether:
    """Cases are drawn among those that bring the level to the first place. Given its residual z,
    another place gets it with the chance Φ((ρ·z − t)/√(1 − ρ²)), where t is what it needs."""

    model: SourceModel
    per_event: FloatArray  # sources by places

    def chance(self, window: Window, off: tuple[str, ...] = ()) -> FloatArray:
        """By place: that one earthquake in the window brings the level to it and to the first."""
        active = active_sources(self.model, window, off)
        return probability(active.counts.log_survival(self.per_event[active.numbers]).sum(axis=0))


def hit_together(
    model: SourceModel,
    measure: Measure,
    level: float,
    places: Points,
    amplification: FloatArray,
    correlation: Correlation,
) -> HitTogether:
    """The first of `places` is the one that all are paired with, itself too. `amplification` is
    as `GroundMotion.amplification` gives it."""
    motion = model.ground_motion
    by_rule = {each: float(motion.thresholds(measure, np.array(level), each)) for each in RULES}
    thresholds = np.array([by_rule[each.rule_category] for each in model.sources])
    shift = motion.shift(measure, amplification)
    count = int(np.clip(_PAIRS // len(places), _FEWEST_CASES, _MOST_CASES))
    events = draw_reaching(model, places[:1], measure, thresholds - shift[0], count)
    needed, first = thresholds[events.source].astype("f4")[:, None], events.between[:, None]
    rho = correlation.at_km(places[:1].distances_km(places)[0]).clip(max=1 - 1e-6).astype("f4")

    def per_event(rows: np.ndarray) -> FloatArray:
        also: np.ndarray = np.empty((len(events), len(rows)), np.float32)
        for cases, mean, sigma in medians(
            model, measure, events.group, events.rupture, places[rows]
        ):
            cut = (needed[cases] - shift[rows].astype("f4") - mean) / sigma
            gap = rho[rows] * first[cases] - as_whole_normal(cut, motion.scatter)
            also[cases] = ndtr(gap / np.sqrt(1 - rho[rows] ** 2))
        return events.per_event(also).astype("f4")

    batches = np.array_split(np.arange(len(places)), 1 + len(places) * count // _PAIRS_AT_ONCE)
    return HitTogether(model, np.hstack(list(in_threads(per_event, batches))))
