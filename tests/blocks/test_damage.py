import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from hazard_core.answers.blocks import block_damage
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.answers.site import site_hazard
from hazard_core.base.errors import InputError
from hazard_core.blocks.fragility import CLASS_KEYS, damage_probability
from hazard_core.blocks.ranks import ranks_by_shares, ranks_by_thresholds
from hazard_core.blocks.regression import regress, select_and_fit
from hazard_core.losses.plan import spend_budget
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from tests.building import FRAGILITY, damage_chance, written

INVENTORY = """municipality,town,area_ha,amplification,wood_to1970,rc_to1970
墨田区,京島二丁目,10,2.9,400,20
墨田区,京島三丁目,20,2.3,100,0
杉並区,和田一丁目,5,1.6,50,50
"""


def damage(workspace=None, **values):
    return block_damage(workspace or Workspace(), Settings.parse(values))


@pytest.fixture
def counted(tmp_path):
    return Workspace().with_file("inventory", written(tmp_path / "blocks.csv", INVENTORY))


def test_check_values():
    assert damage_probability(np.array(30 * 2.3))[CLASS_KEYS.index("wood_to1970")] == pytest.approx(
        0.2639, abs=5e-5
    )
    assert damage_probability(np.array(30 * 1.6))[
        CLASS_KEYS.index("steel_to1970")
    ] == pytest.approx(0.1071, abs=5e-5)


@given(st.floats(5, 400), st.floats(0, 1))
def test_every_curve_follows_the_paper(pgv, sigma):
    expected = [damage_chance(key, pgv, sigma) for key in FRAGILITY]
    assert damage_probability(np.array(pgv), sigma) == pytest.approx(expected, abs=1e-12)


def test_expected_damage_equals_a_fine_sum_over_the_site_curve(counted):
    result = damage(counted, years=100, area="inventory", fragility="paper")
    site = Settings(
        lon=result.blocks.points.lon[0], lat=result.blocks.points.lat[0], years=100, measure="pgv"
    )
    levels = np.geomspace(3, 2000, 400)
    exceeded = site_hazard(counted, site, levels.tolist()).curve.probability
    strongest, middles = -np.diff(exceeded), np.sqrt(levels[1:] * levels[:-1])
    per_ha = [
        40 * damage_chance("wood_to1970", x) + 2 * damage_chance("rc_to1970", x) for x in middles
    ]
    assert result.damaged_per_ha[0] == pytest.approx(strongest @ per_ha, rel=0.005)


def test_a_longer_window_raises_ranks_by_thresholds_but_not_by_shares():
    counts = {
        (rule, years): np.bincount(
            damage(years=years, ranks=rule, model="national").ranks, minlength=6
        )
        for rule in ("thresholds", "shares")
        for years in (30, 200)
    }
    assert counts["thresholds", 200][4:].sum() > counts["thresholds", 30][4:].sum() + 30
    assert (counts["shares", 200] == counts["shares", 30]).all()


@given(st.lists(st.floats(0, 30), min_size=1, max_size=60))
def test_more_damage_never_has_a_lower_rank_and_equal_damage_the_same(values):
    ordered = np.sort(values)
    for ranks in (ranks_by_shares(ordered), ranks_by_thresholds(ordered)):
        assert (np.diff(ranks) >= 0).all()
        assert not np.diff(ranks)[np.diff(ordered) == 0].any()
        assert set(ranks) <= {1, 2, 3, 4, 5}


def test_shares_are_the_ninth_surveys():
    assert np.bincount(ranks_by_shares(np.arange(5192.0)))[1:].tolist() == [
        2344,
        1653,
        822,
        288,
        85,
    ]


@pytest.mark.parametrize(
    ("scope", "rows"),
    [({"municipality": "墨田区"}, [0, 1]), ({"selected": "墨田区 京島３丁目"}, [1])],
)
def test_rebuilding_by_hand(counted, scope, rows):
    result = damage(counted, shaking="uniform", rebuild="wood_to1970", rebuild_share=0.5, **scope)
    each = [
        0.5 * count * (damage_chance("wood_to1970", pgv) - damage_chance("wood_from2001", pgv))
        for count, pgv in ((400, 87), (100, 69))
    ]
    assert result.buildings(result.damaged_per_ha - result.after_per_ha) == pytest.approx(
        sum(each[i] for i in rows)
    )
    assert result.after_per_ha[2] == result.damaged_per_ha[2]
    assert result.rank_rule == "thresholds"


@given(st.integers(0, 1000), st.floats(0, 900))
def test_the_budget_plan_is_the_optimum_of_a_linear_programme(seed, budget):
    rng = np.random.default_rng(seed)
    counts, savings = rng.uniform(0, 50, (8, 3)), rng.uniform(-0.1, 0.5, (8, 3))
    best = linprog(
        -savings.ravel(), np.ones((1, 24)), [budget], bounds=[(0, n) for n in counts.ravel()]
    )
    plan = spend_budget(counts, savings, budget)
    assert plan.saved.sum() == pytest.approx(-best.fun, abs=1e-6)
    assert plan.rebuilt.sum() <= budget + 1e-9


def test_the_regression_recovers_known_coefficients_in_each_group():
    rng = np.random.default_rng(3)
    stock, amplification = (
        rng.gamma(2, 2, (3000, 14)),
        rng.choice([1.4, 1.6, 1.8, 2.0, 2.6, 2.9], 3000),
    )
    soft = -4 + 0.42 * stock[:, 0] + 0.13 * stock[:, 2] + 3.5 * amplification
    firm = -1 + 0.2 * stock[:, 0] + 0.25 * stock[:, 10] + 1.5 * amplification
    result = regress(stock, amplification, np.where(amplification >= 2, soft, firm))
    assert result.fits["soft"].coefficients == pytest.approx(
        {"wood_to1970": 0.42, "wood_1981_1990": 0.13, "amplification": 3.5, "intercept": -4}
    )
    assert result.fits["firm"].coefficients == pytest.approx(
        {"wood_to1970": 0.2, "steel_to1970": 0.25, "amplification": 1.5, "intercept": -1}
    )
    assert result.rank_agreement(result.held_out["split"]) == 1
    assert result.rank_agreement(result.held_out["pooled"]) < 0.9


def test_the_regression_drops_negative_and_useless_variables():
    rng = np.random.default_rng(5)
    variables = rng.normal(size=(2000, 14))
    fit = select_and_fit(
        variables, 2 * variables[:, 0] - variables[:, 1] + rng.normal(0, 0.1, 2000)
    )
    assert fit.slopes[0] == pytest.approx(2, abs=0.06)
    assert fit.slopes[1] == 0
    assert (fit.slopes > 0).sum() <= 4


def test_held_out_blocks_do_not_flatter_a_fit_to_noise():
    rng = np.random.default_rng(8)
    result = regress(rng.gamma(2, 2, (45, 14)), rng.uniform(1, 3, 45), rng.gamma(2, 1, 45))
    inside, outside = (
        np.mean((each["pooled"] - result.rigorous) ** 2)
        for each in (result.predicted, result.held_out)
    )
    assert outside > inside


def test_one_mix_is_collinear_and_is_not_fitted():
    with pytest.raises(InputError, match="collinear"):
        damage(shaking="uniform").regression()
    stock = np.outer(np.arange(1, 61), np.arange(1, 15)).astype(float)
    with pytest.raises(InputError, match="collinear"):
        regress(stock, np.full(60, 1.6), stock[:, 0])


def test_the_example_inventory_is_labelled_and_fits_well():
    settings = Settings(example=True, shaking="uniform")
    result = block_damage(Workspace().for_view(settings), settings)
    fitted = result.regression()
    assert set(result.table()["basis"]) == {"estimated"}
    assert fitted.rank_agreement(fitted.held_out["split"]) > max(
        0.75, fitted.rank_agreement(fitted.held_out["pooled"])
    )


def test_a_block_without_a_position_gets_no_rank_rather_than_a_low_one(tmp_path):
    path = written(tmp_path / "blocks.csv", INVENTORY + "Nowhere,Somewhere,5,1.6,50,50\n")
    result = damage(Workspace().with_file("inventory", path))
    last = result.table().set_index("town").loc["Somewhere"]
    assert pd.isna(last["rank"]) and pd.isna(last["damaged_per_ha"])
    assert any("no damage or rank" in notice for notice in result.notices)


@pytest.mark.parametrize("shaking", ["scenario", "hazard"])
def test_a_block_of_a_known_ward_is_shaken_at_the_wards_middle_in_damage_and_losses(
    tmp_path, shaking
):
    rows = INVENTORY + "墨田区,新しい町,10,2.9,400,20\n"
    workspace = Workspace().with_file("inventory", written(tmp_path / "blocks.csv", rows))
    settings = Settings(shaking=shaking, scenario="south-central", fragility="intensity")
    result = block_damage(workspace, settings)
    assert result.damaged_per_ha[3] == pytest.approx(result.damaged_per_ha[0], rel=0.03)
    if shaking == "scenario":
        assert result.shaking.intensity[3] == scenario_losses(workspace, settings).intensity[3]
