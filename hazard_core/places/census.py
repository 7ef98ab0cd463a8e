"""Kanto's municipalities in the 2020 census."""

from functools import cache

import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.paths import BUILT_IN_DATA


@cache
def municipal_census() -> pd.DataFrame:
    """residents, households and aged_65_or_more, by code. A designated city is its wards."""
    table = pd.read_csv(BUILT_IN_DATA / "census_municipalities.csv", index_col="code")
    return table.drop(columns="municipality").astype(float)


def aged_shares(codes: IntArray) -> FloatArray:
    """The share of each municipality's residents who are 65 or more. Outside Kanto, Japan's."""
    census = municipal_census()
    shares = census["aged_65_or_more"] / census["residents"]
    return shares.reindex(codes, fill_value=0.286).to_numpy()
