"""Fire: ignitions, then first aid and brigades, then spread from the fires that escape."""

import math

import numpy as np
from scipy.special import gammainc

from hazard_core.base.arrays import FloatArray
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.stock import Stock
from hazard_core.losses.assets import TINY
from hazard_core.losses.conditions import HOURS, SEASONS, WIND_M_S
from hazard_core.losses.damage import collapsed, damage, lightly_damaged, shaking_damage
from hazard_core.losses.impact import Impact, ramp, shaking_stage, stage

# Calibrated by `scripts/calibrate_losses.py`, to the ignitions and the burned of 都心南部直下.
IGNITIONS_PER_BUILDING = 0.000403  # at intensity 6.0 and 18:00 in winter, before any is prevented
SPREAD_FACTOR = 489
_IGNITIONS_PER_COLLAPSE = 0.000355 / HOURS["morning"].ignitions  # Tokyo's is for 05:00
# The rest are assumed.
_TIMES_MORE_PER_HALF_UNIT = 3.2
_REFERENCE_INTENSITY, _HIGHEST_INTENSITY = 6.0, 7.0
_ELECTRICAL_SHARE = 0.6  # of ignitions, which a seismic breaker prevents
_ENGINES, _PEOPLE_PER_DISTRICT = 10, 300_000  # each engine stops one fire
_HOUSES_THAT_BLOCK_A_LANE = 5
_BURNED_BY_A_STOPPED_FIRE = 0.1
_LN_SPREAD_PER_M_S = 0.1  # from the Cabinet Office's figures for Saitama at 3 and at 8 m/s


def _times_more_fires(intensity: FloatArray) -> FloatArray:
    above = np.minimum(intensity, _HIGHEST_INTENSITY) - _REFERENCE_INTENSITY
    return np.exp(2 * math.log(_TIMES_MORE_PER_HALF_UNIT) * above)


def fire_spread(stock: Stock, survey_intensity: FloatArray) -> FloatArray:
    """How far a fire spreads in each block, on no particular scale. It is the geometric mean of
    two rough measures: the density of wooden buildings, and the share that the survey, or its
    stand-in, burns once its shaking is taken out."""
    buildings = stock.buildings.sum(axis=1) + TINY
    by_survey = stock.burned_in_survey / buildings / _times_more_fires(survey_intensity)
    return np.sqrt(by_survey * (stock.buildings_per_ha @ IS_WOOD))


@shaking_stage
def _upset(impact: Impact) -> FloatArray:
    """Buildings, weighted by how readily the shaking starts a fire in them."""
    rate = _times_more_fires(impact.intensity) * ramp(impact.intensity, 4.25, 4.75)
    return impact.assets.all_buildings * rate


@stage
def ignitions(impact: Impact) -> FloatArray:
    """Those that nobody puts out at once. Nobody can in a building that has collapsed."""
    assets, own = impact.assets, impact.conditions
    in_standing = IGNITIONS_PER_BUILDING * (1 - own.first_aid_share) * _upset(impact)
    in_collapsed = _IGNITIONS_PER_COLLAPSE * np.add(*shaking_damage(impact).collapsed)
    breakers = np.minimum(own.breaker_share + assets.added_breakers / assets.all_buildings, 1)
    lit = own.hour.ignitions * SEASONS[own.season].ignitions
    unprevented = lit * (1 - _ELECTRICAL_SHARE * breakers)
    return assets.scaled("ignitions", (in_standing + in_collapsed) * unprevented)


def beyond_the_engines(fires: FloatArray) -> FloatArray:
    """The share of a district's fires that find no engine free, if their number is Poisson."""
    fires = np.maximum(fires, 1e-3)
    return gammainc(_ENGINES, fires) - _ENGINES / fires * gammainc(_ENGINES + 1, fires)


@shaking_stage
def _reachable(impact: Impact) -> FloatArray:
    fallen = np.add(*shaking_damage(impact).collapsed) / impact.assets.all_buildings
    return np.maximum(1 - fallen, 0) ** _HOUSES_THAT_BLOCK_A_LANE


@stage
def burned_share(impact: Impact) -> FloatArray:
    """Of each block's buildings, collapsed or not."""
    assets, fires = impact.assets, ignitions(impact)
    served = assets.district_sums(assets.residents + assets.daytime) / 2 + TINY
    load = assets.district_sums(fires) * (_PEOPLE_PER_DISTRICT / served)
    stopped = _reachable(impact) * (1 - assets.for_blocks(beyond_the_engines(load)))
    wind = math.exp(_LN_SPREAD_PER_M_S * (impact.conditions.wind_m_s - WIND_M_S))
    size = 1 + SPREAD_FACTOR * wind * assets.fire_spread
    expected = fires * (stopped * _BURNED_BY_A_STOPPED_FIRE + (1 - stopped) * size)
    return -np.expm1(-assets.scaled("burned", expected) / assets.all_buildings)


@stage
def burned(impact: Impact) -> FloatArray:
    """No building is counted twice: one that collapses and burns is collapsed."""
    return (impact.assets.all_buildings - collapsed(impact)) * burned_share(impact)


@stage
def half_collapsed(impact: Impact) -> FloatArray:
    """Those that do not then burn."""
    return (np.add(*damage(impact).half_or_worse) - collapsed(impact)) * (1 - burned_share(impact))


def partly_damaged(impact: Impact) -> FloatArray:
    """Those that do not then burn."""
    return np.add(*lightly_damaged(impact)) * (1 - burned_share(impact))
