"""The stock of blocks that have no counts: each municipality's totals, spread over its blocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.blocks import spreading
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.stock import Stock, StockBasis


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


def spread_stock(
    blocks: BlockSet,
    evidence: Evidence,
    totals: pd.DataFrame,
    basis: StockBasis,
    notices: tuple[str, ...],
) -> Stock:
    """`totals` is by code: residents, daytime and `spreading.GROUPS`. It may add `burned`, and the
    `share` of a municipality that is listed only in part. One that it lacks keeps the first guess.
    """
    areas, burned = evidence.area_ha, evidence.fire_per_ha * evidence.area_ha
    residents, daytime = evidence.residents.copy(), evidence.residents.copy()
    group_totals = []
    for code, rows in blocks.rows_by_code.items():
        if code not in totals.index:
            continue
        own = totals.loc[code]
        if (share := own.get("share", 1.0)) == 1:
            limits = np.maximum(spreading.MAX_RESIDENTS_PER_HA * areas[rows], 1.3 * residents[rows])
            residents[rows] = spreading.scaled_to(own["residents"], residents[rows], limits)
            if "burned" in own and burned[rows].any():
                burned[rows] *= own["burned"] / burned[rows].sum()
        daytime[rows] = evidence.people_by_day(rows, residents[rows], share * own["daytime"])
        group_totals.append((rows, share, own[list(spreading.GROUPS)].to_numpy(float)))

    counts = evidence.first_guess(residents, daytime)
    limits = spreading.MAX_BUILDINGS_PER_HA * areas
    for rows, share, groups in group_totals:
        sizes = spreading.scaled_to(share * groups.sum(), counts[rows].sum(axis=1), limits[rows])
        if share == 1:
            counts[rows] = spreading.raked(counts[rows], sizes, groups)
        else:
            counts[rows] *= (sizes / counts[rows].sum(axis=1))[:, None]
    # Whatever a list says, a block has more buildings than collapse in it.
    sizes, fewest = counts.sum(axis=1), 1.1 * blocks.column("reference_per_ha") * areas
    counts *= (np.maximum(np.minimum(sizes, limits), fewest) / sizes)[:, None]
    burned = np.minimum(burned, counts.sum(axis=1))
    return Stock(
        counts @ spreading.CLASS_SHARES,
        residents,
        daytime,
        areas,
        burned,
        basis,
        notices,
        np.zeros(len(areas)),
    )
