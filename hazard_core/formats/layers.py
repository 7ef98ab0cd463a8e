"""Layers of GIS files: GeoJSON, TopoJSON, KML, shapefiles (zipped or not) and GeoPackage.

GDAL can follow references inside a file to other paths and addresses. So it is given only
shapefiles and GeoPackages, recognised by their first bytes and copied under fixed names.
"""

import json
import re
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import orjson
import pandas as pd
import shapely

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.files import (
    MAX_UNZIPPED_BYTES,
    ZIP_SIGNATURE,
    decode_text,
    gunzipped,
    open_zip,
    read_bytes,
    require_size,
)
from hazard_core.formats.kml import is_kml, placemarks
from hazard_core.formats.tables import header_key
from hazard_core.formats.topojson import topology_features
from hazard_core.formats.understood import tell

SHAPEFILE_SIGNATURE = b"\x00\x00\x27\x0a"
GEOPACKAGE_SIGNATURE = b"SQLite format 3\x00"
_BESIDE_A_SHP = (".shx", ".dbf", ".prj")
SCRIPT_START = re.compile(
    r"\s*(?:(?:var|let|const)\s+)?[\w$.]+\s*=\s*(?=\{)"
)  # as web maps keep it


@dataclass(frozen=True, eq=False)
class Layer:
    fields: pd.DataFrame
    geometry: np.ndarray
    crs: Any  # None for degrees
    states_crs: bool = True
    is_sketch: bool = False  # a map drawn by hand, whose lines are routes between its places


def is_gis_file(path: Path) -> bool:
    content = read_bytes(path)
    if content.startswith(ZIP_SIGNATURE):
        return "xl/workbook.xml" not in open_zip(content, path.name).namelist()
    if content.startswith((SHAPEFILE_SIGNATURE, GEOPACKAGE_SIGNATURE)):
        return True
    start = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_json = start.startswith(b"{") or SCRIPT_START.match(start.decode(errors="ignore"))
    return bool(is_json) or is_kml(content)


def read_layers(path: Path, max_features: int) -> list[Layer]:
    return list(layers_of(path, max_features, max_features + 1))


def layers_of(path: Path, limit: int, at_once: int) -> Iterator[Layer]:
    """A shapefile or GeoPackage comes in pieces of `at_once` features."""
    content, name = gunzipped(read_bytes(path), path.name), path.name
    if content.startswith(ZIP_SIGNATURE):
        yield from zipped_layers(open_zip(content, name), name, limit, at_once)
    elif content.startswith(SHAPEFILE_SIGNATURE):
        siblings = [each for each in path.parent.iterdir() if each.stem == path.stem]
        parts = {
            s.suffix.lower(): read_bytes(s) for s in siblings if s.suffix.lower() in _BESIDE_A_SHP
        }
        yield from _shapefile_layers({**parts, ".shp": content}, name, limit, at_once)
    elif content.startswith(GEOPACKAGE_SIGNATURE):
        yield from _geopackage_layers(content, name, limit, at_once)
    elif is_kml(content):
        yield _kml_layer(content, name, limit)
    else:
        yield geojson_layer(content, name, limit)


def zipped_layers(archive: zipfile.ZipFile, name: str, limit: int, at_once: int) -> Iterator[Layer]:
    members: dict[str, dict[str, zipfile.ZipInfo]] = {}
    for member in archive.infolist():
        path = PurePosixPath(member.filename)
        if path.suffix.lower() in (".shp", ".kml", *_BESIDE_A_SHP) and path.name[:2] != "._":
            members.setdefault(str(path.with_suffix("")).lower(), {})[path.suffix.lower()] = member
    size_bytes = sum(each.file_size for own in members.values() for each in own.values())
    require_size(T("Unzipped, {name}", name=name), size_bytes, MAX_UNZIPPED_BYTES)
    maps, shapefiles = ([own for own in members.values() if end in own] for end in (".kml", ".shp"))
    if not (maps or shapefiles):
        raise InputError("{name} holds no shapefile.", name=name)
    for own in maps or shapefiles:
        try:
            parts = {suffix: archive.read(member) for suffix, member in own.items()}
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
            raise InputError(
                "{name} is a damaged or password-protected zip file.", name=name
            ) from None
        if maps:
            yield _kml_layer(parts[".kml"], name, limit)
        else:
            yield from _shapefile_layers(parts, name, limit, at_once)


def _kml_layer(content: bytes, name: str, limit: int) -> Layer:
    found = placemarks(decode_text(content, name), name)
    require_few(name, len(found), limit)
    geometry = np.array([shape for _, shape in found], dtype=object)
    return Layer(pd.DataFrame([fields for fields, _ in found]), geometry, None, is_sketch=True)


def _shapefile_layers(
    parts: dict[str, bytes], name: str, limit: int, at_once: int
) -> Iterator[Layer]:
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise InputError(
            "{name} lacks its {missing} file. Keep a shapefile's parts together, or zip them.",
            name=name,
            missing=" and ".join(missing),
        )
    if not parts[".shp"].startswith(SHAPEFILE_SIGNATURE):
        raise InputError("{name}: the .shp file is not a shapefile.", name=name)
    if int.from_bytes(parts[".shp"][24:28], "big") * 2 > len(parts[".shp"]):
        raise InputError("{name}: the .shp file is cut short.", name=name)
    # e-Stat's files are Shift JIS and do not say so, so the text itself decides.
    header_length = int.from_bytes(parts[".dbf"][8:10], "little")
    as_utf8 = parts[".dbf"][header_length:].decode("utf-8", errors="replace")
    wide = len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore"))
    encoding = "cp932" if as_utf8.count("\ufffd") > wide / 5 else "utf-8"
    return _gdal_layers(parts, ".shp", name, limit, at_once, encoding=encoding)


def _geopackage_layers(content: bytes, name: str, limit: int, at_once: int) -> Iterator[Layer]:
    if re.search(rb"(?i)virtual(ogr|shape|text|dbf)|ogr_datasource", content):
        raise InputError("{name} refers to other files. Save it as a plain GeoPackage.", name=name)
    return _gdal_layers({".gpkg": content}, ".gpkg", name, limit, at_once)


def _gdal_layers(
    parts: dict[str, bytes], suffix: str, name: str, limit: int, at_once: int, **options: str
) -> Iterator[Layer]:
    import geopandas  # here, because most runs read no such file

    def by_gdal(read: Any, **arguments: Any) -> Any:
        try:
            with warnings.catch_warnings(action="ignore"):
                return read(Path(folder) / f"layer{suffix}", **arguments)
        except Exception:  # GDAL raises many kinds, and its messages name the temporary copy
            raise InputError("{name} is damaged and cannot be read.", name=name) from None

    with tempfile.TemporaryDirectory() as folder:
        for each, content in parts.items():
            (Path(folder) / f"layer{each}").write_bytes(content)
        names, count = by_gdal(geopandas.list_layers).dropna()["name"], 0
        if names.empty:
            raise InputError("{name} has no layer with geometry.", name=name)
        for layer in names:
            for first in range(0, limit + 1, at_once):
                rows = slice(first, first + at_once)
                f = by_gdal(
                    geopandas.read_file, layer=layer, rows=rows, on_invalid="fix", **options
                )
                require_few(name, count := count + len(f), limit)
                fields = pd.DataFrame(f.drop(columns="geometry"))
                yield Layer(fields, f.geometry.to_numpy(), f.crs, f.crs is not None)
                if len(f) < at_once:
                    break


def require_few(name: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            "{name} has more than {limit:,} features, which is the limit.",
            name=name,
            limit=limit,
        )


def geojson_layer(content: bytes, name: str, limit: int) -> Layer:
    text = decode_text(content, name)
    if wrapping := SCRIPT_START.match(text):
        text = text[wrapping.end() :].rstrip("; \t\r\n")
    try:
        document = json.loads(text)
        if document.get("type") == "Topology":
            features = topology_features(document)
        else:
            features = [document] if document.get("type") == "Feature" else document["features"]
        require_few(name, len(features), limit)
        crs = ((document.get("crs") or {}).get("properties") or {}).get("name", "CRS84")
        return features_layer(features, crs, name)
    except json.JSONDecodeError as error:
        raise InputError(
            "{name}, line {lineno}: not valid GeoJSON ({msg}).",
            name=name,
            lineno=error.lineno,
            msg=error.msg,
        ) from None
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError("{name} is not a GeoJSON FeatureCollection.", name=name) from None


def features_layer(features: list[Any], crs: object, name: str) -> Layer:
    """From GeoJSON's features, and the name of their CRS."""
    fields = pd.DataFrame([{"_id": f.get("id"), **(f.get("properties") or {})} for f in features])
    texts = [orjson.dumps(f["geometry"]) if f.get("geometry") else None for f in features]
    geometry = shapely.from_geojson(np.array(texts, dtype=object), on_invalid="ignore")
    if str(crs).upper().endswith("CRS84"):
        return Layer(fields, geometry, None)
    # Only a code is passed on: a full CRS definition could name files to load.
    if not (code := re.search(r"(?i)EPSG\D+(?:[\d.]+[:/])?(\d+)$", str(crs))):
        raise InputError(
            "{name}: the CRS {crs!r} is not an EPSG code.", name=name, crs=str(crs)[:60]
        )
    return Layer(fields, geometry, f"EPSG:{code[1]}")


def in_degrees(
    layer: Layer, name: str, may_be_swapped: bool = False, mends: bool = True
) -> np.ndarray:
    geometry = shapely.force_2d(layer.geometry)
    if layer.crs is not None:
        import geopandas

        try:
            geometry = geopandas.GeoSeries(geometry, crs=layer.crs).to_crs(4326).to_numpy()
        except RuntimeError:
            raise InputError("{name}: its CRS cannot be converted to degrees.", name=name) from None
    lon, lat = np.abs(shapely.get_coordinates(geometry)).max(axis=0, initial=0)
    if may_be_swapped and lon <= 180 and 90 < lat <= 180:
        return geometry
    if lon <= 90 < lat <= 180:
        raise InputError("{name} has longitude and latitude swapped.", name=name)
    if not (lon <= 180 and lat <= 90):
        raise InputError(
            "{name} is not in degrees and does not state its CRS. Include the .prj file, or "
            "save it in WGS 84.",
            name=name,
        )
    if not mends:
        return geometry
    invalid = ~shapely.is_valid(geometry) & (shapely.get_dimensions(geometry) == 2)
    geometry[invalid] = shapely.make_valid(
        geometry[invalid], method="structure", keep_collapsed=False
    )
    return geometry


def field(fields: pd.DataFrame, *names: str) -> pd.Series | None:
    by_key = {header_key(str(column)): column for column in fields.columns}
    for name in names:
        if header_key(name) in by_key:
            tell(T("The field {title} is read.", title=str(by_key[header_key(name)])[:40]))
            values = fields[by_key[header_key(name)]].convert_dtypes()
            return values.astype(object).fillna("").astype(str).str.strip()
    return None
