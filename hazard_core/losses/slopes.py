"""Homes that steep slopes take with them, by Tokyo's rule (2022 estimate, p. 339)."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.losses.impact import Impact, shaking_stage

NOTE = T(
    "Slope failures follow Tokyo's rule, in the zones of steep slopes. A block's homes are taken "
    "to be spread evenly over it."
)
HALF_PER_COLLAPSE = 7 / 3
_FAILING_SHARE = 0.1
_CLASS_STARTS = np.array([4.5, 5.0, 5.5, 6.0, 6.5], "f4")
_COLLAPSE_RATES = np.array([0, 0.06, 0.12, 0.18, 0.24, 0.30], "f4")


@shaking_stage
def collapsing_share(impact: Impact) -> FloatArray:
    """Of all of a block's buildings."""
    assets, classes = (
        impact.assets,
        np.searchsorted(_CLASS_STARTS, impact.shaking.intensity, "right"),
    )
    return _FAILING_SHARE * _COLLAPSE_RATES[classes] * (assets.on_slopes / assets.all_buildings)
