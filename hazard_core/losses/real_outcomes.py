"""Our estimates from real earthquakes' readings, beside the counts that were made afterwards."""

from functools import cache

import pandas as pd

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T

# Written by `benchmarks/real_earthquakes.py`. The readings themselves are not shipped.
OUTCOMES_FILE = BUILT_IN_DATA / "real_earthquakes.csv"
EARTHQUAKES = {"kumamoto-2016": T("Kumamoto, 2016"), "tohoku-2011": T("Tohoku, 2011")}
WITHIN_TIMES, _FEW_BUILDINGS, _STILL_FEW = 2.5, 200, 300


def is_within_target(ours: float, real: float) -> bool:
    """For collapsed plus half-collapsed buildings."""
    if real <= _FEW_BUILDINGS:
        return ours < _STILL_FEW
    return 1 / WITHIN_TIMES <= ours / real <= WITHIN_TIMES


@cache
def real_outcomes() -> pd.DataFrame:
    """earthquake, prefecture (its code), quantity, ours and real."""
    return pd.read_csv(OUTCOMES_FILE)
