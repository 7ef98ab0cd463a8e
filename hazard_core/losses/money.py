"""What the damaged buildings cost, and leave behind."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.assets import Assets, Pair, dot
from hazard_core.losses.damage import collapsed, damage, lightly_damaged
from hazard_core.losses.fire import burned, burned_share, half_collapsed
from hazard_core.losses.impact import Impact, stage

# From Tokyo's 2022 estimate.
HOUSE_YEN, _OTHER_WOODEN_YEN, _OTHER_YEN = 19.36e6, 42.78e6, 161.84e6
_DEBRIS_T, _HALF_COLLAPSE_DEBRIS = 161.0, 0.2
# Of the value, when partly damaged, half-collapsed and collapsed (National Tax Agency).
LOST_BY_GRADE = 0.05, 0.5, 1.0
# Calibrated by `scripts/calibrate_losses.py`, to the direct loss of 都心南部直下.
WITH_CONTENTS_AND_WORKS = 1.25
# Assumed.
_HOUSES_SHARE = 0.9  # of wooden buildings
_USERS_OF_A_USUAL_OTHER = 24.0  # Tokyo's mean of `Assets.users_per_other`


def building_yen(assets: Assets) -> Pair:
    """One building's value. Other than of wood, it follows the number of people who use it."""
    wooden = _HOUSES_SHARE * HOUSE_YEN + (1 - _HOUSES_SHARE) * _OTHER_WOODEN_YEN
    size = np.clip(assets.users_per_other / _USERS_OF_A_USUAL_OTHER, 0.2, 10)
    return [np.full_like(size, wooden), _OTHER_YEN * size]


@stage
def partly_damaged_yen(impact: Impact) -> FloatArray:
    value_yen = dot(lightly_damaged(impact), building_yen(impact.assets))
    lost_yen = LOST_BY_GRADE[0] * value_yen * (1 - burned_share(impact))
    return impact.assets.scaled("direct_loss_yen", lost_yen)


def direct_loss_yen(impact: Impact) -> FloatArray:
    """A half-collapse loses half the value."""
    own, fire = damage(impact), burned_share(impact)
    kinds = zip(own.collapsed, own.half_or_worse, impact.assets.standing, strict=True)
    lost = [(down + hit) / 2 * (1 - fire) + standing * fire for down, hit, standing in kinds]
    lost_yen = WITH_CONTENTS_AND_WORKS * dot(lost, building_yen(impact.assets))
    return impact.assets.scaled("direct_loss_yen", lost_yen) + partly_damaged_yen(impact)


def debris_t(impact: Impact) -> FloatArray:
    destroyed = collapsed(impact) + burned(impact)
    own_t = _DEBRIS_T * (destroyed + _HALF_COLLAPSE_DEBRIS * half_collapsed(impact))
    return impact.assets.scaled("debris_t", own_t)
