"""The fast path for plain faults at very many sites, where hazard follows from distance alone.

Each fault's curve is worked out at fixed distances, and one sparse product reads and sums them.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.hazard.exceedance import Exceedance
from hazard_core.sources.base import Source
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.occurrence import Window

MIN_SITES = 2000  # with fewer, a table costs as much as the sites themselves
# Nodes are even in ln(distance + _NEAR_KM).
_NODES_PER_LOG_UNIT, _NEAR_KM = 128, 5.0


def follows_distance(exceedance: Exceedance, source: Source) -> bool:
    if not (isinstance(source, FaultSource) and exceedance.is_smooth) or source.floating:
        return False
    is_placed = exceedance.motion.depends_on_site_position(source.plate, source.correction)
    return not (is_placed or source.is_by_equivalent_distance) and len(source.events) == 1


def summed_log_survival(
    exceedance: Exceedance, faults: Sequence[FaultSource], sites: Points, window: Window
) -> FloatArray:
    """Sites by thresholds, for faults that pass `follows_distance`."""
    nodes = np.empty((len(sites), len(faults), 2), np.int32)
    weights, tables, row_count = np.empty(nodes.shape), [], 0
    for number, fault in enumerate(faults):
        (event,) = fault.events
        ratio = event.distance_km(sites).astype(np.float32) / _NEAR_KM + 1
        position = np.log(ratio) * _NODES_PER_LOG_UNIT
        below = position.astype(np.int32)
        own = np.arange(below.min(), below.max() + 2)
        magnitudes, shares = event.magnitudes.bins()
        distance_km = _NEAR_KM * np.expm1(own / _NODES_PER_LOG_UNIT)[:, None]
        depth_km = np.array([event.mean_depth_km])
        per_event = exceedance.of_paths(
            fault.paths(None, magnitudes, distance_km, depth_km), shares
        )
        tables.append(fault.count(window).log_survival(per_event))
        nodes[:, number, 0] = first = below + (row_count - own[0])
        nodes[:, number, 1] = first + 1
        weights[:, number, 1] = onward = position - below
        weights[:, number, 0] = 1 - onward
        row_count += len(own)
    starts = np.arange(0, nodes.size + 1, 2 * len(faults), dtype=np.int32)
    reader = csr_array((weights.ravel(), nodes.ravel(), starts), shape=(len(sites), row_count))
    return reader @ np.vstack(tables)
