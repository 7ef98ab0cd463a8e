"""A network laid on the ground and on a lattice of bedrock hazard.

Breaks per km depend only on a piece's place and its kind of ground: an amplification and a
susceptibility to liquefaction. So each piece is spread over the nodes around it and over a short
list of kinds, and a slider's move is a few small matrix products however many pieces there are.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.ground.amplification import SURVEY_BEDROCK_VS30_M_S
from hazard_core.ground.ground_map import ORIGINS, GroundMap
from hazard_core.ground.liquefaction import CLASSES, Susceptibility, susceptibility
from hazard_core.hazard.lattice import Lattice
from hazard_core.network.pipes import LIQUEFACTION, Network

_FINEST_DEGREES, _MAX_NODES = 0.005, 3000
_MAX_AMPLIFICATIONS = 40
_PIECES_PER_BATCH = 50_000


_FRACTION_STEPS = 65_535


@dataclass(frozen=True, eq=False)
class PieceWeights:
    """Where some pieces lie among the nodes and kinds of ground, in a sixth of a matrix's memory.
    Totals do not come from these, so their rounding shows only in single cells."""

    corners: IntArray  # the four nodes of each cell of the lattice, as in `Lattice`
    cell: np.ndarray  # by piece
    kind: np.ndarray  # by piece: the lower of its two
    fractions: np.ndarray  # east, north and towards the next kind, by piece

    def read(self, values: np.ndarray) -> np.ndarray:
        """`values` is kinds of ground by nodes."""
        by_cell = values[:, self.corners.T].reshape(-1, 4)
        step = np.diff(values, axis=0, append=values[-1:])[:, self.corners.T].reshape(-1, 4)
        rows = self.kind.astype(np.intp) * self.corners.shape[1] + self.cell
        east, north, onward = self.fractions * np.float32(1 / _FRACTION_STEPS)
        at = (by_cell.take(rows, 0) + onward[:, None] * step.take(rows, 0)).T
        west_side, east_side = at[0] + north * (at[1] - at[0]), at[2] + north * (at[3] - at[2])
        return west_side + east * (east_side - west_side)

    def merged(
        self, which: IntArray, keys: IntArray, km: FloatArray
    ) -> tuple[Self, IntArray, FloatArray, IntArray]:
        """Of the pieces `which`, those of one key, lattice cell and kind become one at their
        middle. Also gives a member of each, as a place in `which`; its length; and the one
        that each of `which` became."""
        cell, kind = self.cell[which], self.kind[which]
        whole_keys = (keys * self.corners.shape[1] + cell) * (int(self.kind.max()) + 1) + kind
        number, distinct = pd.factorize(whole_keys)
        member, total_km = np.empty(len(distinct), np.intp), np.bincount(number, km).astype(float)
        member[number] = np.arange(len(number))
        summed = np.array([np.bincount(number, km * each[which]) for each in self.fractions])
        fractions = np.round(summed / np.maximum(total_km, 1e-300)).astype(np.uint16)
        return (
            replace(self, cell=cell[member], kind=kind[member], fractions=fractions),
            member,
            total_km,
            number,
        )


class Pieces(NamedTuple):
    """Some of a network's pieces, as they are or merged."""

    weights: list[PieceWeights]
    group: IntArray
    km: FloatArray
    merged_into: np.ndarray | None = None  # by piece inside: which of these, or −1


@dataclass(frozen=True, eq=False)
class Exposure:
    """A column of `by_group` is a kind of ground and a node, the node running fastest."""

    network: Network
    inside: BoolArray  # by piece: within the model's region
    nodes: Points
    amplifications: FloatArray  # by kind of ground, from the survey's bedrock
    susceptibilities: IntArray  # by kind of ground; none where the file states liquefaction
    susceptibility: Susceptibility  # by piece inside
    ground_origin: np.ndarray  # by piece inside
    by_piece: list[PieceWeights]  # in batches
    group: np.ndarray  # by piece inside: a row of `groups`
    groups: pd.DataFrame  # block, mix, liquefaction and length_km
    by_group: csr_array  # km

    @cached_property
    def ground_shares(self) -> dict[str, float]:
        km = np.bincount(self.ground_origin, self.network.length_km[self.inside], len(ORIGINS))
        return {name: each / km.sum() for name, each in zip(ORIGINS, km, strict=True) if each}

    @cached_property
    def liquefaction_shares(self) -> dict[str, float]:
        """By basis, of the length whose liquefaction the file does not state."""
        is_unstated = self.network.liquefaction[self.inside] == 0
        return self.susceptibility.shares(self.network.length_km[self.inside] * is_unstated)

    @property
    def pieces(self) -> Pieces:
        return Pieces(self.by_piece, self.group, self.network.length_km[self.inside])

    def in_cells(self, cell: IntArray) -> tuple[Pieces, IntArray]:
        """Fewer pieces with the same breaks in each of a map's cells, and the cell of each.
        `cell` is by piece inside, and −1 for one that is off the map."""
        all_km, weights, members, lengths_km = self.pieces.km, [], list[IntArray](), []
        merged_into = np.full(len(cell), -1, np.int32)
        for rows, batch in zip(_batches(len(cell)), self.by_piece, strict=True):
            if len(which := np.flatnonzero(cell[rows] >= 0)):
                own = which + rows.start
                keys = cell[own].astype(np.int64) * len(self.groups) + self.group[own]
                merged, member, km, number = batch.merged(which, keys, all_km[own])
                merged_into[own] = number + sum(map(len, members))
                weights.append(merged)
                members.append(own[member])
                lengths_km.append(km)
        kept = np.concatenate(members)
        return Pieces(weights, self.group[kept], np.concatenate(lengths_km), merged_into), cell[
            kept
        ]

    def by_block(self, by_group: FloatArray) -> csr_array:
        """Blocks by kind of ground and node: km, each group weighted."""
        shape = len(self.network.block_names), len(self.groups)
        return (
            csr_array((by_group, (self.groups["block"], self.groups.index)), shape) @ self.by_group
        )


def _batches(count: int) -> list[slice]:
    return [slice(first, first + _PIECES_PER_BATCH) for first in range(0, count, _PIECES_PER_BATCH)]


def _steps(points: Points, spacing: float) -> np.ndarray:
    """Each cell that holds a point, as column + row·i."""
    column, row = np.floor((points.lon + 180) / spacing), np.floor((points.lat + 90) / spacing)
    return np.asarray(pd.unique(column + 1j * row))


def _nodes_around(points: Points) -> tuple[Points, float]:
    spacing = _FINEST_DEGREES
    while True:
        some = [_steps(points[rows], spacing) for rows in _batches(len(points))]
        cells = pd.unique(np.concatenate(some)) + 0.5 + 0.5j
        middles = Points(cells.real * spacing - 180, cells.imag * spacing - 90)
        if len(nodes := Lattice.around(middles, spacing).nodes) <= _MAX_NODES:
            return nodes, spacing
        spacing *= 2


def _kinds_of_ground(
    amplification: FloatArray, level: IntArray
) -> tuple[FloatArray, IntArray, FloatArray]:
    """Each kind's amplification and susceptibility, and each piece's place among the kinds: a
    whole number, or between two neighbours of its own susceptibility."""
    grid = np.unique(amplification)
    if len(grid) > _MAX_AMPLIFICATIONS:
        grid = np.geomspace(grid[0], grid[-1], _MAX_AMPLIFICATIONS)
    step = np.interp(np.log(amplification), np.log(grid), np.arange(len(grid)))
    below, above = (
        level.astype(np.int32) * len(grid) + rounding(step).astype(np.int32)
        for rounding in (np.floor, np.ceil)
    )
    is_used = np.zeros(len(CLASSES) * len(grid), dtype=bool)
    is_used[below] = is_used[above] = True
    levels, steps = np.divmod(np.flatnonzero(is_used), len(grid))
    return grid[steps], levels, (np.cumsum(is_used) - 1)[below] + step % 1


def _weights(
    points: Points, place: FloatArray, kind_count: int, nodes: Points, spacing: float
) -> tuple[csr_array, PieceWeights]:
    own = Lattice.around(points, spacing)
    node = pd.Index(nodes.lon + 1j * nodes.lat).get_indexer(own.nodes.lon + 1j * own.nodes.lat)
    below = place.astype(np.intp)
    shape, piece = (len(points), kind_count * len(nodes)), np.tile(np.arange(len(points)), 4)
    sides = ((below, 1 - (place - below)), (np.minimum(below + 1, kind_count - 1), place - below))
    lower, upper = (
        csr_array(
            (
                (own.weights * share).ravel(),
                (piece, (step * len(nodes) + node[own.corners]).ravel()),
            ),
            shape,
        )
        for step, share in sides
    )
    _, first, cell = np.unique(own.corners[0], return_index=True, return_inverse=True)
    shares = [own.weights[2] + own.weights[3], own.weights[1] + own.weights[3], place - below]
    fractions = np.round(np.array(shares) * _FRACTION_STEPS).astype(np.uint16)
    corners = node[own.corners[:, first]]
    compact = PieceWeights(corners, cell.astype(np.uint16), below.astype(np.uint16), fractions)
    return lower + upper, compact


def _grouped(network: Network, inside: np.ndarray) -> tuple[IntArray, pd.DataFrame]:
    """Each piece's group, and the groups: pieces of one block, mix and stated liquefaction."""
    sizes = len(network.block_names), len(network.mixes), len(LIQUEFACTION)
    traits = network.block[inside], network.mix[inside], network.liquefaction[inside]
    group, keys = pd.factorize(np.ravel_multi_index(traits, sizes))
    groups = pd.DataFrame(
        np.column_stack(np.unravel_index(keys, sizes)), columns=["block", "mix", "liquefaction"]
    ).assign(length_km=np.bincount(group, network.length_km[inside]))
    return group.astype(np.int32), groups


def lay_out(
    network: Network,
    ground: GroundMap,
    ground_type: str,
    region: Region,
    on_progress: Callable[[int], object] = lambda done: None,
) -> Exposure:
    inside = region.contains(network.centres())
    if not inside.any():
        raise InputError(
            "{name}: every pipe is outside the model's region ({region}): {affected}.",
            name=network.name,
            region=region.description,
            affected=network.describe(~inside),
        )
    group, groups = _grouped(network, inside)
    points, stated = network.centres(inside), network.liquefaction[inside]
    amplification = np.empty(len(points))
    origin, level, basis = np.empty((3, len(points)), np.int8)
    for rows in _batches(len(points)):
        sample = ground.sample(points[rows], ground_type)
        found = susceptibility(ground, points[rows], ground_type, sample)
        amplification[rows] = sample.amplification(SURVEY_BEDROCK_VS30_M_S)
        origin[rows], level[rows], basis[rows] = sample.origin, found.level, found.basis
        on_progress(len(sample))
    amplifications, susceptibilities, place = _kinds_of_ground(
        amplification, np.where(stated, CLASSES.index("none"), level)
    )
    del amplification  # a million pieces make every array count
    km = network.length_km[inside]

    nodes, spacing = _nodes_around(points)
    by_piece, by_group = [], csr_array((len(groups), len(amplifications) * len(nodes)))
    for rows in _batches(len(points)):
        weights, compact = _weights(points[rows], place[rows], len(amplifications), nodes, spacing)
        count = weights.shape[0]
        by_group += (
            csr_array((km[rows], (group[rows], np.arange(count))), (len(groups), count)) @ weights
        )
        by_piece.append(compact)

    return Exposure(
        network=network,
        inside=inside,
        nodes=nodes,
        amplifications=amplifications,
        susceptibilities=susceptibilities,
        susceptibility=Susceptibility(level, basis),
        ground_origin=origin,
        by_piece=by_piece,
        group=group,
        groups=groups,
        by_group=by_group,
    )
