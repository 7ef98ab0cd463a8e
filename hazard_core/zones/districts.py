"""A city's own districts: MLIT's school districts (A27, A32), or any polygons with names."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array

from hazard_core.base.cache import digest
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.layers import field
from hazard_core.zones.files import content_key, prefectures_under
from hazard_core.zones.overlay import overlay
from hazard_core.zones.polygons import Faults, polygons_in
from hazard_core.zones.strips import Runs, Strips, runs_of

MAX_FEATURES = 20_000
IN_NONE = T("In no district")
DISTRICT_FIELD = r"学区名?|[小中]?学?校区名?|(?:自治会|町会|町内会|地区)名?|(?:school_?)?district"
# The name, and who runs the school: in the editions since 2021, and in older ones.
_MLIT_FIELDS = (("004", "002"), ("007", "006"), ("003", "002"))
_NAME_FIELDS = (DISTRICT_FIELD, "name|名称|名前|学校名", ".*(name|名称?)")
_OWNER_FIELDS = ("設置主体", "municipality", "市区町村名", "市町村名")
_LONGEST_NAME, _SIMPLER_DEGREES = 80, 1e-5
_NOTICED_OVERLAP = 0.01


@dataclass(frozen=True, eq=False)
class Districts:
    names: tuple[str, ...]
    outlines: np.ndarray
    prefectures: tuple[int, ...]  # empty outside Kanto
    key: str
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.names)

    @classmethod
    def joined(cls, parts: tuple["Districts", ...]) -> "Districts":
        return cls(
            tuple(name for each in parts for name in each.names),
            np.concatenate([each.outlines for each in parts]),
            tuple({code for each in parts for code in each.prefectures}),
            digest(*(each.key for each in parts)),
            tuple(notice for each in parts for notice in each.notices),
        )

    @cached_property
    def _by_size(self) -> np.ndarray:
        """The largest first: where two overlap, the later has the ground."""
        return np.argsort(-shapely.area(self.outlines), kind="stable")

    def _strips(self) -> tuple[Strips, None]:
        runs = runs_of(self.outlines[self._by_size], np.arange(len(self)) + 1)
        return Strips.painted(Runs.joined(runs)), None

    def shares(self, outlines: np.ndarray, points: Points) -> csr_array:
        """Districts by blocks: the share of each block's area."""
        table = overlay(outlines, points, f"districts {self.key}", self._strips)
        places = self._by_size[table["value"] - 1], table["block"]
        return csr_array((table["share"], places), (len(self), len(outlines)))


def _names(fields: pd.DataFrame, path: Path, notices: list[str]) -> pd.Series:
    for product in ("A27", "A32"):
        for name, owner in _MLIT_FIELDS:
            names, owners = field(fields, f"{product}_{name}"), field(fields, f"{product}_{owner}")
            if names is not None and names.str.contains("校|学園|学院").any():
                return names if owners is None else owners + names
    titles = [str(each) for each in fields.columns if each != "_id"]
    fitting = (
        title for words in _NAME_FIELDS for title in titles if re.fullmatch(words, title, re.I)
    )
    if (title := next(fitting, None)) is None:
        notices.append(
            T("{name} has no field of names, so its districts are numbered.", name=path.name)
        )
        return pd.Series("", fields.index)
    notices.append(T("{name}: districts are named by {title}.", name=path.name, title=title[:40]))
    names, owners = field(fields, title), field(fields, *_OWNER_FIELDS)
    assert names is not None
    if owners is None or owners.nunique() == 1 or owners.equals(names):
        return names
    return (owners + " " + names).where(names != "", "")


def read_districts(path: Path) -> Districts:
    """Polygons of one name are one district."""
    faults, notices = Faults(), list[str]()
    batches = [
        (fields, shapely.simplify(shapely.make_valid(shapes, method="structure"), _SIMPLER_DEGREES))
        for fields, shapes in polygons_in(path, MAX_FEATURES, faults)
    ]
    fields, shapes = pd.concat([b[0] for b in batches]), np.concatenate([b[1] for b in batches])
    names = _names(fields, path, notices).str[:_LONGEST_NAME]
    names = names.where(names != "", "#" + names.index.astype(str))
    groups = names.groupby(names.to_numpy(), sort=False).indices
    outlines = np.array([shapely.union_all(shapes[rows]) for rows in groups.values()])
    whole = shapely.area(outlines).sum()
    if (twice := whole - shapely.union_all(outlines).area) > _NOTICED_OVERLAP * whole:
        notice = T(
            "{name}: districts overlap in {share:.0%} of their area. There the smaller counts.",
            name=path.name,
            share=twice / whole,
        )
        notices.append(notice)
    return Districts(
        tuple(map(str, groups)),
        outlines,
        tuple(prefectures_under(shapely.bounds(outlines))),
        content_key(path),
        (*faults.notices(path.name), *notices),
    )
