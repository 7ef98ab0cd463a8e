"""When an earthquake strikes, and how ready people are."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal

from hazard_core.base.text import T
from hazard_core.network.assumptions import Assumptions

TimeOfDay = Literal["morning", "noon", "evening"]
SeasonName = Literal["winter", "spring", "summer"]
# Those of Tokyo's 2022 estimate.
WIND_M_S, BREAKER_SHARE, FIRST_AID_SHARE = 8.0, 0.083, 0.366
USUAL_WIND_M_S = 3.5  # assumed; about Tokyo's yearly mean
FLOOR_M2_EACH = 3.5  # in a shelter: the Sphere standard, which the government took up in 2024


@dataclass(frozen=True)
class Hour:
    """Every figure is assumed."""

    label: str
    share_of_day: float  # for which this hour stands, in losses over a window
    at_home: float  # of residents
    daytime: float  # how far the people present have gone from residents to the daytime ones
    indoors: float
    ignitions: float  # against 18:00


@dataclass(frozen=True)
class Season:
    label: str
    share_of_year: float
    ignitions: float  # against winter


HOURS: dict[TimeOfDay, Hour] = {
    "morning": Hour(T("05:00"), 10 / 24, 1.0, 0.0, 1.0, 0.4),
    "noon": Hour(T("12:00"), 10 / 24, 0.35, 1.0, 0.9, 0.5),
    "evening": Hour(T("18:00"), 4 / 24, 0.55, 0.6, 0.8, 1.0),
}
# Tokyo's estimate has five times summer's ignitions in winter. Spring is assumed to lie between.
SEASONS: dict[SeasonName, Season] = {
    "winter": Season(T("winter"), 1 / 4, 1.0),
    "spring": Season(T("spring or autumn"), 1 / 2, 0.45),
    "summer": Season(T("summer"), 1 / 4, 0.2),
}


@dataclass(frozen=True)
class Conditions:
    """When an earthquake strikes, and how ready people are. The defaults are Tokyo's planning case.

    Fires are those of 18:00 in winter, times the hour's and the season's factor, times
    (1 − first aid)·(1 − 0.6·breakers). Wind is in m/s, and shares are fractions.

    >>> str(Conditions(time="noon", wind_m_s=3).label)
    '12:00 in winter, with a wind of 3 m/s'
    """

    time: TimeOfDay = "evening"
    season: SeasonName = "winter"
    wind_m_s: float = WIND_M_S
    breaker_share: float = BREAKER_SHARE  # of homes
    first_aid_share: float = FIRST_AID_SHARE  # of fires that people put out at once
    gas: Assumptions = field(default_factory=Assumptions)
    floor_m2_each: float = FLOOR_M2_EACH

    @property
    def hour(self) -> Hour:
        return HOURS[self.time]

    @property
    def label(self) -> str:
        return T(
            "{hour} in {season}, with a wind of {wind:g} m/s",
            hour=self.hour.label,
            season=SEASONS[self.season].label,
            wind=self.wind_m_s,
        )


def over_the_year(conditions: Conditions) -> list[tuple[float, Conditions]]:
    """Each hour of each season, with its share of the time."""
    return [
        (hour.share_of_day * season.share_of_year, replace(conditions, time=time, season=name))
        for time, hour in HOURS.items()
        for name, season in SEASONS.items()
    ]


def nearest_case(time: datetime) -> tuple[TimeOfDay, SeasonName]:
    """
    >>> nearest_case(datetime(2011, 3, 11, 14, 46)), nearest_case(datetime(2016, 4, 16, 1, 25))
    (('noon', 'winter'), ('morning', 'spring'))
    """
    hour: TimeOfDay = (
        "noon" if 7 <= time.hour < 17 else "evening" if 17 <= time.hour < 21 else "morning"
    )
    is_cold = time.month in (12, 1, 2) or (time.month == 3 and time.day <= 15)
    return hour, "winter" if is_cold else "summer" if time.month in (6, 7, 8, 9) else "spring"
