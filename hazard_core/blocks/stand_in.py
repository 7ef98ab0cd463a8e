"""Residents and fire amounts where no file gives them: a trend in the density of buildings, and
local terms spread from anchor points. `scripts/fit_stock.py` fits the anchors."""

from functools import cache

import numpy as np
import pandas as pd
import scipy
from scipy.sparse import csr_array

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points, to_local_km
from hazard_core.base.paths import BUILT_IN_DATA

ANCHORS_FILE = BUILT_IN_DATA / "stock_anchors.csv"
OPEN_BLOCKS_FILE = BUILT_IN_DATA / "stock_open_blocks.csv"
TERMS = ["collapse", "residents", "fire"]
_NEIGHBOURS = 5
_CORE_KM = 0.3
_REACH_KM = 5.0


def flat_km(points: Points) -> FloatArray:
    return np.column_stack(to_local_km(points, 139.6, 35.7, 0))


def anchor_weights(points: Points, anchors: pd.DataFrame) -> csr_array:
    """Points by anchors. A point with no position, or far from every anchor, has no weights."""
    tree = scipy.spatial.KDTree(flat_km(Points.at(anchors["lon"], anchors["lat"])))
    distances_km, nearest = tree.query(np.nan_to_num(flat_km(points), nan=1e5), _NEIGHBOURS)
    weights = (distances_km**2 + _CORE_KM**2) ** -2.0
    weights *= (distances_km[:, :1] < _REACH_KM) / weights.sum(axis=1, keepdims=True)
    starts = np.arange(len(points) + 1) * _NEIGHBOURS
    return csr_array((weights.ravel(), nearest.ravel(), starts), (len(points), len(anchors)))


@cache
def _anchors() -> pd.DataFrame:
    return pd.read_csv(ANCHORS_FILE)


def local_terms(points: Points) -> dict[str, FloatArray]:
    """For each of `TERMS`, the log of the factor on its trend."""
    weights = anchor_weights(points, _anchors())
    return {term: weights @ _anchors()[term].to_numpy() for term in TERMS}


def open_land_factors(table: pd.DataFrame) -> pd.DataFrame:
    """`collapse` and `residents`, for each row of code and town. A block that is mostly a river, a
    port or a park has far less than its neighbours suggest. The others have 1."""
    listed = pd.read_csv(OPEN_BLOCKS_FILE, index_col=["code", "town"])
    return listed.reindex(pd.MultiIndex.from_frame(table[["code", "town"]]), fill_value=1.0)


def residents_trend_per_ha(equivalent_per_ha: FloatArray) -> FloatArray:
    """The sparser the buildings, the more of them are flats."""
    return 17 * equivalent_per_ha**0.6


def fire_trend_per_ha(equivalent_per_ha: FloatArray) -> FloatArray:
    """Fire spreads, so it grows faster than the density."""
    return 0.3 * (equivalent_per_ha / 35) ** 2
