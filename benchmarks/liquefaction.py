"""Estimated susceptibility against J-SHIS's landforms. DIR has the survey and J-SHIS's ground."""

import sys

import numpy as np

from hazard_core.base.geometry import Points
from hazard_core.ground import liquefaction
from hazard_core.ground.ground_map import GroundMap
from hazard_core.workspace import Workspace

URAYASU = Points.at(139.9125, 35.645)
MODERATE = liquefaction.CLASSES.index("moderate")


def main(folder: str) -> None:
    ground = Workspace.open(folder).ground
    blocks = ground.block_sets[0]
    if not ground.grids or blocks.basis != "official":
        sys.exit(f"{folder} must hold the survey, its boundaries and J-SHIS's ground.")
    points, grounds = (
        blocks.points[blocks.mapped],
        {
            "landform": ground,
            "ground class": GroundMap((), ground.block_sets),
            "no files": Workspace().ground,
        },
    )
    municipality = blocks.table["municipality"].to_numpy()[blocks.mapped]
    by_landform = liquefaction.susceptibility(ground, points).level >= MODERATE
    for name, own in grounds.items():
        found = liquefaction.susceptibility(own, points).level >= MODERATE
        print(f"{name}: {np.mean(found == by_landform):.0%} of {len(points):,} blocks agree")
        for names in ("墨田区 江東区 江戸川区 葛飾区 足立区", "中野区 杉並区 武蔵野市 小平市"):
            print(f"  {names}: {found[np.isin(municipality, names.split())].mean():.0%}")
        fill = liquefaction.susceptibility(own, URAYASU)
        chance = liquefaction.chance_in_cell(fill.level, np.array([5.2]), 9.0)[0]
        print(f"  A cell of Urayasu at intensity 5.2 and Mw 9: {chance:.1%}")


if __name__ == "__main__":
    main(sys.argv[1])
