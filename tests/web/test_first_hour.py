"""The situation report, and uploads, as the pages give them."""

import json
import re
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest

from hazard_core.base.paths import BUILT_IN_DATA, cache_folder
from hazard_core.formats.export import json_bytes
from hazard_core.workspace import Workspace
from pages.frame.answering import answer_record
from pages.frame.menu import PAGES
from pages.frame.requests import Site
from tests.building import telegram, written
from tests.recorded.test_feed import CASES, MAIN, put
from tests.recorded.test_telegrams import everywhere

WARD = "municipality=墨田区"
SHELTERS = "名称,lon,lat,収容人数\nA,139.81,35.71,{}\nB,139.80,35.70,700\n"


def slots(workspace, path, query):
    record = answer_record(Site(PAGES, workspace, "/"), {"path": path, "query": query})
    return {name: json_bytes(each).decode() for name, each in record["slots"].items()}


def warnings(text):
    return set(re.findall('"([^"]+)","className":"warning"', text))


def upload(client, kind, name, text, held=""):
    address = f"/uploads/{kind}?name={name}&uploads={held}"
    sent = client.post(address, data=text, content_type="application/octet-stream").json
    return sent["settings"]["uploads"], " ".join(sent["read"])


def test_the_report_has_the_screens_warnings_and_the_shortfall(tmp_path):
    blocks = pd.read_csv(BUILT_IN_DATA / "examples/inventory.csv", comment="#")
    blocks.query("municipality == '墨田区'").head(10).to_csv(tmp_path / "part.csv", index=False)
    put(tmp_path, MAIN)
    put(tmp_path, "20260101130000", "3", magnitude=4.4)
    written(tmp_path / "list.csv", SHELTERS.format(5))
    workspace, query = Workspace.open(tmp_path), f"scenario=recorded&{WARD}&time=morning"
    screen, sheet = (slots(workspace, path, query) for path in ("/scenario", "/situation"))
    assert warnings(screen["headline"]) < warnings(sheet["headline"])
    for words in ("Sumida, 10 block(s)", "(M 4.4)", "set by hand", "estimated, not counted"):
        assert words in " ".join(warnings(sheet["headline"]))
    assert "1 of 1 shelters are short" in sheet["figures"]


def test_a_reports_link_keeps_its_earthquake_and_tells_of_a_newer_report(tmp_path):
    put(tmp_path, MAIN)
    headline = slots(Workspace.open(tmp_path), "/scenario", f"scenario=recorded&{WARD}")["headline"]
    query = urlsplit(re.search('"href":"(/situation[^"]+)', headline)[1]).query
    assert parse_qs(query)["recorded"] == [MAIN]
    put(tmp_path, "20260401120000", "3", magnitude=4.4)
    before = slots(Workspace.open(tmp_path), "/situation", query)["headline"]
    put(tmp_path, MAIN, "6+", sent="03:30")
    after = slots(Workspace.open(tmp_path), "/situation", query)["headline"]
    assert "2026-01-01 12:00" in before and "newer report" not in before
    assert "newer report of this earthquake has come, sent at 2026-01-01 12:30" in after


def test_any_scenario_can_be_a_drill(cli):
    sheet = slots(Workspace(), "/situation", f"scenario=taisho&drill=1&{WARD}")["headline"]
    assert "[DRILL] Taisho" in sheet and "No earthquake has happened" in sheet
    assert "[DRILL]" in cli("scenario taisho --drill --csv --municipality 墨田区").out


def test_starting_again_after_a_withdrawal_keeps_the_uploads(client):
    held, read = upload(client, "readings", "a.xml", telegram(everywhere("6-")))
    held, _ = upload(client, "readings", "b.xml", telegram([], kind="取消", sent="03:20"), held)
    alert = slots(Workspace(), "/situation", f"uploads={held}")["alert"]
    assert "(M 7.0)" in read and "withdrawn" in alert and f'"href":"/?uploads={held}"' in alert


def test_an_upload_says_what_was_understood(client):
    _, read = upload(client, "readings", "s.csv", (CASES / "readings-percent-g.csv").read_bytes())
    assert "6 row(s)" in read and "pga (%g) → pga, in %g" in read
    text = (CASES / "shelters-other-kinds.csv").read_bytes()
    assert re.search(
        "緯度 → lat.*from 収容人数.*2 row.*commuters", upload(client, "shelters", "s", text)[1]
    )


def test_there_is_one_list_of_shelters(client):
    def listed(held):
        return slots(Workspace(), "/scenario", f"{WARD}&listed=shelters&uploads={held}")["listed"]

    first, _ = upload(client, "shelters", "first.csv", SHELTERS.format(100))
    both, read = upload(client, "sites", "second.csv", SHELTERS.format(200), first)
    assert "Not used: first.csv" in read and "Not used: first.csv" in listed(both)
    assert "there are 900 places" in listed(both)
    both, read = upload(client, "sites", "bad.csv", SHELTERS.format("多数"), both)
    assert "there are 800 places" in listed(both)
    assert all("bad.csv, row 2" in each for each in (read, listed(both)))


@pytest.mark.parametrize("has_checksum", [True, False])
def test_a_stored_upload_that_is_cut_short_is_refused(client, has_checksum):
    token, _ = upload(client, "shelters", "list.csv", SHELTERS.format(100))
    home = cache_folder() / "uploads" / token
    assert json.loads((home / ".checksum").read_text())["version"] == 1
    if has_checksum:
        written(home / "list.csv", SHELTERS.format(100).rpartition("B")[0])
    else:
        (home / ".checksum").unlink()  # as 636708f stored it
    sent = client.get(f"/api/v1/scenario?{WARD}&uploads={token}").json
    assert "list.csv is damaged" in sent["error"] if has_checksum else len(sent["shelters"]) == 2
