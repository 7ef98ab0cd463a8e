"""A grid of one earthquake's intensity: a table by mesh code, or a GeoTIFF."""

import contextlib
import io
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.numbers import tidy_number
from hazard_core.formats.files import decode_text, read_bytes
from hazard_core.formats.geotiff import TIFF_SIGNATURES, Lattice, read_geotiff
from hazard_core.formats.repeats import once_each
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.intensity.columns import INTENSITY, require_jma_scale
from hazard_core.places.mesh import Mesh, cell_keys, parse_mesh_code

_CODE_TITLES = ("mesh", "meshcode", "code", "メッシュ", "メッシュコード", "メッシュ番号")
_SIZED_TITLES = (size + title for size in ("50m", "250m", "500m", "1km") for title in _CODE_TITLES)
GRID_COLUMNS = (
    Column("mesh_code", (*_CODE_TITLES, *_SIZED_TITLES)),
    INTENSITY,
)
TOKYO_GRID_NAME = re.compile(r"\d*_?keisokusinndo50m_(\w+)")
_TOKYO_SCENARIOS = {
    "tosinnnan": "south-central", "tamatou": "tama-east", "tais": "taisho",
    "tatikawa": "tachikawa", "tachikawa": "tachikawa",
}  # fmt: skip
_POSSIBLE, _WEAKEST_PEAK = (-1.0, 7.5), 2.0
# A block is some hundreds of metres across, and the curves of damage expect a smooth map.
_AROUND_DEGREES = np.array([-0.001, 0, 0.001])


def scenario_of(file_name: str) -> str:
    """The earthquake that one of Tokyo's own files is named for, or an empty text."""
    own = found[1] if (found := TOKYO_GRID_NAME.match(file_name)) else ""
    return next((key for start, key in _TOKYO_SCENARIOS.items() if own.startswith(start)), "")


@dataclass(frozen=True, eq=False)
class IntensityGrid:
    name: str
    lattice: Lattice
    keys: IntArray  # sorted
    values: FloatArray
    notices: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.keys)

    def _in_cells(self, points: Points) -> FloatArray:
        keys = cell_keys(*self.lattice.locate(points))
        place = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[place] == keys, self.values[place], np.nan)

    def at(self, points: Points) -> FloatArray:
        """The mean over about 100 m around each point. NaN outside the grid."""
        east, north = (
            each.reshape(-1, 1) for each in np.meshgrid(_AROUND_DEGREES, _AROUND_DEGREES)
        )
        around = self._in_cells(Points.at(points.lon + east, points.lat + north))
        return pd.DataFrame(around.reshape(len(east), -1)).mean().to_numpy()


def _cell(code: str) -> tuple[int, int, int] | None:
    """As `parse_mesh_code`. Tokyo's 12 digits are a 1 km code, a row and a column of 50 m."""
    if len(code) != 12:
        return parse_mesh_code(code)
    coarse, fine = _coarse_cell(code[:8]), code[8:]
    if coarse is None or not (fine.isascii() and fine.isdigit()) or max(fine[:2], fine[2:]) > "19":
        return None
    return 50, 20 * coarse[1] + int(fine[2:]), 20 * coarse[2] + int(fine[:2])


_coarse_cell = lru_cache(maxsize=4096)(parse_mesh_code)


def _columns(path: Path) -> tuple[list[str], FloatArray, Table | None]:
    """Tokyo's own file is read by position, whatever its titles."""
    if TOKYO_GRID_NAME.match(path.name):
        text = io.StringIO(decode_text(read_bytes(path), path.name))
        with contextlib.suppress(ValueError):
            table = pd.read_csv(
                text,
                usecols=[0, 1],
                header=0,
                names=["code", "value"],
                dtype={"code": str, "value": float},
            )
            return table["code"].fillna("").tolist(), table["value"].to_numpy(), None
    own = read_table(path, GRID_COLUMNS)
    own.cells["intensity"] = [re.sub("(?i)^nan$", "", cell) for cell in own.cells["intensity"]]
    values = own.numbers("intensity", blank=np.nan)
    require_jma_scale(own, values)
    return own.text("mesh_code"), values, own


def _from_table(path: Path) -> tuple[Lattice, IntArray, FloatArray, tuple[str, ...]]:
    codes, values, table = _columns(path)
    cells = np.empty((len(codes), 3), np.intp)
    for row, code in enumerate(codes):
        cell = _cell(
            code if code.isdigit() and code.isascii() else re.sub(r"-|\.0$", "", tidy_number(code))
        )
        if cell is None or (row and cell[0] != cells[0, 0]):
            raise InputError(
                "{name}: {code!r} is not a mesh code of 8, 9, 10 or 12 digits, or not of the "
                "others' size. If Excel has shortened the codes, save them as text.",
                name=path.name,
                code=code[:30],
            )
        cells[row] = cell
    mesh = Mesh(int(cells[0, 0]) if codes else 50)
    lattice = Lattice(0, 0, mesh.width_degrees, mesh.height_degrees)
    keys = cell_keys(cells[:, 1], cells[:, 2])
    if table and len(np.unique(keys)) < len(keys):
        table = once_each(table, keys.tolist(), ["mesh_code"])
        keys, first = np.unique(keys, return_index=True)
        values = values[first]
    return lattice, keys, values, tuple(table.notices if table else ())


def read_intensity_grid(path: Path) -> IntensityGrid:
    content, notices = read_bytes(path), tuple[str, ...]()
    if content.startswith(TIFF_SIGNATURES):
        lattice, raster = read_geotiff(content, path.name)
        row, column = np.nonzero(np.isfinite(raster))
        keys, values = cell_keys(column, row), raster[row, column]
    else:
        lattice, keys, values, notices = _from_table(path)
    has_value = np.isfinite(values) & (values > -90)  # -99 and -9999 stand for no data
    keys, values = keys[has_value], values[has_value]
    if not len(values):
        raise InputError("{name} has no cell with a value.", name=path.name)
    if values.min() < _POSSIBLE[0] or not _WEAKEST_PEAK <= values.max() <= _POSSIBLE[1]:
        raise InputError(
            "{name}: its values, {low:g} to {high:g}, are in unknown units. A grid must hold JMA's "
            "instrumental intensity, from 0 to 7.5.",
            name=path.name,
            low=values.min(),
            high=values.max(),
        )
    order = np.argsort(keys, kind="stable")
    return IntensityGrid(path.name, lattice, keys[order], values[order].astype(np.float32), notices)
