"""A hazard map as an image: the overlay in the browser, and the PNG for export."""

import base64
import io
import math
import textwrap
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from hazard_core.answers.hazard_map import HazardMap
from hazard_core.answers.map_cells import CellGrid, MapCells
from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.text import Language, T, translate
from hazard_core.places.borders import in_kanto
from hazard_core.places.land import land
from pages.kit import colours
from pages.kit.colours import NO_VALUE, Scale
from pages.kit.maps.component import box_of

_JAPANESE_FONTS = ("IPAexGothic", "Noto Sans CJK JP", "Hiragino Sans", "Yu Gothic", "Meiryo")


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


def png(result: HazardMap, language: Language) -> bytes:
    """With its title, legend and basis, so that it cannot travel without them."""
    from matplotlib import font_manager, patches  # here, because it is slow to import
    from matplotlib.colors import to_rgba_array
    from matplotlib.figure import Figure

    fonts = [name for name in _JAPANESE_FONTS if name in font_manager.fontManager.get_font_names()]
    language = language if fonts else "en"
    font: dict[str, Any] = {"family": ["DejaVu Sans", *fonts]}

    def wrapped(text: str, width: int) -> str:
        return textwrap.fill(
            translate(text, language), width if language == "en" else int(width / 1.8)
        ).replace("$", r"\$")

    cells, scale, (west, south, east, north) = (
        result.cells,
        scale_of(result),
        box_of(result.cells.bounds),
    )
    figure = Figure(figsize=(11, 9), dpi=130)
    axes = figure.add_axes((0.06, 0.17, 0.68, 0.73), facecolor="#dce9f2")
    palette = to_rgba_array([*scale.colours, NO_VALUE, "none"])
    image = palette[class_grid(cells, result.layer.values, scale)[::-1]].astype(np.float32)
    axes.imshow(image, extent=(west, east, south, north), interpolation="nearest")
    for ring in shapely.get_rings(shapely.get_parts(land())):
        axes.plot(*shapely.get_coordinates(ring).T, color="#444", linewidth=0.5)
    axes.set(
        xlim=(west, east), ylim=(south, north), aspect=1 / np.cos(np.radians(south + north) / 2)
    )
    axes.ticklabel_format(useOffset=False)
    keys = [
        patches.Patch(facecolor=c, edgecolor="#666", label=wrapped(text, 26))
        for c, text in legend_entries(scale, result.layer.values)
    ]
    figure.legend(handles=keys, loc="center right", frameon=False, prop=font)
    figure.text(0.06, 0.975, wrapped(result.layer.title, 90), size=13, va="top", **font)
    lines = [
        result.basis,
        *result.notes,
        T("A planning aid, not an official assessment. Coastline: GSHHG."),
    ]
    figure.text(
        0.06, 0.13, "\n".join(wrapped(each, 165) for each in lines), size=8, va="top", **font
    )
    content = io.BytesIO()
    figure.savefig(content, format="png")
    return content.getvalue()
