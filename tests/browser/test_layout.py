"""Every page on a laptop and a phone, and with a keyboard."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium_axe_python import Axe

from pages.frame.menu import PAGES

VIEWS = [
    *(each.path for each in PAGES),
    "network?tab=assumptions",
    "outlook?tab=terraces&lang=ja",
    "blocks?tab=losses",
    "?model=observed",
]
BOTTOM = "return document.querySelector(arguments[0]).getBoundingClientRect().bottom"
NAMES = "return hazard.mapView().names?.shown"


@pytest.mark.parametrize("view", VIEWS)
def test_a_page_is_accessible_and_fits_a_phone(page, view):
    page.open(view)
    axe = Axe(page.driver)
    axe.inject()
    serious = [
        (each["id"], each["nodes"][0]["html"][:200])
        for each in axe.run()["violations"]
        if each["impact"] in ("serious", "critical")
    ]
    assert serious == []
    assert any(words in page.text("footer") for words in ("not an official", "公的な評価"))
    page.resize(390, 760)
    page.until(lambda: page.driver.execute_script("return document.body.scrollWidth <= 390"))
    assert page.driver.execute_script(BOTTOM, "h1") < 760


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_first_screen_needs_no_scrolling(page, language):
    page.open(f"?lang={language}")
    controls = (f"#control-{name}" for name in ("site", "model", "years", "aperiodicity"))
    for selector in (*controls, "h1", "#comparison", "#curve", "#map", "#map-legend"):
        assert 0 < page.driver.execute_script(BOTTOM, selector) <= 768, selector
    slider = page.find_element("#control-aperiodicity [role=slider]")
    assert slider.get_attribute("aria-valuenow") == "0.24"


def test_a_first_visit_follows_the_browsers_language(page):
    agent = page.driver.execute_script("return navigator.userAgent")
    try:
        page.driver.execute_cdp_cmd(
            "Emulation.setUserAgentOverride", {"userAgent": agent, "acceptLanguage": "ja-JP"}
        )
        page.driver.get(page.address)
        page.settle()
        assert "震度6弱以上" in page.text("h1")
    finally:
        page.driver.execute_cdp_cmd("Emulation.setUserAgentOverride", {"userAgent": ""})


def test_a_term_explains_itself_on_focus(page):
    page.open()
    page.find_element("#control-aperiodicity .term").send_keys(Keys.SHIFT)
    page.shows("#tip", "clockwork")


@pytest.mark.parametrize(("language", "station"), [("en", "Oshiage"), ("ja", "押上")])
def test_a_close_map_names_stations_and_towns_apart(page, language, station):
    page.open(f"?view=139.81,35.712,14&lang={language}")
    page.until(lambda: "town" in {n["kind"] for n in page.driver.execute_script(NAMES) or []})
    names = page.driver.execute_script(NAMES)
    assert station in {name["text"] for name in names if name["kind"] == "station"}
    for number, (left, top, right, bottom) in enumerate(boxes := [n["box"] for n in names]):
        assert not any(
            b[0] < right and left < b[2] and b[1] < bottom and top < b[3] for b in boxes[:number]
        )
    ActionChains(page.driver).move_to_element(page.find_element("#map")).perform()
    page.shows(".map-tip", "墨田区")


def test_the_earthquake_can_be_dragged_and_put_back(page):
    page.open("scenario")
    before = page.text("#key-figures")
    assert "82,199" in before
    star = page.wait_for_element(".quake-marker")
    ActionChains(page.driver).drag_and_drop_by_offset(star, -120, -40).perform()
    page.goes_to("moved_lon=139.")
    page.until(lambda: "82,199" not in page.text("#key-figures"))
    page.press("#headline button")
    page.until(lambda: page.text("#key-figures") == before)
    page.press("#listed th button")
    page.until(lambda: page.text("#listed tbody tr:nth-child(2)").startswith("Akiruno"))
