"""The page shows a download's progress and switches over by itself."""

import base64
import io
import threading

from pypdf import PdfReader

from hazard_core.recorded.stations import built_in_stations
from scripts.serving import COMMAND, free_port, serving
from tests.building import telegram, written
from tests.workspace.jshis_files import ground_text
from tests.workspace.mirroring import SURVEY, serving_mirror

OUTLINES = (
    "return performance.getEntriesByType('resource').map((each) => each.name)"
    ".filter((name) => name.includes('geo/blocks.json'))"
)


def test_progress_then_new_data_then_one_word_on_what_failed(page, tmp_path):
    port = free_port()
    with serving_mirror() as mirror:
        mirror.answers["/tokyo/all2.csv"] = [
            SURVEY.decode().replace("見本区,見本", "墨田区,京島").encode()
        ]
        gate = mirror.gates["/tokyo/r2ka13.zip"] = threading.Event()
        command = [*COMMAND, "serve", "--fetch", "tokyo", "--mirror", mirror.url]
        with serving([*command, "--data", str(tmp_path), "--port", str(port)], port):
            try:
                page.driver.get(f"http://127.0.0.1:{port}/blocks?years=50")
                page.shows("#data-status", "Tokyo's survey and blocks: file 2 of 2")
                assert page.find_element("#data-status progress").get_attribute("value") == "0.5"
                assert "estimated" in page.text("main")
                gate.set()
                page.shows("#data-status", "data have changed")
                page.shows("#data-status", "1 official file(s) could not be downloaded")
                assert len(set(page.driver.execute_script(OUTLINES))) == 2
                assert "years=50" in page.driver.current_url

                page.driver.get(f"http://127.0.0.1:{port}/data")
                page.shows("#loaded", "all2.csv")
                written(tmp_path / "by hand.csv", ground_text())
                page.shows("#loaded", "J-SHIS ground, V4")
                assert "could not" not in page.text("#data-status")
            finally:
                page.open("data")


def test_a_telegram_dropped_in_the_folder_appears_on_an_open_page(page, tmp_path):
    port, names = free_port(), built_in_stations()["name"]
    with serving([*COMMAND, "serve", "--data", str(tmp_path), "--port", str(port)], port):
        try:
            page.driver.get(f"http://127.0.0.1:{port}/scenario?scenario=recorded")
            page.shows("h1", "2011-03-11")
            written(tmp_path / "t.xml", telegram([(name, "6-") for name in names], status="訓練"))
            page.shows("h1", "[DRILL] 2026-01-01 12:00 東京湾")
            assert page.find_element("#control-time :checked").get_attribute("value") == "noon"
            page.press("#headline a[href*=situation]")
            page.shows(".sheet h1", "[DRILL]")
            printed = page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
            assert len(PdfReader(io.BytesIO(base64.b64decode(printed["data"]))).pages) == 1
        finally:
            page.open("data")
