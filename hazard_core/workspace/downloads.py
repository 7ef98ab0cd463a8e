"""Where the official files are, and how to tell that a download is the file that was asked for."""

import hashlib
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import product
from pathlib import Path
from typing import Literal

import numpy as np

from hazard_core.base.arrays import IntArray
from hazard_core.base.errors import InputError
from hazard_core.blocks.boundaries import read_boundaries
from hazard_core.blocks.lists import read_survey
from hazard_core.ground.jshis_files import read_ground_grid, read_official_maps
from hazard_core.places.areas import (
    KANTO,
    OUTER_TOKYO,
    TOKYO,
    Area,
    is_outer_tokyo,
    prefecture_area,
)
from hazard_core.places.gazetteer import towns
from hazard_core.places.mesh import first_meshes
from hazard_core.seismicity.jma_files import read_archive_year, read_stations
from hazard_core.sources.jshis.model import national_model
from hazard_core.workspace import Workspace
from hazard_core.workspace.files import READERS, Kind
from hazard_core.workspace.national import JSHIS

DataSet = Literal["national", "tokyo", "census", "zones", "jma", "all"]
Group = Literal[
    "ground", "model", "map", "tokyo", "census", "jma", "tsunami", "landslide", "districts",
    "railways", "shelters",
]  # fmt: skip
KANTO_MESHES = [100 * north + east for north in range(52, 56) for east in range(38, 41)]
_SURVEY_URL = "https://www.toshiseibi.metro.tokyo.lg.jp/bosai/chousa_6/download/all2.csv"
_SURVEY_SHA256 = "62ad9f4479f43ea254ed89bdfbc289ee9ccf7f18546a3713c29e6d63bbabbfb9"
_CENSUS_URL = (
    "https://www.e-stat.go.jp/gis/statmap-search/data?dlserveyId=A002005212020&code={:02}"
    "&coordSys=1&format=shape&downloadType=5&datum=2011"
)
_JMA_URL = "https://www.data.jma.go.jp/eqev/data/bulletin/data/shindo"
_JSHIS_URL = "https://www.j-shis.bosai.go.jp/map/JSHIS2/data"
_MLIT_URL = "https://nlftp.mlit.go.jp/ksj/gml/data"
_GSI_URL = "https://hinanmap.gsi.go.jp/hinanjocp/defaultFtpData/csv"
_TSUNAMI_EDITIONS_AND_MB = {8: (23, 36), 12: (18, 71), 13: (23, 9), 14: (20, 30)}
_LANDSLIDE_MB = {8: 3, 9: 5, 10: 6, 11: 3, 12: 13, 13: 7, 14: 15}
# Rough, for each file of a group whose sizes we have not seen.
_USUAL_MB = {"ground": 1, "map": 5, "tokyo": 3, "census": 7, "landslide": 10, "districts": 10}
_FIRST_JMA_YEAR, _LAST_KNOWN_JMA_YEAR = 1919, 2021


@dataclass(frozen=True)
class Checked:
    rows: int
    note: str = ""


@dataclass(frozen=True)
class Download:
    place: str  # below the data folder, and below a mirror
    url: str
    check: Callable[[Path], Checked]  # or raises InputError
    may_be_absent: bool = False
    is_final: bool = False  # a good copy need not be fetched again
    group: Group = "tokyo"  # a running server takes up a group's files together
    stated_mb: float = 0.0

    @property
    def size_mb(self) -> float:
        return self.stated_mb or _USUAL_MB.get(self.group, 0.5)


def _check_survey(path: Path) -> Checked:
    survey, content = read_survey(path), path.read_bytes()
    if hashlib.sha256(content).hexdigest() == _SURVEY_SHA256:
        return Checked(len(survey))
    if not survey.is_whole or not content.endswith(b"\n"):
        raise InputError("The survey list is cut short.")
    note = f"not the 9th survey as we know it; it may be a new edition ({len(survey):,} rows)"
    return Checked(len(survey), note)


def _require_prefecture(wanted: int, found: Collection[int], path: Path) -> None:
    if any(found) and wanted not in found:
        raise InputError(
            "{name} holds {found}, not {wanted}.",
            name=path.name,
            found=prefecture_area(max(found)).label,
            wanted=prefecture_area(wanted).label,
        )


def _check_boundaries(prefecture: int, path: Path) -> Checked:
    found = read_boundaries(path).outlines["code"] // 1000
    _require_prefecture(prefecture, set(found), path)
    return Checked(len(found))


def _check_kind(kind: Kind, prefecture: int, path: Path) -> Checked:
    contents = READERS[kind](path)
    codes = getattr(contents, "city_codes", None)
    found = getattr(contents, "prefectures", ()) if codes is None else set(codes // 1000)
    _require_prefecture(prefecture, found, path)
    return Checked(len(contents))


def _from_mlit(kind: Kind, group: Group, name: str, prefecture: int, size_mb: float) -> Download:
    url, check = f"{_MLIT_URL}/{name[:3]}/{name[:6]}/{name}", partial(_check_kind, kind, prefecture)
    return Download(f"zones/{name}", url, check, False, True, group, size_mb)


def _zones(prefectures: Sequence[int]) -> list[Download]:
    """With the districts, shelters and railways."""
    files = [
        _from_mlit("tsunami", "tsunami", f"A40-{year}_{code:02}_GML.zip", code, size_mb)
        for code, (year, size_mb) in _TSUNAMI_EDITIONS_AND_MB.items()
        if code in prefectures
    ]
    for code in prefectures:
        name, size_mb = f"A33-25_{code:02}_GEOJSON.zip", _LANDSLIDE_MB.get(code, 0)
        files.append(_from_mlit("landslide", "landslide", name, code, size_mb))
    lists: dict[Kind, int] = {"shelters": 1, "refuges": 2}
    for code, kind in product(prefectures, lists):
        name, check = f"{code:02}000_{lists[kind]}.csv", partial(_check_kind, kind, code)
        files.append(Download(f"shelters/{name}", f"{_GSI_URL}/{name}", check, group="shelters"))
    files += [
        _from_mlit("districts", "districts", f"A27-23_{n:02}_GML.zip", n, 0) for n in prefectures
    ]
    if not set(prefectures).isdisjoint(KANTO):
        files.append(_from_mlit("railways", "railways", "N02-25_GML.zip", 0, 15))
    return files


def small_areas(prefecture: int) -> Download:
    """Of the 2020 census."""
    group: Group = "tokyo" if prefecture == TOKYO else "census"
    place, check = f"{group}/r2ka{prefecture:02}.zip", partial(_check_boundaries, prefecture)
    return Download(
        place, _CENSUS_URL.format(prefecture), check, is_final=group == "census", group=group
    )


def _check_stations(path: Path) -> Checked:
    stations = read_stations(path)
    placed = int((stations["lon"].between(120, 155) & stations["lat"].between(20, 50)).sum())
    if not placed:
        raise InputError("{name} has no station in Japan.", name=path.name)
    return Checked(placed)


def _check_year(year: int, path: Path) -> Checked:
    found = read_archive_year(path)
    if found.year != year:
        raise InputError(
            "{name} holds {found}, not {year}.", name=path.name, found=found.year, year=year
        )
    return Checked(len(found))


def _cells_in(mesh: int, keys: IntArray, path: Path) -> Checked:
    if not (count := int((first_meshes(keys) == mesh).sum())):
        raise InputError("{name} has no cell of the mesh {mesh}.", name=path.name, mesh=mesh)
    return Checked(count)


def _check_ground(mesh: int, path: Path) -> Checked:
    return _cells_in(mesh, read_ground_grid(path).keys, path)


def _check_map(mesh: int, path: Path) -> Checked:
    keys = [cells.keys for each in read_official_maps(path) for cells in each.cells]
    return _cells_in(mesh, np.concatenate(keys), path)


def _check_model(path: Path) -> Checked:
    model = national_model((READERS["national-model"](path),))
    return Checked(len(model.sources), " ".join(model.notes))


def _national(meshes: Sequence[int] = KANTO_MESHES) -> list[Download]:
    def published(group: Group, address: str, check: Callable[[Path], Checked]) -> Download:
        place = f"national/{Path(address).name}"
        return Download(place, f"{_JSHIS_URL}/{address}", check, is_final=True, group=group)

    ground = "Z/V4/JAPAN/AMP/VS400_M250/Z-V4-JAPAN-AMP-VS400_M250"
    official = "P/Y2024/MAP/AVR/TTL_MTTL/P-Y2024-MAP-AVR-TTL_MTTL"
    return [
        *(published("ground", f"{ground}-{m}.zip", partial(_check_ground, m)) for m in meshes),
        published("model", "P/Y2024/P-Y2024-PRM.zip", _check_model),
        *(published("map", f"{official}-{m}.zip", partial(_check_map, m)) for m in meshes),
    ]


_SURVEY = Download("tokyo/all2.csv", _SURVEY_URL, _check_survey, stated_mb=0.4)


def area_downloads(area: Area) -> list[Download]:
    """All that an area's figures can use, with the blocks and their ground first."""
    codes = towns()["city_code"]
    is_own = (codes // 1000).isin(area.prefectures) & (
        is_outer_tokyo(codes) == (area == OUTER_TOKYO)
    )
    meshes = (towns()["lat"] * 1.5 // 1 * 100 + towns()["lon"] // 1 - 100)[is_own].astype(int)
    national = [
        replace(each, may_be_absent=not any(f"-{m}." in each.place for m in KANTO_MESHES))
        for each in _national(sorted(set(meshes)))
    ]
    ground, maps = ([each for each in national if each.group == name] for name in ("ground", "map"))
    survey = [_SURVEY] * (TOKYO in area.prefectures and area != OUTER_TOKYO)
    return [*survey, *map(small_areas, area.prefectures), *ground, *_zones(area.prefectures), *maps]


def downloads(which: DataSet) -> list[Download]:
    tokyo, zones = [_SURVEY, small_areas(TOKYO)], _zones(KANTO)
    jma = [Download("jma/code_p.zip", f"{_JMA_URL}/code_p.zip", _check_stations, group="jma")]
    for year in range(_FIRST_JMA_YEAR, date.today().year + 1):
        name, is_recent = f"i{year}.zip", year > _LAST_KNOWN_JMA_YEAR
        check = partial(_check_year, year)
        jma.append(
            Download(f"jma/{name}", f"{_JMA_URL}/{name}", check, is_recent, not is_recent, "jma")
        )
    census = [small_areas(code) for code in KANTO]
    if which == "all":  # a mirror need not have them
        census = [replace(each, may_be_absent=True) for each in census if each.group == "census"]
        zones = [replace(each, may_be_absent=True) for each in zones]
    sets = {"national": _national(), "tokyo": tokyo, "census": census, "jma": jma, "zones": zones}
    return [each for name, files in sets.items() if which in (name, "all") for each in files]


def missing_from(workspace: Workspace, wanted: list[Download]) -> list[Download]:
    """Those of which the folder has no usable copy, in any place and zipped or not."""
    held = {file.path.stem for file in workspace.files if file.is_usable}
    held |= {"all2"} if workspace.of_kind("survey") else set()
    held |= {"P-Y2024-PRM"} if JSHIS in workspace.source_model_names() else set()

    def is_held(stem: str) -> bool:
        return stem in held or re.sub(r"-\d{4}$", "", stem) in held  # the file for all Japan

    return [each for each in wanted if not is_held(Path(each.place).stem)]
