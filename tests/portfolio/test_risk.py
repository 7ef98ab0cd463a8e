"""What a list of buildings may lose."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import beta, norm

from hazard_core.answers.listed_buildings import MAX_BUILDINGS
from hazard_core.answers.portfolio_choices import back_up_map, changed_building, in_earthquake
from hazard_core.api import (
    InputError,
    Settings,
    Workspace,
    one_building,
    portfolio,
    site_hazard,
    site_level,
)
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.portfolio.tabulating import LOSS
from scripts.serving import ROOT
from tests.building import written

EXAMPLE = BUILT_IN_DATA / "examples" / "buildings.csv"
PERIODS = [100, 475, 2475]


def example(path=EXAMPLE, **values):
    return portfolio(Workspace().with_file("sites", path), Settings(**values))


def by_name(result):
    return result.table().set_index("name")


@pytest.mark.parametrize(
    ("case", "more"), [("correlated", ""), ("independent", "--event-share 0 --correlation-km 0")]
)
def test_the_command_gives_what_openquakes_ruptures_do(cli, shared, case, more):
    folder = shared / "reference" / "portfolio"
    wanted = json.loads((folder / "expected.json").read_text())
    record = cli(
        f"portfolio --json --return-periods 100,475,2475 --levels 30 --with B01 {more}",
        folder / "buildings.csv",
        f"--vulnerability={folder / 'vulnerability.csv'}",
        f"--model={ROOT / 'benchmarks/kanto.toml'}",
    ).json
    table, both = pd.DataFrame(record["buildings"]), np.array(wanted[case]["chance_with_first"])
    assert record["annual_loss_yen"] == pytest.approx(wanted["annual_loss_yen"], rel=0.02)
    assert table["annual_loss_yen"].tolist() == pytest.approx(wanted["by_building"], rel=0.02)
    assert record["loss_yen"] == pytest.approx(wanted[case]["loss_yen"], rel=0.05)
    assert table["chance_both"][both >= 0.005].tolist() == pytest.approx(both[both >= 0.005], 0.05)


def test_the_order_of_the_rows_changes_nothing(tmp_path):
    head, *rows = EXAMPLE.read_text("utf-8").splitlines()
    other = written(tmp_path / "b.csv", "\n".join([head, *rows[::-1]]))
    first, second = (example(path, head_office="Warehouse") for path in (EXAMPLE, other))
    assert first.at_return_periods(PERIODS).tolist() == second.at_return_periods(PERIODS).tolist()
    tables = (by_name(each).drop(columns="row").sort_index() for each in (first, second))
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize("window", [{}, {"process": "poisson", "years": 80, "off": ["trend"]}])
def test_the_rows_yearly_losses_add_up_to_that_of_the_simulated_earthquakes(window):
    own = example(**window)
    simulated = own.job.result().yearly(LOSS, own.settings.window, own.settings.off)
    assert own.table()["annual_loss_yen"].sum() == pytest.approx(simulated, rel=0.08)
    assert own.job is example().job


def test_a_building_alone_has_the_figures_of_its_row():
    row = by_name(example()).loc["Sumida office"]
    alone = Settings(
        lon=row["lon"], lat=row["lat"], structure="wood", built=1972, value_yen="6000万"
    )
    keys = ["pml", "annual_loss_yen", "days_out_475", "chance_collapsed", "chance_liquefied"]
    found = one_building(Workspace(), alone).table().iloc[0]
    assert found[keys].tolist() == pytest.approx(row[keys].tolist(), rel=0.02)


def test_pml_and_days_out_follow_from_the_grades_at_the_475_year_shaking():
    case = Settings(structure="wood", built=1975, ground="bedrock", model="national")
    row = one_building(Workspace(), case).table().iloc[0]
    level = row["intensity_475"]
    assert 0 < site_level(Workspace(), case).level - level < 0.15  # which has all the scatter
    down, half = norm.cdf(level, 6.48, 0.34), norm.cdf(level, 6.06, 0.34)
    shares = np.array([(1 - half) * norm.cdf(level, 5.69, 0.27), half - down, down])
    mean = shares @ [0.05, 0.5, 1]
    size = mean * (1 - mean) / (shares @ [0.0025, 0.25, 1] - mean**2) - 1
    assert row["pml"] == pytest.approx(beta.ppf(0.9, mean * size, (1 - mean) * size), rel=0.01)
    outage = 7 * (level - 5.25) / 0.5
    days = shares @ np.maximum([2, 90, 180], outage) + (1 - shares.sum()) * outage
    assert 0 < outage < 7 and row["days_out_475"] == pytest.approx(days, rel=0.01)


def test_a_users_curve_gives_its_own_value_at_the_sites_475_year_level(tmp_path):
    curves = "class,intensity,loss_ratio\nramp,5,0\nramp,7,1\nstep,5.49,0\nstep,5.51,0.6\n"
    sites = "lon,lat,class\n139.82,35.71,ramp\n139.82,35.71,step\n"
    workspace = Workspace().with_file("vulnerability", written(tmp_path / "v.csv", curves))
    own = portfolio(workspace.with_file("sites", written(tmp_path / "b.csv", sites)), Settings())
    here = Settings(lon=139.82, lat=35.71, levels=[5.5])
    assert own.table()["pml"][0] == pytest.approx((site_level(workspace, here).level - 5) / 2, 0.02)
    chance = site_hazard(workspace, here).curve.probability[0]
    assert own.table()["chance_collapsed"][1] == pytest.approx(chance, rel=0.04)


def test_better_buildings_lose_less():
    kinds = [
        {"structure": "wood", "built": 1972},
        {"structure": "wood", "built": 1972, "seismic": "retrofitted"},
        {"structure": "wood", "built": 2012, "seismic": "grade-3"},
        {"structure": "concrete", "built": 2016, "seismic": "isolated"},
    ]
    rows = pd.concat([one_building(Workspace(), Settings(**each)).table() for each in kinds])
    for key in ("pml", "annual_loss_ratio", "annual_days_out", "chance_half_or_worse"):
        assert (np.diff(rows[key]) < 0).all()
    assert (rows["chance_damaged"] > rows["chance_half_or_worse"]).all()


def test_without_values_there_are_ratios_and_no_yen_and_each_row_says_what_it_lacks(cli, tmp_path):
    text = (
        "名称,住所,構造\n甲,墨田区京島2丁目,木造\n乙,どこにもない町,RC造\n丙,新宿区西新宿2丁目,\n"
    )
    record = cli("portfolio --json", written(tmp_path / "b.csv", text, "cp932")).json
    first, lost, last = record["buildings"]
    assert record["annual_loss_yen"] is record["loss_yen"] is first["annual_loss_yen"] is None
    mean = (first["annual_loss_ratio"] + last["annual_loss_ratio"]) / 2
    assert record["annual_loss_ratio"] == pytest.approx(mean)
    assert "no year" in first["note"] and "no structure" not in first["note"]
    assert "no structure" in last["note"] and lost["pml"] is None and lost["note"]


@pytest.mark.parametrize("values", [{}, {"measure": "pgv", "levels": [40], "model": "national"}])
def test_a_place_is_hit_with_itself_as_its_hazard_curve_says_and_with_others_less(values):
    own = example(head_office="Head office", **values)
    table = by_name(own)
    head = table.loc["Head office"]
    here = own.settings.replace(lon=head["lon"], lat=head["lat"], levels=[own.level])
    chance = site_hazard(Workspace(), here).curve.probability[0]
    assert head["chance_both"] == pytest.approx(chance, rel=0.03)
    near, far = table.loc[["Sumida office", "Takasaki depot"], "chance_both"]
    assert chance > near > 10 * far
    turned = by_name(example(head_office="Sumida office", **values))["chance_both"]
    assert turned["Head office"] == pytest.approx(near, rel=0.04)


def test_the_back_up_map_agrees_with_the_list_on_like_ground():
    own = example(ground="bedrock", levels=[5.0])
    (cells, anywhere), listed = back_up_map(own, 0), own.chances_with(0)
    for row in (2, 6, 8):
        cell = cells.index_of(own.listed.sites.points[row : row + 1])
        assert anywhere[cell] == pytest.approx(listed[row], rel=0.15)


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ({"change": "rebuild"}, "東京都墨田区京島2丁目,木造,2020"),
        (
            {"change": "move", "moved_to": "群馬県高崎市問屋町2丁目"},
            "群馬県高崎市問屋町2丁目,木造,1972",
        ),
    ],
)
def test_a_change_gives_what_the_list_gives_once_it_is_edited(tmp_path, values, cells):
    text = EXAMPLE.read_text("utf-8").replace("6000万円", "60億円")
    before = example(written(tmp_path / "a.csv", text), return_periods=PERIODS, **values)
    after = example(
        written(tmp_path / "b.csv", text.replace("東京都墨田区京島2丁目,木造,1972", cells))
    )
    change = changed_building(before, 4)
    assert change.yearly_loss == pytest.approx(after.yearly_loss, rel=0.01)
    assert change.yearly_loss < 0.7 * before.yearly_loss
    assert change.at_return_periods == pytest.approx(after.at_return_periods(PERIODS), rel=0.05)


def test_in_an_earthquake_the_old_house_is_inspected_first_and_2011_harms_the_fill():
    listed = example().listed
    planned = in_earthquake(listed, Settings(scenario="south-central"))[1].set_index("name")
    assert planned["order"].idxmin() == "Sumida office"
    level = planned["intensity"]["Sumida office"]
    assert planned["half_or_worse"]["Sumida office"] == pytest.approx(
        norm.cdf(level, 6.06, 0.34), 0.02
    )
    recorded = in_earthquake(listed, Settings(scenario="recorded", recorded="2011-03-11"))[1]
    assert recorded["name"][recorded["order"].idxmin()] == "Warehouse"


def test_a_name_that_is_not_one_building_and_a_model_without_ruptures_are_refused(tmp_path):
    twice = written(tmp_path / "b.csv", "name,lon,lat\nA,139.7,35.7\nA,139.8,35.7\n")
    with pytest.raises(InputError, match="#2, #3"):
        example(twice, head_office="A").table()
    with pytest.raises(InputError, match=r"No building of b\.csv"):
        example(twice, head_office="B").table()
    assert example(twice, head_office="#3").table()["chance_both"].idxmax() == 1
    with pytest.raises(InputError, match="no earthquakes of its own"):
        example(model="bayesian")


def test_a_list_past_the_limit_is_refused(tmp_path):
    text = "lon,lat\n" + "".join(f"139.{n:05},35.7\n" for n in range(MAX_BUILDINGS + 1))
    with pytest.raises(InputError, match="up to 20,000 buildings"):
        example(written(tmp_path / "b.csv", text))
