"""A network under one earthquake's shaking. Every page and command takes its breaks from here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import Latest, keep_latest
from hazard_core.base.geometry import Points
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground.liquefaction import CLASSES, susceptibility
from hazard_core.network.assumptions import Assumptions
from hazard_core.network.breaks import (
    BlockResponse,
    Fragility,
    breaks_per_km,
    require_known_materials,
)
from hazard_core.network.cutting import PIPE_MESH
from hazard_core.network.exposure import Exposure, Pieces
from hazard_core.network.pipes import LIQUEFACTION, Network
from hazard_core.places.mesh import Mesh, cell_keys
from hazard_core.shaking.field import ShakingField

_MESH = Mesh(250)  # that of J-SHIS's ground
# Each keeps what it is keyed by, so that nothing else can come to have its id.
_lengths: Latest[tuple[BoolArray, FloatArray]] = Latest(4, may_drop=True)
_merged: Latest[tuple[Pieces, csr_array]] = Latest(1, may_drop=True)


@dataclass(frozen=True, eq=False)
class _Runs:
    """A run is the pipe of one supply block, mix and stated liquefaction in one cell. It shakes
    as the cell's middle, so that its breaks are the same in whichever area it is counted."""

    table: pd.DataFrame  # block, mix, liquefaction and length_km
    of_piece: np.ndarray
    points: Points
    amplification: FloatArray
    susceptibility: IntArray  # none where the file states liquefaction


@keep_latest(2, may_drop=True)
def _runs(network: Network, ground: GroundMap, ground_type: str) -> _Runs:
    side = _MESH.metres // PIPE_MESH.metres
    cell, cells = pd.factorize(
        cell_keys(network.column.astype(np.intp) // side, network.row // side)
    )
    sizes = len(cells), len(network.block_names), len(network.mixes), len(LIQUEFACTION)
    traits = cell, network.block, network.mix, network.liquefaction
    run, keys = pd.factorize(np.ravel_multi_index(traits, sizes))
    cell, block, mix, stated = np.unravel_index(keys, sizes)
    table = pd.DataFrame({"block": block, "mix": mix, "liquefaction": stated})
    member = np.empty(len(keys), np.intp)
    member[run] = np.arange(len(run))
    points = _MESH.centres(network.column[member] // side, network.row[member] // side)
    sample = ground.sample(points, ground_type)
    level = susceptibility(ground, points, ground_type, sample).level
    return _Runs(
        table.assign(length_km=np.bincount(run, network.length_km)),
        run.astype(np.int32),
        points,
        sample.from_survey_bedrock,
        np.where(stated, CLASSES.index("none"), level),
    )


class EventBreaks:
    """Arrays are by run. Pipes that the field does not reach are in no total."""

    def __init__(
        self,
        network: Network,
        ground: GroundMap,
        ground_type: str,
        field: ShakingField,
        assumptions: Assumptions,
    ) -> None:
        require_known_materials(network, assumptions)
        self.network, self._assumptions = network, assumptions
        self.runs = runs = _runs(network, ground, ground_type)
        shaking = field.at(runs.points, runs.amplification)
        self._is_reached, shaking = ~np.isnan(shaking.intensity), shaking.still_where_unknown()
        self.si_cm_s = shaking.si_cm_s
        self.standard_per_km = breaks_per_km(shaking, runs.susceptibility, assumptions)
        self.fragility = Fragility.of(network, runs.table, assumptions)

    def length_km(self, pieces: BoolArray | None = None) -> FloatArray:
        """Of those pieces, or else of all. Pass the same array each time, and it is quick."""

        def summed(pieces: BoolArray) -> FloatArray:
            km, count = self.network.length_km, len(self.runs.table)
            return np.bincount(self.runs.of_piece, km * pieces, count).astype(float)

        if pieces is None:
            return self.runs.table["length_km"].to_numpy() * self._is_reached
        return (
            _lengths.get((self.runs, id(pieces)), lambda: (pieces, summed(pieces)))[1]
            * self._is_reached
        )

    @cached_property
    def per_km(self) -> FloatArray:
        return self._assumptions.damage_scale * self.fragility.now * self.standard_per_km

    def by_block(self, values: FloatArray) -> FloatArray:
        count = len(self.network.block_names)
        return np.bincount(self.runs.table["block"], values, count).astype(float)

    def districts(self, pieces: BoolArray | None = None) -> pd.DataFrame:
        """Each supply block that has some of those pieces: name, lon, lat, mean si_cm_s, breaks,
        length_km and is_shut_off. The most shaken is first."""
        km, points = self.length_km(pieces), self.runs.points
        length_km = self.by_block(km)
        kept = np.flatnonzero(length_km)
        means = {"lon": points.lon, "lat": points.lat, "si_cm_s": self.si_cm_s}
        columns = {
            key: self.by_block(km * each)[kept] / length_km[kept] for key, each in means.items()
        }
        columns |= {"breaks": self.by_block(km * self.per_km)[kept], "length_km": length_km[kept]}
        table = pd.DataFrame({"name": [self.network.block_names[n] for n in kept], **columns})
        table["is_shut_off"] = table["si_cm_s"] >= self._assumptions.threshold_cm_s
        return table.sort_values("si_cm_s", ascending=False, ignore_index=True)


@dataclass(frozen=True, eq=False)
class EventResponse(BlockResponse):
    """`EventBreaks` for the pipes of an exposure, in the form of a window's response. Its kinds of
    ground are the runs, and its two bins are alike, with half of the event in each."""

    event: EventBreaks

    @classmethod
    def of(cls, event: EventBreaks, exposure: Exposure, fragility: Fragility) -> "EventResponse":
        in_bins = (np.column_stack([each] * 2) for each in (event.si_cm_s, event.standard_per_km))
        si_cm_s, per_km = in_bins
        return cls(exposure, fragility, si_cm_s, per_km, np.full((1, 2), 0.5), event)

    @cached_property
    def _km(self) -> FloatArray:
        return self.event.length_km(self.exposure.inside)

    def _in_bins(self, per_km: FloatArray) -> tuple[FloatArray, FloatArray]:
        total = np.column_stack([self.event.by_block(self._km * per_km)] * 2)
        return total, total * self.events

    @cached_property
    def _shaking(self) -> tuple[FloatArray, FloatArray]:
        si_cm_s = self._per_km(self._in_bins(self.event.si_cm_s)[0])
        return si_cm_s, np.broadcast_to(self.events, si_cm_s.shape)

    @cached_property
    def _damage(self) -> list[tuple[FloatArray, FloatArray]]:
        own = self.event.fragility
        return [
            self._in_bins(each * self.event.standard_per_km) for each in (own.now, own.replaced)
        ]

    def total_breaks(self, assumptions: Assumptions) -> float:
        return float(self.summed_breaks(assumptions).sum())

    def by_piece(self, assumptions: Assumptions, pieces: Pieces | None = None) -> FloatArray:
        own = self.event
        per_km = assumptions.damage_scale * own.fragility.now * own.standard_per_km
        runs = own.runs

        def km_by_run(merged: Pieces) -> csr_array:
            """Merged pieces by runs."""
            assert merged.merged_into is not None
            kept, km = merged.merged_into >= 0, self.exposure.pieces.km
            places = merged.merged_into[kept], runs.of_piece[self.exposure.inside][kept]
            return csr_array((km[kept], places), (len(merged.km), len(runs.table)))

        if pieces is None or pieces.merged_into is None:
            return per_km[runs.of_piece[self.exposure.inside]] * self.exposure.pieces.km
        return _merged.get((runs, id(pieces)), lambda: (pieces, km_by_run(pieces)))[1] @ per_km
