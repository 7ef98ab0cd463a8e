import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.geometry import Points
from hazard_core.blocks.block_set import BlockSet
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground.liquefaction import (
    BASES,
    CLASSES,
    Susceptibility,
    liquefaction_chance,
    of_blocks,
    susceptibility,
)
from hazard_core.workspace import Workspace
from tests.building import written

EVERY_CLASS = Susceptibility(np.arange(6), np.zeros(6, dtype=int))
STATION = 139.7672, 35.6802  # in cell 5339461132


def named(found):
    return [(CLASSES[k], BASES[b]) for k, b in zip(found.level, found.basis, strict=True)]


def grids(tmp_path, jcode):
    rows = f"# CODE, JCODE, AVS, ARV\n5339461132, {jcode}, 200.0, 1.0\n"
    path = written(tmp_path / f"Z-V3-JAPAN-AMP-VS400_M250-53{jcode}.csv", rows)
    return Workspace().with_file("ground", path).ground.grids


def test_the_share_is_hazuss():
    # Worked from Hazus's table at 0.25 g. At Mw 7.5 and 5 feet it divides by 1.0147 and 1.04.
    triggered = np.array([0, 0, 0.2125, 0.6675, 0.9975, 1])
    expected = triggered * [0, 0.02, 0.05, 0.1, 0.2, 0.25] / (1.0147 * 1.04)
    assert liquefaction_chance(EVERY_CLASS, np.full(6, 30.5), 7.5) == pytest.approx(expected, 1e-4)


def test_liquefaction_begins_at_hazuss_thresholds():
    thresholds_g = np.array([0.26, 0.21, 0.15, 0.12, 0.09])
    below, above = liquefaction_chance(
        EVERY_CLASS[1:], 122 * (thresholds_g + np.array([[-0.005], [0.005]])), 7
    )
    assert not below.any()
    assert above.all()


@given(st.floats(0, 1000), st.floats(0, 100), st.floats(0, 10), st.floats(0, 2))
def test_more_liquefies_with_class_shaking_and_magnitude(pgv, more_pgv, magnitude, more_magnitude):
    share = liquefaction_chance(EVERY_CLASS, np.full(6, pgv), magnitude)
    more = liquefaction_chance(EVERY_CLASS, np.full(6, pgv + more_pgv), magnitude + more_magnitude)
    assert share[0] == 0
    assert (np.diff(share) >= 0).all()
    assert (share <= more + 1e-12).all()
    assert more.max() < 0.3


def test_the_landform_rules_then_the_class_then_the_amplification(tmp_path):
    table = pd.DataFrame(
        {
            "geometry": [shapely.box(139.76, 35.67, 139.78, 35.69), None, None],
            "ground_class": ["valley-2", "lowland-3", ""],
            "amplification": [1.8, 2.6, 2.2],
            "lon": [STATION[0], np.nan, np.nan],
            "lat": [STATION[1], np.nan, np.nan],
        }
    )
    blocks = BlockSet(table, "inventory", "", None)
    points = Points.at([STATION[0], 139.775, 135.5], [STATION[1], 35.685, 34.7])
    filled, lake = (GroundMap(grids(tmp_path, jcode), (blocks,)) for jcode in (20, 24))
    assert named(susceptibility(filled, points, "lowland-4")) == [
        ("very-high", "landform"),
        ("low", "ground-class"),
        ("high", "assumed"),
    ]
    assert named(susceptibility(lake, points))[::2] == [
        ("low", "ground-class"),
        ("none", "assumed"),
    ]
    assert named(of_blocks(filled, blocks)) == [
        ("very-high", "landform"),
        ("high", "ground-class"),
        ("moderate", "amplification"),
    ]
    assert len(susceptibility(filled, points[:0])) == 0


def test_without_files_the_lowland_is_susceptible_and_the_upland_is_not():
    # Kyojima, Shin-Koiwa, Toyosu and Urayasu; Nakano, Kichijoji and Kodaira.
    points = Points.at(
        [139.82, 139.858, 139.796, 139.91, 139.666, 139.58, 139.48],
        [35.713, 35.717, 35.655, 35.645, 35.706, 35.703, 35.728],
    )
    assert named(susceptibility(Workspace().ground, points)) == [
        *[("high", "amplification")] * 4,
        *[("none", "amplification")] * 3,
    ]
