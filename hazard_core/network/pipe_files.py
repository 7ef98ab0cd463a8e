"""A pipe network: lines in a GIS file, or a table of length by mesh cell."""

import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.layers import Layer, field, in_degrees, is_gis_file, read_layers
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.network.assumptions import material_key
from hazard_core.network.cutting import PIPE_MESH, cut, piece_count, segments
from hazard_core.network.pipes import LIQUEFACTION, Network, describe_rows, square_blocks, subdivide
from hazard_core.places.coordinates import LAT, LON, coordinates
from hazard_core.places.mesh import parse_mesh_code

MAX_PIECES = 4_000_000
MAX_FEATURES = 1_000_000
MAX_SUPPLY_BLOCKS = 5_000
MAX_MATERIALS = 50
MATERIAL = Column("material", ("pipe_material", "管種", "材質"))
LENGTH_KM = Column("length_km", ("km", "延長km"), required=False, adds_up=True)
LENGTH_M = Column("length_m", ("延長m",), required=False, adds_up=True)
_BLOCK = Column(
    "supply_block", ("block", "block_id", "supply_blo", "供給ブロック", "ブロック"), required=False
)
_LIQUEFACTION = Column("liquefaction", ("liquefacti", "液状化"), required=False)
_MESH = Column("mesh_code", ("mesh", "code", "cell", "メッシュコード", "メッシュ"), required=False)
_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
_LIQUEFACTION_WORDS = {"": "unknown", "なし": "none", "一部": "partial", "全面": "total"}


def _require_few(name: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            "{name} has {count:,} {things}; the limit is {limit:,}.",
            name=name,
            count=count,
            things=things,
            limit=limit,
        )


def _require_crs(layer: Layer, name: str, first_row: int) -> list[str]:
    if layer.states_crs and layer.crs is not None:
        return []
    rows = first_row + np.arange(len(layer.geometry))
    if np.abs(shapely.get_coordinates(layer.geometry)).max(initial=0) > 180:
        units = float(np.nansum(shapely.length(layer.geometry)))
        raise InputError(
            "{name} is not in degrees and does not state its CRS, which affects {affected}. "
            "Include the .prj file, or save it in WGS 84.",
            name=name,
            affected=describe_rows(rows, T("{units:,.0f} units of length", units=units)),
        )
    if layer.states_crs:
        return []
    km = float(segments(in_degrees(layer, name))[3].sum())
    return [
        T(
            "{name} does not state its CRS, and is taken as WGS 84 degrees: {affected}.",
            name=name,
            affected=describe_rows(rows, T("{km:,.3f} km", km=km)),
        )
    ]


def _from_lines(path: Path) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The file's rows, their pieces, and notices."""
    name, frames, notices = path.name, list[pd.DataFrame](), list[str]()
    layers = read_layers(path, MAX_FEATURES)
    for layer in (each for each in layers if (shapely.get_dimensions(each.geometry) == 1).any()):
        notices += _require_crs(layer, name, 1 + sum(map(len, frames)))
        values = {
            c.name: field(layer.fields, c.name, *c.aliases)
            for c in (MATERIAL, _BLOCK, _LIQUEFACTION)
        }
        if values["material"] is None:
            raise InputError("{name} has no field named material.", name=name)
        frames.append(
            pd.DataFrame({**values, "geometry": in_degrees(layer, name)}).fillna(
                {_BLOCK.name: "", _LIQUEFACTION.name: ""}
            )
        )
    if not frames:
        raise InputError("{name} has no lines.", name=name)
    if len(frames) < len(layers):
        notices.append(T("{name}: layers without lines are not used.", name=name))
    rows = pd.concat(frames, ignore_index=True)
    rows["number"] = rows.index + 1
    is_line = np.isin(shapely.get_type_id(rows["geometry"]), _LINE_TYPES)
    line, start, end, length_km = segments(rows["geometry"].where(is_line, None).to_numpy())
    if len(unusable := rows.loc[np.bincount(line, length_km, len(rows)) == 0, "number"]):
        affected = describe_rows(unusable.to_numpy(), T("{km:,.0f} km", km=0))
        notices.append(
            T(
                "{name}: what is not a line with a length is left out: {affected}.",
                name=name,
                affected=affected,
            )
        )
    _require_few(name, piece_count(start, end), MAX_PIECES, T("pieces of pipe on the 50 m mesh"))
    segment, column, row, share = cut(start, end)
    pieces = {"source": line[segment], "column": column, "row": row}
    return rows, pd.DataFrame({**pieces, "length_km": length_km[segment] * share}), notices


def _mesh_pieces(table: Table) -> pd.DataFrame:
    """A larger cell's length is spread evenly over its 50 m cells."""
    texts = [unicodedata.normalize("NFKC", text) for text in table.text("mesh_code")]
    cells = [
        parse_mesh_code(text.replace(",", "").replace("-", "").removesuffix(".0")) for text in texts
    ]
    if None in cells:
        index = cells.index(None)
        problem = T("{text!r} is not a mesh code of 8, 9 or 10 digits", text=texts[index][:40])
        raise table.error(index, "mesh_code", problem)
    metres, column, row = np.array(cells).T
    sides = metres // PIPE_MESH.metres
    _require_few(
        table.file_name, int(sides @ sides), MAX_PIECES, T("pieces of pipe on the 50 m mesh")
    )
    parts = []
    for side in np.unique(sides):
        own = np.flatnonzero(sides == side)
        columns, rows = subdivide(column[own], row[own], side)
        source = np.repeat(own, side**2)
        parts.append(
            pd.DataFrame({"source": source, "column": columns, "row": rows, "share": 1 / side**2})
        )
    return pd.concat(parts, ignore_index=True)


def _from_table(path: Path) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    position = LON.optional, LAT.optional
    table = read_table(
        path, (MATERIAL, LENGTH_KM, LENGTH_M, _BLOCK, _LIQUEFACTION, _MESH, *position)
    )
    if "lon" in table and "lat" in table:
        column, row = PIPE_MESH.locate(Points(*coordinates(table)))
        pieces = pd.DataFrame(
            {"source": range(len(table)), "column": column, "row": row, "share": 1}
        )
    elif "mesh_code" in table:
        pieces = _mesh_pieces(table)
    else:
        raise InputError("{name} needs a column mesh_code, or lon and lat.", name=path.name)
    if "length_km" in table:
        length_km = table.numbers("length_km", 0, 1e6)
    elif "length_m" in table:
        length_km = table.numbers("length_m", 0, 1e9, is_count=True) / 1000
    else:
        raise InputError("{name} needs a column length_km or length_m.", name=path.name)
    rows = pd.DataFrame({"number": table.row_numbers})
    for name in (MATERIAL.name, _BLOCK.name, _LIQUEFACTION.name):
        rows[name] = table.text(name, allow_blank=True) if name in table else ""
    pieces = pieces.assign(length_km=length_km[pieces["source"]] * pieces["share"])
    return rows, pieces, table.notices


def _liquefaction(rows: pd.DataFrame, name: str) -> np.ndarray:
    words = rows["liquefaction"].astype(str).str.lower().replace(_LIQUEFACTION_WORDS)
    codes = pd.Index(LIQUEFACTION).get_indexer(words)
    for index in np.flatnonzero(codes < 0)[:1]:
        raise InputError(
            "{name}, row {row}: liquefaction must be none, partial, total or empty, not {text!r}.",
            name=name,
            row=rows["number"][index],
            text=words[index][:40],
        )
    return codes


def read_pipes(path: Path) -> Network:
    """Materials are checked later, since the assumptions may add some."""
    name = path.name
    rows, pieces, notices = _from_lines(path) if is_gis_file(path) else _from_table(path)
    pieces = pieces[pieces["length_km"] > 0]
    if pieces.empty:
        raise InputError("{name} has no pipe with a length.", name=name)
    source, column, row = (pieces[key].to_numpy() for key in ("source", "column", "row"))
    spelling, spellings = pd.factorize(rows["material"])
    mix, materials = pd.factorize(np.array([material_key(each) for each in spellings])[spelling])
    _require_few(name, len(materials), MAX_MATERIALS, T("materials"))

    written = rows["supply_block"].astype(str).str.normalize("NFKC")
    # East and EAST are one block, under its first spelling.
    labels = written.groupby(written.str.casefold()).transform("first").to_numpy()[source]
    if (unnamed := labels == "").any():
        squares, names = square_blocks(column[unnamed], row[unnamed])
        labels[unnamed] = np.array(names, dtype=object)[squares]
        notices.append(
            T(
                "{name}: pipes without a supply block are grouped into estimated 5 km squares.",
                name=name,
            )
        )
    block, block_names = pd.factorize(labels)
    _require_few(name, len(block_names), MAX_SUPPLY_BLOCKS, T("supply blocks"))
    return Network(
        name=name,
        basis="inventory",
        column=column.astype(np.int32),
        row=row.astype(np.int32),
        length_km=pieces["length_km"].to_numpy(),
        block=block.astype(np.int16),
        mix=mix[source].astype(np.int8),
        liquefaction=_liquefaction(rows, name)[source].astype(np.int8),
        file_row=rows["number"].to_numpy(np.int32)[source],
        block_names=block_names.tolist(),
        mixes=pd.DataFrame(np.eye(len(materials)), columns=materials),
        notices=notices,
    )
