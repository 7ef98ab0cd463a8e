"""Tables as CSV and GeoJSON."""

import codecs
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import orjson
import pandas as pd
import shapely

from hazard_core.base.arrays import FloatArray

_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_ROWS_PER_CHUNK = 20_000
_FEATURES_PER_PIECE = 2_000
_SIGNIFICANT_DIGITS = 8


def as_text(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    if (
        isinstance(cell, str)
        and (cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith("="))
        and not _NEGATIVE_NUMBER.fullmatch(cell)
    ):
        return f"'{cell}"
    return cell


def csv_text(table: pd.DataFrame) -> str:
    safe = table.copy()
    for name, column in table.items():
        if pd.api.types.is_bool_dtype(column):
            safe[name] = column.map({True: "true", False: "false"})
        elif not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.map(as_text)
    return safe.rename(columns=as_text).to_csv(
        index=False, lineterminator="\n", float_format="%.10g"
    )


def csv_for_excel(table: pd.DataFrame) -> bytes:
    """Without the byte-order mark, Excel in Japan would read it as Shift JIS."""
    return codecs.BOM_UTF8 + csv_text(table).encode()


def csv_pieces(table: pd.DataFrame, rows: int = 0) -> Iterator[bytes]:
    """`csv_for_excel`, for a table too long to hold as text."""
    header = csv_for_excel(table.iloc[:0])
    yield header
    rows = rows or _ROWS_PER_CHUNK
    for first in range(0, len(table), rows):
        yield csv_for_excel(table.iloc[first : first + rows]).removeprefix(header)


def numeric_csv_lines(exact: FloatArray, probabilities: FloatArray) -> Iterator[list[bytes]]:
    """Rows of numbers, far faster than pandas writes them. NaN is an empty cell."""
    for first in range(0, len(exact), _ROWS_PER_CHUNK):
        rows = slice(first, first + _ROWS_PER_CHUNK)
        values = probabilities[rows]
        exponent = np.floor(np.log10(np.maximum(values, 1e-280)))
        scale = 10 ** (_SIGNIFICANT_DIGITS - 1 - exponent)
        short = np.round(values * scale) / scale
        # What is less than certain must not be rounded up to certainty.
        numbers = np.hstack([exact[rows], np.where(short >= 1, values, short)])
        text = orjson.dumps(np.ascontiguousarray(numbers), option=orjson.OPT_SERIALIZE_NUMPY)
        yield text[2:-2].replace(b"null", b"").split(b"],[")


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of plain values, with None for what is missing."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def json_bytes(value: Any, indent: bool = False) -> bytes:
    return orjson.dumps(
        value,
        option=orjson.OPT_SERIALIZE_NUMPY | (orjson.OPT_INDENT_2 if indent else 0),
        default=_plain,
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    raise TypeError(type(value))


def geojson_pieces(
    table: pd.DataFrame,
    outlines: Callable[[slice], np.ndarray],
    about: Mapping[str, Any] | None = None,
) -> Iterator[bytes]:
    """`outlines` gives those of some rows. A row without one stays, as a feature with none."""
    yield json_bytes({"type": "FeatureCollection", **(about or {})})[:-1] + b',"features":['
    for first in range(0, len(table), _FEATURES_PER_PIECE):
        rows = slice(first, first + _FEATURES_PER_PIECE)
        trimmed = shapely.transform(shapely.orient_polygons(outlines(rows)), lambda xy: xy.round(6))
        features = [
            {"type": "Feature", "properties": row, "geometry": shape and orjson.Fragment(shape)}
            for row, shape in zip(
                records(table.iloc[rows]), shapely.to_geojson(trimmed), strict=True
            )
        ]
        yield (b"," if first else b"") + json_bytes(features)[1:-1]
    yield b"]}"


def geojson(
    table: pd.DataFrame, geometry: np.ndarray, about: Mapping[str, Any] | None = None
) -> bytes:
    return b"".join(geojson_pieces(table, lambda rows: geometry[rows], about))
