"""The stock of an inventory, with estimates for the people and fire amounts that it lacks."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.estimated import estimated_blocks
from hazard_core.blocks.fragility import CLASS_KEYS
from hazard_core.blocks.matching import rows_in
from hazard_core.blocks.stock import Stock, filled
from hazard_core.blocks.tokyo_stock import municipal_totals

# With these, Tokyo's buildings house its 14.0 million residents.
_RESIDENTS_PER_BUILDING = np.where(IS_WOOD, 3.0, 9.7)
_BURNED_PER_WOODEN_BUILDING = 43_700 / 1_972_043


def _day_to_night(blocks: BlockSet) -> FloatArray:
    """The municipality's ratio in Tokyo, and 1 elsewhere."""
    ratios = municipal_totals()["daytime"] / municipal_totals()["residents"]
    return ratios.reindex(blocks.codes, fill_value=1.0).to_numpy()


def _burned(
    blocks: BlockSet, wooden: FloatArray, survey: BlockSet | None
) -> tuple[FloatArray, str]:
    amounts = np.full(len(blocks), np.nan)
    if survey is not None:
        amounts = np.append(survey.column("fire_per_ha"), np.nan)[rows_in(survey, blocks)]
    burned = amounts * blocks.area_ha
    if np.isnan(burned).any():
        tokyo = estimated_blocks().stock_with(None)
        rates = tokyo.burned_in_survey / (tokyo.buildings @ IS_WOOD)
        rates = np.append(rates, _BURNED_PER_WOODEN_BUILDING)[rows_in(estimated_blocks(), blocks)]
        burned = filled(burned, wooden * rates)
    notice = T(
        "Fire amounts are the survey's in {counted:,} of {count:,} blocks, and estimated from "
        "wooden buildings in the rest.",
        counted=int((~np.isnan(amounts)).sum()),
        count=len(blocks),
    )
    return burned, notice


def counted_stock(blocks: BlockSet, survey: BlockSet | None) -> Stock:
    """`survey` gives the blocks that it lists their fire amounts."""
    buildings = blocks.table[list(CLASS_KEYS)].to_numpy(float)
    own, own_daytime = blocks.column("residents"), blocks.column("daytime")
    known = filled(own, blocks.column("census_residents"))
    residents = filled(known, buildings @ _RESIDENTS_PER_BUILDING)
    burned, fire_notice = _burned(blocks, buildings @ IS_WOOD, survey)
    people_notice = T(
        "Residents are the inventory's in {own:,} block(s), the census's in {census:,}, and "
        "estimated per building in {estimated:,}. Daytime people are estimated in {daytime:,}.",
        own=int((~np.isnan(own)).sum()),
        census=int((np.isnan(own) & ~np.isnan(known)).sum()),
        estimated=int(np.isnan(known).sum()),
        daytime=int(np.isnan(own_daytime).sum()),
    )
    return Stock(
        buildings,
        residents,
        filled(own_daytime, residents * _day_to_night(blocks)),
        blocks.area_ha,
        np.minimum(burned, buildings.sum(axis=1)),
        "counted",
        (people_notice, fire_notice),
        np.zeros(len(blocks)),
    )
