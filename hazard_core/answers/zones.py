"""Who and what is in the tsunami and landslide zones of an area."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.exposure import chosen_area, district_sums, exposed_blocks, municipality_in
from hazard_core.base.arrays import BoolArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.formats.export import records
from hazard_core.losses.conditions import HOURS
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.tsunami import TsunamiLosses
from hazard_core.losses.without_tsunami import height_sentence
from hazard_core.places.areas import Area
from hazard_core.places.labels import area_label
from hazard_core.places.shelters import GSI_CREDIT
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices
from hazard_core.workspace.shelter_files import shelter_lists
from hazard_core.workspace.zone_files import (
    files_of_elsewhere,
    tsunami_refuges,
    zones_for,
)
from hazard_core.zones.classes import SLIDE_KINDS, Slide
from hazard_core.zones.zones import CREDIT

APART = T(
    "The zone is the worst of several of the largest tsunamis, so it is not added to any "
    "earthquake's losses."
)
_METHOD = (
    T(
        "People leave at once (after 5 minutes), after errands (15), or as the water comes; at "
        "night 5 minutes later. They walk at 2.65 km/h to ground under 0.3 m of water, or to a "
        "refuge. Those on a high enough floor are spared."
    ),
    T(
        "People and buildings are spread evenly over each block. Visitors to the beach, and those "
        "whom the shaking has trapped, are not counted."
    ),
)
_ANY_SLIDE = sum(SLIDE_KINDS)


@dataclass(frozen=True, eq=False)
class ZoneExposure:
    """`tsunami` and `landslide` are None where no file can tell."""

    exposed: ExposedBlocks
    area: Area
    municipality: str | None
    settings: Settings
    workspace: Workspace

    @property
    def place(self) -> str:
        return area_label(self.area, self.municipality)

    @cached_property
    def rows(self) -> IntArray:
        return self.exposed.rows_in(self.municipality)

    @cached_property
    def tsunami(self) -> TsunamiLosses | None:
        zones, own = zones_for(self.workspace, "tsunami", self.exposed.blocks), self.settings
        if not len(rows := self.rows[self.exposed.covered_by(zones)[self.rows]]):
            return None
        refuges = tsunami_refuges(self.workspace)
        return TsunamiLosses(
            self.exposed, rows, zones, refuges, own.time, own.leave_at_once, own.arrival_min
        )

    def _in_slides(self, kinds: int) -> dict[str, float]:
        share, stock = self.exposed.landslide_share(kinds)[self.rows], self.exposed.stock
        counts = {"residents": stock.residents, "buildings": stock.all_buildings}
        return {key: float(each[self.rows] @ share) for key, each in counts.items()}

    @property
    def landslide(self) -> dict[str, Any] | None:
        """Residents and buildings in any zone; and the same by kind, which may overlap."""
        if not self.exposed.covered_by(self.exposed.landslide)[self.rows].any():
            return None
        by_kind = {str(each.name).lower(): self._in_slides(each) for each in Slide}
        return self._in_slides(_ANY_SLIDE) | {"by_kind": by_kind}

    def _is_in_view(self, points: Points) -> BoolArray:
        """A point in no block, as on a quay, goes with the nearest."""
        block, exposed = self.exposed.blocks.containing(points), self.exposed
        for at in np.flatnonzero(block < 0):
            km = points[at : at + 1].distances_km(exposed.placed_points)[0]
            block[at] = exposed.placed[km.argmin()] if km.min() < 1 else -1
        return np.isin(block, self.rows)

    def _by_depth_of(self, losses: TsunamiLosses, points: Points) -> IntArray:
        values = losses.zones.at(points.lon, points.lat)
        values = values[values > 0][self._is_in_view(points[values > 0])]
        return np.bincount(values, minlength=len(losses.zones.depths) + 1)[1:]

    def depth_table(self) -> pd.DataFrame:
        """depth, from_m, to_m and `tsunami.COUNTS`; and shelters and facilities, if listed."""
        losses, sites = self.tsunami, self.workspace.sites
        assert losses
        depths = [(each.written, each.low_m, each.high_m) for each in losses.zones.depths]
        table = pd.DataFrame(depths, columns=["depth", "from_m", "to_m"]).replace(np.inf, np.nan)
        table = table.join(losses.by_depth().reset_index(drop=True))
        for shelters in shelter_lists(self.workspace).in_use:
            if "shelters" not in table or not table["shelters"].any():
                points = shelters.sites.points[shelters.is_used]
                table["shelters"] = self._by_depth_of(losses, points)
        if sites:
            table["facilities"] = self._by_depth_of(losses, sites.points)
        return table

    def municipality_table(self) -> pd.DataFrame:
        """Those that the tsunami reaches, the one with most deaths first."""
        assert self.tsunami
        table = self.exposed.blocks.municipality_sums(self.tsunami.by_block())
        return table[table["area_km2"] > 0].sort_values(
            "deaths", ascending=False, ignore_index=True
        )

    def district_table(self) -> pd.DataFrame | None:
        sums = district_sums(self.workspace, self.exposed.blocks)
        return sums.of(self.tsunami.by_block()) if sums and self.tsunami else None

    @property
    def height_sentence(self) -> str:
        return height_sentence(self.exposed.blocks, self.rows)

    @property
    def case_line(self) -> str:
        """The conditions that the deaths rest on."""
        own, times = self.settings, np.unique(self.tsunami.arrivals_min if self.tsunami else [])
        minutes = joined([f"{each:g}" for each in times], T(" or "))
        arrival = T("The water is taken to come after {minutes} minutes.", minutes=minutes)
        case = T(
            "Our estimate for {hour}, if {share:.0%} leave at once.",
            hour=HOURS[own.time].label,
            share=own.leave_at_once,
        )
        return joined([case, arrival if len(times) else ""])

    @property
    def warnings(self) -> list[str]:
        """What changes how the tsunami's figures read."""
        if not (own := self.tsunami):
            return []
        warnings: list[str] = [APART]
        if not len(own.refuges):
            warnings.append(T("No tsunami refuge is loaded, so everyone must reach dry ground."))
        if self.exposed.blocks.drawn[own.rows].any():
            warnings.append(T("Where people live is estimated, and may be far off on a shore."))
        if missing := len(self.rows) - len(own.rows):
            warnings.append(
                T("{count:,} block(s) lie beyond the zones that are loaded.", count=missing)
            )
        return warnings

    @property
    def notices(self) -> list[str]:
        workspace, blocks, own = self.workspace, self.exposed.blocks, self.tsunami
        notices = [
            *self.warnings,
            self.height_sentence,
            *workspace.problems("tsunami", "landslide"),
        ]
        notices += files_of_elsewhere(workspace, "tsunami", blocks, self.area.label)
        notices += files_of_elsewhere(workspace, "landslide", blocks, self.area.label)
        if own:
            notices += [
                *_METHOD,
                *own.zones.notices,
                GSI_CREDIT if len(own.refuges) else "",
                CREDIT,
            ]
        if self.landslide:
            notices += self.exposed.slope_notices(self.rows)
        notices += [*self.exposed.notices, *area_notices(workspace, self.area)]
        return list(dict.fromkeys(filter(None, notices)))

    def as_record(self) -> dict[str, Any]:
        tsunami: dict[str, Any] | None = None
        if self.tsunami:
            districts = self.district_table()
            tsunami = {
                **self.tsunami.totals,
                "time": self.settings.time,
                "leave_at_once": self.settings.leave_at_once,
                "arrival_min": np.unique(self.tsunami.arrivals_min),
                "by_depth": records(self.depth_table()),
                "by_municipality": records(self.municipality_table()),
                "by_district": None if districts is None else records(districts),
            }
        return {
            "area": self.area.key,
            "municipality": self.municipality,
            "basis": "estimated",
            "tsunami": tsunami,
            "landslide": self.landslide,
            "notices": self.notices,
        }


def zone_exposure(workspace: Workspace, settings: Settings) -> ZoneExposure:
    """The zones of `settings.area`, or of its `municipality`.

    `tsunami.totals` has area_km2, residents, daytime_people, buildings, collapsed and deaths, for
    `settings.time`, `leave_at_once` and `arrival_min`. `landslide` has residents and buildings.

    >>> own = zone_exposure(Workspace(), Settings(area="kanagawa", municipality="藤沢市"))
    >>> own.tsunami, str(own.height_sentence)
    (None, 'The highest tsunami foreseen on this coast is 11.5 m (Kanagawa, 2015).')
    """
    exposed = exposed_blocks(workspace, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    return ZoneExposure(
        exposed, chosen_area(workspace, settings), municipality, settings, workspace
    )
