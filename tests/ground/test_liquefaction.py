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
    chance_in_cell,
    of_blocks,
    susceptibility,
)
from hazard_core.workspace import Workspace
from tests.building import PHI, written

EVERY_CLASS = np.arange(6)
STATION = 139.7672, 35.6802  # in cell 5339461132


def named(found):
    return [(CLASSES[k], BASES[b]) for k, b in zip(found.level, found.basis, strict=True)]


def grids(tmp_path, jcode):
    rows = f"# CODE, JCODE, AVS, ARV\n5339461132, {jcode}, 200.0, 1.0\n"
    path = written(tmp_path / f"Z-V3-JAPAN-AMP-VS400_M250-53{jcode}.csv", rows)
    return Workspace().with_file("ground", path).ground.grids


def test_the_chance_is_a_normal_curve_for_each_ground():
    curves = [(9.873, 1.197), (7.231, 0.628), (7.906, 0.933), (7.3, 0.82), (6.96, 0.761)]
    wanted = [0, *(PHI((6 - mean) / sigma) for mean, sigma in curves)]
    assert chance_in_cell(EVERY_CLASS, np.full(6, 6.0), 7.5) == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize(("magnitude", "factor"), [(5.5, 2.20), (6.5, 1.44), (8.5, 0.72)])
def test_long_shaking_acts_as_stronger_shaking(magnitude, factor):
    """The factors are those of Youd et al.'s table. Intensity is twice the log of acceleration."""
    as_long = chance_in_cell(EVERY_CLASS, np.full(6, 6.3 - 2 * np.log10(factor)), 7.5)
    assert chance_in_cell(EVERY_CLASS, np.full(6, 6.3), magnitude) == pytest.approx(as_long, 0.03)


@given(st.floats(0, 8), st.floats(0, 1), st.floats(0, 10), st.floats(0, 2))
def test_more_liquefies_with_shaking_and_magnitude(intensity, harder, magnitude, larger):
    chance = chance_in_cell(EVERY_CLASS, np.full(6, intensity), magnitude)
    more = chance_in_cell(EVERY_CLASS, np.full(6, intensity + harder), magnitude + larger)
    assert chance[0] == 0 and chance.max() == chance[-1]
    assert (chance <= more + 1e-12).all() and more.max() <= 1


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
        [139.82, 139.858, 139.796, 139.92, 139.666, 139.58, 139.48],
        [35.713, 35.717, 35.655, 35.64, 35.706, 35.703, 35.728],
    )
    assert named(susceptibility(Workspace().ground, points)) == [
        *[("high", "amplification")] * 2,
        *[("recent-fill", "outline")] * 2,
        *[("none", "amplification")] * 3,
    ]
