"""Official figures beside ours, and ours scaled to them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazard_core.api import Settings, Workspace, block_damage, budget_plan, scenario_losses
from hazard_core.losses.assets import SCALED
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.impact import Impact
from hazard_core.losses.perils import SLOPES
from hazard_core.losses.quantities import QUANTITIES, value_of
from hazard_core.losses.scaling import Target, factors_for
from hazard_core.shaking.shaking import Shaking
from pages.kit.losses import official_remarks, ratio_texts
from tests.building import block, written

KANAGAWA = {"area": "kanagawa", "scenario": "taisho"}
IN_TAISHO = {"collapsed": 303_300, "burned": 55_270, "ignitions": 1590, "evacuees": 2_365_850}


def run(workspace=None, **values):
    return scenario_losses(workspace or Workspace(), Settings(**{"scenario": "都心南部"} | values))


def test_where_two_governments_differ_both_are_shown_with_their_dates():
    result = run(area="kanagawa")
    assert official_remarks(result, "burned") == [
        "Kanagawa's estimate of 2025: 6,450",
        "Cabinet Office's estimate of 2025: 90,000",
    ]
    assert all(date in " ".join(result.notices) for date in ("26 March 2025", "19 December 2025"))
    assert official_remarks(run(**KANAGAWA), "deaths")[0].endswith("19,780 with tsunami")


def test_a_city_keeps_its_prefectures_warning_and_ratio():
    whole, city = run(**KANAGAWA), run(**KANAGAWA, municipality="川崎市", wind=2)
    assert "Fires that break out" in whole.against_official[0]
    assert whole.against_official[0] in city.against_official
    assert ratio_texts(city)["collapsed"] == f"{ratio_texts(whole)['collapsed']} in all Kanagawa"
    assert official_remarks(city, "collapsed") == [
        "Kanagawa's estimate of 2015, since replaced: 20,760"
    ]
    assert city.official == {}


def test_a_moved_earthquake_keeps_the_warning_and_has_no_ratio_or_scaling():
    moved, asked = (run(**KANAGAWA, moved_lon=139.4, estimate=e) for e in ("ours", "official"))
    (warning,) = moved.against_official
    assert "Buildings collapsed, lower" in warning and "times" not in warning
    assert set(ratio_texts(moved).values()) == {"not compared"}
    assert asked.totals == moved.totals and "Not scaled" in asked.estimate_line


def test_scaled_blocks_and_municipalities_add_up_to_the_prefectures_figures():
    ours, scaled = run(**KANAGAWA), run(**KANAGAWA, estimate="official")
    blocks, places = scaled.block_table(), scaled.municipality_table()
    for key, count in IN_TAISHO.items():
        assert (blocks[key].sum(), places[key].sum()) == pytest.approx((count, count), rel=2e-3)
    lost = blocks[["collapsed", "burned", "half_collapsed", "partly_damaged"]].sum(axis=1)
    assert (lost <= blocks["buildings"] + 1e-6).all()
    assert scaled.totals["blankets"] == pytest.approx(2 * 2_365_850 * 2 / 3, rel=2e-3)
    assert scaled.totals["deaths_by_collapse"] > 2 * ours.totals["deaths_by_collapse"]
    low, high = scaled.ranges["collapsed"]
    assert ours.ranges["collapsed"][0] * 2 < low < 303_300 < high
    assert run(**KANAGAWA, estimate="official", wind=0).totals["burned"] < 0.7 * 55_270


def test_a_wards_own_figures_come_before_tokyos_which_still_add_up(tmp_path):
    text = "municipality,scenario,collapsed,deaths\n墨田区,都心南部直下,5398,321\n"
    own = Workspace().with_file("official", written(tmp_path / "o.csv", text))
    table = run(own, estimate="official").municipality_table().set_index("municipality")
    found = table.loc[["墨田区", "足立区"], ["collapsed", "deaths"]].to_numpy()
    assert found == pytest.approx(np.array([[5398, 321], [11_952, 795]]), rel=3e-3)
    assert table[["collapsed", "deaths"]].sum().tolist() == pytest.approx([82_199, 6148], rel=3e-3)
    sumida = run(own, estimate="official", municipality="墨田区")
    assert sumida.scaled_to[0] == "Your official figure for Sumida"


def test_another_hour_takes_its_own_figures():
    noon = run(scenario="tama-east", time="noon", estimate="official").totals
    assert (noon["deaths"], noon["collapsed"]) == pytest.approx((2947, 70_108), rel=3e-3)


def test_a_plan_follows_the_choice_and_names_it():
    case = {**KANAGAWA, "municipality": "藤沢市", "shaking": "scenario"}
    ours, scaled = (
        budget_plan(Workspace(), Settings(**case, estimate=each)) for each in ("ours", "official")
    )
    before = run(**case, estimate="official").totals["collapsed"]
    assert scaled.before[2].sum() == pytest.approx(before) and before > 1.5 * ours.before[2].sum()
    assert "Scaled to the official" in scaled.basis and "Scaled" not in ours.basis


def test_the_blocks_ranks_follow_the_choice_too():
    case = Settings(**KANAGAWA, shaking="scenario", estimate="official")
    damage, losses = block_damage(Workspace(), case), run(**KANAGAWA, estimate="official")
    by_shaking = losses.totals["collapsed"] - losses.totals["collapsed_by_liquefaction"]
    collapsed = damage.damaged_per_ha @ damage.stock.area_ha
    assert collapsed == pytest.approx(by_shaking, rel=0.005)
    assert "scaled to the official" in damage.shaking.description


@settings(max_examples=15, deadline=None)
@given(
    st.sampled_from([key for key in SCALED if key != "stranded"]),
    st.floats(0.3, 1.5),
    st.floats(5.6, 6.1),
)
def test_any_one_figure_within_reach_is_met(key, times, intensity):
    town = block(3e5, 2e5, 0.02, 4, wood_1971_1980=6e4, rc_from1981=1e4)
    impact = Impact(town, Shaking.of_intensity(np.array([intensity])), Conditions())
    wanted = min(times * value_of(key, impact)[0], 0.9 if QUANTITIES[key].share_of else np.inf)
    wanted = min(wanted, 0.9 * value_of("evacuees", impact)[0]) if key == "in_shelters" else wanted
    factors = factors_for(impact, [Target(np.ones(1, bool), {key: wanted})])
    scaled = Impact(replace(town, factors=factors), impact.shaking, Conditions())
    assert value_of(key, scaled)[0] == pytest.approx(wanted, rel=5e-3)


def test_water_and_power_return_when_tokyo_says_and_sooner_where_less_is_lost():
    result = run()
    assert (result.totals["water_days"], result.totals["power_days"]) == pytest.approx(
        (17, 4), 0.01
    )
    table = result.municipality_table().sort_values("without_water")
    assert table["water_days"].is_monotonic_increasing


def test_shelter_floor_is_a_setting_at_3_5_square_metres():
    for result, each_m2 in ((run(), 3.5), (run(shelter_floor=1.65), 1.65)):
        assert result.totals["floor_m2"] == pytest.approx(each_m2 * result.totals["in_shelters"])
        assert "deaths" in result.official


def test_a_recorded_earthquake_takes_the_usual_wind_until_one_is_set():
    case = {"scenario": "recorded", "recorded": "2011-03-11"}
    winds = [each.conditions.wind_m_s for each in (run(**case), run(**case, wind=8), run())]
    assert winds == [3.5, 8, 8]


@pytest.mark.parametrize("place", [{}, {"municipality": "荒川区", "scenario": "1703"}])
def test_every_quantity_has_a_range_that_holds_it_and_stays_possible(place):
    result = run(**place)
    assert set(result.ranges) == set(QUANTITIES) - set(SLOPES.gives)
    for key, (low, high) in result.ranges.items():
        most = {"share": 1, "buildings": result.totals["buildings"]}.get(QUANTITIES[key].unit)
        assert 0 <= low <= result.totals[key] <= high <= (most or np.inf) + 1e-9 and low < high, key


def test_urayasus_fill_stands_out_from_its_old_town():
    blocks = run(area="chiba", municipality="浦安市").block_table()
    fill, old = (blocks[blocks["town"].str.startswith(name)] for name in ("日の出", "当代島"))
    assert fill["liquefied_share"].min() > 10 * old["liquefied_share"].max()
