"""Which of a feed's earthquakes is the one to act on."""

from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from hazard_core.base.geometry import Points
from hazard_core.recorded.reports import Report
from hazard_core.seismicity.declustering import aftershock_radius_km

_SEQUENCE, _RESPONSE = timedelta(days=30), timedelta(days=3)
_DAMAGING = 4.5  # where 5 lower starts
_LEAST_RADIUS_KM = 30.0  # a report's epicentre is rounded to 0.1°


class Felt(NamedTuple):
    """An earthquake in one area."""

    time: datetime
    peak: float
    report: Report

    @property
    def size(self) -> tuple[float, float]:
        return self.report.magnitude or 0, self.peak


def felt_in(reports: Iterable[Report], prefectures: Collection[int]) -> list[Felt]:
    """The newest first, without those that were withdrawn."""
    own = (
        Felt(r.time or r.sent, r.peak_in(prefectures), r) for r in reports if not r.is_withdrawal
    )
    return sorted((each for each in own if each.peak), key=lambda e: e[:2], reverse=True)


def _outweighs(one: Felt, other: Felt) -> bool:
    apart, places = abs(one.time - other.time), (one.report.hypocentre, other.report.hypocentre)
    if apart <= _SEQUENCE and places[0] and places[1]:
        here, there = (Points.at(each.lon, each.lat) for each in places if each)
        radius_km = aftershock_radius_km(max(one.size[0], other.size[0]))
        if here.distances_km(there)[0, 0] <= max(radius_km, _LEAST_RADIUS_KM):
            return one.size > other.size
    # A city that is searching its ruins must not be shown a tremor from elsewhere.
    return apart <= _RESPONSE and one.peak >= _DAMAGING and one.peak > other.peak


def main_shock(felt: list[Felt]) -> Felt:
    """Of the newest's sequence. `felt` is as `felt_in` gives it."""
    chosen, passed = felt[0], set[str]()
    recent = [each for each in felt if chosen.time - each.time <= _SEQUENCE]
    recent.sort(key=lambda each: (each.peak, each.size), reverse=True)
    while True:
        passed.add(chosen.report.key)
        larger = (e for e in recent if e.size > chosen.size or e.peak > chosen.peak)
        rivals = (e for e in larger if e.report.key not in passed and _outweighs(e, chosen))
        if (rival := next(rivals, None)) is None:
            return chosen
        chosen = rival
