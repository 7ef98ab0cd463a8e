"""Any result by block, summed by a city's own districts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockSet
from hazard_core.zones.districts import IN_NONE, Districts

NO_DISTRICT = -1  # the index of the row for what lies in none
METHOD = T("A block that lies in several districts is shared among them by area.")
_SLIVER_SHARE = 0.03


@keep_latest(3, may_drop=True)
def _shares(blocks: BlockSet, districts: Districts) -> csr_array:
    return districts.shares(blocks.geometry, blocks.points)


@dataclass(frozen=True, eq=False)
class DistrictSums:
    blocks: BlockSet
    districts: Districts

    def of(self, by_block: pd.DataFrame) -> pd.DataFrame:
        """`by_block` has counts, indexed by the blocks' rows. The result has name and area_ha too.
        It is indexed by district, ends with `NO_DISTRICT`, and adds up to the whole."""
        every, area_ha = _shares(self.blocks, self.districts), self.blocks.stock_with(None).area_ha
        values = by_block.fillna(0).assign(area_ha=area_ha[by_block.index])
        sums = pd.DataFrame(
            every[:, by_block.index] @ values.to_numpy(float), columns=values.columns
        )
        # Outlines from two publishers never quite agree, so a neighbour's districts leave slivers.
        least_ha = _SLIVER_SHARE * np.minimum(every @ area_ha, values["area_ha"].sum() / 10)
        sums = sums[sums["area_ha"] > least_ha]
        sums.loc[NO_DISTRICT] = (values.sum() - sums.sum()).clip(lower=0)
        names = [IN_NONE if n == NO_DISTRICT else self.districts.names[n] for n in sums.index]
        return sums.assign(name=pd.Series(names, sums.index, object))
