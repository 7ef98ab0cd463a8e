"""Tables and their outlines as the layers of a GeoPackage."""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

_ROWS_PER_CHUNK = 20_000  # a map's 300,000 outlines at once would take 150 MB


@dataclass(frozen=True)
class Layer:
    """`outlines` gives those of some rows, in degrees. Without it the layer is a plain table."""

    name: str
    description: str
    table: pd.DataFrame
    outlines: Callable[[slice], np.ndarray] | None = None


def _values(column: pd.Series) -> np.ndarray:
    if pd.api.types.is_bool_dtype(column):
        return column.to_numpy(bool, na_value=False)
    if pd.api.types.is_integer_dtype(column):
        return column.to_numpy(np.int64, na_value=0)
    if pd.api.types.is_float_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    return np.array([str(each) for each in column], dtype=object)


def geopackage(layers: Iterable[Layer]) -> bytes:
    from pyogrio import raw  # here, because GDAL takes 35 MB

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        for layer in layers:
            for first in range(0, len(layer.table), _ROWS_PER_CHUNK):
                rows = slice(first, first + _ROWS_PER_CHUNK)
                columns = [column for _, column in layer.table.iloc[rows].items()]
                shapes = layer.outlines(rows) if layer.outlines else None
                raw.write(
                    str(path),
                    None if shapes is None else shapely.to_wkb(shapes),
                    [_values(each) for each in columns],
                    list(layer.table.columns),
                    field_mask=[each.isna().to_numpy() for each in columns],
                    layer=layer.name,
                    driver="GPKG",
                    geometry_type=None if shapes is None else "MultiPolygon",
                    crs=None if shapes is None else "EPSG:4326",
                    promote_to_multi=shapes is not None,
                    append=first > 0,
                    # Older QGIS warns of the later versions.
                    dataset_options={"VERSION": "1.2"},
                    layer_options={"DESCRIPTION": layer.description},
                )
        return path.read_bytes()
