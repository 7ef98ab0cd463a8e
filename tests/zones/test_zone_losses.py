import io
import math
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.api import Settings, Workspace, scenario_losses, window_losses, zone_exposure
from hazard_core.base.geometry import Points
from hazard_core.losses.tsunami import caught_share, collapse_rate, death_rate
from hazard_core.workspace.zone_files import zone_words
from pages.frame.application import create_app
from pages.frame.menu import PAGES
from tests.building import FRAGILITY, PHI, written
from tests.web.renderings import on_screen
from tests.zone_files import SOUTH, TOWNS, WEST, over_blocks, shore_folder, tsunami

CITY = Settings(area="kanagawa", municipality="藤沢市", scenario="taisho")
QUERY = "area=kanagawa&municipality=藤沢市&scenario=taisho"
BLOCK_KM2 = (0.008 * 111.195) ** 2 * math.cos(math.radians(35.324))


@pytest.fixture(scope="module")
def shore(tmp_path_factory):
    return Workspace.open(shore_folder(tmp_path_factory.mktemp("shore")))


def of_towns(result, values):
    blocks = result.exposed.blocks
    return values[[blocks.index_of(f"藤沢市 {town}") for town in TOWNS]]


def test_each_place_counts_once_at_its_greatest_depth(shore):
    result = zone_exposure(shore, CITY)
    table = result.depth_table().set_index("depth")
    residents = of_towns(result, result.exposed.stock.residents)
    assert table.index.tolist() == ["～0.3m未満", "1m以上 ～ 3m未満", "5m～"]
    assert table["area_km2"].tolist() == pytest.approx([BLOCK_KM2 / 2, 0, BLOCK_KM2], rel=0.01)
    assert table["residents"].tolist() == pytest.approx([residents[1] / 2, 0, residents[0]], 0.01)
    assert table["deaths"].iloc[0] == 0 < table["deaths"].iloc[2] < residents[0]
    assert table["shelters"].tolist() == [0, 0, 1]
    assert result.landslide["residents"] == pytest.approx(residents[3], rel=0.01)
    steep = result.landslide["by_kind"]["steep_slope"]
    assert steep["residents"] == pytest.approx(residents[3] / 2, rel=0.01)


def test_the_curves_are_the_published_ones():
    assert death_rate(np.array([0.29, 0.5, 0.7, 1.0])) == pytest.approx(
        [0, 0.048, 0.711, 1], abs=2e-3
    )
    rates = dict(zip(FRAGILITY, collapse_rate(np.array(3.0)), strict=True))
    assert rates["wood_to1970"] == pytest.approx(PHI((math.log(3) - 0.672) / 0.499))
    assert rates["steel_to1970"] == pytest.approx(PHI((math.log(3) - 0.706) / 0.668))
    assert rates["rc_from1981"] == pytest.approx(PHI((math.log(3) - 0.942) / 0.752))


def test_who_is_caught():
    """500 m takes 17 minutes by day, and 21 by night."""

    def caught(minutes, share, is_night):
        return float(caught_share(np.array(500.0), np.array(minutes), share, is_night))

    assert [caught(m, 0.2, False) for m in (21, 23, 33)] == pytest.approx([1, 0.8, 0.3])
    assert [caught(m, 0.7, True) for m in (31, 32, 42)] == pytest.approx([1, 0.3, 0])


@given(st.floats(0, 3000), st.floats(1, 120), st.floats(0, 1), st.floats(0, 1), st.booleans())
def test_leaving_sooner_never_costs_a_life(metres, minutes, one, other, is_night):
    fewer, more = (
        caught_share(np.array(metres), np.array(minutes), share, is_night)
        for share in sorted([one, other])
    )
    assert -1e-9 <= more <= fewer + 1e-9 <= 1 + 2e-9


def test_time_leaving_and_a_refuge_each_save_lives(shore, tmp_path):
    def deaths(workspace, **changes):
        return zone_exposure(workspace, CITY.replace(**changes)).tsunami.totals["deaths"]

    assert deaths(shore) > deaths(shore, leave_at_once=0.7) > deaths(shore, leave_at_once=1)
    assert deaths(shore, leave_at_once=1, arrival_min=60) == 0
    tower = written(tmp_path / "a.csv", f"name,lon,lat\nTower,{WEST + 0.004},{SOUTH + 0.004}\n")
    assert deaths(shore.with_file("refuges", tower)) < deaths(shore)


def test_slopes_follow_tokyos_rule_and_a_tsunami_is_in_no_earthquakes_total(shore):
    result = scenario_losses(shore, CITY)
    without = scenario_losses(shore.without("landslide"), CITY)
    slopes, intensity = (
        of_towns(result, v) for v in (result.values("collapsed_by_slopes"), result.intensity)
    )
    rate = 0.06 * sum(intensity[3] >= start for start in (4.5, 5, 5.5, 6, 6.5))
    homes = of_towns(result, result.exposed.stock.all_buildings)[3] / 2
    shaken = of_towns(without, without.values("collapsed"))[3] / (2 * homes)
    assert slopes[:3].tolist() == [0, 0, 0]
    assert (1 - shaken) * 0.7 < slopes[3] / (homes * 0.1 * rate) <= 1.01
    assert result.totals["deaths"] > without.totals["deaths"]
    assert "collapsed_by_slopes" not in without.totals
    dry = shore.without("tsunami")
    assert scenario_losses(dry, CITY).totals == result.totals
    assert window_losses(dry, CITY).expected == window_losses(shore, CITY).expected


def test_districts_add_up_to_the_whole(shore):
    result = scenario_losses(shore, CITY)
    table = result.district_table().set_index("name")
    residents = of_towns(result, result.exposed.stock.residents)
    expected = np.array([[1, 0.5, 0, 0], [0, 0, 1, 0.5], [0, 0.5, 0, 0.5]]) @ residents
    assert table.index.tolist() == ["藤沢市立西小学校", "藤沢市立東小学校", "In no district"]
    assert table["residents"].tolist() == pytest.approx(expected, rel=0.01)
    for key in ("collapsed", "deaths", "evacuees"):
        assert table[key].sum() == pytest.approx(result.totals[key], rel=1e-4)


def test_people_go_to_the_nearest_of_gsis_shelters(shore):
    result = scenario_losses(shore, CITY)
    need = of_towns(result, result.values("in_shelters"))
    found = dict(result.shelters.table[["name", "need"]].to_numpy())
    assert found == pytest.approx({"西小": need[:2].sum(), "東小": need[2:].sum()})
    assert "gives no capacities" in result.shelters.sentence


def test_a_place_is_outside_only_where_a_file_can_tell(shore):
    points = Points.at([WEST + 0.004, WEST + 0.02, 139.767], [SOUTH + 0.004] * 2 + [35.681])
    words = zone_words(shore, points)["tsunami_zone"].tolist()
    assert words == ["5 m or more", "outside", "not loaded"]
    assert set(zone_words(Workspace(), points).to_numpy().ravel()) == {"not loaded"}


def test_the_command(cli, shore, tmp_path):
    line = "zones --json --area kanagawa --municipality 藤沢市"
    own = cli(f"{line} --leave-at-once 0.7 --data", shore.folder).json
    assert {"residents", "buildings", "collapsed", "deaths"} <= set(own["tsunami"])
    assert len(own["tsunami"]["by_depth"]) == 3 and own["landslide"]["buildings"] > 0
    chiba = tsunami(("5m～", over_blocks(70, 71)), prefecture="千葉県")
    other = cli(f"{line} --tsunami", written(tmp_path / "chiba.geojson", chiba))
    assert (other.json["tsunami"], other.json["landslide"]) == (None, None)
    assert "chiba.geojson holds Chiba, not Kanagawa" in other.err


def cells_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {each.title: " ".join(str(c) for row in each.values for c in row) for each in book}


def test_the_workbook_and_the_map_have_the_zones_and_districts(shore):
    client = create_app(PAGES, shore).server.test_client()
    sheets = cells_of(client.get(f"/export/workbook.xlsx?{QUERY}").data)
    assert "藤沢市立西小学校" in sheets["Districts"] and "In no district" in sheets["Districts"]
    assert "5 m or more" in sheets["Tsunami"] and "without tsunami" in sheets["Losses"]
    wet, dry = (client.get(f"/geo/tsunami/12/3634/{n}.png?area=kanagawa").data for n in (1617, 9))
    assert len(wet) > len(dry)


@pytest.mark.parametrize("name", ["scenario.csv", "scenario-table.csv", "scenario-blocks.csv"])
def test_a_coasts_deaths_are_without_tsunami_in_every_file(shore, name):
    client = create_app(PAGES, Workspace()).server.test_client()
    text = client.get(f"/export/{name}?{QUERY}").text
    assert "without tsunami" in text and "11.5 m" in text
    for other in ("藤沢市&scenario=tachikawa", "大和市&scenario=taisho"):
        assert (
            "without tsunami" not in client.get(f"/export/{name}?area=14&municipality={other}").text
        )


@pytest.mark.parametrize("view", ["blocks?", "blocks?tab=budget&", "report?", "scenario?"])
def test_no_made_up_block_is_named_as_the_worst(view):
    client = create_app(PAGES, Workspace()).server.test_client()
    path, query = view.split("?")
    asked = {"path": f"/{path}", "query": f"{query}{QUERY}&lang=ja", "lang": "ja"}
    slots = client.post("/answer", json=asked).json["slots"]
    shown = [on_screen(slots.get(name)) for name in ("headline", "story", "plan-blocks", "listed")]
    assert not re.search(r"(\d|[一二三四五六七八九])丁目(?!付近)", "".join(shown))
    assert ("町丁目名は挙げません" if path == "report" else "この地域の公式データを取得") in str(
        slots
    )
