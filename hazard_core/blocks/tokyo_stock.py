"""The stock of blocks that have no counts: each municipality's part of Tokyo's published totals,
spread over its blocks. `scripts/fit_stock.py` fits the parts."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.blocks import spreading, stand_in
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.join import TOKYO, join_outlines
from hazard_core.blocks.placing import area_ha
from hazard_core.blocks.stock import Stock
from hazard_core.places.cells import town_cells
from hazard_core.places.names import municipality_key

TOTALS_FILE = BUILT_IN_DATA / "stock_municipalities.csv"
_WHOLE_SHARE = 0.95  # of a municipality's blocks: editions and gazetteers differ by a few
_TYPICAL_AREA_HA = 17.0


@dataclass(frozen=True, eq=False)
class Evidence:
    """For each block, what files say, with stand-ins in the gaps. Nothing is scaled yet."""

    area_ha: FloatArray
    equivalent_per_ha: FloatArray
    fire_per_ha: FloatArray
    residents: FloatArray
    households_per_resident: FloatArray

    def people_by_day(self, rows: IntArray, residents: FloatArray, total: float) -> FloatArray:
        at_home = spreading.AT_HOME_BY_DAY * residents
        weights = spreading.workplace_weights(
            self.equivalent_per_ha[rows], self.fire_per_ha[rows], self.area_ha[rows]
        )
        return at_home + max(total - at_home.sum(), 0) * weights / weights.sum()

    def first_guess(self, residents: FloatArray, daytime: FloatArray) -> FloatArray:
        households = residents * self.households_per_resident
        return spreading.first_guess(
            self.equivalent_per_ha, self.fire_per_ha, self.area_ha, households, daytime
        )


@cache
def municipal_totals() -> pd.DataFrame:
    return pd.read_csv(TOTALS_FILE, index_col="municipality")


def column(blocks: BlockSet, name: str) -> FloatArray:
    """A copy, all NaN if the blocks have no such column."""
    return blocks.table.reindex(columns=[name])[name].to_numpy(float, copy=True)


def filled(values: FloatArray, fallback: FloatArray | float) -> FloatArray:
    return np.where(np.isnan(values), fallback, values)


def rows_by_municipality(blocks: BlockSet) -> dict[str, IntArray]:
    keys = {name: municipality_key(name) for name in blocks.municipalities}
    groups = blocks.table.groupby(blocks.table["municipality"].map(keys)).indices
    return {str(key): np.asarray(rows) for key, rows in groups.items()}


def _areas_ha(blocks: BlockSet) -> FloatArray:
    """Without an outline, the municipality's median; if many lack one, the cells around towns."""
    areas = blocks.area_ha
    if np.isnan(areas).mean() > 1 - _WHOLE_SHARE:
        cells = join_outlines(blocks.table, [town_cells()], TOKYO)[0]
        areas = filled(areas, area_ha(cells, blocks.points.lat))
    medians = pd.Series(areas).groupby(blocks.table["municipality"].to_numpy()).transform("median")
    return filled(areas, filled(medians.to_numpy(), _TYPICAL_AREA_HA))


def gather_evidence(blocks: BlockSet) -> Evidence:
    areas, terms = _areas_ha(blocks), stand_in.local_terms(blocks.points)
    density = spreading.equivalent_per_ha(column(blocks, "reference_per_ha"), blocks.amplification)
    fire = stand_in.fire_trend_per_ha(density) * np.exp(terms["fire"])
    people = stand_in.residents_trend_per_ha(density) * np.exp(terms["residents"])
    counted = column(blocks, "census_residents")
    households = column(blocks, "census_households") / np.maximum(counted, 1)
    return Evidence(
        areas,
        density,
        filled(column(blocks, "fire_per_ha"), np.minimum(fire, density / 4)),
        filled(counted, np.minimum(people, spreading.MAX_RESIDENTS_PER_HA) * areas),
        np.minimum(filled(households, 1 / spreading.PEOPLE_PER_HOUSEHOLD), 1),
    )


def _spread_totals(blocks: BlockSet) -> dict[str, FloatArray]:
    """The arrays of a `Stock`. Part of a municipality takes the share that its amounts show, and
    a municipality outside Tokyo keeps the first guess."""
    evidence, totals = gather_evidence(blocks), municipal_totals()
    areas, burned = evidence.area_ha, evidence.fire_per_ha * evidence.area_ha
    residents, daytime = evidence.residents.copy(), evidence.residents.copy()
    has_fire_amounts = "fire_per_ha" in blocks.table and not blocks.outlines_are_drawn
    group_totals = []
    for key, rows in rows_by_municipality(blocks).items():
        if key not in totals.index:
            continue
        own, share = totals.loc[key], 1.0
        if len(rows) < _WHOLE_SHARE * own["blocks"]:
            share = min(evidence.equivalent_per_ha[rows] @ areas[rows] / own["equivalent"], 1)
        else:
            limits = np.maximum(spreading.MAX_RESIDENTS_PER_HA * areas[rows], 1.3 * residents[rows])
            residents[rows] = spreading.scaled_to(own["residents"], residents[rows], limits)
            if not has_fire_amounts and burned[rows].any():
                burned[rows] *= own["burned"] / burned[rows].sum()
        daytime[rows] = evidence.people_by_day(rows, residents[rows], share * own["daytime"])
        group_totals.append((rows, share, own[list(spreading.GROUPS)].to_numpy(float)))

    counts, limits = (
        evidence.first_guess(residents, daytime),
        spreading.MAX_BUILDINGS_PER_HA * areas,
    )
    for rows, share, groups in group_totals:
        sizes = spreading.scaled_to(share * groups.sum(), counts[rows].sum(axis=1), limits[rows])
        if share == 1:
            counts[rows] = spreading.raked(counts[rows], sizes, groups)
        else:
            counts[rows] *= (sizes / counts[rows].sum(axis=1))[:, None]
    # Whatever a list says, a block has more buildings than collapse in it.
    sizes, fewest = counts.sum(axis=1), 1.1 * column(blocks, "reference_per_ha") * areas
    counts *= (np.maximum(np.minimum(sizes, limits), fewest) / sizes)[:, None]
    return {
        "buildings": counts @ spreading.CLASS_SHARES,
        "residents": residents,
        "daytime": daytime,
        "area_ha": areas,
        "burned_in_survey": np.minimum(burned, counts.sum(axis=1)),
    }


def tokyo_stock(blocks: BlockSet) -> Stock:
    is_survey = blocks.basis == "official"
    buildings = (
        T(
            "Buildings are estimated: Tokyo's published totals by structure and age, spread over "
            "the blocks by the survey's collapse and fire amounts."
        )
        if is_survey
        else T(
            "Buildings are estimated: Tokyo's published totals by structure and age, spread over "
            "the blocks by a fitted stand-in for the survey."
        )
    )
    in_census = int((~np.isnan(column(blocks, "census_residents"))).sum())
    people = (
        T(
            "Residents are the census's in {counted:,} of {count:,} blocks and estimated in the "
            "rest, scaled to each municipality's 2020 total. Daytime people are estimated.",
            counted=in_census,
            count=len(blocks),
        )
        if in_census
        else T("Residents and daytime people are estimated from each municipality's total.")
    )
    return Stock(
        **_spread_totals(blocks),
        basis="inferred" if is_survey else "estimated",
        notices=(buildings, people),
    )
