"""Damage on the survey's scale: the paper's curves, bent to give each block's listed amount.

A class's chance p becomes 1 − (1 − p)^k, with one k for each block. So damage grows with the
shaking, and never passes the buildings that there are.
"""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.fragility import SURVEY_PGV_CM_S, damage_probability
from hazard_core.blocks.spreading import CLASS_SHARES, GROUP_TOTALS, collapsing_share
from hazard_core.blocks.stock import Stock

_MAX_NEWTON_STEPS = 200
_MOST_COLLAPSE = 0.9
_TOLERANCE_PER_HA = 1e-12


def _intensities(chances: FloatArray) -> FloatArray:
    return -np.log1p(-np.minimum(chances, 1 - 1e-16))


def bent(chances: FloatArray, exponents: FloatArray) -> FloatArray:
    return -np.expm1(-_intensities(chances) * exponents[..., None])


def survey_amounts(stock: Stock, amplification: FloatArray) -> FloatArray:
    """The collapse amounts that the survey would list for counted buildings: its share of Tokyo's
    average ones on that ground, times how much frailer the paper's curves find these."""
    chances = damage_probability(SURVEY_PGV_CM_S * amplification)
    average = chances @ (GROUP_TOTALS @ CLASS_SHARES) / GROUP_TOTALS.sum()
    amounts = (
        (stock.buildings_per_ha * chances).sum(axis=1) * collapsing_share(amplification) / average
    )
    return np.minimum(amounts, _MOST_COLLAPSE * stock.buildings_per_ha.sum(axis=1))


@keep_latest(4)
def survey_exponents(blocks: BlockSet, stock: Stock) -> FloatArray:
    """Damage is concave in k, so Newton's steps from 0 rise to the root without passing it."""
    rates = _intensities(damage_probability(SURVEY_PGV_CM_S * blocks.amplification))
    listed, exponents = blocks.table["reference_per_ha"].to_numpy(), np.zeros(len(blocks))
    for _ in range(_MAX_NEWTON_STEPS):
        standing = stock.buildings_per_ha * np.exp(-rates * exponents[:, None])
        shortfall = listed - (stock.buildings_per_ha - standing).sum(axis=1)
        if np.abs(shortfall).max() < _TOLERANCE_PER_HA:
            break
        exponents += shortfall / np.maximum((standing * rates).sum(axis=1), _TOLERANCE_PER_HA)
    return exponents
