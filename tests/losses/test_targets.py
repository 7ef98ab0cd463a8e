import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from hazard_core.api import Settings, Workspace, budget_plan, chosen_plan, scenario_losses
from hazard_core.blocks.fragility import CLASS_KEYS

WARD = Settings(municipality="墨田区", shaking="scenario", scenario="south-central")


def plan(**changes):
    return chosen_plan(Workspace(), WARD.replace(**changes))


@hypothesis_settings(max_examples=10)
@given(st.floats(0.02, 0.7), st.sampled_from(["deaths", "destroyed"]))
def test_a_target_is_met_and_a_little_less_money_misses_it(cut, quantity):
    own = plan(cut=cut, quantity=quantity)
    before, after = own.before[quantity], own.after[quantity]
    assert own.is_reached and cut <= 1 - after / before < cut + 0.005
    assert own.spending.of(0.95 * own.cost_yen).gain < cut * before
    path = own.path()
    assert path[quantity].iloc[[0, -1]].tolist() == pytest.approx([before, after])
    assert (np.diff(path[quantity]) <= 0).all() and path["spent_yen"].iloc[-1] == own.cost_yen


def test_the_mix_costs_less_than_any_one_measure_and_its_cost_is_its_works():
    own = plan(cut=0.25)
    for measure in ("rebuild", "retrofit", "breakers"):
        alone = plan(cut=0.25, measures=measure)
        assert not alone.is_reached or own.cost_yen <= alone.cost_yen * 1.001
    work = own.work
    counted = 20e6 * work.rebuild.sum() + 2e6 * work.retrofit.sum() + 5e4 * work.breakers.sum()
    assert own.cost_yen == pytest.approx(counted)


def test_the_means_are_counted_from_the_buildings():
    own, losses = plan(), scenario_losses(Workspace(), WARD)
    counts = dict(
        zip(CLASS_KEYS, losses.exposed.exposure.buildings[losses.rows].sum(axis=0), strict=True)
    )
    old = ("wood_to1970", "wood_1971_1980", "light_steel_to1980", "rc_to1970", "rc_1971_1980")
    before = sum(counts[key] for key in (*old, "steel_to1970", "steel_1971_1980"))
    treated, whole = own.work.retrofit.sum() + own.work.rebuild.sum(), sum(counts.values())
    assert list(own.means().values()) == pytest.approx([1 - before / whole, 0.083], rel=1e-4)
    assert list(own.means(own.work).values()) == pytest.approx(
        [1 - (before - treated) / whole, 0.083 + own.work.breakers.sum() / whole], rel=1e-4
    )


def test_a_target_out_of_reach_says_how_far_one_gets():
    own = plan(cut=0.99)
    assert own.is_reached is False and "at most" in own.sentence
    assert plan(cut=own.cut_of("deaths") - 0.01).is_reached
    assert plan(measures="none").cost_yen == plan(cut=0).cost_yen == 0


def test_a_sum_is_the_released_budget():
    old = budget_plan(Workspace(), WARD.replace(budget_yen=5e9))
    own = plan(budget_yen=5e9)
    assert own.cost_yen == old.spent_yen
    assert own.before["deaths"] - own.after["deaths"] == pytest.approx(old.avoided["deaths"])


def test_the_command_starts_from_the_scenarios_own_total(cli):
    place = "--area kanagawa --municipality 藤沢市 --time noon --json"
    own = cli(f"plan --scenario taisho --quantity destroyed --cut 0.3 {place}").json
    assert own["before"] == pytest.approx(cli(f"scenario taisho {place}").json["destroyed"], 1e-5)
    assert own["reached"] and own["after"] <= 0.7 * own["before"] and own["cost_yen"] > 0
    assert cli("plan --cut 50").status == 2
