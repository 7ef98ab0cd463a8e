"""A budget in yen."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.answers import budget
from hazard_core.api import Settings, Workspace, budget_plan
from hazard_core.blocks.rebuilding import replaceable
from hazard_core.losses import plan
from tests.building import block

UNIT_YEN = {"rebuild": 20e6, "retrofit": 2e6, "breakers": 5e4}


def planned(**values):
    return budget_plan(Workspace(), Settings.parse({"municipality": "墨田区", **values}))


def two_blocks(gains, need, budget_yen, measures=("retrofit",)):
    exposure = block(300, wood_to1970=100.4)[np.zeros(2, int)]
    offered = plan.options(exposure, measures, replaceable(("wood_to1970",)), 0)
    return plan.plan_work(exposure, offered, np.array(gains), np.array(need), UNIT_YEN, budget_yen)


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
    monkeypatch.setattr(budget, "_MOST_BLOCKS_KEPT", 0)
    assert budget.budget_plan(*view).avoided == pytest.approx(whole, rel=1e-4)
