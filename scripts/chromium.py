"""A headless Chromium that contacts nothing but the page. For pictures, tests and benchmarks."""

import os
import shutil

from selenium.webdriver import Chrome, ChromeOptions
from selenium.webdriver.support.wait import WebDriverWait

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1 , EXCLUDE localhost",
)
_IS_IDLE = """
return document.body.dataset.answered && !document.querySelector("body.busy, [data-pending]")
"""


def chromium_options() -> ChromeOptions:
    """Also tells Selenium which driver to use, so that it downloads none."""
    os.environ.setdefault("SE_CHROMEDRIVER", shutil.which("chromedriver") or "chromedriver")
    os.environ.setdefault("SE_OFFLINE", "true")
    options = ChromeOptions()
    for flag in _FLAGS:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root without it
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return options


def open_page(browser: Chrome, address: str) -> None:
    browser.get(address)
    WebDriverWait(browser, 120, 0.1).until(lambda _: browser.execute_script(_IS_IDLE))
