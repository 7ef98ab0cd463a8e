"""Fits data/stock_*.csv. The argument is a folder with the whole survey and the census's blocks.

Run it after `fit_estimated_blocks`. It reads no damage estimate.
"""

import sys

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2
from scipy.sparse.linalg import lsqr
from scipy.stats import spearmanr

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.blocks import spreading, stand_in
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.estimated import detailed_table, smooth_table
from hazard_core.blocks.matching import rows_in
from hazard_core.blocks.tokyo_stock import (
    TOTALS_FILE,
    gather_evidence,
    tokyo_stock,
)
from hazard_core.places.census import municipal_census
from hazard_core.workspace import Workspace

ANCHOR_COUNT = 950
DAMPING = 0.3
FOLDS = 5
OPEN_COLLAPSES, OPEN_RESIDENTS = 25, 2000  # too many in one block
FIRST_TAMA_CODE = 13_201
# Tokyo's 2022 damage estimate, pp. 14, 128 and 275.
PUBLISHED = pd.DataFrame(
    [[1_161_714, 602_225, 9_733_276, 12_033_592], [810_329, 230_314, 4_289_857, 3_859_554]],
    index=["wards", "tama"],
    columns=["wood", "other", "residents", "daytime"],
)


def trends_and_values(survey: BlockSet) -> dict[str, tuple[FloatArray, FloatArray]]:
    """Per hectare, with floors under the amounts that are rounded to nothing."""
    smooth = BlockSet(smooth_table(), "estimated", "", tokyo_stock)
    collapse = survey.column("reference_per_ha")
    density = spreading.equivalent_per_ha(collapse, survey.amplification)
    trend = np.append(smooth.column("reference_per_ha"), np.nan)[rows_in(smooth, survey)]
    residents = survey.column("census_residents") / survey.area_ha
    return {
        "collapse": (trend, np.maximum(collapse, 0.1)),
        "residents": (stand_in.residents_trend_per_ha(density), np.maximum(residents, 2)),
        "fire": (
            np.maximum(stand_in.fire_trend_per_ha(density), 0.005),
            np.maximum(survey.column("fire_per_ha"), 0.005),
        ),
    }


def fit_anchors(survey: BlockSet) -> pd.DataFrame:
    seeds = stand_in.flat_km(survey.points)
    starts = seeds[np.random.default_rng(1).choice(len(seeds), ANCHOR_COUNT, replace=False)]
    clusters = kmeans2(seeds, starts, iter=30, minit="matrix")[1]
    anchors = survey.table.groupby(clusters)[["lon", "lat"]].mean().round(4)
    weights = stand_in.anchor_weights(Points.at(survey.table["lon"], survey.table["lat"]), anchors)
    folds = np.random.default_rng(1).integers(FOLDS, size=len(survey))
    for term, (trend, values) in trends_and_values(survey).items():
        target = np.log(values / trend)
        # Dense blocks hold the buildings and the high ranks, so their errors count for more.
        importance = np.sqrt(values / np.nanmean(values)).clip(0.3, 2)

        def solve(
            rows: BoolArray, y: FloatArray = target, w: FloatArray = importance
        ) -> FloatArray:
            design = weights[np.flatnonzero(rows)] * w[rows, None]
            return lsqr(design, (y * w)[rows], damp=DAMPING)[0]

        known, held_out = ~np.isnan(target), np.empty(len(survey))
        anchors[term] = solve(known).round(2)
        for fold in range(FOLDS):
            held_out[folds == fold] = (weights @ solve(known & (folds != fold)))[folds == fold]
        score = spearmanr((trend * np.exp(held_out))[known], values[known]).statistic
        print(f"{term}: Spearman on held-out blocks {score:.3f}")
    return anchors


def fit_totals(survey: BlockSet) -> pd.DataFrame:
    evidence, rows_of = gather_evidence(survey), survey.rows_by_code
    by_day = pd.read_csv(BUILT_IN_DATA / "daytime_tokyo.csv", comment="#", index_col="code")
    census = municipal_census()[["residents"]].join(by_day)
    totals = census[census.index.isin(rows_of)].astype(float)
    area = np.where(totals.index < FIRST_TAMA_CODE, "wards", "tama")
    totals *= PUBLISHED.loc[area, totals.columns].to_numpy() / totals.groupby(area).transform("sum")

    residents, daytime = evidence.residents.copy(), np.empty(len(survey))
    for key, rows in rows_of.items():
        residents[rows] *= totals["residents"][key] / residents[rows].sum()
        daytime[rows] = evidence.people_by_day(rows, residents[rows], totals["daytime"][key])
    guess, members = evidence.first_guess(residents, daytime), [rows_of[k] for k in totals.index]
    counts = np.array([guess[rows].sum(axis=0) for rows in members])
    print(f"Buildings before scaling to the published 2,804,582: {counts.sum():,.0f}")
    for _ in range(200):
        counts *= spreading.GROUP_TOTALS / counts.sum(axis=0)
        for name, published in PUBLISHED.iterrows():
            for structure in ("wood", "other"):
                part = np.outer(
                    area == name, np.equal(spreading.GROUP_IS_WOOD, structure == "wood")
                )
                counts[part] *= published[structure] / counts[part].sum()
    totals[list(spreading.GROUPS)] = counts
    totals["blocks"] = [len(rows) for rows in members]
    for name, per_ha in (
        ("equivalent", evidence.equivalent_per_ha),
        ("burned", evidence.fire_per_ha),
    ):
        totals[name] = [per_ha[rows] @ evidence.area_ha[rows] for rows in members]
    return totals.round(1)


def fit_open_blocks(survey: BlockSet) -> pd.DataFrame:
    """Factors, to one figure, where the stand-ins give twice too much and it matters."""
    table = detailed_table()
    rows = rows_in(survey, BlockSet(table, "estimated", "", tokyo_stock))

    def factors(ours: FloatArray, real: FloatArray, is_open: BoolArray) -> FloatArray:
        ratios = np.where(is_open, np.maximum(real / ours, 0.01), 1)
        return np.array([float(f"{each:.1g}") for each in ratios])

    ours, area_ha = table["reference_per_ha"].to_numpy(), table["area_ha"].to_numpy()
    real = np.append(survey.column("reference_per_ha"), np.nan)[rows]
    collapse = factors(ours, real, (ours > 2 * real) & ((ours - real) * area_ha > OPEN_COLLAPSES))
    mended = BlockSet(table.assign(reference_per_ha=ours * collapse), "estimated", "", tokyo_stock)
    ours = mended.stock_with(None).residents
    real = np.append(survey.stock_with(None).residents, np.nan)[rows]
    is_empty = (ours > 2 * real) & (ours - real > OPEN_RESIDENTS)
    residents = factors(ours, real, is_empty | (collapse < 1))
    found = table[["code", "town"]].assign(collapse=collapse, residents=residents)
    return found[(collapse < 1) | (residents < 1)]


def main(folder: str) -> None:
    survey = Workspace.open(folder).survey
    if survey is None or np.isnan(survey.column("census_residents")).mean() > 0.05:
        sys.exit(f"{folder} needs the survey, and the census's blocks for all of Tokyo.")
    fit_anchors(survey).to_csv(stand_in.ANCHORS_FILE, index=False)
    fit_totals(survey).to_csv(TOTALS_FILE)
    fit_open_blocks(survey).to_csv(stand_in.OPEN_BLOCKS_FILE, index=False)


if __name__ == "__main__":
    main(sys.argv[1])
