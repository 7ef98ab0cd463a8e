import base64
import io
import json
import re

import pytest
from pypdf import PdfReader
from selenium.webdriver import ActionChains, Keys

from hazard_core.settings.saved_views import built_in_briefing
from tests.building import written


def key(page, name):
    ActionChains(page.driver).send_keys(name).perform()


def test_the_briefing_runs_on_arrow_keys_with_live_sliders(page):
    page.open("briefing")
    page.press("#present-briefing")
    page.shows("#slide-bar", "1 / ")
    for view in built_in_briefing().views[1:]:
        key(page, Keys.ARROW_RIGHT)
        page.shows("#slide-bar", view.title)
        assert page.text("#alert") == ""
        if view.page == "outlook":
            page.shows(".big-number", "29%")
            page.find_element("#control-years [role=slider]").send_keys(Keys.ARROW_RIGHT * 10)
            page.shows(".big-number", "36%")  # 1 − 0.712^(40/30)
            page.press("#headline")
    key(page, Keys.ESCAPE)
    page.until(lambda: page.find_element("nav").is_displayed())


def test_views_are_saved_to_a_file_and_loaded(page, tmp_path):
    page.open("outlook?years=50")
    page.press("#save-view")
    page.open("briefing")
    page.press("#download-views")
    path = page.downloads / "views.json"
    page.until(lambda: path.exists() and path.stat().st_size)
    saved = json.loads(path.read_text("utf-8"))
    assert saved["format_version"] == 1
    assert saved["views"][0]["query"].startswith("years=50&start=20")
    page.press("#saved-views button:last-child")
    page.find_element("#views-file").send_keys(str(written(tmp_path / "bad.json", "[1]")))
    page.shows("#views-problem", "bad.json")
    saved["views"][0]["title"] = "<b>x</b>"
    page.find_element("#views-file").send_keys(str(written(tmp_path / "v.json", json.dumps(saved))))
    page.wait_for_element("#saved-views li")
    page.press("#present-mine")
    page.shows(".big-number", "43%")  # 1 − 0.712^(50/30)
    assert "<b>x</b>" in page.text("#slide-bar")
    key(page, Keys.ESCAPE)


def test_a_citys_story_is_presented_with_its_settings_and_each_step_fits(page):
    page.open("briefing?area=kanagawa&municipality=藤沢市&years=50&lang=ja")
    page.press("#present-story")
    page.shows("#story h1", "藤沢市")
    overflow = "const m = document.querySelector('main'); return m.scrollHeight - m.clientHeight"
    for number in range(1, 9):
        page.shows("#slide-bar", f"{number} / 8")
        assert page.driver.execute_script(overflow) <= 0 and page.is_in_view("#story .exhibit")
        if number == 7:
            page.retype("#control-cut [type=number]", "30", Keys.ENTER)
            page.shows("#story h1", "30%")
        key(page, Keys.PAGE_DOWN if number % 2 == 0 else Keys.ARROW_RIGHT)
    assert "30%" in page.text("#story h1") and "years=50" in page.driver.current_url
    key(page, Keys.ESCAPE)
    assert page.downloaded("*chapter*.docx", "a[href*=docx]")


def stored_titles(page):
    views = page.driver.execute_script(
        "return JSON.parse(localStorage['tokyo-hazard-views']).views"
    )
    return [each["title"] for each in views]


def test_no_saved_view_is_lost(page):
    page.open("?lang=ja&years=50")
    page.driver.execute_script("localStorage.clear()")
    page.press("#save-view")
    page.open("blocks?tab=plan&municipality=墨田区")
    page.press("#save-view")
    first, second = stored_titles(page)
    assert "丸の内" in first and not re.search(r"…|20\d\d|%", first)
    assert "Plan" in second and "Sumida" in second
    page.open("briefing")
    page.driver.execute_script(  # as a second tab would, whose event this tab has not yet had
        "const own = JSON.parse(localStorage['tokyo-hazard-views']);"
        "own.views.unshift({title: 'Other tab', page: 'map', query: ''});"
        "localStorage['tokyo-hazard-views'] = JSON.stringify(own);"
    )
    page.retype("#saved-views input", "Renamed", Keys.ENTER)
    assert stored_titles(page) == ["Other tab", "Renamed", second]
    page.open("briefing")
    ActionChains(page.driver).double_click(
        page.find_element("#saved-views button:last-child")
    ).perform()
    assert stored_titles(page) == ["Renamed", second]
    page.press("#views-undo button")
    assert stored_titles(page) == ["Other tab", "Renamed", second]
    page.driver.execute_script("localStorage.clear()")


def test_keys_turn_slides_after_a_click_on_a_tab_and_esc_only_closes_a_dropdown(page):
    page.open("blocks?present=briefing&slide=6")
    page.press("#control-tab label:nth-child(4)")
    page.goes_to("tab=totals")
    page.press("#control-municipality .dash-dropdown")
    page.wait_for_element(".dash-dropdown-content")
    key(page, Keys.ESCAPE)
    page.until(lambda: not page.find_elements(".dash-dropdown-content"))
    page.press("#control-tab label:first-child")
    key(page, Keys.ARROW_RIGHT)
    page.shows("#slide-bar", "7 / 7")
    key(page, Keys.ESCAPE)


def sheets_of(page):
    printed = page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    sheets = PdfReader(io.BytesIO(base64.b64decode(printed["data"]))).pages
    return sheets, " ".join(" ".join(sheet.extract_text() for sheet in sheets).split())


def test_a_wards_story_is_whole_on_paper(page):
    page.open("report?municipality=墨田区")
    sheets, text = sheets_of(page)
    for heading in page.find_elements(".finding h2"):
        assert heading.text.replace(" ", "") in text.replace(" ", "")
    assert len(page.find_elements(".finding h2")) == 8 and len(sheets) <= 6 and "report?" in text


def test_a_sites_report_is_whole_on_one_a4_page(page):
    page.open("report?years=50")
    page.wait_for_element("#curve path.curve")
    sheets, text = sheets_of(page)
    assert len(sheets) == 1
    assert len(sheets[0].get_contents().get_data()) < 500_000  # the map is pixels, not strokes
    assert (sheets[0].mediabox.width, sheets[0].mediabox.height) == pytest.approx((595, 842), abs=1)
    for part in (
        page.text(".big-number"),
        "by the government",
        "JMA intensity",
        "Main sources",
        "most damage",
        "near Marunouchi",
        "Geolonia",
        "not the city",
        "Version",
        "report?",
        "start=20",
        "planning aid",
    ):
        assert part in text


def test_a_slide_that_is_pointed_at_is_previewed_and_adds_no_history(page):
    page.open("briefing")
    views, driver = built_in_briefing().views, page.driver
    shown = (
        "return document.querySelector('#slide-preview iframe')?.contentDocument"
        ".querySelector('#slide-bar strong')?.textContent"
    )
    page.until(lambda: driver.execute_script(shown) == views[0].title)
    steps = driver.execute_script("return history.length")
    ActionChains(driver).move_to_element(page.find_element(".slides li:nth-child(3)")).perform()
    page.until(lambda: driver.execute_script(shown) == views[2].title)
    assert driver.execute_script("return history.length") == steps
