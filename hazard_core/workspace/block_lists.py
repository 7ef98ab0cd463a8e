"""The survey and the inventory, put on the map with the boundary files that cover them."""

from functools import lru_cache, partial

import pandas as pd

from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.counted_stock import counted_stock
from hazard_core.blocks.placing import place_blocks, with_codes
from hazard_core.blocks.tokyo_stock import tokyo_stock
from hazard_core.places.codes import known_municipalities
from hazard_core.workspace.boundary_files import coverage, covering, outlines_of
from hazard_core.workspace.files import DataFile

SURVEY_CREDIT = T("Community Earthquake Risk Assessment, Tokyo Metropolitan Government, CC BY 4.0")


@lru_cache(maxsize=3)
def placed_survey(file: DataFile, boundary_files: tuple[DataFile, ...]) -> BlockSet:
    layers = outlines_of(boundary_files)
    return place_blocks(
        file.contents().rows, "official", SURVEY_CREDIT, tokyo_stock, layers, file.notices
    )


@lru_cache(maxsize=4)
def placed_inventory(
    file: DataFile, boundary_files: tuple[DataFile, ...], survey: BlockSet | None
) -> BlockSet:
    inventory, stock = file.contents(), partial(counted_stock, survey=survey)
    in_files = [coverage(each).municipalities for each in boundary_files]
    rows = with_codes(
        inventory.rows, known_municipalities(pd.concat(in_files) if in_files else None)
    )
    layers = outlines_of(covering(boundary_files, {0, *(rows["code"] // 1000)}))
    if inventory.is_estimated:
        notice = T(
            "{name} marks its counts as estimated or made up: no rank from it is real.",
            name=file.path.name,
        )
        return place_blocks(rows, "estimated", notice, stock, layers, [notice, *inventory.notices])
    credit = T("Your inventory, {name}", name=file.path.name)
    return place_blocks(rows, "inventory", credit, stock, layers, inventory.notices)
