"""Hazard curves at many sites, in chunks that keep memory flat."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import cast

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import KM_PER_DEGREE, Points
from hazard_core.base.schema import Category
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import Measure
from hazard_core.hazard import fault_tables
from hazard_core.hazard.curves import ThresholdGrid, straighten, unstraighten
from hazard_core.hazard.exceedance import Exceedance, probability
from hazard_core.hazard.lattice import Lattice
from hazard_core.hazard.threads import in_threads
from hazard_core.sources.base import Source
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

SITES_PER_CHUNK = 32_768
_MAX_EXACT_GROUNDS = 32
_THRESHOLD_STEP = 0.05
_TILE_DEGREES = 0.4
# Dense sites share a lattice for a source, whose hazard varies over about its distance from them.
_MIN_SITES_FOR_A_LATTICE = 100
_NODES_PER_DISTANCE_SPREAD, _NODES_PER_DISTANCE_SINGLE = 4, 24
_PROBE_SPACING_KM, _MAX_SPACING_KM = 4.0, 16.0
_FAULTS_AT_ONCE = 16
_MIN_RUPTURES_TO_BE_SPREAD = 200

Chunk = tuple[IntArray, Exceedance, ThresholdGrid | None]


def hazard_curves(
    model: SourceModel,
    sites: Points,
    window: Window,
    measure: Measure,
    levels: FloatArray,
    pgv_amplification: FloatArray | float = 1.0,
    off: tuple[str, ...] = (),
    on_progress: Callable[[int], object] = lambda done: None,
) -> FloatArray:
    """Chances of exceedance, sites by levels. `on_progress` is told of each chunk's size."""
    model.require_inside(sites)
    families, motion = model.active_families(off), model.ground_motion
    shifts = np.broadcast_to(motion.shift(measure, pgv_amplification), len(sites))
    by_rule: dict[Category, list[Source]] = defaultdict(list)
    for source in (each for each in model.sources if each.family in families):
        by_rule[source.rule_category if motion.has_two_rules(measure) else "land"].append(source)
    thresholds = {rule: motion.thresholds(measure, levels, rule) for rule in by_rule}
    plans = [_chunks(motion, measure, each, sites, shifts) for each in thresholds.values()]
    result = np.empty((len(sites), len(levels)))

    def work(chunks: tuple[Chunk, ...]) -> int:
        """The same sites under each intensity rule."""
        rows = chunks[0][0]
        some, total = sites[rows], np.zeros((len(rows), len(levels)))
        for rule, (_, exceedance, grid) in zip(by_rule, chunks, strict=True):
            part = _log_survival(exceedance, by_rule[rule], some, window)
            total += grid.read(part, thresholds[rule] - shifts[rows, None]) if grid else part
        result[rows] = probability(total)
        return len(rows)

    for done in in_threads(work, list(zip(*plans, strict=True))):
        on_progress(done)
    return result


def neighbours_together(sites: Points) -> IntArray:
    return np.lexsort((sites.lon, sites.lat // _TILE_DEGREES))


def _chunks(
    motion: GroundMotion,
    measure: Measure,
    thresholds: FloatArray,
    sites: Points,
    shifts: FloatArray,
) -> Iterator[Chunk]:
    """Neighbours go together. On many kinds of ground, all share a grid of thresholds."""
    distinct, order = np.unique(shifts), np.arange(len(sites))
    if len(sites) > SITES_PER_CHUNK:
        order = neighbours_together(sites)
    grid = None
    if len(distinct) <= _MAX_EXACT_GROUNDS:
        groups = [(thresholds - shift, order[shifts[order] == shift]) for shift in distinct]
    else:
        grid = _grid_around(thresholds.min() - distinct[-1], thresholds.max() - distinct[0])
        groups = [(grid.values, order)]
    for on_bedrock, rows in groups:
        exceedance = Exceedance(motion, measure, on_bedrock)
        for part in np.split(rows, range(SITES_PER_CHUNK, len(rows), SITES_PER_CHUNK)):
            yield part, exceedance, grid


def _grid_around(low: float, high: float) -> ThresholdGrid:
    """On whole steps, so that a value does not depend on the other levels or sites."""
    first, last = int(low // _THRESHOLD_STEP) - 2, int(high // _THRESHOLD_STEP) + 3
    return ThresholdGrid(first * _THRESHOLD_STEP, last * _THRESHOLD_STEP, last - first + 1)


def on_shared_nodes(
    exceedance: Exceedance, sources: Sequence[Source], sites: Points
) -> Iterator[tuple[Lattice | None, list[Source]]]:
    """The sources in reach, by the lattice on which they can be evaluated. None is the sites."""
    by_spacing: dict[float, list[Source]] = defaultdict(list)
    probes = Lattice.around(sites, _PROBE_SPACING_KM / KM_PER_DEGREE).nodes
    are_dense = len(sites) >= max(_MIN_SITES_FOR_A_LATTICE, 2 * len(probes))
    for source in (each for each in sources if exceedance.reaches(each, sites)):
        shares_nodes = are_dense and exceedance.is_smooth
        by_spacing[_spacing_km(source, probes) if shares_nodes else 0].append(source)
    for spacing_km, some in by_spacing.items():
        lattice = Lattice.around(sites, spacing_km / KM_PER_DEGREE) if spacing_km else None
        yield (lattice if lattice and len(lattice.nodes) < len(sites) / 2 else None), some


def _log_survival(
    exceedance: Exceedance, sources: Sequence[Source], sites: Points, window: Window
) -> FloatArray:
    total = np.zeros((len(sites), len(exceedance.thresholds)))
    for lattice, some in on_shared_nodes(exceedance, sources, sites):
        at = lattice.nodes if lattice else sites
        summed = np.zeros((len(at), len(exceedance.thresholds))) if lattice else total
        is_worth_it = len(at) >= fault_tables.MIN_SITES
        plain = []
        for source in some:
            if is_worth_it and fault_tables.follows_distance(exceedance, source):
                plain.append(cast(FaultSource, source))
                continue
            source.count(window).add_log_survival(exceedance.per_event(source, at), summed)
        for first in range(0, len(plain), _FAULTS_AT_ONCE):
            faults = plain[first : first + _FAULTS_AT_ONCE]
            summed += fault_tables.summed_log_survival(exceedance, faults, at, window)
        if lattice:
            total += unstraighten(lattice.interpolate(straighten(summed)))
    return total


def _spacing_km(source: Source, probes: Points) -> float:
    """A power of two, so that many sources share each lattice."""
    is_single = (
        isinstance(source, FaultSource) or source.rupture_count() < _MIN_RUPTURES_TO_BE_SPREAD
    )
    nodes = _NODES_PER_DISTANCE_SINGLE if is_single else _NODES_PER_DISTANCE_SPREAD
    distance_km = max(float(source.nearest_km(probes).min()), 1.0)
    return min(2.0 ** math.floor(math.log2(distance_km / nodes)), _MAX_SPACING_KM)
