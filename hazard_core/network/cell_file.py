"""A network's breaks as a file of cells."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray
from hazard_core.formats.export import numeric_csv_lines
from hazard_core.ground.ground_map import ORIGINS
from hazard_core.network.exposure import Exposure
from hazard_core.places.mesh import cell_keys


def cells_csv(
    exposure: Exposure, breaks_by_piece: FloatArray, word: Callable[[str], str] = str
) -> bytes:
    """One row for each 50 m cell. There may be a million, which pandas writes too slowly.
    `word` spells a basis."""
    network, inside = exposure.network, exposure.inside
    cell, _ = pd.factorize(cell_keys(network.column[inside].astype(np.intp), network.row[inside]))
    first = np.unique(cell, return_index=True)[1]
    centres = network.centres(np.flatnonzero(inside)[first])
    length_km, breaks = (
        np.bincount(cell, each) for each in (network.length_km[inside], breaks_by_piece)
    )
    numbers = np.column_stack(
        [centres.lon.round(6), centres.lat.round(6), length_km.round(9), breaks.round(11)]
    )
    endings = [f",{word(origin)},{word(network.basis)}\n".encode() for origin in ORIGINS]
    origins = iter(exposure.ground_origin[first].tolist())
    chunks = (
        b"".join(line + endings[next(origins)] for line in lines)
        for lines in numeric_csv_lines(numbers, numbers[:, :0])
    )
    header = b"lon,lat,length_km,expected_breaks,ground_basis,network_basis\n"
    return b"".join([header, *chunks])
