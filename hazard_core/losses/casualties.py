"""People killed, injured or without a home. Most coefficients are from Tokyo's 2022 estimate."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.blocks.stock import RESIDENTS_PER_HOUSE
from hazard_core.losses.assets import TINY, Assets, Pair, dot
from hazard_core.losses.conditions import HOURS, Hour
from hazard_core.losses.damage import damage, lost_to_slopes, shaking_damage
from hazard_core.losses.fire import burned_share, ignitions
from hazard_core.losses.impact import Impact, ramp, shaking_stage, stage

_DEATHS_PER_WOODEN_COLLAPSE, _DEATHS_PER_OTHER_COLLAPSE = 0.0676, 0.00840
_DEATHS_PER_BURNED, _DEATHS_PER_IGNITION = 0.0218, 0.042
_DEATHS_PER_COLLAPSE_ON_A_SLOPE = 0.098 * 0.7, 0.098  # wooden, and other
_SERIOUSLY_INJURED = 0.0309  # of those inside a collapsed building
_HALF_COLLAPSED_LEAVE = 0.503
# ln of the share hurt without a collapse at 5.5, and its slope. By `scripts/fit_real_losses.py`.
HURT_RULE = np.array([-7.61, 4.39], "f4")
_MEAN_INDOORS, _HURT_LEVELS_OFF_AT = 0.9, 6.0  # assumed
_MEAN_AT_HOME = sum(hour.at_home * hour.share_of_day for hour in HOURS.values())


def _deaths_per_collapse(assets: Assets, hour: Hour) -> Pair:
    houses, others = assets.standing
    are_lived_in = np.minimum(assets.living[0] / houses / RESIDENTS_PER_HOUSE, 1)
    as_many_as_houses = assets.inside(hour)[1] / others / RESIDENTS_PER_HOUSE
    return [
        _DEATHS_PER_WOODEN_COLLAPSE * hour.at_home * are_lived_in,
        _DEATHS_PER_OTHER_COLLAPSE * as_many_as_houses,
    ]


def deaths_by_collapse(impact: Impact) -> FloatArray:
    per_collapse = _deaths_per_collapse(impact.assets, impact.conditions.hour)
    deaths = dot(shaking_damage(impact).collapsed, per_collapse)
    return impact.assets.scaled("deaths_by_collapse", deaths)


def deaths_by_slopes(impact: Impact) -> FloatArray:
    """They are in homes, so it is the people at home, over their daily mean, who count."""
    at_home = impact.conditions.hour.at_home / _MEAN_AT_HOME
    return dot(lost_to_slopes(impact), _DEATHS_PER_COLLAPSE_ON_A_SLOPE) * at_home


def deaths_by_fire(impact: Impact) -> FloatArray:
    assets = impact.assets
    daily_mean = _MEAN_INDOORS * (assets.residents + assets.daytime) / 2 + TINY
    occupancy = np.add(*assets.inside(impact.conditions.hour)) / daily_mean
    in_spread = _DEATHS_PER_BURNED * assets.all_buildings * occupancy * burned_share(impact)
    at_the_start = _DEATHS_PER_IGNITION * np.minimum(occupancy, 1) * ignitions(impact)
    return assets.scaled("deaths_by_fire", in_spread + at_the_start)


@shaking_stage
def injured_without_collapse(impact: Impact) -> FloatArray:
    """By falls, glass and furniture."""
    above = np.minimum(impact.intensity, _HURT_LEVELS_OFF_AT) - 5.5
    share = np.exp(HURT_RULE[0] + HURT_RULE[1] * above) * ramp(impact.intensity, 3.0, 3.5)
    return impact.assets.scaled("injured", impact.assets.residents * share)


@stage
def injured_by_buildings(impact: Impact) -> FloatArray:
    """Up to 3% of occupants, by the share collapsed plus half the share half-collapsed."""
    shares = [
        np.minimum(0.06 * (down + hit), np.maximum(0.07 - 0.08 * (down + hit), 0.01))
        for down, hit in shaking_damage(impact).shares(impact.assets)
    ]
    return impact.assets.scaled(
        "injured", dot(impact.assets.inside(impact.conditions.hour), shares)
    )


def injured(impact: Impact) -> FloatArray:
    return injured_by_buildings(impact) + injured_without_collapse(impact)


def seriously_injured(impact: Impact) -> FloatArray:
    """Of the `injured`."""
    shares = [down for down, _ in shaking_damage(impact).shares(impact.assets)]
    inside = impact.assets.inside(impact.conditions.hour)
    own = impact.assets.scaled("seriously_injured", _SERIOUSLY_INJURED * dot(inside, shares))
    return np.minimum(own, injured(impact))


def _leaving_share(collapsed: FloatArray, half_or_worse: FloatArray) -> FloatArray:
    return collapsed + _HALF_COLLAPSED_LEAVE * (half_or_worse - collapsed)


@stage
def homeless(impact: Impact) -> FloatArray:
    """Residents who leave because of what happened to their building."""
    shares = [
        1 - (1 - burned_share(impact)) * (1 - _leaving_share(*each))
        for each in damage(impact).shares(impact.assets)
    ]
    return dot(impact.assets.living, shares)
