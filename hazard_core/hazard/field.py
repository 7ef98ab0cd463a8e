"""Bedrock hazard over an area, ready for any window, level and amplification."""

from dataclasses import dataclass

import numpy as np

from hazard_core.arrays import FloatArray
from hazard_core.cache import Arrays, cached_arrays, digest, keep_latest
from hazard_core.errors import InputError
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import describe_level
from hazard_core.hazard.curves import ThresholdGrid, read_on_lattice, straighten, unstraighten
from hazard_core.hazard.exceedance import Exceedance, HazardTables
from hazard_core.hazard.lattice import Lattice
from hazard_core.hazard.threads import in_threads
from hazard_core.schema import Measure
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

_BEDROCK_RANGES: dict[Measure, tuple[float, float]] = {
    "pgv": (0.5, 500.0),
    "si": (0.5, 500.0),
    "pga": (0.004, 4.0),
    "jma": (1.5, 8.0),
}
_THRESHOLD_COUNT = 44


def threshold_grid(motion: GroundMotion, measure: Measure) -> ThresholdGrid:
    """Fixed for each native measure, so that no value depends on the levels asked for."""
    native = motion.native_for(measure)
    low, high = motion.thresholds(native, np.array(_BEDROCK_RANGES[native]))
    return ThresholdGrid(low, high, _THRESHOLD_COUNT)


@dataclass(frozen=True, eq=False)
class HazardField:
    """Curves at a lattice's nodes. Results are for its points, each with its own amplification."""

    motion: GroundMotion
    grid: ThresholdGrid
    lattice: Lattice
    tables: HazardTables

    def log_survival_at_level(
        self,
        window: Window,
        groups: list[list[str]],
        measure: Measure,
        level: float,
        pgv_amplification: FloatArray,
    ) -> list[FloatArray]:
        """One result for each group of families."""
        on_surface = self.motion.thresholds(measure, np.array(level))
        thresholds = on_surface - self.motion.shift(measure, pgv_amplification)
        if not self.grid.low <= thresholds.min() <= thresholds.max() <= self.grid.high:
            raise InputError(
                "On this ground, {level} is outside the range of shaking that maps cover.",
                level=describe_level(measure, level),
            )
        first, weights = self.grid.stencil(thresholds)
        columns = slice(first.min(), first.max() + 4)
        at_nodes = (self.tables.log_survival(window, group, columns) for group in groups)
        return [
            read_on_lattice(self.lattice, each, first - columns.start, weights) for each in at_nodes
        ]

    def level_at(
        self,
        window: Window,
        families: list[str],
        measure: Measure,
        log_survival: float,
        pgv_amplification: FloatArray,
    ) -> FloatArray:
        """−inf or +inf where the level lies below or above the whole curve."""
        at_nodes = self.grid.invert(self.tables.log_survival(window, families), log_survival)
        too_low = (at_nodes == -np.inf)[self.lattice.corners].any(axis=0)
        too_high = (at_nodes == np.inf)[self.lattice.corners].any(axis=0)
        on_bedrock = self.lattice.interpolate(np.clip(at_nodes, self.grid.low, self.grid.high))
        shift = self.motion.shift(measure, pgv_amplification)
        levels = self.motion.levels(measure, on_bedrock + shift)
        return np.where(too_low, -np.inf, np.where(too_high, np.inf, levels))

    def curves(self, window: Window, families: list[str]) -> FloatArray:
        """ln survival on bedrock, points by grid."""
        at_nodes = self.tables.log_survival(window, families)
        return unstraighten(self.lattice.interpolate(straighten(at_nodes)))


def hazard_field(model: SourceModel, measure: Measure, lattice: Lattice) -> HazardField:
    return _field(model, model.ground_motion.native_for(measure), lattice)


@keep_latest(4)
def _field(model: SourceModel, measure: Measure, lattice: Lattice) -> HazardField:
    motion, nodes = model.ground_motion, lattice.nodes
    grid = threshold_grid(motion, measure)

    def compute() -> Arrays:
        exceedance = Exceedance(motion, measure, grid.values)
        per_event = in_threads(lambda source: exceedance.per_event(source, nodes), model.sources)
        tables = HazardTables.of(zip(model.sources, per_event, strict=True))
        arrays = {f"rate {family}": rates for family, rates in tables.rates_per_year.items()}
        # Stored in single precision to halve the memory; every sum over them is in double.
        timed = enumerate(tables.time_dependent)
        return arrays | {f"event {n}": chances.astype(np.float32) for n, (_, chances) in timed}

    key = digest(model.model_dump_json(), measure, nodes.lon.tobytes(), nodes.lat.tobytes())
    arrays = cached_arrays(key, compute)
    timed_sources = [each for each in model.sources if not each.is_steady]
    tables = HazardTables(
        {name[5:]: rates for name, rates in arrays.items() if name.startswith("rate ")},
        [(source, arrays[f"event {n}"]) for n, source in enumerate(timed_sources)],
    )
    return HazardField(motion, grid, lattice, tables)
