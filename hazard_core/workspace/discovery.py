"""Finding a folder's data files by their content, at any depth."""

import contextlib
import gzip
import os
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from stat import S_ISREG

from hazard_core.base.errors import InputError
from hazard_core.base.paths import cache_folder
from hazard_core.blocks.boundaries import TOWN_FIELDS, WHOLE_NAME_FIELDS
from hazard_core.blocks.lists import INVENTORY_COLUMNS, MUNICIPALITY, SURVEY_COLUMNS, TOWN
from hazard_core.formats.files import GZIP_SIGNATURE, ZIP_SIGNATURE, decode_text, zip_members
from hazard_core.formats.geotiff import TIFF_SIGNATURES
from hazard_core.formats.kml import is_kml
from hazard_core.formats.large_layers import opening_text
from hazard_core.formats.layers import GEOPACKAGE_SIGNATURE, SCRIPT_START, SHAPEFILE_SIGNATURE
from hazard_core.formats.tables import Column, has_header, leading_rows
from hazard_core.ground.jshis_files import (
    GROUND_COLUMNS,
    GROUND_NAME,
    MAP_COLUMNS,
    SEDIMENT_COLUMNS,
    SEDIMENT_NAME,
    is_other_map,
    map_parts,
)
from hazard_core.ground.mesh_tables import parts_of
from hazard_core.intensity.columns import INTENSITY
from hazard_core.intensity.grids import GRID_COLUMNS, TOKYO_GRID_NAME
from hazard_core.intensity.observations import OBSERVATION_COLUMNS
from hazard_core.losses.official_files import SCENARIO
from hazard_core.network.pipe_files import LENGTH_KM, LENGTH_M, MATERIAL
from hazard_core.places.coordinates import LAT, LON
from hazard_core.places.shelters import GSI_COLUMNS
from hazard_core.places.sites import ADDRESS
from hazard_core.portfolio.curve_files import CLASS, LOSS_RATIO
from hazard_core.recorded.sensor_files import STATION
from hazard_core.recorded.sensor_measures import TELLING_COLUMNS as SENSOR_COLUMNS
from hazard_core.recorded.telegram import is_telegram
from hazard_core.seismicity.catalogue_files import CATALOGUE_COLUMNS
from hazard_core.seismicity.jma_files import (
    HYPOCENTRE_START,
    STATION_START,
    YEAR_START,
    first_bytes,
)
from hazard_core.seismicity.quakeml import is_quakeml
from hazard_core.seismicity.terrace_files import TERRACE_COLUMNS
from hazard_core.sources.jshis.files import is_parameter_file
from hazard_core.workspace.feed import SUFFIXES as FEED_SUFFIXES
from hazard_core.workspace.feed import Feed, feed_index
from hazard_core.workspace.files import DataFile, Kind
from hazard_core.zones.districts import DISTRICT_FIELD

MAX_FILES = 5_000  # besides telegrams
_START_BYTES = 262_144
_POLYLINE_TYPES = (b"\x03", b"\x0d", b"\x17")
_POINT_TYPES = (b"\x01", b"\x0b", b"\x15")
_SIDECARS = {".dbf", ".shx", ".prj", ".cpg", ".qmd", ".sbn", ".sbx"}
_REQUIRED = {
    column.name: Column(column.name, column.aliases)
    for column in (*SURVEY_COLUMNS, *INVENTORY_COLUMNS)
}
# A few telling columns decide, so that a file that lacks another is refused rather than ignored.
_TELLING_COLUMNS: list[tuple[Kind, tuple[Column, ...]]] = [
    ("survey", (_REQUIRED["collapse_amount"],)),
    ("survey", (_REQUIRED["collapse_rank"],)),
    *(
        ("inventory", (MUNICIPALITY, TOWN, column))
        for name, column in _REQUIRED.items()
        if name.startswith(("wood_", "rc_", "steel_", "light_", "other"))
    ),
    *(("pipes", (MATERIAL, Column(each.name, each.aliases))) for each in (LENGTH_KM, LENGTH_M)),
    ("ground", GROUND_COLUMNS),
    ("sediments", SEDIMENT_COLUMNS),
    ("national-map", MAP_COLUMNS),
    ("grid", GRID_COLUMNS),
    ("official", (MUNICIPALITY, SCENARIO)),
    ("vulnerability", (CLASS, LOSS_RATIO)),
    ("refuges", (*GSI_COLUMNS, Column("津波"))),
    ("shelters", GSI_COLUMNS),
    ("catalogue", CATALOGUE_COLUMNS),
    ("observations", OBSERVATION_COLUMNS),
    *(("readings", (LON, LAT, each)) for each in SENSOR_COLUMNS),
    ("readings", (STATION, INTENSITY)),
    ("terraces", TERRACE_COLUMNS),
    ("sites", (LON, LAT)),
    ("sites", (Column(ADDRESS.name, ADDRESS.aliases),)),
]
# A download too damaged to tell is known by its name, so that it is reported, not overlooked.
_PUBLISHED_NAMES: dict[Kind, str] = {
    "jma-year": r"i(19|20)\d\d\.(zip|dat)",
    "grid": rf"{TOKYO_GRID_NAME.pattern}.*\.csv",
    "jma-stations": r"code_p\.(zip|dat)",
    "survey": r"all2\.csv",
    "boundaries": r"r2ka\d+\.zip",
    "ground": rf"{GROUND_NAME.pattern}.*\.(zip|csv)",
    "sediments": rf"{SEDIMENT_NAME.pattern}.*\.(zip|csv)",
    "national-map": r"P-Y\w+-MAP-\w+-TTL_MTTL(-\d+)?\.(zip|csv)",
    "national-model": r"P-Y\w+-PRM\.zip",
    "tsunami": r"A40-\d\d_\d\d.*\.zip",
    "landslide": r"A33-\d\d_\d\d.*\.zip",
    "districts": r"A27-\d\d_\d\d.*\.zip",
}
# MLIT's products, by a field of theirs or its Japanese title.
_TELLING_FIELDS: dict[Kind, str] = {
    "tsunami": "A40_003|津波浸水深",
    "landslide": "A33_001|現象の種類",
    "districts": "A(27|32)_00",
    "railways": "N02_003",
}


def discover(folder: Path) -> tuple[list[DataFile], list[str], Feed]:
    """The recognised files, oldest first; the names of the others; and the telegrams."""
    files, unused, telegrams, index = list[DataFile](), list[Path](), [], feed_index(folder)
    for name, stat in _walk(folder):
        stamp = stat.st_mtime_ns, stat.st_size
        if name.lower().endswith(FEED_SUFFIXES) and index.holds(name, stamp):
            telegrams.append(name)
            continue
        if len(files) + len(unused) == MAX_FILES:
            raise InputError(
                "{path} holds more than {limit:,} files. Name a folder that has only the data.",
                path=str(folder),
                limit=MAX_FILES,
            )
        if kind := _known_kind(path := Path(name), stat.st_ctime_ns, *stamp):
            files.append(DataFile(kind, path, "folder", stamp))
        else:
            unused.append(path)
    named = [p.relative_to(folder).as_posix() for p in unused if p.suffix.lower() not in _SIDECARS]
    return sorted(files, key=lambda file: file.stamp[0]), named, index.feed(telegrams)


@lru_cache(maxsize=2 * MAX_FILES)
def _known_kind(path: Path, *_stamp: int) -> Kind | None:
    """A server looks at its folder every second."""
    return kind_of(path)


def _walk(folder: Path) -> Iterator[tuple[str, os.stat_result]]:
    """Without `Path`, which would cost a long feed more than the disk does."""
    # Visitors' uploads must not become everyone's, wherever the cache is.
    seen = {(cache_folder() / "uploads").resolve()}
    for root, folders, names in os.walk(folder, followlinks=True):
        if (real := Path(root).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(name for name in names if not name.startswith((".", "~$"))):
            try:
                stat = os.stat(path := f"{root}{os.sep}{name}")  # noqa: PTH116
            except OSError:
                continue  # it has gone since the walk
            if S_ISREG(stat.st_mode):
                yield path, stat


def kind_of(path: Path) -> Kind | None:
    if path.suffix.lower() in _SIDECARS or is_other_map(path.name):
        return None
    if is_parameter_file(path.name):
        return "national-model"
    with contextlib.suppress(Exception):  # whatever one file does, the others must still be found
        if kind := _kind_by_content(path):
            return kind
    named = (kind for kind, name in _PUBLISHED_NAMES.items() if re.fullmatch(name, path.name))
    return next(named, None)


def _kind_by_content(path: Path) -> Kind | None:
    opening = first_bytes(path)
    if YEAR_START.match(opening):
        return "jma-year"
    if HYPOCENTRE_START.match(opening):
        return "catalogue"
    if STATION_START.match(opening):
        return "jma-stations"
    with path.open("rb") as file:
        start = file.read(_START_BYTES)
    if kind := _kind_by_fields(path, start):
        return kind
    if start.startswith(SHAPEFILE_SIGNATURE):
        return _kind_of_shapefile(start)
    if start.startswith(GEOPACKAGE_SIGNATURE):
        has_lines = re.search(rb'(?i)"geom\w*" (multi)?linestring', start)
        has_points = re.search(rb'(?i)"geom\w*" (multi)?point', start)
        return "pipes" if has_lines else "sites" if has_points else "boundaries"
    if start.startswith(TIFF_SIGNATURES):
        return "grid"
    if start.startswith(GZIP_SIGNATURE):  # as small areas are passed round
        with gzip.open(path) as packed:
            text = decode_text(packed.read(_START_BYTES), path.name, is_whole=False)
        is_json = text.lstrip().startswith("{")
        return "boundaries" if is_json and _kind_of_text(path, text) == "boundaries" else None
    if start.startswith(ZIP_SIGNATURE):
        return _kind_of_zip(path)
    return _kind_of_text(path, decode_text(start, path.name, is_whole=False))


def _kind_by_fields(path: Path, start: bytes) -> Kind | None:
    signatures = (SHAPEFILE_SIGNATURE, GEOPACKAGE_SIGNATURE, GZIP_SIGNATURE, ZIP_SIGNATURE)
    if not (start.startswith(signatures) or b'"Feature' in start.replace(b"\0", b"")):
        return None
    text = _unescaped(opening_text(path))
    if re.search(r'"(Multi)?Point"', text) and not re.search('Polygon"|LineString"', text):
        return None  # the user's own list, with the zones' fields joined to it
    return next((kind for kind, name in _TELLING_FIELDS.items() if re.search(name, text)), None)


def _unescaped(text: str) -> str:
    return re.sub(r"\\u([0-9a-fA-F]{4})", lambda match: chr(int(match[1], 16)), text)


def _kind_of_shapefile(start: bytes) -> Kind:
    if start[32:33] in _POINT_TYPES:
        return "sites"
    return "pipes" if start[32:33] in _POLYLINE_TYPES else "boundaries"


def _kind_of_zip(path: Path) -> Kind | None:
    names = [member.filename for member in zip_members(path)]
    if "xl/workbook.xml" in names:
        return _kind_of_table(path)
    if any(map(is_parameter_file, names)):
        return "national-model"
    if any(each.lower().endswith(".kml") for each in names):
        return "sites"
    if parts_of(path, GROUND_COLUMNS):
        return "ground"
    if parts_of(path, SEDIMENT_COLUMNS):
        return "sediments"
    if map_parts(path):
        return "national-map"
    for name in (each for each in names if each.lower().endswith(".shp")):
        with zipfile.ZipFile(path) as archive, archive.open(name) as file:
            return _kind_of_shapefile(file.read(100))
    return None


def _kind_of_text(path: Path, text: str) -> Kind | None:
    if is_telegram(text):
        return "readings"
    if text.lstrip().startswith("{") or (SCRIPT_START.match(text) and '"Feature' in text):
        text = _unescaped(text)
        names_towns = re.search(rf'(?i)"({"|".join([*TOWN_FIELDS, "fullname"])})"\s*:', text)
        names_materials = re.search(
            rf'(?i)"({"|".join([MATERIAL.name, *MATERIAL.aliases])})"\s*:', text
        )
        if names_materials and 'LineString"' in text:
            return "pipes"
        names_whole = re.search(
            rf'(?i)"({"|".join(WHOLE_NAME_FIELDS)})"\s*:\s*"[^"]+[市区町村][^"]+"', text
        )
        # A topology's arcs may come first, and put its names beyond the start of the file.
        if ((names_towns or names_whole) and 'Polygon"' in text) or '"Topology"' in text:
            return "boundaries"
        if 'Polygon"' in text and re.search(rf'(?i)"({DISTRICT_FIELD})"\s*:', text):
            return "districts"
        return "sites" if 'Point"' in text and '"Feature"' in text else None
    if is_kml(text.encode()):
        return "sites"
    if is_quakeml(text):
        return "catalogue"
    if re.search(r"(?m)(^|\r)\s*(format_version|ground_motion)\s*=", text):
        return "model" if re.search("ground_motion|sources", text) else None
    return _kind_of_table(path)


def _kind_of_table(path: Path) -> Kind | None:
    rows = leading_rows(path)
    kind = next((kind for kind, columns in _TELLING_COLUMNS if has_header(rows, columns)), None)
    if kind == "observations" and DataFile.at(kind, path, "folder").problem:
        # Readings have the same columns, and may be zero or silent.
        return kind if DataFile.at("readings", path, "folder").problem else "readings"
    return kind
