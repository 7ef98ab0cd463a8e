"""A hazard map's cells in classes of colour, and as the overlay in the browser."""

import base64
import math
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.hazard_map import HazardMap
from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.places.borders import in_kanto
from hazard_core.workspace.map_cells import CellGrid, MapCells
from pages.kit import colours
from pages.kit.colours import NO_VALUE, Scale
from pages.kit.maps.component import box_of


def scale_of(result: HazardMap) -> Scale:
    return {
        "probability": colours.PROBABILITY,
        "level": colours.level_scale(result.settings.measure),
        "amplification": colours.AMPLIFICATION,
        "family": colours.categories(result.layer.categories),
        "difference": colours.DIFFERENCE,
    }[result.layer.quantity]


def legend_entries(scale: Scale, values: FloatArray) -> list[tuple[str, str]]:
    entries = list(zip(scale.colours, scale.labels, strict=True))
    return entries if np.isfinite(values).all() else [*entries, (NO_VALUE, T("no value"))]


@keep_latest(2, may_drop=True)
def hidden_cells(cells: CellGrid) -> BoolArray:
    """By shown cell. Where the model's region would cut the land off in a straight line, the
    picture ends at Kanto's border instead."""
    if (
        isinstance(cells, MapCells)
        and cells.reaches_edge
        and (inside := in_kanto(cells.centres)).mean() > 0.5
    ):
        return ~inside
    return np.zeros(int(cells.shown.sum()), dtype=bool)


@keep_latest(2, may_drop=True)
def on_screen(cells: MapCells, bounds: Region | None) -> BoolArray:
    """Cells are worked out a little beyond the view, so that a small pan needs no new ones."""
    drawn = ~hidden_cells(cells)
    in_view = drawn & bounds.contains(cells.centres) if bounds else drawn
    return in_view if in_view.any() else drawn


def cells_on_screen(
    result: HazardMap, bounds: Region | None
) -> tuple[pd.DataFrame, Callable[[slice], np.ndarray]]:
    """Their table, and the outlines of some of its rows."""
    rows = np.flatnonzero(on_screen(result.cells, bounds))
    return result.table().iloc[rows], lambda some: result.outlines(rows[some])


def class_grid(cells: CellGrid, values: FloatArray, scale: Scale) -> IntArray:
    """Rows from the south, and −1 where nothing is drawn."""
    grid = np.full(cells.shown.shape, -1, dtype=np.int16)
    grid[cells.shown] = np.where(hidden_cells(cells), -1, scale.classes(values))
    return grid


def _two_figures(values: FloatArray) -> IntArray:
    """A small whole number that is the same for values that read the same."""
    size = np.fmin(np.fmax(np.abs(values, dtype="f4"), 1e-4), 1e4)
    power = np.floor(np.log10(size))
    steps = 100 * (power + 4) + np.round(size * np.exp(math.log(10) * (1 - power)))
    return (2 * steps + (values < 0)).astype(np.intp)


def overlay(
    cells: CellGrid,
    values: FloatArray,
    scale: Scale,
    reading: Callable[[float], str] | None = None,
) -> dict[str, Any]:
    """For `assets/js/map/cells.js`. A cell reads as its class, unless `reading` words its value."""
    classes, count = scale.classes(values), len(scale.colours) + 1
    keys = classes + count * _two_figures(values) if reading else classes
    example = np.full(keys.max(initial=0) + 1, -1)
    example[keys] = np.arange(len(keys))
    examples = example[example >= 0]
    codes = np.zeros(cells.shown.shape, dtype="<u2")  # 0 is nothing
    codes[cells.shown] = np.where(hidden_cells(cells), 0, np.cumsum(example >= 0)[keys])
    labels, fills = (*scale.labels, T("no value")), (*scale.colours, NO_VALUE)
    return {
        "codes": base64.b64encode(zlib.compress(codes.tobytes(), 1)).decode(),
        "box": box_of(cells.bounds),
        "rows": len(cells.rows),
        "columns": len(cells.columns),
        "colours": [fills[classes[at]] for at in examples],
        "readings": [
            reading(float(values[at])) if reading else labels[classes[at]] for at in examples
        ],
        "cell": T("{metres:,} m cells", metres=cells.mesh.metres),
    }
