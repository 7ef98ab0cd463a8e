"""The ground that liquefies under the assets."""

from hazard_core.base.arrays import FloatArray
from hazard_core.ground.liquefaction import SHARE_OF_A_CELL, chance_in_cell
from hazard_core.losses.impact import Impact, shaking_stage


@shaking_stage
def liquefaction_chance(impact: Impact) -> FloatArray:
    level = impact.assets.liquefaction_class
    return chance_in_cell(level, impact.shaking.intensity, impact.shaking.magnitude_mw)


@shaking_stage
def liquefied_share(impact: Impact) -> FloatArray:
    """Of each block's ground."""
    return SHARE_OF_A_CELL[impact.assets.liquefaction_class] * liquefaction_chance(impact)
