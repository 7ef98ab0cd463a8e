"""Which ground a place gets, and how the layers meet."""

import numpy as np
import pandas as pd
import pytest
import shapely

from hazard_core.answers.site import site_hazard
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.estimated import estimated_blocks
from hazard_core.ground.fitted import COVERED
from hazard_core.ground.ground_map import ORIGINS, GroundMap
from hazard_core.places.land import is_sea
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from hazard_core.workspace.map_cells import cells_in_view
from tests.building import written

BUILT_IN = Workspace().ground


def line(start, end, count):
    return Points.at(*np.linspace(start, end, count).T)


def one_block(basis, amplification, bounds=(139.0, 35.85, 139.05, 35.9)):
    table = {"geometry": [shapely.box(*bounds)], "amplification": amplification}
    return GroundMap((), (BlockSet(pd.DataFrame(table), basis, "", None),))


def test_lowlands_amplify_more_than_uplands_and_those_more_than_mountains():
    lowlands = Points.at(
        [139.79, 139.81, 139.70], [35.89, 35.67, 35.53]
    )  # Koshigaya, Koto, Kawasaki
    uplands = Points.at([139.47, 139.48, 140.32], [35.80, 35.73, 35.66])  # Musashino, Shimosa
    mountains = Points.at([138.94, 139.16, 139.49], [35.86, 35.47, 36.77])  # Kumotori to Nantai
    low, up, high = (BUILT_IN.sample(p).amplification(400) for p in (lowlands, uplands, mountains))
    assert low.min() > 1.9 > up.max() > up.min() > 1.2 > high.max()


def test_the_whole_region_is_fitted_with_sound_values():
    lon, lat = np.meshgrid(np.linspace(138.4, 141, 90), np.linspace(34.6, 37.2, 90))
    sample = BUILT_IN.sample(Points.at(lon, lat))
    assert sample.shares() == {"fitted": 1}
    assert 0.5 < sample.amplification(400).min() < sample.amplification(400).max() < 4
    assert 0.01 < sample.log_sigma.min() < sample.log_sigma.max() < 0.5


def test_the_fitted_ground_fades_into_the_assumed_class():
    sample = BUILT_IN.sample(line((138.4, 35.5), (137.8, 35.5), 3000))
    assert [ORIGINS[each] for each in sample.origin[[0, -1]]] == ["fitted", "assumed"]
    assert sample.amplification(500)[0] < 1.2
    assert sample.amplification(500)[-1] == 1.6
    assert np.abs(np.diff(np.log(sample.amplification(500)))).max() < 0.03
    assert sample.log_sigma[-1] > sample.log_sigma[0]


def test_estimated_blocks_set_the_ground_only_beside_a_chosen_class():
    blocks = estimated_blocks()
    bare = GroundMap((), ()).sample(blocks.points)
    assert (BUILT_IN.sample(blocks.points).amplification(500) == bare.amplification(500)).all()
    chosen = BUILT_IN.sample(Points.at([139.81, 140.1], [35.67, 36.1]), "lowland-3")
    assert [ORIGINS[each] for each in chosen.origin] == ["estimated", "assumed"]
    assert chosen.amplification(500).tolist() == [2.9, 2.6]
    assert chosen.has_data.tolist() == [True, False]


def test_the_fitted_ground_meets_the_survey_without_a_step():
    points = line((139.04, 35.875), (139.12, 35.875), 33)
    bare = GroundMap((), ()).sample(points).amplification(500)
    joined = one_block("official", 1.6).sample(points)
    values = joined.amplification(500)
    assert np.log(1.6 / bare[5]) > 0.5
    assert np.abs(np.diff(np.log(values))).max() < np.log(1.6 / bare[5]) / 4
    assert (values[joined.has_data] == 1.6).all()
    assert joined.log_sigma[5] > 0.4  # the shift counts as uncertainty
    assert values[-8:] == pytest.approx(bare[-8:])


def test_feathering_makes_no_ground_softer_than_the_softest_class():
    on_upland = one_block("official", 2.9, (139.75, 35.70, 139.765, 35.72))
    towards_lowland = line((139.76, 35.71), (139.8, 35.71), 50)
    assert on_upland.sample(towards_lowland).amplification(500).max() == pytest.approx(2.9)


def test_an_inventory_is_exact_and_leaves_its_surroundings_alone():
    points = Points.at([139.049, 139.051], [35.875, 35.875])
    sample, bare = one_block("inventory", 2.0).sample(points), GroundMap((), ()).sample(points)
    assert sample.amplification(500).tolist() == pytest.approx([2.0, bare.amplification(500)[1]])
    assert sample.log_sigma.tolist() == pytest.approx([0, bare.log_sigma[1]])


def test_reclaimed_land_is_mapped_as_soft_ground():
    bay = Region(west=139.74, south=35.53, east=139.88, north=35.66)
    cells, before = (
        cells_in_view(Workspace(), kind, bay, COVERED) for kind in ("estimated", "hill")
    )
    assert (cells.shown == before.shown).all()
    assert np.median(cells.ground.amplification(400)[is_sea(cells.centres)]) > 1.9


def test_a_site_says_where_its_ground_comes_from(tmp_path):
    fitted = site_hazard(Workspace(), Settings())
    assert fitted.ground.basis == "fitted"
    assert fitted.ground.log_sigma > 0
    assert fitted.notices[0].startswith("Ground: ")
    assert "fitted" in fitted.notices[0]
    rows = "# CODE, JCODE, AVS, ARV\n5339461132, 15, 200.0, 1.8\n"
    path = written(tmp_path / "Z-V3-JAPAN-AMP-VS400_M250-5339.csv", rows)
    ground = site_hazard(Workspace().with_file("ground", path), Settings()).ground
    assert (ground.basis, ground.log_sigma) == ("j-shis", 0)
    assert "J-SHIS 250 m cells (V3)" in ground.description


def test_no_points_give_an_empty_sample():
    assert len(one_block("official", 1.6).sample(Points.at([], []))) == 0
