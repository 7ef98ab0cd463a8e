"""The manual's pictures, from a server that has only the built-in data."""

import io
import tempfile
import time

from PIL import Image
from selenium.webdriver import Chrome

from scripts.chromium import chromium_options, open_page
from scripts.serving import COMMAND, ROOT, free_port, serving

FOLDER = ROOT / "docs" / "pictures"
_WARD = "municipality=墨田区"
VIEWS = {
    "place": "?lon=139.822&lat=35.7125",
    "map": "map?",
    "blocks": f"blocks?{_WARD}",
    "needs": f"scenario?{_WARD}&listed=needs",
    "scenario": "scenario?",
    "plan": f"blocks?{_WARD}&tab=plan",
    "story": f"story?{_WARD}&tab=losses",
}
_SCREEN = {"width": 1366, "height": 860, "deviceScaleFactor": 1, "mobile": False}
_LAST_PAINT_S = 2  # the map's outlines follow its answer


def picture_of(browser: Chrome, address: str) -> Image.Image:
    open_page(browser, address)
    time.sleep(_LAST_PAINT_S)
    return Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("RGB")


def main() -> None:
    port = free_port()
    FOLDER.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as empty,
        serving([*COMMAND, "serve", "--port", str(port), "--data", empty], port),
        Chrome(chromium_options()) as browser,
    ):
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", _SCREEN)
        for name, view in VIEWS.items():
            picture = picture_of(browser, f"http://127.0.0.1:{port}/{view}&lang=en")
            picture.save(FOLDER / f"{name}.webp", quality=88, method=6)


if __name__ == "__main__":
    main()
