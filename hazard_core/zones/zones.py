"""The zones of one kind that a view has: where they lie, and where the files can tell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import digest
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.cells import listed
from hazard_core.places.borders import municipal_codes_at
from hazard_core.zones.classes import Depth, slide_label
from hazard_core.zones.coast import km_from_sea
from hazard_core.zones.files import COMBINE, ZoneFile, ZoneKind
from hazard_core.zones.strips import Runs, Strips

CREDIT = T("Zones: 国土数値情報 (MLIT), from the prefectures' maps")
NAMES: dict[ZoneKind, str] = {"tsunami": T("Tsunami zone"), "landslide": T("Landslide zone")}
NOT_LOADED, OUTSIDE = T("not loaded"), T("outside")
_AROUND_DEGREES = 0.03  # a file may be of only part of its prefecture
_BEYOND_ANY_TSUNAMI_KM = 10


@dataclass(frozen=True)
class Zones:
    """A value is 0 outside; else a place in `depths` from 1, or a `Slide`. Where zones overlap,
    the deepest counts, and each place once."""

    kind: ZoneKind
    files: tuple[ZoneFile, ...]

    def __bool__(self) -> bool:
        return bool(self.files)

    @cached_property
    def key(self) -> str:
        return digest(self.kind, *(each.key for each in self.files))

    @cached_property
    def depths(self) -> list[Depth]:
        return sorted({depth for each in self.files for depth in each.depths})

    @property
    def notices(self) -> list[str]:
        notices = [notice for each in self.files for notice in each.notices]
        codes = [code for each in self.files for code in each.prefectures]
        if len(set(codes)) < len(codes):
            notice = T(
                "Several files have zones of one prefecture, and all count: {names}.",
                names=listed([each.path.name for each in self.files]),
            )
            notices.append(notice)
        return notices

    def _in_common(self, file: ZoneFile, values: IntArray) -> IntArray:
        if self.kind != "tsunami":
            return values
        return np.array([0, *(self.depths.index(d) + 1 for d in file.depths)], np.int32)[values]

    def strips(self) -> Strips:
        if len(self.files) == 1:
            return self.files[0].strips
        parts = ((each, each.strips.runs()) for each in self.files)
        runs = (own._replace(value=self._in_common(each, own.value)) for each, own in parts)
        return Strips.painted(Runs.joined(runs), COMBINE[self.kind])

    def at(self, lon: FloatArray, lat: FloatArray) -> IntArray:
        """The two broadcast."""
        values = np.zeros(np.broadcast_shapes(lon.shape, lat.shape), int)
        for file in self.files:
            west, south, east, north = file.box
            if ((west <= lon) & (lon <= east)).any() and ((south <= lat) & (lat <= north)).any():
                values = COMBINE[self.kind](values, self._in_common(file, file.strips.at(lon, lat)))
        return values

    def covers(self, points: Points, codes: IntArray) -> BoolArray:
        """Whether a file can tell of each point. `codes` are municipal, and 0 where unknown."""
        covered = np.zeros(len(points), bool)
        for file in self.files:
            west, south, east, north = file.box + _AROUND_DEGREES * np.array([-1, -1, 1, 1])
            lon, lat = points.lon, points.lat
            is_near = (west < lon) & (lon < east) & (south < lat) & (lat < north)
            is_own = np.isin(codes // 1000, file.prefectures)
            covered |= is_near & (is_own | (codes == 0) | (not file.prefectures))
            if self.kind == "tsunami" and (is_own & ~covered).any():
                covered |= is_own & (km_from_sea(points) > _BEYOND_ANY_TSUNAMI_KM)
        return covered

    def label(self, value: int) -> str:
        return self.depths[value - 1].label if self.kind == "tsunami" else slide_label(value)

    def words_at(self, points: Points) -> list[str]:
        """For each point: its zone, "outside" or "not loaded". Empty where it has no position."""
        values, covered = self.at(points.lon, points.lat), np.zeros(len(points), bool)
        if self:
            covered = self.covers(points, municipal_codes_at(points.lon, points.lat))
        labels = {value: self.label(value) for value in np.unique(values).tolist() if value}
        return [
            labels.get(value) or ("" if np.isnan(lon) else OUTSIDE if is_known else NOT_LOADED)
            for value, is_known, lon in zip(values.tolist(), covered, points.lon, strict=True)
        ]


NO_SLIDES = Zones("landslide", ())
