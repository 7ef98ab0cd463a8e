import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from hazard_core.answers.blocks import block_damage
from hazard_core.answers.site import site_hazard
from hazard_core.blocks.ranks import Baseline, ranks_by_shares
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from tests.building import written


def damage(workspace=None, **values):
    return block_damage(workspace or Workspace(), Settings.parse(values))


def test_the_default_view_has_the_surveys_shares_and_kyojima_on_top():
    result = damage()
    shares = np.bincount(result.ranks)[1:] / len(result.ranks)
    assert shares == pytest.approx(np.array([2344, 1653, 822, 288, 85]) / 5192, abs=5e-4)
    assert result.ranks[result.blocks.index_of("墨田区 京島2丁目")] == 5
    assert result.moved(result.damaged_per_ha) == (0, 0)


def test_a_longer_window_moves_blocks_up_across_the_same_lines():
    base, longer = damage(municipality="墨田区"), damage(years=50, municipality="墨田区")
    table = longer.table()
    assert longer.lines_per_ha == base.lines_per_ha
    assert (table["rank_change"] == table["rank"] - base.table()["rank"]).all()
    assert longer.moved(longer.damaged_per_ha) == ((table["rank_change"] > 0).sum(), 0)
    assert table["rank_change"].sum() > 10


def test_rebuilding_moves_only_its_own_blocks_down():
    result = damage(municipality="墨田区", rebuild_share=0.5)
    changes = result.rank_changes(result.after_per_ha)
    assert changes.max() == 0 and changes.min() < 0
    assert not changes[~result.in_view].any()


@given(st.lists(st.integers(0, 12), min_size=1, max_size=80), st.floats(1.001, 20))
def test_a_baseline_keeps_its_ranks_through_ties_and_moves_them_one_way(amounts, factor):
    values = np.array(amounts, float)
    ranks = ranks_by_shares(values, np.arange(1.0, len(values) + 1))
    baseline = Baseline("", values, ranks)
    assert (baseline.rank(values) == ranks).all()
    assert (baseline.rank(values * factor) >= ranks).all()
    assert (baseline.rank(values / factor) <= ranks).all()


@pytest.mark.parametrize("mix", [None, "0,0,0,0,1,0,0,0,0,0,0,0,0,0"])
def test_uniform_shaking_scales_from_the_listed_amounts_up_to_the_stock(mix):
    weak, near, strong = (damage(shaking="uniform", pgv=v, mix=mix) for v in (20, 30.00001, 1000))
    listed = near.blocks.table["reference_per_ha"].to_numpy()
    assert near.damaged_per_ha == pytest.approx(listed, rel=1e-4)
    assert (weak.damaged_per_ha < listed).all() and (listed < strong.damaged_per_ha).all()
    assert (strong.damaged_per_ha <= strong.buildings_per_ha.sum(axis=1) * (1 + 1e-12)).all()
    assert any("survey's scale" in notice for notice in near.notices)


def test_expected_collapse_equals_a_fine_sum_over_the_sites_intensity_curve(tmp_path, monkeypatch):
    rows = "municipality,town,area_ha,amplification,wood_1971_1980\n墨田区,京島二丁目,10,2.9,400\n"
    workspace = Workspace().with_file("inventory", written(tmp_path / "blocks.csv", rows))
    result = damage(workspace, years=100, fragility="intensity")
    site = Settings(lon=result.blocks.points.lon[0], lat=result.blocks.points.lat[0], years=100)
    levels = np.linspace(4.5, 7.5, 151)
    model = workspace.model("kanto")
    smooth = model.ground_motion.narrowed(0.74**0.5)  # without the scatter between streets
    monkeypatch.setattr(
        Workspace, "model", lambda *_: model.model_copy(update={"ground_motion": smooth})
    )
    exceeded = site_hazard(workspace, site, levels.tolist()).curve.probability
    chance = -np.diff(exceeded) @ norm.cdf(levels[1:] - 0.01, 6.48, 0.34) + exceeded[-1]
    assert result.damaged_per_ha[0] == pytest.approx(40 * chance, rel=0.03)


def test_only_the_citys_own_case_is_called_official(official):
    own = damage(official, shaking="uniform").table()
    assert set(own["damage_basis"]) == {"official"}
    assert (own["rank"] == own["official_rank"]).all()
    for values in ({}, {"shaking": "uniform", "pgv": 31}, {"shaking": "scenario"}):
        table = damage(official, **values).table()
        assert {*table["damage_basis"]} == {"estimated"} and {*table["basis"]} == {"official"}
