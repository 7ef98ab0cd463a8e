"""Smooth corrections that bring Tokyo's four earthquakes to the intensities of its estimate.

`scripts/fit_scenario_shaking.py` fits them, to no figure of loss. They fade outside Tokyo.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import Latest
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA

CORRECTIONS_FILE = BUILT_IN_DATA / "scenario_corrections.csv"
# The data end at "6 upper or more", so nothing is raised beyond the middle of that class.
RAISED_TO = 6.25
_FADES_OVER_KM = 20.0
_POINTS_PER_BATCH = 20_000
# While an earthquake is dragged, only the share changes.
_at_points = Latest[FloatArray](6, may_drop=True, max_bytes=8_000_000)


def bumps(points: Points, centres: Points, reach_km: FloatArray) -> FloatArray:
    """Points by centres."""
    # Beyond seven reaches it is nothing, and underflow would be slow.
    return np.exp(-(np.minimum(points.distances_km(centres) / reach_km, 7) ** 2))


@dataclass(frozen=True, eq=False)
class Correction:
    centres: Points
    reach_km: FloatArray
    heights: FloatArray
    share: float = 1.0  # of the heights

    def at(self, points: Points) -> FloatArray:
        """What it adds to ln PGV."""

        def whole() -> FloatArray:
            starts = range(0, max(len(points), 1), _POINTS_PER_BATCH)
            batches = (points[first : first + _POINTS_PER_BATCH] for first in starts)
            return np.concatenate(
                [bumps(b, self.centres, self.reach_km) @ self.heights for b in batches]
            )

        key = self.centres.fingerprint, self.reach_km.tobytes(), self.heights.tobytes()
        return self.share * _at_points.get((*key, points.fingerprint), whole)

    def after_moving(self, distance_km: float) -> "Correction | None":
        """It belongs to the rupture's own place, so it fades as that is left."""
        share = np.exp(-((distance_km / _FADES_OVER_KM) ** 2))
        return replace(self, share=share * self.share) if share > 0.001 else None


@cache
def corrections() -> dict[str, Correction]:
    """By scenario."""
    table = pd.read_csv(CORRECTIONS_FILE)
    centres, reach_km = Points.at(table.pop("lon"), table.pop("lat")), table.pop("reach_km")
    return {key: Correction(centres, reach_km.to_numpy(), table[key].to_numpy()) for key in table}
