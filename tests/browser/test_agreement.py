"""A control, the answer and the files that leave all say the same, and the answer is in sight."""

import re
from datetime import date
from urllib.parse import parse_qs, urlsplit

import pandas as pd
from selenium.webdriver import ActionChains, Keys

from hazard_core.api import Settings, Workspace, site_hazard
from hazard_core.base.wording import percent
from tests.building import written
from tests.jshis_files import files_of_2024, write_package

YEARS = "#control-years input[type=number]"


def setting(page, key):
    return parse_qs(urlsplit(page.driver.current_url).query).get(key, [""])[0]


def test_a_typed_window_is_neither_clamped_nor_rounded(page):
    page.open()
    page.retype(YEARS, "2.5", Keys.TAB)
    page.shows("h1", "2.5 years")
    assert page.find_element(YEARS).get_attribute("value") == "2.5"
    page.retype(YEARS, "1000", Keys.TAB)
    page.shows("#alert", "Window (years): 1000 is not from 1 to 500")
    assert page.find_element(YEARS).get_attribute("value") == "1000"


def test_a_file_waits_for_the_value_that_its_click_settles(page):
    page.open("map?show=return-period&view=139.77,35.71,14")
    assert "return period 475 years" in page.text("#headline")
    page.retype("#control-return_period input", "2,500")
    table = pd.read_csv(page.downloaded("map.csv", 'a[href*="map.csv"]'))
    assert "return period 2,500 years" in table["quantity"][0]
    assert "once in 2,500 years" in page.text("#cell") and "cell around it" in page.text("#cell")


def test_a_japanese_page_gives_japanese_headers_in_a_file_named_for_its_ward(page):
    page.open("blocks?municipality=墨田区&lang=ja")
    table = pd.read_csv(
        page.downloaded(f"墨田区_blocks_{date.today()}.csv", 'a[href*="blocks.csv"]')
    )
    assert [name for name in table if re.fullmatch("[a-z_0-9]+", name)] == []
    assert set(table["区市町村"]) == {"墨田区"}
    assert re.fullmatch(
        r"全壊が最も多いと見込まれるのは墨田区 .+で、1 haあたり[\d.]+棟です", page.text("h1")
    )


def test_the_level_box_shows_the_level_in_force(page):
    page.open("?measure=pgv")
    page.until(lambda: page.find_element("#control-level input").get_attribute("value") == "60")


def test_a_rows_card_is_in_view_and_shift_selects_a_range(page):
    page.resize(1280, 800)
    page.open("blocks?municipality=墨田区")
    second, fifth = (
        page.wait_for_element(f"#block-table tr:nth-child({n + 1}) [data-block]") for n in (1, 4)
    )
    second.click()
    page.shows("#block-facts h3", second.text)
    assert page.is_in_view("#block-facts")
    ActionChains(page.driver).key_down(Keys.SHIFT).click(fifth).key_up(Keys.SHIFT).perform()
    page.until(lambda: len(setting(page, "selected").split("|")) == 4)


def test_show_which_starts_at_the_top_of_the_list(page):
    page.open("blocks?years=50&selected=墨田区 錦糸一丁目")
    page.until(lambda: page.find_elements("#block-table .picked"))
    page.press("#map-legend .moved button")
    page.until(lambda: "▲" in page.text("#block-table tbody tr"))


def test_back_after_a_search_shows_the_whole_map_again(page):
    page.driver.get(page.address)
    page.settle()
    zoom = "return hazard.mapView().map.getZoom()"
    whole = page.driver.execute_script(zoom)
    page.search("墨田区京島2丁目", Keys.ENTER)
    page.shows("#headline", "Kyojima")
    assert page.driver.execute_script(zoom) > whole + 2
    page.driver.back()
    page.shows("#headline", "Marunouchi")
    assert page.driver.execute_script(zoom) == whole


def test_on_a_phone_the_controls_fold_and_the_answer_and_map_come_first(page):
    page.resize(390, 844)
    page.open("?model=national")
    assert page.is_in_view("h1") and page.is_in_view("#classes") and not page.is_in_view(YEARS)
    assert (
        page.find_element("#map").rect["y"] < 700
        and page.find_element("#curve").rect["height"] > 220
    )
    page.press("#fold")
    assert page.is_in_view(YEARS)
    for line in page.find_elements("#timing p > *"):
        assert line.get_property("scrollWidth") <= line.get_property("clientWidth")


def test_the_governments_files_stand_beside_our_figure(page, serve, tmp_path):
    write_package(tmp_path, files_of_2024(), "2024")
    header = "# EPOCH = 2024-01-01\n# CODE, T30_I45_PS, T30_I50_PS, T30_I55_PS, T30_I60_PS\n"
    written(tmp_path / "P-Y2024-MAP-AVR-TTL_MTTL-5339.csv", header + "5339461132,1,0.9,0.57,0.1\n")
    serve(workspace := Workspace.open(tmp_path))
    page.open()
    assert re.search(
        r"57% on the government's map.*Official map 2024", page.text("#comparison"), re.DOTALL
    )
    elsewhere = Settings(model="jshis", lon=139.6, lat=35.6)
    chance = percent(site_hazard(workspace, elsewhere, [5.5]).curve.probability[0])
    page.open("?lon=139.6&lat=35.6")
    assert f"{chance} by the government's model" in page.text("#comparison")
    page.choose("model", "J-SHIS 2024")
    page.shows(".big-number", chance)


def test_one_click_brings_an_outside_map_and_a_deployment_can_start_with_it(
    page, serve, monkeypatch
):
    monkeypatch.setenv("TOKYO_HAZARD_TILE_URL", "/healthz?{z}/{x}/{y}")
    monkeypatch.setenv("TOKYO_HAZARD_TILES", "custom")
    serve(Workspace())
    page.open("blocks")
    page.wait_for_element("#map.has-tiles")
    page.press(".map-tiles [data-tiles=custom][aria-pressed=true]")
    page.wait_for_element("#map:not(.has-tiles)")
    page.press(".map-tiles [data-tiles=custom]")
    page.wait_for_element("#map.has-tiles")
    assert page.find_element(".map-tiles [data-tiles=gsi]").is_displayed()


def test_a_building_picks_its_period(page):
    page.open("?tab=return-period")
    assert "once in 475 years" in page.text("#detail") and "about 0.3 s" in page.text("#detail")
    page.press("#control-building label:last-child")
    page.shows("#detail", "about 4 s")
    table = pd.read_csv(page.downloaded("spectrum.csv", 'a[href*="spectrum.csv"]')).set_index(
        "period_s"
    )
    assert f"is shaken at {table['sa_g'][4]:.2g} g" in page.text("#detail")
