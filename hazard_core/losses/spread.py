"""One earthquake's totals, in many draws of the scatter of its shaking."""

from collections.abc import Sequence

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.hazard.threads import in_threads
from hazard_core.losses.assets import TINY
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.model_error import DRAWS, intensity_shifts
from hazard_core.losses.pools import Pools, in_batches
from hazard_core.losses.quantities import QUANTITIES, value_of
from hazard_core.shaking.correlation import Correlation
from hazard_core.shaking.shaking import Shaking


@keep_latest(4, may_drop=True)
def _batches(
    exposed: ExposedBlocks, names: tuple[str, ...], scatter: Correlation
) -> list[tuple[Pools, FloatArray]]:
    """With their draws, by pool."""
    batches = in_batches(exposed.exposure, [exposed.municipalities[name] for name in names])
    return [(each, scatter.draws(each.assets.points, DRAWS)) for each in batches]


def _by_district(key: str, impact: Impact) -> FloatArray:
    assets, quantity, values = impact.assets, QUANTITIES[key], value_of(key, impact)
    if quantity.adds_up:
        return assets.district_sums(values)
    weights = getattr(assets, quantity.share_of or "residents") + TINY
    return assets.district_sums(values * weights) / assets.district_sums(weights)


def drawn_totals(
    exposed: ExposedBlocks,
    names: tuple[str, ...],
    shaking: Shaking,
    scatter: Correlation,
    conditions: Conditions,
    keys: Sequence[str],
    intensity_sigma: float,
) -> dict[str, FloatArray]:
    """Those municipalities, which are in the order of their blocks, by draws. `intensity_sigma`
    is that of a shift which all places share."""
    known = np.nan_to_num([*shaking.by_place, shaking.intensity * 0 + 1]).T

    def summed(batch: tuple[Pools, FloatArray]) -> dict[str, FloatArray]:
        own, sums = batch[0].assets, (batch[0].means @ known).T.astype("f4")
        median = shaking.with_places(sums[:-1] / np.maximum(sums[-1], 1e-9))
        impact = Impact(
            own, median.scattered(batch[1], intensity_shifts(intensity_sigma)), conditions
        )
        return {key: _by_district(key, impact).T for key in keys}

    parts = list(in_threads(summed, _batches(exposed, names, scatter)))
    return {key: np.concatenate([each[key] for each in parts], dtype=float) for key in keys}
