"""Who and what is in a tsunami's zone, what collapses, and who does not get away.

The rules are the Cabinet Office's and Tokyo's (2022 estimate, pp. 372–373 and 416).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import digest, keep_latest
from hazard_core.base.geometry import Points
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.fragility import CLASS_KEYS
from hazard_core.losses.conditions import HOURS, TimeOfDay
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.zones.coast import usual_arrival_min
from hazard_core.zones.escape import Escape, ground_of
from hazard_core.zones.overlay import Distances, overlay
from hazard_core.zones.strips import Strips
from hazard_core.zones.zones import Zones

LOW_CASE_SHARE, CAMPAIGN_SHARE = 0.2, 0.7  # who leave at once
COUNTS = ("area_km2", "residents", "daytime_people", "buildings", "collapsed", "deaths")
_LAST_MOMENT = (0, LOW_CASE_SHARE, CAMPAIGN_SHARE), (0.375, 0.3, 0)
_STARTS_MIN, _NIGHT_DELAY_MIN = (5, 15), 5  # at once, and after errands
_WALK_M_A_MIN, _NIGHT_SPEED, _DETOUR = 2650 / 60, 0.8, 1.5
_SAFE_DEPTH_M = 0.3
# Through the Cabinet Office's 4.8% at 0.5 m and 71.1% at 0.7 m, which are second-hand.
_HALF_DIE_AT_M, _DYING_SIGMA_M = 0.65, 0.09
_FLOOR_REACHED = {6: 2, 15: 5, np.inf: 10}  # under each depth in metres; recalled
# Mean and sigma of ln depth in metres (Suppasri et al. 2013, state 4; second-hand).
_WOOD, _STEEL, _CONCRETE = (0.672, 0.499), (0.706, 0.668), (0.942, 0.752)
_COLLAPSE_CURVES = np.array(
    [_STEEL if "steel" in key else _CONCRETE if key[:2] == "rc" else _WOOD for key in CLASS_KEYS]
)


def death_rate(depth_m: FloatArray) -> FloatArray:
    """Of those whom the water catches."""
    return np.where(depth_m < _SAFE_DEPTH_M, 0, ndtr((depth_m - _HALF_DIE_AT_M) / _DYING_SIGMA_M))


def collapse_rate(depth_m: FloatArray) -> FloatArray:
    """With a last axis of the 14 classes."""
    return ndtr((np.log(depth_m[..., None]) - _COLLAPSE_CURVES[:, 0]) / _COLLAPSE_CURVES[:, 1])


def caught_share(
    distance_m: FloatArray, arrival_min: FloatArray, leave_at_once: float, is_night: bool
) -> FloatArray:
    """`distance_m` is the straight line to safety.

    >>> caught_share(np.array([100.0, 700, 2000]), np.array(30.0), 0.2, False).round(2).tolist()
    [0.3, 0.8, 1.0]
    """
    last = float(np.interp(leave_at_once, *_LAST_MOMENT))
    walk_min = _DETOUR * distance_m / (_WALK_M_A_MIN * (_NIGHT_SPEED if is_night else 1))
    first, second = (start + _NIGHT_DELAY_MIN * is_night + walk_min for start in _STARTS_MIN)
    later = 1 - leave_at_once - last
    return leave_at_once * (first > arrival_min) + later * (second > arrival_min) + last


@keep_latest(3, may_drop=True)
def _flooded(blocks: BlockSet, zones: Zones, refuges: Points) -> pd.DataFrame:
    def prepare() -> tuple[Strips, Distances]:
        is_deadly = np.array([False, *(each.high_m > _SAFE_DEPTH_M for each in zones.depths)])
        escape = Escape(zones.strips(), is_deadly, ground_of(blocks.geometry), refuges)
        return escape.zones, escape.distances_m

    key = digest(zones.key, refuges.lon.tobytes(), refuges.lat.tobytes())
    return overlay(blocks.geometry, blocks.points, key, prepare)


@dataclass(frozen=True, eq=False)
class TsunamiLosses:
    """In the blocks of `rows`. People and buildings are spread evenly over each."""

    exposed: ExposedBlocks
    rows: IntArray
    zones: Zones
    refuges: Points
    time: TimeOfDay
    leave_at_once: float
    arrival_min: float | None  # None is each coast's usual time

    @cached_property
    def _pieces(self) -> pd.DataFrame:
        whole = _flooded(self.exposed.blocks, self.zones, self.refuges)
        return whole[whole["block"].isin(self.rows)]

    @cached_property
    def arrivals_min(self) -> FloatArray:
        """For each piece of a block."""
        usual = usual_arrival_min(self.exposed.points[self._pieces["block"].to_numpy()])
        return usual if self.arrival_min is None else np.full_like(usual, self.arrival_min)

    @cached_property
    def _depths_m(self) -> FloatArray:
        return np.array([each.samples_m for each in self.zones.depths])

    @cached_property
    def _deaths_if_caught(self) -> FloatArray:
        """By piece, if nobody left."""
        assets, hour, pieces = self.exposed.exposure, HOURS[self.time], self._pieces
        block, depth = pieces["block"].to_numpy(), pieces["value"].to_numpy() - 1
        present = assets.residents + hour.daytime * (assets.daytime - assets.residents)
        floors = np.array([*_FLOOR_REACHED.values()])
        reached = floors[np.searchsorted([*_FLOOR_REACHED], self._depths_m, "right")]
        rates, people = death_rate(self._depths_m), np.zeros(len(block))
        for floor in floors.tolist():
            below = np.maximum(present - assets.inside(hour)[1] * assets.share_above(floor), 0)
            people += below[block] * (rates * (reached == floor)).mean(axis=1)[depth]
        return people * pieces["share"].to_numpy()

    def deaths_with(self, leave_at_once: float) -> FloatArray:
        """By piece."""
        distance_m, is_night = self._pieces["distance_m"].to_numpy(), self.time == "morning"
        caught = caught_share(distance_m, self.arrivals_min, leave_at_once, is_night)
        return self._deaths_if_caught * caught

    @cached_property
    def _losses(self) -> pd.DataFrame:
        assets, pieces = self.exposed.exposure, self._pieces
        block, share = pieces["block"].to_numpy(), pieces["share"].to_numpy()
        collapsing = assets.buildings @ collapse_rate(self._depths_m).mean(axis=1).T
        return pieces[["block", "value", "area_km2"]].assign(
            residents=assets.residents[block] * share,
            daytime_people=assets.daytime[block] * share,
            buildings=self.exposed.stock.all_buildings[block] * share,
            collapsed=collapsing[block, pieces["value"] - 1] * share,
            deaths=self.deaths_with(self.leave_at_once),
        )

    @property
    def totals(self) -> dict[str, float]:
        return {key: float(self._losses[key].sum()) for key in COUNTS}

    def by_depth(self) -> pd.DataFrame:
        """`COUNTS`, with a row for each of `zones.depths`."""
        every = range(1, len(self.zones.depths) + 1)
        return self._losses.groupby("value")[[*COUNTS]].sum().reindex(every, fill_value=0.0)

    def by_block(self) -> pd.DataFrame:
        """`COUNTS`, indexed by `rows`."""
        return self._losses.groupby("block")[[*COUNTS]].sum().reindex(self.rows, fill_value=0.0)
