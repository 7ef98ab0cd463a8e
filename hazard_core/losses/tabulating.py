"""From a model and some blocks to their event loss table."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import Arrays, cached_arrays, digest
from hazard_core.base.jobs import Report
from hazard_core.ground_motion.measures import JMA
from hazard_core.hazard.threads import in_threads
from hazard_core.losses.assets import Assets
from hazard_core.losses.conditions import Conditions, over_the_year
from hazard_core.losses.event_table import EventLossTable
from hazard_core.losses.impact import Impact
from hazard_core.losses.pools import in_batches
from hazard_core.losses.quantities import value_of
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION, GOLDEN
from hazard_core.shaking.event_set import EventSet
from hazard_core.shaking.field import SMOOTH_SIGMA_FACTOR
from hazard_core.shaking.rupture import from_own_bedrock
from hazard_core.shaking.sampling import draw_events
from hazard_core.shaking.shaking import RULES, Shaking
from hazard_core.sources.model import SourceModel

_PAIRS, _FEWEST_CASES, _MOST_CASES = 30_000_000, 24_000, 50_000  # pairs of a case and a pool
_PAIRS_AT_ONCE = 50_000
_HARMLESS_BELOW = 4.25  # intensity
_SHARE_FOR_DRAWING = 0.1  # of the work
_OF_EVENTS = ("group", "rupture", "share", "between", "field")


def _hours(count: int, shares: list[float]) -> IntArray:
    """Each case takes one hour of one season, as often as that comes."""
    return np.searchsorted(np.cumsum(shares)[:-1], GOLDEN * np.arange(count) % 1)


def _case_totals(
    events: EventSet, pools: Assets, conditions: Conditions, keys: Sequence[str]
) -> FloatArray:
    """Quantities by cases."""
    motion, year = events.model.ground_motion, over_the_year(conditions)
    amplification = from_own_bedrock(motion, pools.amplification)
    variable = events.variable(JMA, pools.points, amplification, SMOOTH_SIGMA_FACTOR)
    hour, strongest = _hours(len(events), [share for share, _ in year]), variable.max(axis=1)
    totals = np.zeros((len(keys), len(events)))
    for category in RULES:
        is_felt = strongest > motion.thresholds(JMA, np.array(_HARMLESS_BELOW), category)
        is_own = is_felt & (events.is_on_land == (category == "land"))
        for number, (_, own) in enumerate(year):
            cases, step = (
                np.flatnonzero(is_own & (hour == number)),
                1 + _PAIRS_AT_ONCE // len(pools),
            )
            for some in (cases[first : first + step] for first in range(0, len(cases), step)):
                magnitude_mw = events.magnitude_mw[some, None]
                shaking = Shaking.of_variable(motion, variable[some], magnitude_mw, category)
                impact = Impact(pools, shaking, own)
                totals[:, some] = [value_of(key, impact).sum(axis=1) for key in keys]
    return totals


def tabulate_losses(
    model: SourceModel,
    assets: Assets,
    conditions: Conditions,
    keys: Sequence[str],
    report: Report = lambda share: None,
    seed: int = 0,
) -> EventLossTable:
    """For assets that all have a position. The hour and season of `conditions` do not count."""

    def compute() -> Arrays:
        districts = [np.flatnonzero(assets.district == n) for n in np.unique(assets.district)]
        batches = [each.assets for each in in_batches(assets, districts)]
        cases = int(np.clip(_PAIRS // sum(map(len, batches)), _FEWEST_CASES, _MOST_CASES))
        events = draw_events(model, assets.points, cases, seed=seed)
        report(_SHARE_FOR_DRAWING)
        totals = np.zeros((len(keys), len(events)))
        parts = in_threads(lambda pools: _case_totals(events, pools, conditions, keys), batches)
        for done, part in enumerate(parts, start=1):
            totals += part
            report(_SHARE_FOR_DRAWING + (1 - _SHARE_FOR_DRAWING) * done / len(batches))
        return {"totals": totals, **{name: getattr(events, name) for name in _OF_EVENTS}}

    columns = (getattr(assets, each.name).tobytes() for each in fields(assets))
    stored = cached_arrays(
        digest(model.fingerprint, repr((conditions, keys, seed)), *columns), compute
    )
    events = EventSet(model, ABOUT_AN_EQUATION, *(stored[name] for name in _OF_EVENTS))
    return EventLossTable(events, dict(zip(keys, stored["totals"], strict=True)))
