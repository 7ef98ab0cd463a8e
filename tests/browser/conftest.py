"""A real server and Chromium. Without a browser these tests fail; they never skip."""

import os
import threading

import pytest
import waitress
from dash.testing.browser import Browser
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from hazard_core.workspace import Workspace
from pages.frame.application import create_app
from pages.frame.menu import PAGES
from scripts.chromium import chromium_options

IS_IDLE = "return document.body.dataset.answered && !document.body.classList.contains('busy')"
FOLLOW_LINK = """
const isLoaded = location.href.startsWith(arguments[0]) && window.hazard?.spec;
if (!isLoaded || hazard.spec.stale) return false;
history.pushState(null, "", arguments[0] + arguments[1]);
hazard.rebuild();
return true;
"""


class Dashboard(Browser):
    address = ""

    def until(self, condition):
        return WebDriverWait(self.driver, int(os.environ.get("WAIT_S", 60)), 0.05).until(
            lambda _: condition()
        )

    def settle(self):
        self.until(lambda: self.driver.execute_script(IS_IDLE))

    def open(self, view=""):
        """As a link would: loading the scripts again for each test would double its time."""
        if not self.driver.execute_script(FOLLOW_LINK, self.address, view):
            self.driver.get(self.address + view)
        self.settle()

    def text(self, selector):
        return self.driver.execute_script(
            "return document.querySelector(arguments[0])?.innerText ?? ''", selector
        )

    def shows(self, selector, words):
        self.until(lambda: words in self.text(selector))
        self.settle()

    def goes_to(self, words):
        self.until(lambda: words in self.driver.current_url)
        self.settle()

    def press(self, selector):
        element = self.wait_for_element(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()

    def choose(self, control, label):
        self.press(f"#control-{control} .dash-dropdown")
        self.until(
            lambda: [
                each for each in self.find_elements(".dash-dropdown-option") if label in each.text
            ]
        )[0].click()

    def search(self, *keys):
        self.wait_for_element("#place-search input").send_keys(*keys)

    def click_map(self, right_px, down_px):
        ActionChains(self.driver).move_to_element_with_offset(
            self.find_element("#map"), right_px, down_px
        ).click().perform()

    def resize(self, width_px, height_px):
        size = {"width": width_px, "height": height_px, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def downloaded(self, name, selector):
        """`name` may be a pattern."""
        for old in self.downloads.glob(name):
            old.unlink()
        if not self.wait_for_element(selector).is_displayed():
            self.press("#export summary")
        self.press(selector)
        return self.until(lambda: [p for p in self.downloads.glob(name) if p.stat().st_size])[0]

    def retype(self, selector, *keys):
        self.find_element(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, *keys)

    def is_in_view(self, selector):
        box = self.driver.execute_script(
            "return document.querySelector(arguments[0]).getBoundingClientRect()", selector
        )
        return (
            box["height"] > 0
            and box["top"] >= 0
            and box["bottom"] <= self.driver.execute_script("return innerHeight")
        )

    def upload(self, kind, path):
        self.find_element(f"#upload-{kind} input[type=file]").send_keys(str(path))


def served(workspace):
    server = waitress.create_server(create_app(PAGES, workspace).server, host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    return f"http://127.0.0.1:{server.effective_port}/"


@pytest.fixture(scope="session")
def address():
    return served(Workspace())


@pytest.fixture
def serve(page, monkeypatch):
    """Points the browser at a server of its own for one test."""
    yield lambda workspace: monkeypatch.setattr(page, "address", served(workspace))
    page.driver.get("about:blank")


@pytest.fixture(scope="session")
def browser(address, tmp_path_factory):
    downloads = tmp_path_factory.mktemp("downloads")
    with Dashboard(
        "Chrome", options=[chromium_options()], download_path=str(downloads), percy_run=False
    ) as opened:
        opened.address, opened.downloads = address, downloads
        yield opened


@pytest.fixture
def page(browser):
    browser.resize(1366, 768)
    browser.driver.get_log("browser")
    yield browser
    errors = [
        each["message"] for each in browser.driver.get_log("browser") if each["level"] == "SEVERE"
    ]
    assert [each for each in errors if "/views?" not in each and "/uploads/" not in each] == []
    requests = browser.driver.execute_script(
        "return performance.getEntriesByType('resource').map((each) => each.name)"
    )
    assert [
        each for each in requests if not each.startswith((browser.address, "data:", "blob:"))
    ] == []
