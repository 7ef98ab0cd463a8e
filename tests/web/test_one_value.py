"""Each shared quantity, through every page, command, route and file that gives it."""

import io

import openpyxl
import pandas as pd
import pytest

from hazard_core import api
from hazard_core.base.wording import rounded
from hazard_core.losses.wording import count_text, dollars_text, yen_text
from tests.web.test_wording import slots

WARD = "municipality=墨田区"


def options(query):
    return " ".join(
        f"--{each.replace('_', '-', 1) if '_' in each.split('=')[0] else each}"
        for each in query.split("&")
        if each
    )


def python(function, query):
    values = dict(each.split("=") for each in query.split("&") if each)
    return function(api.Workspace(), api.Settings.parse(values))


def exported(client, name, query):
    return pd.read_csv(io.BytesIO(client.get(f"/export/{name}?{query}").data))


def sheets(client, query):
    content = client.get(f"/export/workbook.xlsx?{query}").data
    return {each.title: list(each.values) for each in openpyxl.load_workbook(io.BytesIO(content))}


def assert_one(*values):
    assert values[0] > 0 and list(values) == pytest.approx([values[0]] * len(values), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "more"),
    [("south-central", "area=tokyo"), ("tachikawa", "area=saitama&model=tokyo-gas")],
)
def test_gas_breaks_in_an_area(client, cli, name, more):
    query = f"scenario={name}&{more}"
    risk = python(api.network_risk, query)
    breaks = risk.breaks(risk.scenario)
    assert_one(
        breaks,
        cli(f"pipes {options(query)} --json").json["scenario_breaks"],
        cli(f"scenario {name} {options(more)} --json").json["gas_breaks"],
        client.get(f"/api/v1/scenario?{query}").json["gas_breaks"],
        exported(client, "supply-blocks.csv", f"{query}&tab=scenario")["scenario_breaks"].sum(),
    )
    assert slots(f"network?tab=scenario&{query}")["headline"].startswith(rounded(breaks))
    assert f": {rounded(breaks)}, and" in slots(f"scenario?listed=gas&{query}")["listed"]


def test_gas_breaks_and_shut_offs_on_the_whole_network(cli):
    query, record = "scenario=south-central", cli("pipes --scenario south-central --json").json
    districts = python(api.scenario_losses, query).gas_districts()
    assert_one(record["scenario_breaks"], districts["breaks"].sum())
    assert_one(sum(b["shut_off"] for b in record["supply_blocks"]), districts["is_shut_off"].sum())
    told = rounded(record["scenario_breaks"])
    assert slots(f"network?tab=scenario&{query}")["headline"].startswith(told)
    assert f"40,000 km: {told} pipe" in slots(f"scenario?listed=gas&{query}")["listed"]


def test_pipes_and_buildings_stand_on_one_liquefaction(tmp_path):
    """A pipe whose file is silent breaks 1 + the chance times as often, and a fifth of a cell that
    liquefies does."""
    result = python(api.scenario_losses, f"scenario=taisho&{WARD}")
    row, breaks = result.rows[result.liquefaction[result.rows].argmax()], []
    lon, lat = result.exposed.points.lon[row], result.exposed.points.lat[row]
    for stated in ("", "none"):
        path = tmp_path / f"pipes-{stated}.csv"
        path.write_text(f"lon,lat,length_km,material,liquefaction\n{lon},{lat},5,pvc,{stated}\n")
        risk = api.network_risk(api.Workspace().with_file("pipes", path), result.settings)
        breaks.append(risk.breaks(risk.scenario))
    assert breaks[0] / breaks[1] - 1 == pytest.approx(5 * result.liquefaction[row], rel=0.15)


@pytest.mark.parametrize(
    ("key", "listed"),
    [("collapsed", "damage"), ("without_water", "outages"), ("evacuees", "needs")],
)
def test_one_earthquakes_losses(client, cli, key, listed):
    query = f"scenario=tama-east&{WARD}"
    value = python(api.scenario_losses, query).totals[key]
    assert_one(
        value,
        cli(f"scenario tama-east {options(WARD)} --json").json[key],
        client.get(f"/api/v1/scenario?{query}").json[key],
        exported(client, "scenario.csv", query)[key][0],
    )
    assert count_text(key, value) in slots(f"scenario?{query}&listed={listed}")["listed"]
    assert count_text(key, value) in slots(f"report?{query}")["story"]


def test_the_yearly_loss_and_a_return_periods(client, cli):
    query = f"{WARD}&years=50&aperiodicity=0.4"
    result, table = python(api.window_losses, query), exported(client, "return-periods.csv", query)
    yearly, (rare,) = result.yearly_loss_yen, result.at_return_periods([475])
    records = [
        cli(f"losses {options(query)} --return-periods 475 --json").json,
        client.get(f"/api/v1/losses?{query}&return_periods=475").json,
    ]
    keys = ("annual_loss_yen", "yearly_loss_yen")
    assert_one(yearly, table["annual_loss_yen"][0], *(r[key] for r in records for key in keys))
    in_file = table.set_index("return_period_years")["direct_loss_yen"][475]
    assert_one(rare, in_file, *(each["loss_yen"][0] for each in records))
    page = slots(f"blocks?tab=losses&{query}")
    assert yen_text(yearly) in page["losses"] and yen_text(rare) in page["loss-periods"]
    cells = {row[:2]: row[2] for row in sheets(client, query)["Losses"]}
    assert cells["Expected loss a year", "Direct loss (yen)"] == float(f"{yearly:.2g}")
    assert cells["Once in 475 years", "Direct loss (yen)"] == float(f"{rare:.2g}")


def test_outlook_has_greater_tokyos_yearly_loss():
    yearly = python(api.window_losses, "area=greater-tokyo&years=10").yearly_loss_yen
    text = slots(f"outlook?years=10&{WARD}")["our-loss"]
    assert f"{yen_text(yearly)}, or {dollars_text(yearly / 150e9)}" in text
    assert "$12 billion" in text and "lost business" in text


def test_what_a_budget_avoids(client, cli):
    query = f"{WARD}&budget_yen=1e9"
    avoided = python(api.budget_plan, query).avoided["direct_loss_yen"]
    command, route = (
        cli(f"blocks {options(query)} --json").json,
        client.get(f"/api/v1/budget?{query}").json,
    )
    lists = command["blocks"], command["plan"]["blocks"], route["blocks"]
    files = (exported(client, name, f"{query}&tab=budget") for name in ("budget.csv", "blocks.csv"))
    assert_one(
        avoided,
        route["avoided"]["direct_loss_yen"],
        *(sum(row["loss_avoided_yen"] for row in rows) for rows in lists),
        *(each["loss_avoided_yen"].sum() for each in files),
        sum(row[-1] for row in sheets(client, query)["Budget"] if isinstance(row[-1], int)),
    )
    page = slots(f"blocks?tab=budget&{query}")
    assert f"avoids {yen_text(avoided)}" in page["headline"]
    assert yen_text(avoided) in page["plan-blocks"].split("get no money")[1].split("Total")[1]


def test_a_japanese_plan_says_that_burned_buildings_are_among_the_saved(client):
    query = f"{WARD}&headers=ja&lang=ja&rebuild_share=0.5"
    plan = exported(client, "budget.csv", query)
    assert "全壊・焼失を免れる棟数" in plan and "予算を充てない" in plan.iloc[-1, 1]
    assert "全壊を免れる棟数" in exported(client, "blocks.csv", query)


def test_what_rebuilding_avoids(cli):
    query = f"{WARD}&rebuild_share=0.35"
    avoided = cli(f"blocks {options(query)} --json").json["rebuilding"]["avoided"]
    own = cli(f"plan {options(query)} --json").json
    for key in ("burned", "deaths"):
        assert_one(avoided[key], own["all_before"][key] - own["all_after"][key])
    assert yen_text(avoided["direct_loss_yen"]) in slots(f"blocks?tab=rebuild&{query}")["headline"]
    # A budget that rebuilds them all leaves out only the fractions of estimated buildings.
    whole = cli(f"blocks {options(WARD)} --rebuild-share 1 --json").json["rebuilding"]["avoided"]
    plan = python(api.budget_plan, f"{WARD}&budget_yen=1e13&measures=rebuild").avoided
    assert plan == pytest.approx({key: whole[key] for key in plan}, rel=0.02)
