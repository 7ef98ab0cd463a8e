"""The equations' coefficients, from the tables in `data/ground_motion`."""

import csv
import math
from bisect import bisect
from functools import cache, lru_cache

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.ground_motion.measures import Measure

Row = dict[str, float]


@cache
def _table(name: str) -> dict[Measure, Row]:
    lines = (BUILT_IN_DATA / "ground_motion" / f"{name}.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {Measure(row.pop("measure")): {k: float(v) for k, v in row.items()} for row in rows}


@cache
def tabulated_periods_s(name: str) -> tuple[float, ...]:
    return tuple(sorted(measure.period_s for measure in _table(name) if measure.period_s))


@lru_cache(maxsize=512)
def coefficients(name: str, measure: Measure) -> Row:
    """A table's row. Between two periods, each coefficient is linear in the log of the period."""
    table = _table(name)
    if measure in table:
        return table[measure]
    periods_s, period_s = tabulated_periods_s(name), Measure(measure).period_s
    above = bisect(periods_s, period_s)
    shorter_s, longer_s = periods_s[above - 1], periods_s[above]
    share = math.log(period_s / shorter_s) / math.log(longer_s / shorter_s)
    shorter, longer = table[Measure.spectral(shorter_s)], table[Measure.spectral(longer_s)]
    return {key: value + share * (longer[key] - value) for key, value in shorter.items()}
