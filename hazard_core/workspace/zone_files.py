"""The zones, districts and shelters that a workspace has for some blocks."""

from functools import lru_cache

import numpy as np
import pandas as pd

from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import BlockSet
from hazard_core.places.areas import prefecture_area
from hazard_core.workspace.files import DataFile, Kind
from hazard_core.workspace.workspace import Workspace
from hazard_core.zones.districts import Districts
from hazard_core.zones.files import ZoneKind
from hazard_core.zones.zones import NAMES, Zones


@lru_cache(maxsize=16)
def _prefectures(blocks: BlockSet) -> frozenset[int]:
    return frozenset((blocks.codes // 1000).tolist())


def _is_for(file: DataFile, blocks: BlockSet) -> bool:
    own, wanted = file.contents().prefectures, _prefectures(blocks)
    return not own or 0 in wanted or not wanted.isdisjoint(own)


def zones_for(workspace: Workspace, kind: ZoneKind, blocks: BlockSet | None = None) -> Zones:
    """Without blocks, those of every prefecture."""
    files = (f for f in workspace.of_kind(kind) if blocks is None or _is_for(f, blocks))
    return Zones(kind, tuple({f.contents().key: f.contents() for f in files}.values()))


def zone_words(workspace: Workspace, points: Points) -> pd.DataFrame:
    """tsunami_zone and landslide_zone for each point: its zone, "outside" or "not loaded"."""
    words = {f"{kind}_zone": zones_for(workspace, kind).words_at(points) for kind in NAMES}
    return pd.DataFrame(words, dtype=object)  # so that they can still be translated


def files_of_elsewhere(workspace: Workspace, kind: Kind, blocks: BlockSet, place: str) -> list[str]:
    """A notice for each file that is another prefecture's. The folder's are named only if it has
    none for these blocks."""
    files = workspace.of_kind(kind)
    has_own = any(_is_for(file, blocks) for file in files)
    return [
        T(
            "{name} holds {found}, not {wanted}.",
            name=file.path.name,
            found=joined([prefecture_area(n).label for n in file.contents().prefectures], T(", ")),
            wanted=place,
        )
        for file in files
        if not _is_for(file, blocks) and not (has_own and file.origin == "folder")
    ]


@keep_latest(4)
def _districts(files: tuple[DataFile, ...]) -> Districts:
    return Districts.joined(tuple(file.contents() for file in files))


def districts_for(workspace: Workspace, blocks: BlockSet) -> Districts | None:
    """An upload, or else the folder's newest file for each prefecture."""
    files = [file for file in workspace.of_kind("districts") if _is_for(file, blocks)]
    if files and files[-1].origin != "folder":
        return _districts((files[-1],))
    newest = {file.contents().prefectures: file for file in files}
    return _districts(tuple(newest.values())) if newest else None


@keep_latest(4)
def _refuges(files: tuple[DataFile, ...]) -> Points:
    lists = [file.contents() for file in files]
    return Points(*(np.concatenate([[], *(getattr(e, n) for e in lists)]) for n in ("lon", "lat")))


def tsunami_refuges(workspace: Workspace) -> Points:
    return _refuges(workspace.of_kind("refuges"))
