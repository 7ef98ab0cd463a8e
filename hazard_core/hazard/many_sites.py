"""Hazard curves at many sites, in chunks that keep memory flat."""

from collections.abc import Callable, Sequence

import numpy as np

from hazard_core.arrays import FloatArray, IntArray
from hazard_core.geometry import KM_PER_DEGREE, Points
from hazard_core.hazard.curves import ThresholdGrid, straighten, unstraighten
from hazard_core.hazard.exceedance import Exceedance, probability
from hazard_core.hazard.lattice import Lattice
from hazard_core.hazard.threads import in_threads
from hazard_core.schema import Measure
from hazard_core.sources.base import Source
from hazard_core.sources.distributed import DistributedSource
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

SITES_PER_CHUNK = 8192
_MAX_EXACT_GROUNDS = 32
_THRESHOLD_STEP = 0.05
_TILE_DEGREES = 0.2
# Dense sites share a lattice for area and grid sources, whose hazard varies over about a depth.
_MIN_POINTS_FOR_A_LATTICE = 1000
_NODES_PER_DEPTH = 6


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
    sources = [source for source in model.sources if source.family in families]
    thresholds = motion.thresholds(measure, levels)
    shifts = np.broadcast_to(motion.shift(measure, pgv_amplification), len(sites))
    distinct = np.unique(shifts)
    order = np.arange(len(sites))
    if len(sites) > SITES_PER_CHUNK:
        order = np.lexsort((sites.lon, sites.lat // _TILE_DEGREES))

    grid = None
    if len(distinct) <= _MAX_EXACT_GROUNDS:
        groups = [(thresholds - shift, order[shifts[order] == shift]) for shift in distinct]
    else:
        grid = _grid_around(thresholds.min() - distinct[-1], thresholds.max() - distinct[0])
        groups = [(grid.values, order)]
    chunks = []
    for on_bedrock, rows in groups:
        exceedance = Exceedance(motion, measure, on_bedrock)
        chunks += [
            (exceedance, part)
            for part in np.split(rows, range(SITES_PER_CHUNK, len(rows), SITES_PER_CHUNK))
        ]

    result = np.empty((len(sites), len(levels)))

    def work(chunk: tuple[Exceedance, IntArray]) -> int:
        exceedance, rows = chunk
        log_survival = _log_survival(exceedance, sources, sites[rows], window)
        if grid:
            log_survival = grid.read(log_survival, thresholds - shifts[rows, None])
        result[rows] = probability(log_survival)
        return len(rows)

    for done in in_threads(work, chunks):
        on_progress(done)
    return result


def _grid_around(low: float, high: float) -> ThresholdGrid:
    """On whole steps, so that a value does not depend on the other levels or sites."""
    first, last = int(low // _THRESHOLD_STEP) - 2, int(high // _THRESHOLD_STEP) + 3
    return ThresholdGrid(first * _THRESHOLD_STEP, last * _THRESHOLD_STEP, last - first + 1)


def _log_survival(
    exceedance: Exceedance, sources: Sequence[Source], sites: Points, window: Window
) -> FloatArray:
    total = np.zeros((len(sites), len(exceedance.thresholds)))
    for source in sources:
        count, lattice = source.count(window), _lattice_for(source, exceedance, sites)
        if lattice is None:
            total += count.log_survival(exceedance.per_event(source, sites))
        else:
            at_nodes = count.log_survival(exceedance.per_event(source, lattice.nodes))
            total += unstraighten(lattice.interpolate(straighten(at_nodes)))
    return total


def _lattice_for(source: Source, exceedance: Exceedance, sites: Points) -> Lattice | None:
    if not isinstance(source, DistributedSource) or not exceedance.is_smooth:
        return None
    groups = source.hypocentres()
    if len(sites) < 100 or sum(len(group.shares) for group in groups) < _MIN_POINTS_FOR_A_LATTICE:
        return None
    shallowest_km = max(min(group.depth_km[0] for group in groups), 1.0)
    lattice = Lattice.around(sites, min(shallowest_km, 12.0) / _NODES_PER_DEPTH / KM_PER_DEGREE)
    return lattice if len(lattice.nodes) < len(sites) / 2 else None
