"""Scenarios by name, beside Tokyo's 2022 estimate, and through the command."""

import numpy as np
import pytest
from scipy.stats import norm

from hazard_core.answers.budget import avoided_by_rebuilding
from hazard_core.api import InputError, Settings, Workspace, block_damage, scenario_losses
from hazard_core.hazard.named_scenarios import find_scenario
from hazard_core.losses.wording import LABELS
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION
from hazard_core.sources.model_files import built_in_model
from tests.building import losses

KEYS = ("collapsed", "burned", "deaths", "evacuees", "direct_loss_yen")
TOKYO = {
    "south-central": (82_199, 112_232, 6_148, 2.99e6, 21.6e12),
    "tama-east": (70_108, 91_408, 4_986, 2.76e6, 19.6e12),
    "taisho": (28_319, 26_643, 1_777, 1.51e6, 10.0e12),
    "tachikawa": (16_066, 35_862, 1_490, 0.59e6, 5.6e12),
}
# benchmarks/losses.py reports it, and docs/losses.md gives its cause.
MISSED = {("tachikawa", "collapsed")}


def run(workspace=None, **values):
    return scenario_losses(
        workspace or Workspace(), Settings.parse({"scenario": "south-central", **values})
    )


@pytest.mark.parametrize("has_files", [False, True])
@pytest.mark.parametrize("name", TOKYO)
def test_totals_are_near_tokyos_or_say_that_they_are_not(name, has_files, request):
    result = run(request.getfixturevalue("official") if has_files else None, scenario=name)
    for key, tokyos in zip(KEYS, TOKYO[name], strict=True):
        ratio, factor = result.totals[key] / tokyos, 1.5 if key == "direct_loss_yen" else 1.7
        assert result.official[key] == tokyos
        if (name, key) in MISSED:
            assert f"{LABELS[key]}, {ratio:.1f} times" in " ".join(result.notices)
        else:
            assert 1 / factor < ratio < factor


def test_tokyos_figures_stand_only_beside_the_same_question():
    adachi = run(municipality="Adachi")
    assert adachi.official == {
        "collapsed": 11_952,
        "deaths": 795,
        "evacuees": 286_932,
        "without_power": 0.245,
    }
    for key in ("collapsed", "deaths", "evacuees"):
        assert 1 / 2 < adachi.totals[key] / adachi.official[key] < 2
    assert "far from Tokyo's estimate of 2022" in adachi.against_official[0]
    assert "No official figure for Sumida" in run(municipality="墨田区").against_official[-1]
    for other in (run(time="noon"), run(wind=3), run(season="summer")):
        assert other.official["collapsed"] == 82_199 and "deaths" not in other.official
    assert run(municipality="北区").official == run(scenario="1855").official == {}
    example = Settings(scenario="south-central", example=True)
    assert scenario_losses(Workspace().for_view(example), example).official == {}


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("Tachikawa", "tachikawa"),
        ("立川", "tachikawa"),
        ("Tachikawa fault", "Tachikawa fault"),
        ("都心南部直下地震", "south-central"),
        ("都心南部", "south-central"),
        ("SOUTH CENTRAL", "south-central"),
        ("ｔａｍａ", "tama-east"),
        ("多摩東部直下", "tama-east"),
        ("大正関東", "taisho"),
        ("Taishō", "taisho"),
        ("genroku", "1703"),
        ("isehara", "Isehara fault"),
    ],
)
def test_names_as_people_type_them(typed, key):
    assert find_scenario(built_in_model("kanto"), typed).key == key


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"scenario": "atlantis"}, "south-central .*tachikawa"),
        ({"scenario": "直下"}, "could be any of south-central .*tama-east"),
        ({"moved_lon": 135.5, "moved_lat": 34.7}, "outside the region"),
        ({"scenario": "custom", "quake_lon": 135.5}, "outside the region"),
        ({"municipality": "大阪市"}, "no municipality"),
        ({"time": "midnight"}, "morning, noon, evening"),
    ],
)
def test_bad_input_is_named(values, words):
    with pytest.raises(InputError, match=words):
        run(**values)


def test_an_earthquake_put_back_where_it_was_does_the_same():
    plain = run()
    lon, lat, depth_km = plain.scenario.centre
    same = run(moved_lon=lon, moved_lat=lat, moved_depth=depth_km, moved_magnitude=7.3)
    assert same.totals["collapsed"] == pytest.approx(plain.totals["collapsed"], rel=1e-3)
    assert same.official == {}
    for change in ({"moved_depth": 70}, {"moved_magnitude": 6.8}, {"moved_lon": 140.5}):
        assert run(**change).totals["collapsed"] < plain.totals["collapsed"] / 1.5
    assert run(moved_lon=139.3, moved_lat=35.7).scenario.centre == pytest.approx(
        (139.3, 35.7, depth_km), abs=2e-3
    )


def test_the_range_holds_that_of_the_draws_worked_out_in_full():
    result = run(municipality="足立区")
    exposed, rows = result.exposed, result.rows
    median, sigma = result.scenario.shaking(
        result.motion, "jma", exposed.points[rows], exposed.amplification(result.motion)[rows]
    )
    draws = ABOUT_AN_EQUATION.draws(exposed.points[rows], 200)
    totals = [
        losses(exposed.exposure[rows], median + 0.74**0.5 * sigma * z, "evening").collapsed.sum()
        for z in draws
    ]
    of_shaking = np.quantile(result.drawn(["collapsed"], 0)["collapsed"], [0.1, 0.9])
    assert of_shaking == pytest.approx(np.quantile(totals, [0.1, 0.9]), rel=0.08)
    low, high = result.ranges["collapsed"]
    assert low < of_shaking[0] and of_shaking[1] < high < result.totals["buildings"]


@pytest.mark.parametrize("model", ["kanto", "tokyo-gas"])
def test_the_blocks_page_counts_the_same_collapses(model):
    settings = Settings(shaking="scenario", scenario="tama-east", model=model)
    damage = block_damage(Workspace(), settings)
    totals = run(scenario="tama-east").totals
    wanted = totals["collapsed"] - totals["collapsed_by_liquefaction"]
    assert damage.buildings(damage.damaged_per_ha) == pytest.approx(wanted, rel=1e-3)


def test_the_command_has_the_fixed_keys_and_its_parts_add_up(cli):
    record = cli("scenario 都心南部 --time noon --json").json
    for key in ("buildings", "residents", "collapsed", "burned", "deaths", "injured", "evacuees"):
        assert sum(each[key] for each in record["by_municipality"]) == pytest.approx(record[key])
    assert record["buildings"] == pytest.approx(1_161_714 + 602_225 + 810_329 + 230_314, rel=1e-3)
    assert "足立区" in [each["municipality"] for each in record["by_municipality"]]
    assert "6,100" in cli("scenario south-central").out


def test_deaths_are_rounded_and_never_given_for_one_block(cli):
    assert not cli("scenario taisho --by-block --csv").table.filter(like="death").shape[1]
    deaths = cli("scenario taisho --csv").table["deaths"]
    assert all(each == float(f"{each:.2g}") for each in deaths)


def test_rebuilding_avoids_the_deaths_of_the_houses_that_no_longer_fall():
    settings, result = Settings(shaking="scenario", scenario="south-central", time="morning"), run()
    rows, rebuilt = result.exposed.rows_in("墨田区"), np.zeros_like(result.exposed.stock.buildings)
    rebuilt[rows, 1] = result.exposed.stock.buildings[rows, 1] / 2

    spared = norm.cdf(result.intensity, 6.48, 0.34) - norm.cdf(result.intensity, 7.36, 0.44)
    avoided = avoided_by_rebuilding(Workspace(), settings, rebuilt)
    assert avoided.collapsed == pytest.approx(rebuilt[:, 1] @ spared, rel=0.02)
    by_fire = avoided.deaths - 0.0676 * avoided.collapsed
    assert 0 < by_fire < result.values("deaths_by_fire")[rows].sum()
    rebuilt[rows[1:]] = 0
    assert avoided_by_rebuilding(Workspace(), settings, rebuilt).deaths is None


@pytest.mark.parametrize("shaking", ["", "--scenario taisho"])
def test_the_command_tells_rebuilding_and_a_budget_in_lives(cli, shaking):
    line = f"blocks --municipality Sumida {shaking} --rebuild-share 1"
    record = cli(f"{line} --budget 5000 --json").json
    whole, best = record["rebuilding"], record["budget"]
    assert sum(each["budget_rebuilt"] for each in record["blocks"]) == pytest.approx(5000)
    # A wooden collapse takes 0.0676 lives at night, and fewer when people are out.
    at_home = 0.55 if shaking else (10 + 10 * 0.35 + 4 * 0.55) / 24
    for plan in (whole, best):
        assert plan["avoided"]["collapsed"] == pytest.approx(plan["saved"], 0.02)
        assert 1 < plan["avoided"]["deaths"] / (0.0676 * at_home * plan["saved"]) < 1.6  # by fire
    assert 0 < best["avoided"]["evacuees"] < whole["avoided"]["evacuees"]
    assert "Avoided: collapses " in cli(line).out


def test_a_rupture_that_cannot_rise_says_so_and_gives_its_own_depth(cli):
    result = cli("scenario south-central --moved-depth 2 --json")
    assert "cannot rise above" in result.err
    assert " 2 km deep" not in result.json["scenario"]


@pytest.mark.parametrize(
    ("breakers", "first_aid", "ignitions", "deaths"), [(0.25, 0.6, 372, 807), (0.5, 0.9, 160, 293)]
)
def test_tokyos_cases_of_a_readier_city(breakers, first_aid, ignitions, deaths):
    totals = run(breakers=breakers, first_aid=first_aid).totals
    assert 1 / 1.5 < totals["ignitions"] / ignitions < 1.5
    assert 1 / 1.5 < totals["deaths_by_fire"] / deaths < 1.5
