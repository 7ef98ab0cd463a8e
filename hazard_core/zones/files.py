"""MLIT's tsunami zones (A40) and landslide zones (A33), or a GIS file like them."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import Arrays, cached_arrays, digest, file_stamps, keep_latest
from hazard_core.base.errors import InputError
from hazard_core.formats.files import zip_errors
from hazard_core.formats.layers import field as field_of
from hazard_core.places.areas import find_area
from hazard_core.places.borders import municipal_codes_at
from hazard_core.zones.classes import Depth, parse_depth, parse_slide
from hazard_core.zones.polygons import Faults, polygons_in
from hazard_core.zones.strips import Runs, Strips, runs_of

ZoneKind = Literal["tsunami", "landslide"]
MAX_POLYGONS = 600_000
_MOST_CLASSES = 60
_DEPTH_FIELDS = ("A40_003", "津波浸水深の区分", "津波浸水深", "最大浸水深", "浸水深", "depth")
_SLIDE_FIELDS = ("A33_001", "現象の種類", "自然現象の種類", "kind")
_GRADE_FIELDS = ("A33_002", "区域区分", "grade")
_PREFECTURE_FIELDS = ("A40_002", "A40_001", "A33_003", "都道府県コード", "都道府県名", "prefecture")
_BORDER_SHARE = 0.05  # of the polygons; fewer are strays over a simplified border
COMBINE: dict[ZoneKind, np.ufunc] = {"tsunami": np.maximum, "landslide": np.bitwise_or}


@dataclass(frozen=True)
class ZoneFile:
    """In `strips`, a value is a place in `depths` from 1, or a `Slide`."""

    kind: ZoneKind
    path: Path
    key: str  # of its content
    count: int
    depths: tuple[Depth, ...]
    prefectures: tuple[int, ...]  # empty if nothing tells
    box: tuple[float, ...]  # west, south, east, north
    notices: tuple[str, ...] = field(compare=False)

    def __len__(self) -> int:
        return self.count

    @property
    def strips(self) -> Strips:
        return _strips(self)


def _column(fields: pd.DataFrame, names: tuple[str, ...], name: str) -> pd.Series:
    if (found := field_of(fields, *names)) is None:
        raise InputError(
            "{name} has no field {wanted}. Its fields are {found}.",
            name=name,
            wanted=", ".join(names),
            found=", ".join(str(each)[:30] for each in fields.columns[:12] if each != "_id"),
        )
    return found


def _depth_numbers(fields: pd.DataFrame, name: str, depths: list[Depth]) -> np.ndarray:
    """Each row's place in `depths`, which takes in the new ones."""
    labels, numbers = _column(fields, _DEPTH_FIELDS, name), {}
    for number, label in labels.drop_duplicates().items():
        if (depth := parse_depth(label)) is None:
            raise InputError(
                "{name}, feature {number:,}: {label!r} is not a class of depth, such as "
                "0.3m以上1m未満.",
                name=name,
                number=number,
                label=label[:40],
            )
        depths += [depth] * (depth not in depths)
        numbers[label] = depths.index(depth)
        if len(depths) > _MOST_CLASSES:
            raise InputError(
                "{name} has more than {limit} classes of depth.", name=name, limit=_MOST_CLASSES
            )
    return labels.map(numbers).to_numpy(int)


def _slides(fields: pd.DataFrame, name: str) -> np.ndarray:
    kinds, grades = _column(fields, _SLIDE_FIELDS, name), field_of(fields, *_GRADE_FIELDS)
    labels, values = kinds + "\t" + ("" if grades is None else grades), {}
    for number, label in labels.drop_duplicates().items():
        if (slide := parse_slide(*label.split("\t")[:2])) is None:
            raise InputError(
                "{name}, feature {number:,}: {label!r} is not a steep slope (1), a debris flow (2) "
                "or a landslide (3).",
                name=name,
                number=number,
                label=kinds[number][:40],
            )
        values[label] = int(slide)
    return labels.map(values).to_numpy(int)


def _stated_prefectures(fields: pd.DataFrame) -> Iterator[int]:
    names = field_of(fields, *_PREFECTURE_FIELDS)
    for area in map(find_area, [] if names is None else names.unique()[:100]):
        yield from area.prefectures if area else ()


def prefectures_under(boxes: FloatArray) -> list[int]:
    """Those of Kanto's that hold the polygons of these bounds."""
    codes = municipal_codes_at(*((boxes[:, :2] + boxes[:, 2:]) / 2)[:: 1 + len(boxes) // 2000].T)
    shares = pd.Series(codes[codes > 0] // 1000).value_counts(normalize=True)
    return sorted(shares.index[shares >= _BORDER_SHARE].tolist())


def _parsed(kind: ZoneKind, path: Path) -> Arrays:
    faults, depths, runs, boxes, stated = Faults(), list[Depth](), list[Runs](), [], set[int]()
    for fields, shapes in polygons_in(path, MAX_POLYGONS, faults):
        if kind == "tsunami":
            runs += runs_of(shapes, _depth_numbers(fields, path.name, depths))
        else:
            runs += runs_of(shapes, _slides(fields, path.name))
        boxes.append(shapely.bounds(shapes))
        stated.update(_stated_prefectures(fields))
    whole, bounds = Runs.joined(runs), np.concatenate(boxes)
    del runs
    if depths:
        places = np.array([sorted(depths).index(each) + 1 for each in depths], np.int32)
        whole = whole._replace(value=places[whole.value])
    about = {
        "count": len(bounds),
        "depths": [astuple(each) for each in sorted(depths)],
        "prefectures": sorted(stated) or prefectures_under(bounds),
        "box": [*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0)],
        "faults": astuple(faults),
    }
    strips = Strips.painted(whole, COMBINE[kind])
    return {"about": np.array(json.dumps(about)), "keys": strips.keys, "values": strips.values}


def content_key(path: Path) -> str:
    """The same for a download and for the file that it becomes, so that it is read only once."""
    beside = path.parent.glob("*") if path.suffix.lower() == ".shp" else ()
    with zip_errors(path), path.open("rb") as file:
        own = hashlib.file_digest(file, "sha256").digest()
        return digest(own, file_stamps(sorted(each for each in beside if each.stem == path.stem)))


def _stored(kind: ZoneKind, path: Path, key: str) -> Arrays:
    return cached_arrays(f"{kind} zones {key}", lambda: _parsed(kind, path))


@keep_latest(8, may_drop=True, max_bytes=120_000_000)
def _strips(file: ZoneFile) -> Strips:
    stored = _stored(file.kind, file.path, file.key)
    return Strips(stored["keys"], stored["values"])


def read_zones(kind: ZoneKind, path: Path) -> ZoneFile:
    key = content_key(path)
    about = json.loads(str(_stored(kind, path, key)["about"]))
    depths, notices = (Depth(*each) for each in about["depths"]), Faults(*about["faults"]).notices
    where = tuple(about["prefectures"]), tuple(about["box"])
    return ZoneFile(kind, path, key, about["count"], tuple(depths), *where, notices(path.name))
