"""Rebuilds the example inventory, whose counts are made up and seeded."""

import numpy as np
import pandas as pd

from hazard_core.blocks.estimated import estimated_blocks
from hazard_core.blocks.fragility import ASSUMED_MIX, CLASS_KEYS
from hazard_core.ground_motion.amplification import GROUND_CLASSES
from hazard_core.workspace import EXAMPLE_INVENTORY

WARDS = ("台東区", "墨田区", "荒川区", "文京区", "豊島区", "北区", "中野区", "杉並区", "葛飾区")


def build_inventory() -> None:
    """Each block has a density and a mix of its own, so that a regression has something to find."""
    rng = np.random.default_rng(2026)
    blocks = estimated_blocks().table.query("municipality in @WARDS").reset_index()
    area_ha = blocks["area_ha"].round(1)
    buildings = area_ha.to_numpy() * rng.lognormal(np.log(38), 0.35, len(blocks))
    shares = rng.dirichlet(0.4 * np.array(ASSUMED_MIX), len(blocks))
    counts = pd.DataFrame((buildings[:, None] * shares).round().astype(int), columns=CLASS_KEYS)
    ground = blocks["ground_class"].map(lambda key: GROUND_CLASSES[key].japanese)
    table = blocks[["municipality", "town"]].assign(
        basis="example", area_ha=area_ha, ground_class=ground
    )
    heading = "# An example: the town names are real and every number is made up\n"
    EXAMPLE_INVENTORY.write_text(heading + table.join(counts).to_csv(index=False), encoding="utf-8")


if __name__ == "__main__":
    build_inventory()
