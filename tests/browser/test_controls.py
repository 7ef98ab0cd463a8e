import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from selenium.webdriver import ActionChains, Keys

from hazard_core.api import Settings, Workspace, block_damage
from hazard_core.base.wording import percent
from hazard_core.places.names import arabic_chome
from tests.building import written

BLOCK_PIXELS = "return document.querySelector('.leaflet-blocks-pane canvas').toDataURL()"


def values(page):
    return dict(parse_qsl(urlsplit(page.driver.current_url).query))


def command_line_headline(page, cli):
    options = [f"--{key}={value}" for key, value in values(page).items() if key != "view"]
    return percent(cli("curve --json --levels 5.5", *options).json["probability"][0])


def test_a_click_on_the_map_moves_the_site_and_back_returns(page, cli):
    page.open()
    first = page.text(".big-number")
    assert first == command_line_headline(page, cli)
    assert "Estimated blocks" in page.text("#map-badge")
    page.click_map(-120, -10)
    page.goes_to("lon=139.")
    page.shows(".big-number", second := command_line_headline(page, cli))
    assert second != first
    page.driver.refresh()
    page.shows(".big-number", second)
    page.driver.back()
    page.shows(".big-number", first)


@pytest.mark.parametrize("key", ["years", "start", "aperiodicity"])
def test_a_fast_drag_ends_on_the_last_values_result(page, cli, key):
    page.open()
    if key == "start":
        page.press("#more summary")
    first, pixels = page.text(".big-number"), page.driver.execute_script(BLOCK_PIXELS)
    drag = ActionChains(page.driver, duration=5).click_and_hold(
        page.find_element(f"#control-{key} [role=slider]")
    )
    for _ in range(12):
        drag.move_by_offset(7, 0)
    drag.release().perform()
    final = page.find_element(f"#control-{key} [role=slider]").get_attribute("aria-valuenow")
    page.goes_to(f"{key}={final}")
    page.shows(".big-number", last := command_line_headline(page, cli))
    assert last != first
    page.until(lambda: page.driver.execute_script(BLOCK_PIXELS) != pixels)


@pytest.mark.parametrize(
    ("view", "key", "slot"),
    [
        ("map", "years", "headline"),
        ("map?show=level", "chance", "headline"),
        ("map?show=scenario&scenario=custom", "quake_magnitude", "headline"),
        ("map?show=scenario&scenario=custom", "quake_depth", "headline"),
        ("blocks?shaking=uniform", "pgv", "headline"),
        ("blocks?shaking=uniform", "shaking_sigma", "headline"),
        ("blocks?tab=rebuild", "rebuild_share", "headline"),
        ("blocks?tab=plan&municipality=墨田区", "cut", "headline"),
        ("scenario", "moved_magnitude", "key-figures"),
        ("scenario", "moved_depth", "key-figures"),
        ("outlook", "slip", "table"),
        ("outlook", "slip_rate", "table"),
        ("history?tab=frequency", "years", "headline"),
        ("observed", "years", "headline"),
        ("bayesian", "years", "headline"),
        ("network", "threshold_cm_s", "detail"),
        ("network", "discount_rate", "detail"),
        ("network", "replaced_share", "detail"),
    ],
)
def test_each_slider_works_by_keyboard(page, view, key, slot):
    page.open(view)
    before = re.findall(r"[\d.]+", page.text(f"#{slot}"))
    if not page.find_element(f"#control-{key}").is_displayed():
        page.press("#more summary")
    page.find_element(f"#control-{key} [role=slider]").send_keys(Keys.ARROW_RIGHT * 3)
    page.goes_to(f"{key}=")
    page.until(lambda: re.findall(r"[\d.]+", page.text(f"#{slot}")) != before)
    assert page.text("#alert") == ""


def test_a_town_is_found_in_romaji(page):
    page.open()
    page.search("asakusa")
    page.shows("#place-matches", "Asakusa")
    page.press("#place-matches li")
    page.shows("#headline", "Taito")
    assert float(values(page)["lat"]) == pytest.approx(35.71, abs=0.02)


def test_a_bad_url_names_its_cause_and_can_be_reset(page):
    page.open("?lon=35.7&lat=139.7&years=50")
    assert "swapped" in page.text("#alert")
    assert page.text(".big-number") == ""
    page.press("#alert button")
    page.shows("#headline", "chance of intensity 6 lower")
    assert values(page) == {"years": "50"}


def test_a_model_without_sources_disables_controls_with_the_reason(page):
    page.open("?measure=pgv&ground=bedrock")
    page.choose("model", "Observed")
    page.shows("#headline", "Observed shaking")
    assert page.find_element("#control-aperiodicity").get_attribute("disabled")
    assert "averaged over time" in page.text("#control-aperiodicity")
    assert "uniform" in page.text("#map-legend")


def test_the_language_switches_and_stays_across_pages(page):
    page.open("?years=50")
    page.press("#language")
    page.shows("#headline", "震度6弱以上")
    page.press("nav a[href$=evidence]")
    page.shows("#headline", "目安")
    page.press("nav a[href$=outlook]")
    page.shows("#headline", "首都圏")
    assert values(page) == {"years": "50", "lang": "ja"}


def test_an_upload_changes_this_view_alone_and_its_names_stay_text(page, tmp_path):
    rows = (
        "municipality,town,area_ha,amplification,wood_to1970,lon,lat\n"
        "墨田区,<b>x</b>,2,2.3,100,139.81,35.71\n墨田区,=1+1,2,1.6,100,139.82,35.72\n"
    )
    page.open("data")
    page.upload("inventory", written(tmp_path / "bad.csv", rows.replace("2.3", "soft")))
    page.shows("#upload-inventory", "row 2")
    page.upload("inventory", written(tmp_path / "mine.csv", rows, "cp932"))
    page.shows("#loaded", "mine.csv")
    page.open(f"blocks?area=inventory&shaking=uniform&uploads={values(page)['uploads']}")
    assert page.text(".big-number") == "13"  # 50 a hectare, and the check value 0.2639
    assert "<b>x</b>" in page.text("#headline")
    page.shows("#block-table", "=1+1")
    page.press("#block-table tr:nth-child(2) td")
    page.shows("#block-facts", "=1+1")
    assert page.find_elements("main b") == []
    page.open("blocks")
    assert "estimated" in page.text("#headline")


def test_a_block_clicked_on_the_map_is_picked_in_the_table(page):
    page.open("blocks?municipality=墨田区&lang=ja")
    page.click_map(0, 0)
    page.goes_to("selected=")
    page.shows("#block-table .picked", arabic_chome(values(page)["selected"]))
    assert arabic_chome(values(page)["selected"]) in page.text("#block-facts")


def test_an_age_range_can_be_edited_and_undone(page):
    page.open("outlook?tab=terraces")
    assert "387" in page.text("#fit")
    page.find_elements("#control-ages td input")[-2].send_keys(
        Keys.CONTROL, "a", Keys.NULL, "-5600", Keys.ENTER
    )
    page.goes_to("ages=18,-5600,-4840")
    page.until(lambda: "387" not in page.text("#fit"))
    page.press("#control-ages [data-set]")
    page.shows("#fit", "387")


def test_a_region_can_be_drawn(page):
    page.open("history?tab=frequency")
    before = page.text("#detail")
    for count, corner in enumerate([(-100, -120), (190, -120), (190, 150)], start=1):
        page.click_map(*corner)
        page.until(
            lambda count=count: len(values(page).get("region", "x;" * 9).split(";")) == count
        )
        page.settle()
    page.until(lambda: page.text("#detail") not in (before, ""))
    assert "b-value" in page.text("#detail")


def test_assumptions_load_from_a_file_and_flip_the_verdict(page, tmp_path):
    page.open("network?tab=assumptions")
    assert "No measure pays" in page.text("#detail")
    page.upload(
        "assumptions",
        written(
            tmp_path / "a.toml", "format_version = 1\nfire_myen = 3000\n[materials]\nsteel = 0.4"
        ),
    )
    page.shows("#detail", "The paper's verdict holds")
    assert values(page) == {"tab": "assumptions", "fire_myen": "3000", "materials": "steel,0.4"}


def test_the_table_follows_the_window(page):
    def top_row():
        return page.text("#block-table tbody tr").split()

    page.open("blocks?municipality=墨田区&years=10&lang=ja")
    before = page.until(top_row)
    page.driver.execute_script("window.hazard.set({years: '300'})")
    settings = Settings(municipality="墨田区", years=300)
    worst = block_damage(Workspace(), settings).table().nlargest(1, "damaged_per_ha").iloc[0]
    expected = [arabic_chome(worst["town"]), f"{worst['damaged_per_ha']:.2g}", str(worst["rank"])]
    page.until(lambda: top_row()[1:4] == expected)
    assert before[2] != expected[1]


def test_a_slider_reaches_the_address_bar_and_is_one_step_back(page):
    page.open("?years=20")
    page.find_element("#control-years [role=slider]").send_keys(Keys.ARROW_RIGHT * 3)
    page.goes_to("years=23")
    page.driver.back()
    page.goes_to("years=20")
    assert page.find_element("#control-years [role=slider]").get_attribute("value") == "20"


def test_the_table_keeps_its_own_order_and_its_picked_row_as_values_change(page):
    def towns():
        return [page.text(f"#block-table tr:nth-child({n + 1}) [data-block]") for n in range(3)]

    def expected(years, ascending):
        table = block_damage(Workspace(), Settings(municipality="港区", years=years)).table()
        towns = table.sort_values("damaged_per_ha", ascending=ascending)["town"][:3]
        return [f"港区 {arabic_chome(town)}" for town in towns]

    page.open("blocks?municipality=港区&years=5&lang=ja")
    page.until(lambda: towns() == expected(5, False))
    page.press("#block-table tr:nth-child(3) [data-block]")
    page.shows("#block-table .picked", picked := expected(5, False)[2])
    page.driver.execute_script("window.hazard.set({years: '500'})")
    page.until(lambda: towns() == expected(500, False))
    assert page.text("#block-table .picked") == picked
    page.press("#block-table [aria-sort] button")
    page.goes_to("sort=damage")
    page.press("#selection button")
    page.driver.execute_script("window.hazard.set({years: '1'})")
    page.until(lambda: towns() == expected(1, True))


def test_the_map_and_the_network_follow_the_area(page):
    page.open("map?area=gunma")
    page.shows("h1", "the highest in Gunma on this map")
    page.open("network?area=saitama")
    page.shows("#map-badge", "Estimated network, in Saitama")
    page.choose("area", "The whole network")
    page.shows("h1", "40,000 km")


def test_the_table_is_searched_as_one_types(page):
    page.open("blocks")
    page.find_element("#control-search input").send_keys("kyojima ", "2")
    page.until(lambda: len(page.find_elements("#block-table tbody tr")) == 1)
    assert (
        "Kyojima 2, Sumida" in page.text("#block-table") and values(page)["search"] == "kyojima 2"
    )


def test_an_aperiodicity_shows_only_while_it_is_in_use(page, cli):
    page.open("?model=stein")
    box = page.find_element("#control-aperiodicity [type=number]")
    assert box.get_attribute("value") == ""
    box.send_keys("0.28", Keys.ENTER)
    page.goes_to("aperiodicity=0.28")
    chance = cli("curve --model stein --aperiodicity 0.28 --levels 5.5 --json").json["probability"]
    assert page.text(".big-number") == f"{chance[0]:.0%}"


def test_the_search_keeps_the_focus_in_another_prefecture(page):
    page.open()
    page.search("横浜駅", Keys.ENTER)
    page.goes_to("area=kanagawa")
    assert page.find_elements("#place-search input:focus")


def test_the_curve_is_drawn_without_plotly_and_tells_its_values(page):
    page.driver.get(page.address + "?families=1&ground=bedrock")
    page.settle()
    assert page.driver.execute_script("return window.Plotly") is None
    assert (
        len(page.find_elements("#curve .plot path.curve"))
        == len(page.find_elements("#curve li"))
        > 2
    )
    ActionChains(page.driver).move_to_element(page.find_element("#curve .plot")).perform()
    page.shows("#curve .map-tip", "All sources: ")


def test_a_scenarios_hour_does_not_pass_to_a_real_earthquake(page):
    page.open("scenario?scenario=taisho&time=morning&drill=1")
    page.choose("scenario", "One that has happened")
    page.shows("h1", "2011-03-11")
    assert values(page) == {"scenario": "recorded"}


def test_an_upload_shows_what_was_understood(page):
    page.open("scenario?scenario=recorded")
    page.upload("readings", Path(__file__).parents[1] / "cases/first_hour/readings-percent-g.csv")
    page.shows("#understood", "pga (%g) → pga, in %g")
    page.shows("h1", "hardly any")
    page.retype("#control-occurred input", "2026/7/1 12:10", Keys.ENTER)
    page.shows("#headline", "12:00 in summer")
    page.press("#understood button")


def test_an_open_list_is_not_covered_by_what_was_understood(page):
    page.open("data")
    page.upload("sites", Path(__file__).parents[2] / "data/examples/sites.csv")
    page.goes_to("uploads=")
    page.open("blocks")
    page.press("#control-rank_layer .dash-dropdown")
    page.wait_for_element(".dash-dropdown-content")
    on_top = """
    const list = document.querySelector(".dash-dropdown-content");
    const strip = document.getElementById("understood").getBoundingClientRect();
    list.style.translate = `0 ${strip.top - list.getBoundingClientRect().top}px`;
    const { x, y } = list.getBoundingClientRect();
    return list.contains(document.elementFromPoint(x + 20, y + 20));
    """
    assert page.driver.execute_script(on_top)
    ActionChains(page.driver).send_keys(Keys.ESCAPE).perform()
    page.press("#understood button")
