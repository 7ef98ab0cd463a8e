"""Fits data/estimated_*.csv to the city's survey. The argument is the survey's CSV file."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2
from scipy.stats import spearmanr

from hazard_core.base.geometry import Points, to_local_km
from hazard_core.blocks.estimated import ANCHORS_FILE, TERMS_FILE, features
from hazard_core.blocks.lists import read_survey
from hazard_core.places.cells import town_cells
from hazard_core.places.names import municipality_key, town_key

ANCHOR_COUNT = 140
KM_PER_LOG_AMPLIFICATION = 6.0  # draws anchors to the edges between ground classes
RIDGE = 0.5
FLOOR_PER_HA = 0.1  # the survey rounds many blocks to 0.00
FOLDS = 5


def fit(blocks: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    points = Points.at(blocks["lon"], blocks["lat"])
    softness_km = KM_PER_LOG_AMPLIFICATION * np.log(blocks["amplification"])
    space = np.column_stack([*to_local_km(points, 139.6, 35.7, 0), softness_km])
    clusters = kmeans2(space, ANCHOR_COUNT, iter=50, minit="++", seed=1)[1]
    anchors = blocks.groupby(clusters)[["lon", "lat"]].mean().round(4).reset_index(drop=True)
    nearest = points.distances_km(Points.at(anchors["lon"], anchors["lat"])).argmin(axis=1)
    anchors["ground_class"] = blocks.groupby(nearest)["ground_class"].agg(lambda c: c.mode()[0])
    anchors = anchors.dropna()

    _, nearness, terms = features(blocks, anchors)
    design = np.hstack([nearness, terms])
    target = np.log(np.maximum(blocks["reference_per_ha"], FLOOR_PER_HA))
    penalised = np.vstack([design, np.sqrt(RIDGE) * np.eye(design.shape[1])])
    solution = np.linalg.lstsq(penalised, np.pad(target, (0, design.shape[1])))[0].round(3)
    anchors["coefficient"] = solution[: len(anchors)]
    return anchors, pd.Series(solution[len(anchors) :], terms.columns, name="coefficient")


def held_out_spearman(blocks: pd.DataFrame) -> float:
    folds = np.random.default_rng(1).integers(FOLDS, size=len(blocks))
    predicted = np.empty(len(blocks))
    for fold in range(FOLDS):
        anchors, coefficients = fit(blocks[folds != fold])
        _, nearness, terms = features(blocks[folds == fold], anchors)
        known = coefficients.reindex(terms.columns, fill_value=0)
        predicted[folds == fold] = nearness @ anchors["coefficient"] + terms @ known
    return float(spearmanr(predicted, blocks["reference_per_ha"]).statistic)


def main(survey_file: Path) -> None:
    survey = read_survey(survey_file).rows
    survey["municipality_key"] = survey.pop("municipality").map(municipality_key)
    survey["town_key"] = survey.pop("town").map(town_key)
    blocks = town_cells().merge(survey, on=["municipality_key", "town_key"])
    anchors, coefficients = fit(blocks)
    anchors.to_csv(ANCHORS_FILE, index=False)
    coefficients.to_csv(TERMS_FILE, index_label="term")
    print(f"{len(blocks):,} blocks; Spearman on held-out blocks {held_out_spearman(blocks):.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
