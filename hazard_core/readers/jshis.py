"""J-SHIS's 250 m surface ground file (Z-V3-…csv or V4)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard_core.arrays import FloatArray, IntArray
from hazard_core.errors import InputError
from hazard_core.geometry import Points
from hazard_core.ground.mesh import Mesh, cell_keys, parse_mesh_code
from hazard_core.readers.numbers import tidy_number
from hazard_core.readers.tables import Column, read_table
from hazard_core.text import T

GROUND_COLUMNS = (
    Column("CODE", ("mesh_code", "メッシュコード")),
    Column("AVS", ("AVS30", "平均S波速度")),
    Column("ARV", ("増幅率", "地盤増幅率")),
)
GROUND_MESH = Mesh(250)


@dataclass(frozen=True, eq=False)
class GroundGrid:
    keys: IntArray  # sorted
    amplification: FloatArray  # of PGV, from Vs 400 m/s

    def __len__(self) -> int:
        return len(self.keys)

    def at(self, points: Points) -> FloatArray:
        """NaN where the file has no value."""
        keys = cell_keys(*GROUND_MESH.locate(points))
        index = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[index] == keys, self.amplification[index], np.nan)


def read_ground_grid(path: Path) -> GroundGrid:
    table = read_table(path, GROUND_COLUMNS)
    cells = []
    for index, code in enumerate(table.text("CODE")):
        cell = parse_mesh_code(tidy_number(code).replace(",", "").removesuffix(".0"))
        if cell is None or cell[0] != GROUND_MESH.metres:
            raise table.error(
                index, "CODE", T("{code!r} is not a 10-digit mesh code", code=code[:40])
            )
        cells.append(cell[1:])
    keys = cell_keys(*np.array(cells).T)
    has_data, amplification = table.numbers("AVS", 0, 5000) > 0, table.numbers("ARV", 0, 10)
    for row in np.flatnonzero(has_data & (amplification == 0))[:1]:
        raise table.error(row, "ARV", T("the amplification is 0 although AVS is given"))
    if not has_data.any():
        raise InputError("{name} has no cell with ground data.", name=path.name)
    rows = np.flatnonzero(has_data)[np.argsort(keys[has_data], kind="stable")]
    for row in rows[1:][(np.diff(keys[rows]) == 0) & (np.diff(amplification[rows]) != 0)][:1]:
        raise table.error(row, "CODE", T("an earlier row gives this cell another amplification"))
    return GroundGrid(keys[rows], amplification[rows])
