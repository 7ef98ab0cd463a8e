"""Who leaves home, and what they need. The rates of supplies are those of Tokyo's 2022 estimate."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.assets import TINY
from hazard_core.losses.casualties import homeless
from hazard_core.losses.impact import Impact, ramp, stage
from hazard_core.losses.outages import without_lift, without_water

# Calibrated by `scripts/calibrate_losses.py`, to the evacuees of 都心南部直下.
LEAVING_SHARE = 0.474  # of those whose home stands, but has no water or no lift
_IN_SHELTERS_AT_PEAK = 1_995_809 / 2_993_713
# Assumed.
_IN_SHELTERS_ON_DAY_1, _IN_SHELTERS_AFTER_A_MONTH = 0.85, 0.3
_GONE_BY_DAY_1 = 0.25  # of those who leave for an outage
_PEOPLE_PER_TOILET = 50
_AT_HOME_BY_DAY, _USUAL_TRIP_KM = 0.4, 10.0


@stage
def _leaving_for_outages(impact: Impact) -> FloatArray:
    residents = impact.assets.residents
    lacking = 1 - (1 - without_water(impact)) * (1 - without_lift(impact) / (residents + TINY))
    return LEAVING_SHARE * (residents - homeless(impact)) * lacking


def _leaving(impact: Impact, of_those_for_outages: float) -> FloatArray:
    people = homeless(impact) + of_those_for_outages * _leaving_for_outages(impact)
    return impact.assets.scaled("evacuees", people, impact.assets.residents)


@stage
def evacuees(impact: Impact) -> FloatArray:
    """At the peak, on days 4 to 7."""
    return _leaving(impact, 1)


def evacuees_day_1(impact: Impact) -> FloatArray:
    return _leaving(impact, _GONE_BY_DAY_1)


def evacuees_after_month(impact: Impact) -> FloatArray:
    return _leaving(impact, 0)


def _in_shelters(impact: Impact, share: float, people: FloatArray) -> FloatArray:
    return people * impact.assets.scaled("in_shelters", np.ones_like(people, shape=1) * share, 1)


def in_shelters(impact: Impact) -> FloatArray:
    return _in_shelters(impact, _IN_SHELTERS_AT_PEAK, evacuees(impact))


def in_shelters_day_1(impact: Impact) -> FloatArray:
    return _in_shelters(impact, _IN_SHELTERS_ON_DAY_1, evacuees_day_1(impact))


def in_shelters_after_month(impact: Impact) -> FloatArray:
    return _in_shelters(impact, _IN_SHELTERS_AFTER_A_MONTH, evacuees_after_month(impact))


def aged_evacuees(impact: Impact) -> FloatArray:
    return evacuees(impact) * (impact.assets.aged / (impact.assets.residents + TINY))


def stranded(impact: Impact) -> FloatArray:
    """Nobody within 10 km of home, and everyone beyond 20, once the trains stop at 5 upper. Trips
    are taken to be exponential, and longer to a district that draws more people by day."""
    assets = impact.assets
    by_day, by_night = map(assets.district_sums, (assets.daytime, assets.residents))
    mean_km = _USUAL_TRIP_KM * np.sqrt(np.clip(by_day / (by_night + TINY), 0.1, 20))
    too_far = assets.for_blocks(mean_km / 10 * (np.exp(-10 / mean_km) - np.exp(-20 / mean_km)))
    away = np.maximum(assets.daytime - _AT_HOME_BY_DAY * assets.residents, 0)
    stopped = impact.conditions.hour.daytime * ramp(impact.intensity, 4.5, 5.25)
    return away * assets.scaled("stranded", too_far * stopped, 1)


def meals(impact: Impact) -> FloatArray:
    """For the first week: three days as on day 1, and four as at the peak."""
    return 1.2 * 3 * (3 * in_shelters_day_1(impact) + 4 * in_shelters(impact))


def water_litres(impact: Impact) -> FloatArray:
    """For the first week."""
    return 3 * 7 * impact.assets.residents * without_water(impact)


def toilets(impact: Impact) -> FloatArray:
    return in_shelters(impact) / _PEOPLE_PER_TOILET


def blankets(impact: Impact) -> FloatArray:
    return 2 * in_shelters(impact)


def floor_m2(impact: Impact) -> FloatArray:
    return impact.conditions.floor_m2_each * in_shelters(impact)
