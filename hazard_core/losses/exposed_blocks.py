"""The blocks as losses see them: their exposure, where each is, and how a field shakes them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.fragility import SURVEY_PGV_CM_S
from hazard_core.blocks.stock import Stock
from hazard_core.ground import liquefaction
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.losses import slopes
from hazard_core.losses.assets import Assets
from hazard_core.losses.fire import fire_spread
from hazard_core.losses.perils import SLOPES
from hazard_core.places.census import aged_shares
from hazard_core.places.codes import known_municipalities
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.rupture import from_own_bedrock
from hazard_core.shaking.shaking import Shaking
from hazard_core.shaking.uniform import UniformField
from hazard_core.zones.classes import Slide
from hazard_core.zones.overlay import overlay
from hazard_core.zones.zones import CREDIT, NO_SLIDES, Zones


@dataclass(frozen=True, eq=False)
class ExposedBlocks:
    blocks: BlockSet
    stock: Stock
    ground: GroundMap
    landslide: Zones = NO_SLIDES
    factors: FloatArray | None = None  # as `Assets` has them

    @cached_property
    def exposure(self) -> Assets:
        stock, in_survey = self.stock, self.shaken(UniformField(SURVEY_PGV_CM_S))
        return Assets(
            stock.buildings,
            stock.residents,
            stock.daytime,
            stock.buildings.sum(axis=1) * fire_spread(stock, in_survey.intensity),
            stock.area_ha,
            liquefaction.of_blocks(self.ground, self.blocks).level,
            self.blocks.municipality_numbers,
            stock.residents * aged_shares(self.blocks.codes),
            np.zeros(len(self.blocks)),
            stock.buildings.sum(axis=1) * self.landslide_share(Slide.STEEP_SLOPE),
            self.points.lon,
            self.points.lat,
            self.blocks.amplification,
            np.ones((len(self.blocks), 0)) if self.factors is None else self.factors,
        )

    def landslide_share(self, kinds: int) -> FloatArray:
        """Of each block, in the zones of any of those `Slide`s."""
        if not self.landslide:
            return np.zeros(len(self.blocks))
        table = _under_slides(self.blocks, self.landslide)
        own = table[table["value"] & int(kinds) > 0]
        return np.bincount(own["block"], own["share"], len(self.blocks)).astype(float)

    def covered_by(self, zones: Zones) -> BoolArray:
        """The blocks of the municipalities that the files can tell of."""
        numbers = self.blocks.municipality_numbers
        return np.isin(numbers, numbers[zones.covers(self.points, self.blocks.codes)])

    @cached_property
    def _has_slopes(self) -> BoolArray:
        return self.covered_by(self.landslide) | (self.exposure.on_slopes > 0)

    def can_tell(self, key: str) -> BoolArray:
        """By block. Where no zones are loaded, losses by slopes are unknown, not none."""
        return self._has_slopes if key in SLOPES.gives else np.ones(len(self.blocks), bool)

    def slope_notices(self, rows: IntArray) -> list[str]:
        """For a total over those blocks."""
        method = [slopes.NOTE, *self.landslide.notices, CREDIT]
        return [*self.slope_warnings(rows), *(method if self._has_slopes[rows].any() else ())]

    def slope_warnings(self, rows: IntArray) -> list[str]:
        if not (known := self._has_slopes[rows]).any():
            return [T("Slope failures are left out: no landslide zones are loaded for this place.")]
        in_part = T(
            "The landslide zones that are loaded reach only {known:,} of {count:,} blocks. Slope "
            "failures are left out in the others.",
            known=int(known.sum()),
            count=len(rows),
        )
        return [] if known.all() else [in_part]

    @cached_property
    def points(self) -> Points:
        """A block with no position takes its municipality's middle. NaN if that has none."""
        table, codes = self.blocks.table[["lon", "lat"]], self.blocks.codes
        if table.isna().any(axis=None):
            table = table.fillna(
                table.groupby(self.blocks.municipality_numbers).transform("median")
            )
            table = table.fillna(known_municipalities().reindex(codes).set_axis(table.index))
        return Points.at(*table.to_numpy(float).T)

    @cached_property
    def placed(self) -> IntArray:
        rows = np.flatnonzero(~np.isnan(self.points.lon))
        if len(rows) == 0:
            raise InputError("No block has a position. Give boundaries, or lon and lat columns.")
        return rows

    @cached_property
    def placed_points(self) -> Points:
        return self.points[self.placed]

    @cached_property
    def municipalities(self) -> dict[str, IntArray]:
        """The blocks of each that is placed, in the list's order."""
        groups = self.blocks.rows_by_municipality.items()
        return {name: rows for name, rows in groups if not np.isnan(self.points.lon[rows[0]])}

    def rows_in(self, municipality: str | None) -> IntArray:
        """Those that are placed."""
        return self.placed[self.blocks.in_municipality(municipality)[self.placed]]

    def amplification(self, motion: GroundMotion) -> FloatArray:
        return from_own_bedrock(motion, self.blocks.amplification)

    def shaken(self, field: ShakingField) -> Shaking:
        """One value a block. This is the only place where a block gets its shaking."""
        if not field.needs_position:
            return field.at(self.blocks.points, self.blocks.amplification)
        own = _where_placed(self, field)
        values = np.full((4, len(self.blocks)), np.nan)
        values[:, self.placed] = own.by_place
        return own.with_places(values)

    @property
    def notices(self) -> list[str]:
        return [*self.stock.notices, *self.unplaced_notices]

    @property
    def unplaced_notices(self) -> list[str]:
        notices: list[str] = []
        if guessed := int(np.isnan(self.blocks.points.lon[self.placed]).sum()):
            notice = T(
                "{count:,} block(s) have no position, and shake as their municipality's middle.",
                count=guessed,
            )
            notices.append(notice)
        if unplaced := len(self.blocks) - len(self.placed):
            notices.append(
                T("{count:,} block(s) have no position, and are in no total.", count=unplaced)
            )
        return notices


@keep_latest(4)
def _under_slides(blocks: BlockSet, zones: Zones) -> pd.DataFrame:
    return overlay(blocks.geometry, blocks.points, zones.key, lambda: (zones.strips(), None))


@keep_latest(4)
def _where_placed(exposed: ExposedBlocks, field: ShakingField) -> Shaking:
    return field.at(exposed.placed_points, exposed.blocks.amplification[exposed.placed])
