"""A budget in yen."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.answers import budget
from hazard_core.api import Settings, Workspace, block_damage, budget_plan
from hazard_core.losses import plan, trials
from hazard_core.losses.rebuilding import Work, replaceable
from tests.building import block

UNIT_YEN = {"rebuild": 20e6, "retrofit": 2e6, "breakers": 5e4}


def planned(**values):
    return budget_plan(Workspace(), Settings.parse({"municipality": "墨田区", **values}))


def two_blocks(gains, need, budget_yen, measures=("retrofit",)):
    exposure = block(300, wood_to1970=100.4)[np.zeros(2, int)]
    offered = plan.options(exposure, measures, replaceable(("wood_to1970",)), 0)
    return plan.BestBuys(exposure, offered, np.array(gains), np.array(need), UNIT_YEN).buy(
        budget_yen
    )


def test_the_better_buy_goes_first_and_need_breaks_a_near_tie():
    assert two_blocks([[110.0, 100]], [1, 2], 1e8).cost_yen.tolist() == [1e8, 0]
    assert two_blocks([[103.0, 100]], [1, 2], 1e8).cost_yen.tolist() == [0, 1e8]


@given(st.lists(st.floats(0, 1e3), min_size=6, max_size=6), st.floats(0, 1e10))
def test_a_plan_keeps_to_its_budget_and_treats_a_whole_building_once(gains, budget_yen):
    own = two_blocks(np.reshape(gains, (3, 2)), [1, 2], budget_yen, plan.MEASURES)
    counts = [each.sum() for each in own.work]
    assert np.dot(counts, list(UNIT_YEN.values())) == pytest.approx(own.cost_yen.sum())
    assert own.cost_yen.sum() <= budget_yen and all(each % 1 == 0 for each in counts)
    assert (own.work.rebuild + own.work.retrofit).max() <= 100


def test_each_aim_saves_more_of_its_own_and_prices_change_the_choice():
    for_yen, for_lives = (planned(aim=aim, budget_yen="30億円") for aim in ("yen", "lives"))
    assert for_yen.avoided["direct_loss_yen"] > for_lives.avoided["direct_loss_yen"]
    assert for_lives.avoided["deaths"] > for_yen.avoided["deaths"]
    assert for_yen.avoided["burned"] > 1
    dear = planned(breaker_yen="50 million")
    assert dear.done["breakers"] == 0 and dear.done["retrofit"] == 500


def test_a_released_budget_in_buildings_rebuilds_that_many(cli):
    assert planned(budget=40).done == {"rebuild": 40, "retrofit": 0, "breakers": 0}
    record = cli("blocks --municipality Sumida --budget-yen 1,000,000,000 --json").json
    assert sum(each["cost_yen"] for each in record["blocks"]) == record["plan"]["spent_yen"] == 1e9


def test_a_plan_made_district_by_district_is_the_same(monkeypatch):
    settings = Settings(example=True, area="inventory", budget_yen=1e10)
    view = Workspace().for_view(settings), settings
    whole = budget.budget_plan(*view).avoided
    monkeypatch.setattr(trials, "_MOST_BLOCKS_KEPT", 0)
    assert budget.budget_plan(*view).avoided == pytest.approx(whole, rel=1e-4)


@pytest.mark.parametrize("shaking", ["hazard", "scenario"])
def test_a_plans_rows_add_up_to_its_headline(shaking):
    own = planned(shaking=shaking, scenario="south-central")
    table, avoided = own.table, own.avoided
    assert table["loss_avoided_yen"].sum() == pytest.approx(avoided["direct_loss_yen"], rel=1e-7)
    assert table["buildings_saved"].sum() == pytest.approx(avoided["collapsed"] + avoided["burned"])
    *funded, others = table.to_dict("records")
    assert others["cost_yen"] == 0 < others["loss_avoided_yen"] and "no money" in others["town"]
    assert all(each["cost_yen"] > 0 for each in funded)


@pytest.mark.parametrize("share", [0.25, 0.8, 1])
def test_a_share_rebuilt_avoids_what_a_plan_of_that_work_does(share):
    settings = Settings(municipality="墨田区", rebuild_share=share)
    damage, trial = (
        block_damage(Workspace(), settings),
        budget.chosen_trial(Workspace(), settings)[0],
    )
    work = Work.none(trial.assets)._replace(rebuild=damage.rebuilt[trial.rows])
    wanted = dict(
        zip(trials.COUNTED, (trial.before - trial.with_work(work)).sum(axis=1), strict=True)
    )
    avoided = budget.avoided_by_rebuilding(Workspace(), settings, damage.rebuildable, share)
    assert {key: getattr(avoided, key) for key in wanted} == pytest.approx(wanted, rel=0.005)
    assert avoided.burned > 1
