"""Tokyo's stock: each municipality's part of the published totals, spread over its blocks by the
survey or its stand-in. `scripts/fit_stock.py` fits the parts."""

from functools import cache

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.blocks import spreading, stand_in
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.join import TOKYO, join_outlines
from hazard_core.blocks.placing import area_ha
from hazard_core.blocks.spread_stock import Evidence, spread_stock
from hazard_core.blocks.stock import Stock, StockBasis, filled
from hazard_core.places.cells import town_cells

TOTALS_FILE = BUILT_IN_DATA / "stock_municipalities.csv"
_WHOLE_SHARE = 0.95  # of a municipality's blocks: editions and gazetteers differ by a few
_TYPICAL_AREA_HA = 17.0
_BASES: dict[bool, StockBasis] = {True: "inferred", False: "estimated"}


@cache
def municipal_totals() -> pd.DataFrame:
    return pd.read_csv(TOTALS_FILE, index_col="code")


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
    density = spreading.equivalent_per_ha(blocks.column("reference_per_ha"), blocks.amplification)
    fire = stand_in.fire_trend_per_ha(density) * np.exp(terms["fire"])
    people = stand_in.residents_trend_per_ha(density) * np.exp(terms["residents"])
    people = np.minimum(people, spreading.MAX_RESIDENTS_PER_HA)
    people *= filled(blocks.column("residents_factor"), 1)
    counted = blocks.column("census_residents")
    households = blocks.column("census_households") / np.maximum(counted, 1)
    return Evidence(
        areas,
        density,
        filled(blocks.column("fire_per_ha"), np.minimum(fire, density / 4)),
        filled(counted, people * areas),
        np.minimum(filled(households, 1 / spreading.PEOPLE_PER_HOUSEHOLD), 1),
    )


def _totals_for(blocks: BlockSet, evidence: Evidence) -> pd.DataFrame:
    """Part of a municipality takes the share that its amounts show."""
    totals = municipal_totals().assign(share=1.0)
    for code, rows in blocks.rows_by_code.items():
        if code in totals.index and len(rows) < _WHOLE_SHARE * totals["blocks"][code]:
            listed = evidence.equivalent_per_ha[rows] @ evidence.area_ha[rows]
            totals.loc[code, "share"] = min(listed / totals["equivalent"][code], 1 - 1e-9)
    has_fire_amounts = "fire_per_ha" in blocks.table and not blocks.outlines_are_drawn
    return totals.drop(columns="burned") if has_fire_amounts else totals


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
    in_census = int((~np.isnan(blocks.column("census_residents"))).sum())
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
    evidence, basis = gather_evidence(blocks), _BASES[is_survey]
    return spread_stock(blocks, evidence, _totals_for(blocks, evidence), basis, (buildings, people))
