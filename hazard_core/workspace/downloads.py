"""Where the official files are, and how to tell that a download is the file that was asked for."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from hazard_core.base.arrays import IntArray
from hazard_core.base.errors import InputError
from hazard_core.blocks.boundaries import read_boundaries
from hazard_core.blocks.lists import read_survey
from hazard_core.ground.jshis_files import read_ground_grid, read_official_maps
from hazard_core.places.areas import KANTO, TOKYO, prefecture_area
from hazard_core.places.mesh import first_meshes
from hazard_core.seismicity.jma_files import read_archive_year, read_stations
from hazard_core.sources.jshis.model import national_model
from hazard_core.workspace import Workspace
from hazard_core.workspace.files import READERS
from hazard_core.workspace.national import JSHIS

DataSet = Literal["national", "tokyo", "census", "jma", "all"]
Group = Literal["ground", "model", "map", "tokyo", "census", "jma"]
KANTO_MESHES = [100 * north + east for north in range(52, 56) for east in range(38, 41)]
_SURVEY_URL = "https://www.toshiseibi.metro.tokyo.lg.jp/bosai/chousa_6/download/all2.csv"
_SURVEY_SHA256 = "62ad9f4479f43ea254ed89bdfbc289ee9ccf7f18546a3713c29e6d63bbabbfb9"
_CENSUS_URL = (
    "https://www.e-stat.go.jp/gis/statmap-search/data?dlserveyId=A002005212020&code={:02}"
    "&coordSys=1&format=shape&downloadType=5&datum=2011"
)
_JMA_URL = "https://www.data.jma.go.jp/eqev/data/bulletin/data/shindo"
_JSHIS_URL = "https://www.j-shis.bosai.go.jp/map/JSHIS2/data"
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


def _check_survey(path: Path) -> Checked:
    survey, content = read_survey(path), path.read_bytes()
    if hashlib.sha256(content).hexdigest() == _SURVEY_SHA256:
        return Checked(len(survey))
    if not survey.is_whole or not content.endswith(b"\n"):
        raise InputError("The survey list is cut short.")
    note = f"not the 9th survey as we know it; it may be a new edition ({len(survey):,} rows)"
    return Checked(len(survey), note)


def _check_boundaries(prefecture: int, path: Path) -> Checked:
    found = read_boundaries(path).outlines["code"] // 1000
    if found.any() and not (found == prefecture).any():
        raise InputError(
            "{name} holds {found}, not {wanted}.",
            name=path.name,
            found=prefecture_area(found.max()).label,
            wanted=prefecture_area(prefecture).label,
        )
    return Checked(len(found))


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


def _national() -> list[Download]:
    def published(group: Group, address: str, check: Callable[[Path], Checked]) -> Download:
        place = f"national/{Path(address).name}"
        return Download(place, f"{_JSHIS_URL}/{address}", check, is_final=True, group=group)

    ground = "Z/V4/JAPAN/AMP/VS400_M250/Z-V4-JAPAN-AMP-VS400_M250"
    official = "P/Y2024/MAP/AVR/TTL_MTTL/P-Y2024-MAP-AVR-TTL_MTTL"
    return [
        *(
            published("ground", f"{ground}-{m}.zip", partial(_check_ground, m))
            for m in KANTO_MESHES
        ),
        published("model", "P/Y2024/P-Y2024-PRM.zip", _check_model),
        *(published("map", f"{official}-{m}.zip", partial(_check_map, m)) for m in KANTO_MESHES),
    ]


def downloads(which: DataSet) -> list[Download]:
    tokyo = [
        Download("tokyo/all2.csv", _SURVEY_URL, _check_survey),
        small_areas(TOKYO),
    ]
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
    sets = {"national": _national(), "tokyo": tokyo, "census": census, "jma": jma}
    return [each for name, files in sets.items() if which in (name, "all") for each in files]


def missing_from(workspace: Workspace, wanted: list[Download]) -> list[Download]:
    """Those of which the folder has no usable copy, in any place and zipped or not."""
    held = {file.path.stem for file in workspace.files if file.is_usable}
    held |= {"all2"} if workspace.of_kind("survey") else set()
    held |= {"P-Y2024-PRM"} if JSHIS in workspace.source_model_names() else set()

    def is_held(stem: str) -> bool:
        return stem in held or re.sub(r"-\d{4}$", "", stem) in held  # the file for all Japan

    return [each for each in wanted if not is_held(Path(each.place).stem)]
