"""When an earthquake strikes."""

from dataclasses import dataclass
from typing import Literal

from hazard_core.base.text import T

TimeOfDay = Literal["morning", "noon", "evening"]


@dataclass(frozen=True)
class Hour:
    """A winter's day. The first four shares are assumed."""

    label: str
    share_of_day: float  # for which this hour stands, in losses over a window
    at_home: float  # of residents
    daytime: float  # how far the people present have gone from residents to the daytime ones
    indoors: float
    fire: float  # against 18:00, as in Tokyo's Tama East scenario


HOURS: dict[TimeOfDay, Hour] = {
    "morning": Hour(T("05:00"), 10 / 24, 1.0, 0.0, 1.0, 29_070 / 94_425),
    "noon": Hour(T("12:00"), 10 / 24, 0.35, 1.0, 0.9, 36_542 / 94_425),
    "evening": Hour(T("18:00"), 4 / 24, 0.55, 0.6, 0.8, 1.0),
}


@dataclass(frozen=True)
class Conditions:
    time: TimeOfDay = "evening"

    @property
    def hour(self) -> Hour:
        return HOURS[self.time]
