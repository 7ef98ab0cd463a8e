"""The earthquakes behind an event loss table's yearly loss."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Tectonic
from hazard_core.hazard.named_scenarios import fault_scenario
from hazard_core.hazard.scenario import Scenario
from hazard_core.losses.event_table import EventLossTable
from hazard_core.shaking.event_set import in_runs
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.occurrence import Window
from hazard_core.sources.ruptures import rupture_groups

_MAGNITUDE_AS_KM = 200  # one unit of it counts as that far, in finding the typical case


@dataclass(frozen=True)
class Earthquake:
    """`named` is the same one as a fault's scenario, if there is such."""

    lon: float
    lat: float
    depth_km: float
    magnitude_mw: float
    tectonic: Tectonic
    named: Scenario | None


@dataclass(frozen=True)
class Driver:
    source: str
    share: float  # of the yearly loss
    typical: Earthquake

    def as_record(self) -> dict[str, Any]:
        own = self.typical
        return {
            "source": self.source,
            "share": self.share,
            **vars(own),
            "named": own.named and own.named.key,
        }


def _median(values: FloatArray, weights: FloatArray) -> float:
    order = np.argsort(values)
    return float(values[order[np.searchsorted(weights[order].cumsum(), weights.sum() / 2)]])


@keep_latest(64, may_drop=True)
def _typical(table: EventLossTable, key: str, source: int) -> Earthquake:
    """The case nearest the source's middle magnitude and place, by loss, in any window."""
    events = table.events
    cases = np.flatnonzero(events.source == source)
    worth, group = (events.weight * table.losses[key])[cases], events.group[cases]
    lon, lat, depth_km = np.empty((3, len(cases)))
    for own, rows in in_runs(events.model, group, len(cases)):
        place, _ = own.split(events.rupture[cases[rows]])
        centres = own.shapes.centres()[place]
        lon[rows], lat[rows], depth_km[rows] = centres.lon, centres.lat, own.shapes.depth_km[place]
    magnitude = events.magnitude_mw[cases].astype(float)
    middle = Points.at(_median(lon, worth), _median(lat, worth))
    away_km = np.hypot(
        middle.distances_km(Points(lon, lat))[0], depth_km - _median(depth_km, worth)
    ) + _MAGNITUDE_AS_KM * np.abs(magnitude - _median(magnitude, worth))
    groups = rupture_groups(events.model)
    # A whole way to break can be opened as it is, so it goes before a part of a sequence.
    is_whole = np.array([each.way is not None for each in groups])[group]
    at = int(np.lexsort((away_km, ~is_whole))[0])
    own = groups[group[at]]
    named = None
    if isinstance(own.source, FaultSource) and own.way is not None:
        named = fault_scenario(own.source, own.way)
    centre = round(float(lon[at]), 3), round(float(lat[at]), 3), round(float(depth_km[at]), 1)
    return Earthquake(*centre, round(float(magnitude[at]), 2), own.shapes.tectonic, named)


def drivers(
    table: EventLossTable, key: str, window: Window, off: tuple[str, ...], count: int
) -> list[Driver]:
    """The sources that add most to the yearly loss, the largest first."""
    yearly, sources = table.yearly_by_source(key, window, off), table.events.model.sources
    return [
        Driver(sources[n].name, float(yearly[n] / yearly.sum()), _typical(table, key, n))
        for n in np.argsort(-yearly, kind="stable")[:count].tolist()
        if yearly[n] > 0
    ]
