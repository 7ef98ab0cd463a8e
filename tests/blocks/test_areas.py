"""Blocks and losses beyond Tokyo, and an inventory among them."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.api import (
    InputError,
    Settings,
    Workspace,
    block_damage,
    hazard_map,
    network_risk,
    scenario_losses,
    window_losses,
)
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.blocks.census_model import shared_out
from pages.kit.event_lists import LISTS
from scripts.fit_census_model import half_from_half
from tests.building import census_file, written

CENSUS = pd.read_csv(BUILT_IN_DATA / "census_municipalities.csv", dtype={"code": str})
HEADER = "municipality,town,area_ha,amplification,wood_to1970,wood_from2001\n"
KUMAMOTO = [
    ("43443", "熊本県", "益城町", f"宮園{n}丁目", 130.81 + n / 100, 32.79, 2000) for n in (1, 2, 3)
]


def losses(workspace=None, **values):
    settings = Settings.parse({"scenario": "south-central", **values})
    return scenario_losses(workspace or Workspace(), settings)


def with_inventory(folder, rows):
    return Workspace().with_file("inventory", written(folder / "stock.csv", HEADER + rows))


def test_the_built_in_census_is_the_published_one(shared):
    published = shared / "reference/census/municipalities-2020.csv"
    assert CENSUS.equals(pd.read_csv(published, dtype={"code": str}))


@pytest.mark.parametrize("prefecture", ["08", "09", "10", "11", "12", "13", "14"])
def test_every_municipality_has_its_residents_and_every_block_a_rank(prefecture):
    ours = losses(area=prefecture).municipality_table().set_index("code")["residents"]
    census = CENSUS[CENSUS["code"].str.startswith(prefecture)].set_index("code")["residents"]
    census = census[(prefecture != "13") | (census.index < "13307")]
    assert ours[census.index].to_numpy() == pytest.approx(census.to_numpy(), rel=0.01)
    table = block_damage(Workspace(), Settings(area=prefecture)).table()
    assert table["rank"].between(1, 5).all() and set(table["basis"]) == {"estimated"}


@pytest.mark.parametrize(
    ("code", "name"), [("14100", "横浜市"), ("14130", "川崎市"), ("14110", "横浜市戸塚区")]
)
def test_a_city_of_wards_is_found_by_its_own_code(code, name):
    assert losses(area="kanagawa", municipality=code).municipality == name


def test_docks_get_fewer_people_than_their_size_would_give():
    """The 2015 census counts 88 people in these five, on a quarter of the ward's land."""
    ward = (
        losses(area="kanagawa", municipality="14131").block_table().set_index("town")["residents"]
    )
    assert ward[["扇町", "浮島町", "扇島", "水江町", "浅野町"]].sum() < 0.04 * ward.sum()


@pytest.mark.parametrize(("area", "is_guessed"), [("kanagawa", True), ("tokyo", False)])
def test_a_list_of_towns_whose_people_are_guessed_says_so(area, is_guessed):
    assert ("our guess" in LISTS["blocks"](losses(area=area)).remark) == is_guessed


@pytest.mark.parametrize("has_files", [False, True])
def test_what_tokyos_survey_leaves_out_is_an_area_of_its_own(has_files, request):
    workspace = request.getfixturevalue("official") if has_files else Workspace()
    result = losses(workspace, area="outer-tokyo")
    ours = result.municipality_table().set_index("code")["residents"]
    census = CENSUS.set_index("code")["residents"]["13307":"13999"]
    assert len(census) == 11 and ours.to_dict() == pytest.approx(census.to_dict(), rel=0.01)
    assert not result.official and "tsunami and slope failures" in " ".join(result.notices)
    village = block_damage(workspace, Settings(municipality="檜原村"))
    assert village.area.key == "outer-tokyo" and "No official rank" in " ".join(village.notices)
    assert village.lines_per_ha == block_damage(workspace, Settings()).lines_per_ha
    with pytest.raises(InputError, match="choose the area outer-tokyo"):
        losses(workspace, area="tokyo", municipality="八丈町")


def test_the_map_opens_on_the_area():
    table = hazard_map(Workspace(), Settings(area="gunma")).table()
    # Gunma's extreme points, by the Geospatial Information Authority.
    assert table["lon"].agg(["min", "max"]).tolist() == pytest.approx([138.40, 139.67], abs=0.09)
    assert table["lat"].agg(["min", "max"]).tolist() == pytest.approx([35.99, 37.06], abs=0.09)


def test_the_prefectures_pipes_add_up_to_the_network():
    def totals(area):
        record = network_risk(Workspace(), Settings(area=area, regulators=3700)).as_record()
        return np.array([record["length_km"], record["expected_breaks"]])

    parts = {area: totals(area) for area in ("tokyo", "kanagawa", "saitama", "chiba", "ibaraki")}
    assert sum(parts.values()) == pytest.approx(totals(None), rel=0.01)
    tokyo = network_risk(Workspace(), Settings(area="tokyo", regulators=3700))
    assert tokyo.appraisal.regulators == pytest.approx(3700 * parts["tokyo"][0] / 40_000)
    assert set(tokyo.measures_table()["network"]) == {"Estimated network, in Tokyo"}
    with pytest.raises(InputError, match="has no pipes in Gunma"):
        totals("gunma")


@pytest.mark.parametrize(
    ("area", "count"), [("saitama", 2.39e6), ("14", 2.4e6), ("茨城県", 1.63e6)]
)
def test_buildings_are_near_the_prefectures_own_counts(area, count):
    assert losses(area=area).totals["buildings"] == pytest.approx(count, rel=0.25)


def test_the_rules_predict_one_half_of_tokyo_from_the_other():
    assert list(half_from_half().values()) == pytest.approx([1, 1], abs=0.2)


@given(st.lists(st.tuples(st.floats(-20, 20), st.integers(1, 3)), min_size=1, max_size=30))
def test_shares_add_up_to_each_municipalitys_total(rows):
    weights, codes = map(np.array, zip(*rows, strict=True))
    parts = shared_out(100.0 * codes, weights, codes)
    assert all(parts[codes == each].sum() == pytest.approx(100 * each) for each in set(codes))


def test_the_prefectures_shares_are_near_the_cabinet_offices():
    ours = losses(area="greater-tokyo").prefecture_table().set_index("code")["destroyed"]
    theirs = pd.Series({"13": 333, "14": 136, "11": 97, "12": 42})
    assert ((ours / ours.sum()) / (theirs / theirs.sum())).between(0.5, 2).all()


@pytest.mark.parametrize("has_files", [False, True])
def test_tokyos_figures_do_not_depend_on_what_else_is_loaded(has_files, request):
    workspace = request.getfixturevalue("official") if has_files else Workspace()
    alone, among = (
        losses(workspace, area=a, municipality="足立区") for a in (None, "greater-tokyo")
    )
    assert among.totals == pytest.approx(alone.totals) and among.ranges == alone.ranges
    assert among.official["collapsed"] == 11_952
    for values in ({}, {"years": 50}, {"shaking": "uniform"}, {"ranks": "shares", "years": 9}):
        alone, among = (
            block_damage(workspace, Settings(area=a, **values)) for a in (None, "greater-tokyo")
        )
        count = len(alone.blocks)
        assert among.damaged_per_ha[:count] == pytest.approx(alone.damaged_per_ha, rel=1e-12)
        assert (among.ranks[:count] == alone.ranks).all()
        assert (among.damage_bases[:count] == alone.damage_bases).all()


def test_a_rank_outside_tokyo_is_on_tokyos_scale_and_says_so(official):
    tokyo, chiba = (block_damage(official, Settings(area=area)) for area in ("tokyo", "chiba"))
    assert chiba.lines_per_ha == tokyo.lines_per_ha
    assert (chiba.ranks == 1 + np.digitize(chiba.damaged_per_ha, tokyo.lines_per_ha)).all()
    assert "No official rank" in " ".join(chiba.notices) and "official_rank" not in chiba.table()
    assert "No official rank" not in " ".join(tokyo.notices)


@pytest.mark.parametrize(
    ("typed", "wards"), [("川崎市", 7), ("Yokohama", 18), ("14131", 1), ("相模原市緑区", 1)]
)
def test_a_designated_city_is_chosen_whole_or_by_ward(typed, wards):
    result = losses(area="kanagawa", municipality=typed)
    table = result.shown_municipalities()
    assert len(table) == wards and table["collapsed"].sum() == pytest.approx(
        result.totals["collapsed"]
    )
    expected = window_losses(Workspace(), Settings(area="kanagawa", municipality=typed))
    assert set(expected.municipality_table()["code"]) == set(table["code"])


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"area": "atlantis"}, "no area 'atlantis'.*tokyo, kanagawa"),
        ({"area": "43"}, "Kumamoto.*fetch census --area 43.*tokyo, kanagawa"),
        (
            {"area": "greater-tokyo", "municipality": "緑区"},
            "横浜市緑区, 相模原市緑区, さいたま市緑区",
        ),
        ({"municipality": "川崎市"}, "choose the area kanagawa"),
        ({"area": "inventory"}, "no inventory"),
    ],
)
def test_an_area_or_name_in_doubt_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        losses(**values)


@pytest.mark.parametrize(
    ("name", "area", "key", "count"),
    [
        ("千葉県北西部直下地震", "chiba", "destroyed", 81_200),
        ("大正型関東", "kanagawa", "collapsed", 303_300),
    ],
)
def test_each_prefectures_earthquake_stands_beside_its_own_figures(cli, name, area, key, count):
    record = cli(f"scenario {name} --area {area} --json").json
    assert record["official"][key] == count and area.capitalize() in record["official_source"]
    assert {len(row["code"]) for row in record["by_municipality"]} == {5}


def test_any_prefecture_works_once_its_small_areas_are_there(cli, tmp_path):
    written(tmp_path / "areas.geojson", json.dumps(census_file(KUMAMOTO)))
    quake = "custom --quake-lon 130.8 --quake-lat 32.8 --quake-depth 10 --quake-type crustal"
    record = cli(f"scenario {quake} --area 43 --json --data", tmp_path).json
    assert record["residents"] == pytest.approx(6000) and record["collapsed"] > 10
    assert [row["code"] for row in record["by_municipality"]] == ["43443"]
    assert "areas.geojson (Kumamoto)" in cli("scenario taisho --area 14 --data", tmp_path).err
    assert "areas.geojson (Kumamoto)" in cli("scenario taisho --area 27 --data", tmp_path).err


def test_small_areas_replace_the_estimated_cells(shared):
    workspace = Workspace.open(shared / "reference/census")
    table = block_damage(workspace, Settings(area="kanagawa", municipality="川崎市")).table()
    assert set(table["outline"]) == {"boundary file"}
    assert table["residents"].sum() == pytest.approx(1_538_262)


def test_namesakes_are_never_merged(tmp_path):
    rows = "東京都府中市,宮町一丁目,9,2,50,50\n横浜市緑区,中山,9,2,70,50\n"
    rows += "相模原市緑区,橋本,9,2,90,50\n"
    workspace = with_inventory(tmp_path, rows + "広島県府中市,府川町,9,2,110,50\n")
    table = block_damage(workspace, Settings(shaking="uniform")).municipality_totals()
    by_code = dict(zip(table["code"].fillna(""), table["buildings"], strict=True))
    assert by_code == {"13206": 100, "14113": 120, "14151": 140, "": 160}


def test_an_inventory_replaces_only_its_municipalities_and_moves_no_line(tmp_path):
    plain = block_damage(Workspace(), Settings())
    towns = plain.table().query("municipality == '墨田区'")["town"]
    workspace = with_inventory(tmp_path, "".join(f"墨田区,{t},12,2.9,300,100\n" for t in towns))
    mixed = block_damage(workspace, Settings())
    assert mixed.lines_per_ha == plain.lines_per_ha
    before, after = (each.table().set_index(["municipality", "town"]) for each in (plain, mixed))
    others = before.drop("墨田区", level=0).index
    assert after.loc[others, "rank"].equals(before.loc[others, "rank"])
    assert set(after.loc["墨田区", "basis"]) == {"inventory"} and len(after) == len(before)
    result = losses(workspace)
    assert result.official["collapsed"] == 82_199
    assert losses(workspace, municipality="墨田区").totals["buildings"] == 400 * len(towns)


def test_another_prefectures_inventory_leaves_a_wards_official_figures(tmp_path):
    workspace = with_inventory(tmp_path, "川崎市川崎区,小田一丁目,9,2,50,50\n")
    assert losses(workspace, municipality="Adachi").official["collapsed"] == 11_952
    assert "only part of" in " ".join(losses(workspace, area="kanagawa").notices)
