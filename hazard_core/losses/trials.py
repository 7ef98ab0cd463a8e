"""Trying some work on the blocks: their losses without it and with it, under the same shaking."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import Latest, digest
from hazard_core.losses.assets import Assets
from hazard_core.losses.event import EventLosses
from hazard_core.losses.impact import Impact
from hazard_core.losses.plan import BestBuys, Measure, options
from hazard_core.losses.quantities import value_of
from hazard_core.losses.rebuilding import Work, treated
from hazard_core.losses.window import ExpectedLosses, year_weights

COUNTED = ("direct_loss_yen", "deaths", "collapsed", "burned", "evacuees")
_MOST_BLOCKS_KEPT = 30_000  # the weights take 540 bytes a block, for each work that is tried
_weights: Latest[FloatArray] = Latest(24, may_drop=True, max_bytes=130_000_000)
_totals: Latest[FloatArray] = Latest(8, may_drop=True)


def by_quantity(counted: FloatArray) -> dict[str, FloatArray]:
    """The rows of `COUNTED` by their keys, and `destroyed`."""
    own = dict(zip(COUNTED, counted, strict=True))
    return own | {"destroyed": own["collapsed"] + own["burned"]}


def _outcomes(impact: Impact) -> list[FloatArray]:
    return [value_of(key, impact) for key in COUNTED]


@dataclass(frozen=True, eq=False)
class Trial(ABC):
    """Arrays are by the blocks of `losses.rows`, which hold whole municipalities."""

    losses: EventLosses | ExpectedLosses

    @property
    def rows(self) -> IntArray:
        return self.losses.rows

    @cached_property
    def assets(self) -> Assets:
        return self.losses.exposed.exposure[self.rows]

    @abstractmethod
    def with_work(self, work: Work, name: Hashable = None) -> FloatArray:
        """`COUNTED` by blocks. Work that is worth remembering has a name."""

    @cached_property
    def before(self) -> FloatArray:
        return self.with_work(Work.none(self.assets), "none")

    def _avoided(self, rebuilt: FloatArray, name: Hashable = None) -> FloatArray:
        work = Work.none(self.assets)._replace(rebuild=rebuilt)
        return (self.before - self.with_work(work, name)).sum(axis=1)

    def avoided_by_rebuilding(self, rebuilt: FloatArray, share: float) -> FloatArray:
        """`COUNTED`, for that share of `rebuilt`, which is blocks by classes."""
        return self._avoided(share * rebuilt)

    def best_buys(
        self,
        aim: str,
        measures: Sequence[Measure],
        classes: BoolArray,
        unit_yen: dict[Measure, float],
    ) -> BestBuys:
        """`aim` is a key of `by_quantity`, and `classes` are those that may be treated."""
        assets, before = self.assets, by_quantity(self.before)[aim]
        offered = options(assets, measures, classes, self.losses.conditions.breaker_share)
        after = (self.with_work(o.work(assets), (o.measure, o.class_index)) for o in offered)
        gains = np.array([before - by_quantity(each)[aim] for each in after])
        return BestBuys(assets, offered, gains, before / assets.area_ha, unit_yen)


class InOneEvent(Trial):
    losses: EventLosses

    def with_work(self, work: Work, name: Hashable = None) -> FloatArray:
        shaking = self.losses.shaking[self.rows]
        impact = Impact(treated(self.assets, work), shaking, self.losses.conditions)
        return np.array(_outcomes(impact))


class OverTheWindow(Trial):
    losses: ExpectedLosses

    def _weighed(self, assets: Assets) -> FloatArray:
        own = self.losses
        return year_weights(assets, own.shaking.typical, own.conditions, _outcomes).astype(
            np.float32
        )

    def with_work(self, work: Work, name: Hashable = None) -> FloatArray:
        own, chances = self.losses, self.losses.chance_reaching
        if name is not None and len(self.rows) <= _MOST_BLOCKS_KEPT:
            key = own.exposed, self.rows.tobytes(), own.shaking.typical, own.conditions, name
            weights = _weights.get(key, lambda: self._weighed(treated(self.assets, work)))
            return np.einsum("bql,bl->qb", weights, chances)
        assets = treated(self.assets, work)
        found, districts = np.empty((len(COUNTED), len(assets))), assets.district
        if name != "none":  # a district with no work keeps its losses
            found, districts = self.before.copy(), districts[work.buildings > 0]
        for district in np.unique(districts):
            rows = assets.district == district
            found[:, rows] = np.einsum("bql,bl->qb", self._weighed(assets[rows]), chances[rows])
        return found

    def avoided_by_rebuilding(self, rebuilt: FloatArray, share: float) -> FloatArray:
        """Only fire is not in proportion to the share, and little so. A parabola through none,
        half and all therefore lets its slider reuse their weights."""
        own, name = self.losses, digest(rebuilt.tobytes())

        def avoided(part: float) -> FloatArray:
            key = own.exposed, own.municipality, own.shaking, own.conditions, name, part
            return _totals.get(key, lambda: self._avoided(part * rebuilt, (name, part)))

        bulge = 0 if share == 1 else avoided(0.5) - avoided(1) / 2
        return share * avoided(1) + 4 * share * (1 - share) * bulge
