import base64
import io
import json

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


@pytest.mark.parametrize(
    ("query", "count", "own"),
    [
        ("years=50", 1, "near Marunouchi"),
        ("municipality=墨田区", 3, "Tachikawa fault zone"),
    ],
)
def test_the_report_is_whole_on_a4_pages(page, query, count, own):
    page.open(f"report?{query}")
    page.wait_for_element("#curve .scatterlayer path")
    printed = page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    sheets = PdfReader(io.BytesIO(base64.b64decode(printed["data"]))).pages
    assert len(sheets) == count
    assert len(sheets[0].get_contents().get_data()) < 500_000  # the map is pixels, not strokes
    assert (sheets[0].mediabox.width, sheets[0].mediabox.height) == pytest.approx((595, 842), abs=1)
    text = " ".join(" ".join(sheet.extract_text() for sheet in sheets).split())
    for part in (
        page.text(".big-number"),
        "JMA intensity",
        "Main sources",
        "most damage",
        own,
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
