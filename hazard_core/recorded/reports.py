"""JMA's report of one earthquake, whether it came as XML or as P2PQuake's JSON."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.places.areas import TOKYO
from hazard_core.recorded.readings import Hypocentre, Readings, event_label

ISLANDS = 100  # Tokyo's, as if they were a prefecture: what they feel, the city seldom does
_ISLAND_NAMES = (
    "伊豆大島", "東京利島", "新島", "神津島", "三宅", "御蔵島", "八丈", "青ヶ島", "青ケ島",
    "小笠原",
)  # fmt: skip


class OtherTelegramError(InputError):
    """A feed carries many kinds, and only one has the stations' intensities."""


class Station(NamedTuple):
    name: str
    prefecture: int  # 0 if it is not stated
    low: float
    high: float


class Report(NamedTuple):
    """Without its stations, so that a feed of any length can be held. Times are Japan's."""

    event_id: str
    sent: datetime
    serial: int
    is_drill: bool
    is_withdrawal: bool
    epicentre: str
    time: datetime | None
    hypocentre: Hypocentre | None
    peaks: dict[int, float]  # by prefecture: the start of its highest class

    @property
    def key(self) -> str:
        """A drill may borrow a real earthquake's ID."""
        return f"drill-{self.event_id}" if self.is_drill else self.event_id

    @property
    def order(self) -> tuple[datetime, int, bool]:
        return self.sent, self.serial, self.is_withdrawal

    @property
    def magnitude(self) -> float | None:
        return self.hypocentre.magnitude_mj if self.hypocentre else None

    @property
    def label(self) -> str:
        return event_label(self.epicentre, self.time, self.magnitude, self.is_drill)

    def peak_in(self, prefectures: Iterable[int]) -> float:
        """0 where it was not felt."""
        return max(self.peaks.get(code, 0) for code in (0, *prefectures))


def peaks_of(stations: Sequence[Station]) -> dict[int, float]:
    """Empty for a single station, from which no shaking can be mapped."""
    peaks: dict[int, float] = {}
    for name, code, low, _ in stations if len(stations) > 1 else ():
        place = ISLANDS if code == TOKYO and name.startswith(_ISLAND_NAMES) else code
        peaks[place] = max(low, peaks.get(place, 0))
    return peaks


@dataclass(frozen=True, eq=False)
class Telegram:
    file_name: str
    report: Report
    stations: Sequence[Station]

    def readings(self) -> Readings:
        """Its stations have no positions yet."""
        own = self.report
        if own.is_withdrawal:
            raise InputError(
                "{name}: JMA has withdrawn its report of this earthquake, so it is not used.",
                name=self.file_name,
            )
        if not self.stations:
            raise InputError(
                "{name} lists no station, as for an earthquake that was not felt in Japan.",
                name=self.file_name,
            )
        return Readings(
            own.epicentre or self.file_name,
            T("JMA's telegram {name}", name=self.file_name),
            pd.DataFrame(self.stations),
            own.time,
            own.sent,
            own.hypocentre,
            own.is_drill,
        )


class Telegrams(tuple[Telegram, ...]):
    """A file's. P2PQuake's history holds many."""
