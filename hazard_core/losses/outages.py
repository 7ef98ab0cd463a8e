"""Water, power, gas and lifts: the share of residents without each, and the days to restore it.

Water follows a whole district's pipes, and every time to restore is a district's.
"""

import numpy as np
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.assets import TINY
from hazard_core.losses.damage import shaking_damage
from hazard_core.losses.fire import burned_share
from hazard_core.losses.impact import Impact, ramp, shaking_stage, stage
from hazard_core.losses.liquefaction import liquefaction_chance
from hazard_core.network.assumptions import DAMAGE_FUNCTIONS
from hazard_core.network.breaks import breaks_per_km
from hazard_core.network.pipes import ESTIMATED_MIX

# From Tokyo's 2022 estimate.
_PIPES_IN_LIQUEFACTION = (1.0, 1.8, 3.2, 8.8)
_POLES_PER_WOODEN_COLLAPSE = 0.17155
_LIFT_INTENSITIES, _LIFTS_FAILED = (
    (4.5, 4.75, 5.25, 5.75, 6.25, 6.75),
    (0, 0.01, 0.08, 0.15, 0.2, 0.25),
)
# Calibrated by `scripts/calibrate_losses.py`, to the share without water in 都心南部直下. Tokyo's
# own factors are 0 for pipes with seismic joints, and from 0.05 to 0.5 for other ductile iron.
WATER_PIPE_FACTOR = 0.142
# For a district that is wholly without. Calibrated likewise: Tokyo's days to restore are those
# until its last municipality has supply.
WATER_REPAIR_DAYS = 16.3
POWER_REPAIR_DAYS = 5.3
# The rest are assumed.
_LIQUEFACTION_CHANCES = (0, 0.02, 0.1, 0.5)  # that stand for Tokyo's four ranks of its index
_POLES_CUT_BY_ONE = 10
_LN_SI_SIGMA = 0.15  # between a block and its supply district's sensor
_LIFT_DAYS = 7.0
_NOTICED_SHARE = 0.005


def _days(impact: Impact, by_district: FloatArray, share: FloatArray) -> FloatArray:
    return impact.assets.for_blocks(np.where(share > _NOTICED_SHARE, by_district, 0))


@shaking_stage
def without_water(impact: Impact) -> FloatArray:
    """On the next day (Kawakami 1996)."""
    standard = DAMAGE_FUNCTIONS["isoyama"].breaks_per_km(impact.shaking.si_cm_s)
    ground = np.interp(liquefaction_chance(impact), _LIQUEFACTION_CHANCES, _PIPES_IN_LIQUEFACTION)
    power = (
        impact.assets.district_means(WATER_PIPE_FACTOR * standard * ground.astype(standard.dtype))
        ** 1.17
    )
    share = impact.assets.for_blocks(power / (power + 0.307))
    return impact.assets.scaled("without_water", share, 1)


def water_days(impact: Impact) -> FloatArray:
    """Repairs start on day 4."""
    share = impact.assets.district_means(without_water(impact))
    return _days(impact, 3 + WATER_REPAIR_DAYS * np.sqrt(share), share)


@stage
def without_power(impact: Impact) -> FloatArray:
    fallen = shaking_damage(impact).collapsed[0] / impact.assets.standing[0]
    standing = np.exp(-_POLES_CUT_BY_ONE * _POLES_PER_WOODEN_COLLAPSE * fallen)
    return impact.assets.scaled("without_power", 1 - standing * (1 - burned_share(impact)), 1)


def power_days(impact: Impact) -> FloatArray:
    share = impact.assets.district_means(without_power(impact))
    return _days(impact, 1 + POWER_REPAIR_DAYS * np.sqrt(share), share)


def gas_shut_off(impact: Impact) -> FloatArray:
    """By the sensors, as a precaution."""
    si_cm_s = impact.shaking.si_cm_s + TINY
    return ndtr(np.log(si_cm_s / impact.conditions.gas.threshold_cm_s) / _LN_SI_SIGMA)


@stage
def without_gas(impact: Impact) -> FloatArray:
    """Where the pipes break too often for supply to go on, as in the network study."""
    own = impact.conditions.gas
    mix = sum(share * own.material_factors[name] for name, share in ESTIMATED_MIX.items())
    breaks = mix * breaks_per_km(impact.shaking, impact.assets.liquefaction_class, own)
    return ramp(own.damage_scale * breaks / own.stop_breaks_per_km, 0.75, 1.25)


def gas_days(impact: Impact) -> FloatArray:
    own, means = impact.conditions.gas, impact.assets.district_means
    stopped, shut = means(without_gas(impact)), means(gas_shut_off(impact))
    days = np.where(stopped > _NOTICED_SHARE, own.outage_days, own.needless_days)
    return _days(impact, days, np.maximum(stopped, shut))


@shaking_stage
def lifts_stopped(impact: Impact) -> FloatArray:
    """The share of lifts that fail."""
    failed = np.interp(impact.intensity, _LIFT_INTENSITIES, _LIFTS_FAILED)
    return failed.astype(impact.intensity.dtype) + 0 * impact.assets.residents


@stage
def without_lift(impact: Impact) -> FloatArray:
    """Residents above floor 5 whose lift has failed or has no power."""
    assets = impact.assets
    high_up = assets.living[1] * assets.share_above(5)
    return high_up * (1 - (1 - lifts_stopped(impact)) * (1 - without_power(impact)))


def lift_days(impact: Impact) -> FloatArray:
    share = impact.assets.district_means(lifts_stopped(impact))
    return np.maximum(_days(impact, _LIFT_DAYS * np.sqrt(share / 0.17), share), power_days(impact))
