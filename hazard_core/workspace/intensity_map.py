"""An intensity model over the cells of a map."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.hazard.curves import ThresholdGrid
from hazard_core.hazard.lattice import Lattice
from hazard_core.intensity.bayesian import BayesianModel, distance_shares
from hazard_core.intensity.model import CLASS_STARTS, IntensityModel
from hazard_core.workspace.map_cells import MapCells

_LATTICE_DEGREES = 0.1  # the decay's own bins are 10 km
_MAX_NODES = 2500


@keep_latest(1, may_drop=True)
def _zone_shares(cells: MapCells) -> tuple[Lattice, FloatArray]:
    spacing = _LATTICE_DEGREES
    while len((lattice := Lattice.around(cells.centres, spacing)).nodes) > _MAX_NODES:
        spacing *= 2
    return lattice, distance_shares(lattice.nodes)


def log_survival_on_cells(
    model: IntensityModel, cells: MapCells, years: float, levels: FloatArray
) -> FloatArray:
    """Cells by levels."""
    if not isinstance(model, BayesianModel):
        return model.log_survival(cells.centres, years, levels)
    lattice, shares = _zone_shares(cells)
    return lattice.interpolate(model.combine(shares, years, levels).sum(axis=0))


def searched_intensities(model: IntensityModel) -> ThresholdGrid:
    highest = CLASS_STARTS[-1] if isinstance(model, BayesianModel) else 7.0
    return ThresholdGrid(CLASS_STARTS[0], highest, round(2 * (highest - CLASS_STARTS[0])) + 1)


def level_from_curves(model: IntensityModel, curves: FloatArray, log_survival: float) -> FloatArray:
    """`curves` is ln survival, sites by `searched_intensities`."""
    levels = searched_intensities(model).invert(curves, log_survival)
    return np.where(np.isnan(curves[:, 0]), np.nan, levels)


def level_on_cells(
    model: IntensityModel, cells: MapCells, years: float, log_survival: float
) -> FloatArray:
    curves = log_survival_on_cells(model, cells, years, searched_intensities(model).values)
    return level_from_curves(model, curves, log_survival)
