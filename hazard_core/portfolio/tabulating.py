"""A list of buildings' event loss table."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.jobs import Report
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import JMA
from hazard_core.hazard.many_sites import neighbours_together
from hazard_core.hazard.threads import in_threads
from hazard_core.losses.event_table import EventLossTable
from hazard_core.portfolio.buildings import Buildings
from hazard_core.shaking.correlation import Correlation
from hazard_core.shaking.event_set import EventSet
from hazard_core.shaking.field import SMOOTH_SIGMA_FACTOR
from hazard_core.shaking.sampling import draw_events
from hazard_core.shaking.shaking import RULES, Shaking
from hazard_core.sources.model import SourceModel

LOSS = "loss"
_PAIRS, _FEWEST_CASES, _MOST_CASES = 60_000_000, 30_000, 70_000  # pairs of a case and a building
_PAIRS_AT_ONCE = 2_500_000
_MAGNITUDES_MW = np.arange(5.5, 8.6, 0.5)  # which only liquefaction reads
_INTENSITIES, _LEVELS = np.array([2.0, 7.8]), 400


def _ratio_table(motion: GroundMotion, kinds: Buildings, variable: FloatArray) -> FloatArray:
    """Kinds by rules by magnitudes by levels of the equation's variable."""
    magnitudes = np.repeat(_MAGNITUDES_MW, len(variable))[:, None]
    column = np.tile(variable, len(_MAGNITUDES_MW))[:, None]
    shakings = (Shaking.of_variable(motion, column, magnitudes, rule) for rule in RULES)
    return np.vstack([kinds.outcomes(each).loss_ratio for each in shakings]).T.astype("f4")


def case_losses(
    events: EventSet, buildings: Buildings, report: Report = lambda share: None
) -> FloatArray:
    """By case: the sum of each building's `weight` times its mean loss ratio."""
    motion = events.model.ground_motion
    low, high = motion.thresholds(JMA, _INTENSITIES, "plate")
    step, levels = (high - low) / (_LEVELS - 1), np.linspace(low, high, _LEVELS)
    size = np.abs(events.magnitude_mw[:, None] - _MAGNITUDES_MW).argmin(axis=1)
    first = ((events.is_on_land * len(_MAGNITUDES_MW) + size) * _LEVELS).astype(np.int32)[:, None]

    def summed(some: Buildings) -> FloatArray:
        (kinds, kind), scatter = some.kinds, np.where(some.has_own_curve, 1, SMOOTH_SIGMA_FACTOR)
        table = np.ascontiguousarray(_ratio_table(motion, kinds, levels))
        at = events.variable(JMA, some.points, some.amplification, scatter.astype("f4"))
        at *= np.float32(1 / step)
        at += np.float32(0.5 - low / step)
        index = at.clip(0, _LEVELS - 1, out=at).astype(np.int32)
        index += first
        index += (kind * table.shape[1]).astype(np.int32)
        return table.take(index) @ some.weight.astype("f4")

    # Like buildings together, so that a batch needs few tables.
    order = neighbours_together(buildings.points)
    order = order[np.argsort(buildings.kinds[1][order], kind="stable")]
    order = order[buildings.weight[order] > 0]
    count = max(len(order) * len(events) // _PAIRS_AT_ONCE, min(len(order), 2))
    total = np.zeros(len(events))
    batches = [buildings[rows] for rows in np.array_split(order, count)] if count else []
    for done, part in enumerate(in_threads(summed, batches), start=1):
        total += part
        report(done / count)
    return total


def tabulate_buildings(
    model: SourceModel,
    buildings: Buildings,
    correlation: Correlation,
    report: Report = lambda share: None,
    seed: int = 0,
) -> EventLossTable:
    """Its one quantity is `LOSS`, in the unit of the buildings' weights."""
    cases = int(np.clip(_PAIRS // len(buildings), _FEWEST_CASES, _MOST_CASES))
    events = draw_events(model, buildings.points, cases, correlation, seed)
    return EventLossTable(events, {LOSS: case_losses(events, buildings, report)})
