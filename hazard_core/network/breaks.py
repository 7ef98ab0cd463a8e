"""Breaks and stops of supply in each supply block.

A block is small beside an earthquake, so one bedrock level stands for all of it in each event.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.ground.liquefaction import chance_in_cell
from hazard_core.network.assumptions import MATERIALS, NEW_MATERIAL, Assumptions
from hazard_core.network.exposure import Exposure, Pieces
from hazard_core.network.pipes import Network
from hazard_core.shaking.shaking import Shaking

_PAIRS_AT_ONCE = 4000


def require_known_materials(network: Network, assumptions: Assumptions) -> None:
    known = assumptions.material_factors
    if unknown := [name for name in network.mixes if name not in known]:
        pieces = (network.mixes[unknown].sum(axis=1) > 0).to_numpy()[network.mix]
        raise InputError(
            "{name}: unknown material {materials}: {affected}. Use one of {known}, or give it a "
            "factor in the assumptions.",
            name=network.name,
            materials=", ".join(repr(str(each)[:40]) for each in unknown[:5]),
            affected=network.describe(pieces),
            known=", ".join(MATERIALS),
        )


def breaks_per_km(
    shaking: Shaking, susceptibility: IntArray, assumptions: Assumptions
) -> FloatArray:
    """Before `damage_scale` and the factors of `Fragility`. Ground that may liquefy takes the
    partial factor, with the chance that it does. `susceptibility` broadcasts with the shaking."""
    chance = chance_in_cell(susceptibility, shaking.intensity, shaking.magnitude_mw)
    factor = 1 + (assumptions.partial_liquefaction - 1) * chance
    return assumptions.function.breaks_per_km(shaking.si_cm_s) * factor


@dataclass(frozen=True, eq=False)
class Fragility:
    """By group of pipes: what multiplies the damage function, and the share that is weak."""

    now: FloatArray
    replaced: FloatArray
    weak_share: FloatArray

    @classmethod
    def of(cls, network: Network, groups: pd.DataFrame, assumptions: Assumptions) -> "Fragility":
        mixes, known = network.mixes, assumptions.material_factors
        factors = np.array([known[name] for name in mixes])
        is_weak = mixes.columns.isin(assumptions.weak_materials)
        shares = mixes.to_numpy()[groups["mix"]]
        by_ground = [1, 1, assumptions.partial_liquefaction, assumptions.total_liquefaction]
        ground = np.array(by_ground)[groups["liquefaction"]]
        replaced = np.where(is_weak, known[NEW_MATERIAL], factors)
        return cls(ground * (shares @ factors), ground * (shares @ replaced), shares @ is_weak)


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Expected counts by block. A stop is forced by damage; a shut-off is a sensor's."""

    breaks: FloatArray
    stops: FloatArray
    breaks_after_replacement: FloatArray
    stops_after_replacement: FloatArray
    shut_offs: FloatArray
    needless_shut_offs: FloatArray
    breaks_when_shut_off: FloatArray


def _share_above(values: FloatArray, limit: float) -> FloatArray:
    """How much of each bin lies above the limit, for values that rise from bin to bin."""
    return np.clip(0.5 + (values - limit) / np.maximum(np.gradient(values, axis=1), 1e-12), 0, 1)


@dataclass(frozen=True, eq=False)
class _ByGround:
    """Weighted km. A batch is some pairs of a block and a kind of ground that it has: their km by
    node, their kinds, and the matrix that sums them by block."""

    km: FloatArray  # blocks by kinds
    batches: list[tuple[csr_array, IntArray, csr_array]]


@keep_latest(3, may_drop=True)
def _by_ground(exposure: Exposure, by_group: bytes) -> _ByGround:
    weights, kinds = exposure.by_block(np.frombuffer(by_group)), len(exposure.amplifications)
    blocks = weights.shape[0]
    by_pair = csr_array(weights.reshape(blocks * kinds, len(exposure.nodes)))
    pairs, batches = np.flatnonzero(np.diff(by_pair.indptr)), []
    for some in np.split(pairs, range(_PAIRS_AT_ONCE, len(pairs), _PAIRS_AT_ONCE)):
        places = some // kinds, np.arange(len(some))
        to_blocks = csr_array((np.ones(len(some)), places), shape=(blocks, len(some)))
        batches.append((by_pair[some], some % kinds, to_blocks))
    return _ByGround(by_pair.sum(axis=1).reshape(blocks, kinds), batches)


@keep_latest(2, may_drop=True)
def _breaks_an_event(exposure: Exposure, by_group: bytes, breaks_per_km: bytes) -> FloatArray:
    """Nodes by bins. No window changes it."""
    kinds = len(exposure.amplifications)
    km = (np.frombuffer(by_group) @ exposure.by_group).reshape(kinds, -1)
    return km.T @ np.frombuffer(breaks_per_km).reshape(kinds, -1)


@dataclass(frozen=True, eq=False)
class BlockResponse:
    """Blocks by bins of bedrock shaking. `events` is nodes by bins."""

    exposure: Exposure
    fragility: Fragility
    si_cm_s: FloatArray  # kinds of ground by bins
    breaks_per_km: FloatArray  # the same, before the factors of `fragility`
    events: FloatArray

    def _spread(self, by_group: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Σ km × value in one event at each bin's level, and the same times the events."""
        own = _by_ground(self.exposure, by_group.astype(float).tobytes())
        total = np.zeros((len(own.km), values.shape[1]))
        for on_nodes, kind, to_blocks in own.batches:
            weighted = on_nodes @ self.events
            weighted *= values[kind]
            total += to_blocks @ weighted
        return own.km @ values, total

    @cached_property
    def length_km(self) -> FloatArray:
        return self.total(np.ones(len(self.exposure.groups)))

    @cached_property
    def weak_km(self) -> FloatArray:
        return self.total(self.fragility.weak_share)

    def total(self, per_km_by_group: FloatArray) -> FloatArray:
        groups, count = self.exposure.groups, len(self.exposure.network.block_names)
        return np.bincount(groups["block"], groups["length_km"] * per_km_by_group, count).astype(
            float
        )

    def _per_km(self, values: FloatArray) -> FloatArray:
        return values / np.maximum(self.length_km, 1e-300)[:, None]

    @cached_property
    def _shaking(self) -> tuple[FloatArray, FloatArray]:
        """The block's mean SI at each level, and the number of events there."""
        si, weighted = map(
            self._per_km, self._spread(np.ones(len(self.fragility.now)), self.si_cm_s)
        )
        return si, weighted / np.maximum(si, 1e-300)

    @cached_property
    def _damage(self) -> list[tuple[FloatArray, FloatArray]]:
        factors = self.fragility.now, self.fragility.replaced
        return [self._spread(each, self.breaks_per_km) for each in factors]

    def summed_si_cm_s(self) -> FloatArray:
        """For one earthquake, each block's mean SI."""
        return np.prod(self._shaking, axis=0).sum(axis=1)

    def summed_breaks(self, assumptions: Assumptions) -> FloatArray:
        return assumptions.damage_scale * self._damage[0][1].sum(axis=1)

    def total_breaks(self, assumptions: Assumptions) -> float:
        by_bin = _breaks_an_event(
            self.exposure, self.fragility.now.tobytes(), self.breaks_per_km.tobytes()
        )
        return float(assumptions.damage_scale * np.vdot(by_bin, self.events))

    def by_piece(self, assumptions: Assumptions, pieces: Pieces | None = None) -> FloatArray:
        """Expected breaks of each piece; by default, of all inside the region."""
        pieces = pieces or self.exposure.pieces
        at_nodes = (self.breaks_per_km @ self.events.T).astype(np.float32)
        per_km = np.concatenate([batch.read(at_nodes) for batch in pieces.weights])
        factors = assumptions.damage_scale * self.fragility.now
        breaks = factors[pieces.group]
        breaks *= per_km
        breaks *= pieces.km
        return breaks

    @cached_property
    def outcomes(self) -> Callable[[float, float, float], Outcomes]:
        """For a damage scale, the breaks per km that stop supply, and the sensors' threshold."""
        return cache(partial(_outcomes, self._shaking, self._damage, self._per_km(np.ones((1, 1)))))


def _outcomes(
    shaking: tuple[FloatArray, FloatArray],
    damage: list[tuple[FloatArray, FloatArray]],
    per_km: FloatArray,
    scale: float,
    stop_breaks_per_km: float,
    threshold_cm_s: float,
) -> Outcomes:
    si, events = shaking
    (now, breaks), (after, breaks_after) = damage
    stopped, stopped_after = (
        _share_above(scale * each * per_km, stop_breaks_per_km) for each in (now, after)
    )
    shut = _share_above(si, threshold_cm_s)
    by_bin = (
        scale * breaks,
        events * stopped,
        scale * breaks_after,
        events * stopped_after,
        events * shut,
        events * np.maximum(shut - stopped, 0),
        scale * breaks * shut,
    )
    return Outcomes(*(each.sum(axis=1) for each in by_bin))
