"""The button that downloads an area's data, against a mirror on loopback."""

import threading
import time

import pytest

from hazard_core.workspace import Workspace
from pages.frame.application import create_app
from pages.frame.menu import PAGES
from tests.workspace.jshis_files import zipped
from tests.workspace.mirroring import serving_mirror
from tests.zone_files import landslide, over_blocks, tsunami

KANAGAWA = {"area": "kanagawa"}


@pytest.fixture
def mirror(monkeypatch):
    with serving_mirror() as server:
        monkeypatch.setenv("TOKYO_HAZARD_MIRROR", server.url)
        yield server


@pytest.fixture
def server(mirror, tmp_path):
    own = create_app(PAGES, Workspace.open(tmp_path), tmp_path).server
    own.config["LISTENS_ON"] = ["127.0.0.1"]
    return own


def until(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def test_the_offer_names_its_publishers_and_contacts_nobody(server, mirror, monkeypatch):
    monkeypatch.delenv("TOKYO_HAZARD_MIRROR")
    offer = server.test_client().get("/official-data?area=kanagawa").json
    hosts = {row[1].split(" · ")[1] for row in offer["rows"]}
    assert hosts == {
        "www.e-stat.go.jp", "www.j-shis.bosai.go.jp", "nlftp.mlit.go.jp", "hinanmap.gsi.go.jp",
    }  # fmt: skip
    assert " MB" in offer["summary"] and not offer["refusal"] and mirror.requests == []


def test_only_our_own_page_on_the_servers_own_machine_may_ask(server, mirror, monkeypatch):
    monkeypatch.setenv("TOKYO_HAZARD_CONTACT", "the help desk")
    post = server.test_client().post
    refused = [
        post("/official-data", data=KANAGAWA),
        post("/official-data", json=KANAGAWA, headers={"Sec-Fetch-Site": "cross-site"}),
        post("/official-data", json=KANAGAWA, headers={"Origin": "http://other.test"}),
        post("/official-data", json=KANAGAWA, headers={"Host": "other.test"}),
        post("/official-data", json=KANAGAWA, headers={"X-Forwarded-For": "192.0.2.1"}),
    ]
    assert post("/official-data", json=KANAGAWA | {"url": mirror.url}).status_code == 400
    server.config["LISTENS_ON"] = ["0.0.0.0"]
    refused.append(post("/official-data", json=KANAGAWA))
    assert [each.status_code for each in refused] == [403] * 6 and mirror.requests == []
    assert "Ask the help desk" in refused[-1].json["problem"]
    monkeypatch.setenv("TOKYO_HAZARD_ALLOW_FETCH", "1")
    assert not server.test_client().get("/official-data?area=kanagawa").json["refusal"]


def test_one_download_at_a_time_that_can_be_cancelled_and_survives_a_failed_file(server, mirror):
    client, first = server.test_client(), "/census/r2ka14.zip"
    mirror.gates[first] = threading.Event()
    assert client.post("/official-data", json=KANAGAWA).status_code == 202
    assert client.post("/official-data", json={"area": "chiba"}).status_code == 409
    until(lambda: first in mirror.requests)
    assert client.get("/status").json["canCancel"]
    client.post("/official-data", json={"cancel": True})
    until(lambda: "was cancelled" in client.get("/status").json["message"])

    mirror.gates[first].set()
    square = over_blocks(0, 1)
    mirror.answers = {
        "/zones/A40-20_14_GML.zip": [zipped({"a.geojson": tsunami(("5m～", square))})],
        "/zones/A33-25_14_GEOJSON.zip": [zipped({"a.geojson": landslide((9, 1, square))})],
    }
    assert client.post("/official-data", json=KANAGAWA).status_code == 202
    until(lambda: client.get("/status").json.get("hasFailures"))
    failed = {each["name"]: each for each in client.get("/official-data?area=14").json["failed"]}
    assert "'9' is not a steep slope" in failed["A33-25_14_GEOJSON.zip"]["reason"]
    assert failed["r2ka14.zip"]["url"].startswith("https://www.e-stat.go.jp/")
    until(lambda: client.get("/api/v1/zones?area=kanagawa").json["tsunami"])
