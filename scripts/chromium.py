"""A headless Chromium that contacts nothing but the page. For pictures, tests and benchmarks."""

import os
import shutil

from selenium.webdriver import ChromeOptions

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
