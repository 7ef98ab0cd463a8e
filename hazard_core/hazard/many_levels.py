"""The shaking that has a given chance at each of many sites, and the source that governs it."""

from collections.abc import Callable

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Category
from hazard_core.ground_motion.measures import Measure
from hazard_core.hazard.curves import lattice_reader, read_on_lattice, straighten, unstraighten
from hazard_core.hazard.exceedance import Exceedance
from hazard_core.hazard.field import threshold_grid
from hazard_core.hazard.many_sites import neighbours_together, on_shared_nodes
from hazard_core.hazard.return_levels import levels_of, search_grid
from hazard_core.hazard.site import active_sources
from hazard_core.hazard.threads import in_threads
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

_SITES_PER_CHUNK = 6000
_SEARCHED_LEVELS = 121
_LEAST_GOVERNING_SHARE = 0.01
_CATEGORIES: tuple[Category, ...] = ("land", "plate")


def levels_at_sites(
    model: SourceModel,
    sites: Points,
    window: Window,
    measure: Measure,
    log_survival: float,
    amplification: FloatArray | float = 1.0,
    off: tuple[str, ...] = (),
    on_progress: Callable[[int], object] = lambda done: None,
) -> tuple[FloatArray, list[str]]:
    """As `return_levels`: by site, the level and the governing source's name, or ""."""
    model.require_inside(sites)
    motion, sources = model.ground_motion, active_sources(model, window, off).sources
    grid, searched = threshold_grid(motion, measure), search_grid(measure, _SEARCHED_LEVELS)
    exceedance = Exceedance(motion, measure, grid.values)
    shifts = np.broadcast_to(motion.shift(measure, amplification), len(sites))
    levels, names = np.empty(len(sites)), np.full(len(sites), "", dtype=object)

    def on_bedrock(at: FloatArray, category: Category, shift: FloatArray) -> FloatArray:
        return np.clip(motion.thresholds(measure, at, category) - shift, grid.low, grid.high)

    def work(rows: IntArray) -> int:
        totals = {each: np.zeros((len(rows), grid.count)) for each in _CATEGORIES}
        candidates = []
        for lattice, some in on_shared_nodes(exceedance, sources, sites[rows]):
            at = lattice.nodes if lattice else sites[rows]
            sums = {each: np.zeros((len(at), grid.count)) for each in _CATEGORIES}
            for source in some:
                own = source.count(window).log_survival(exceedance.per_event(source, at))
                sums[source.rule_category] += own
                if own.min() < _LEAST_GOVERNING_SHARE * log_survival:
                    candidates.append((source, lattice, own.astype("f4")))
            for each, total in sums.items():
                totals[each] += (
                    unstraighten(lattice.interpolate(straighten(total))) if lattice else total
                )
        tried, shift = levels_of(measure, searched.values), shifts[rows]
        land, plate = (
            grid.read(totals[c], on_bedrock(tried, c, shift[:, None])) for c in _CATEGORIES
        )
        levels[rows] = levels_of(measure, searched.invert(land + plate, log_survival))
        found = np.clip(levels[rows], tried[0], tried[-1])
        thresholds = {each: on_bedrock(found, each, shift) for each in _CATEGORIES}
        largest = np.where(np.isfinite(levels[rows]), 0, -np.inf)
        for source, lattice, own in candidates:
            threshold = thresholds[source.rule_category]
            if lattice:
                part = read_on_lattice(
                    lattice_reader(lattice, *grid.stencil(threshold), grid.count), own
                )
            else:
                part = grid.read(own, threshold[:, None])[:, 0]
            names[rows[part < largest]] = source.name
            largest = np.minimum(largest, part)
        return len(rows)

    chunks = np.array_split(neighbours_together(sites), 1 + len(sites) // _SITES_PER_CHUNK)
    for done in in_threads(work, chunks):
        on_progress(done)
    return levels, names.tolist()
