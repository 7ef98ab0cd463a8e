"""Our estimates from real earthquakes' readings, beside the counts that were made afterwards."""

from functools import cache

import pandas as pd

from hazard_core.base.paths import BUILT_IN_DATA

# Written by `scripts/fit_real_losses.py`. The readings themselves are not shipped.
OUTCOMES_FILE = BUILT_IN_DATA / "real_earthquakes.csv"


@cache
def real_outcomes() -> pd.DataFrame:
    """earthquake, prefectures, quantity, ours, real, and a `low` and a `high` that were fitted
    without that earthquake. A case's first row has the `source` of its counts."""
    return pd.read_csv(OUTCOMES_FILE, dtype={"prefectures": str})
