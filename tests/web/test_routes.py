import io
import json
from pathlib import Path

import pandas as pd
import pytest

from hazard_core.workspace import Workspace
from hazard_core.workspace.uploads import store_upload
from pages.frame.application import create_app
from pages.frame.menu import PAGES
from tests.web.renderings import in_office_file

ROOT = Path(__file__).resolve().parents[2]


def test_the_api_and_the_command_line_agree(client, cli):
    query = "lon=139.6&lat=35.45&years=50&start=2030&aperiodicity=0.4&measure=pgv&levels=20,60"
    options = "--" + query.replace("&", " --").replace("=", " ")
    assert client.get(f"/api/v1/curve?{query}").json == cli(f"curve --json {options}").json
    blocks = client.get("/api/v1/blocks?pgv=40&municipality=墨田区").json
    assert blocks == cli("blocks --json --pgv 40 --municipality 墨田区").json
    assert {row["basis"] for row in blocks["blocks"]} == {"estimated"}


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("years=0", "years: 0 is not from 1 to 500"),
        ("lon=35.7&lat=139.7", "swapped"),
        ("lon=135&lat=34.7", "outside the region"),
        ("lon=139.7", "both"),
        ("yeras=50", "no such setting"),
        ("model=data/examples/model.toml", "there is no model"),
        ("uploads=../models", "not on the server"),
        ("years=x&lang=ja", "数値ではありません"),
    ],
)
def test_bad_input_gets_400_and_its_cause(client, query, cause):
    response = client.get(f"/api/v1/curve?{query}")
    assert response.status_code == 400
    assert cause in response.json["error"]


def test_the_api_is_read_only_and_as_its_openapi_file_says(client):
    document = client.get("/api/v1/openapi.json").json
    assert document == json.loads((ROOT / "docs" / "openapi.json").read_text("utf-8"))
    for path, methods in document["paths"].items():
        schema = methods["get"]["responses"]["200"]["content"]["application/json"]["schema"]
        query = {"place": "q=tokyo", "portfolio": "example_list=1"}.get(path.split("/")[-1], "")
        assert set(schema["required"]) <= set(client.get(f"{path}?{query}").json)
        assert client.post(path).status_code == 405
    assert client.get("/api/v1/other").status_code == 404
    names = {model["name"] for model in client.get("/api/v1/models").json["models"]}
    assert names == {"kanto", "national", "tokyo-gas", "stein", "grunewald", "bayesian", "observed"}


@pytest.mark.parametrize("name", [name for page in PAGES for name in page.exports])
def test_every_export_says_what_it_rests_on(client, name):
    uploads = [
        store_upload(file.split(".")[0], file, (ROOT / "data/examples" / file).read_bytes())
        for file in ("sites.csv", "pipes.csv", "tsunami.geojson")
    ]
    place = "area=kanagawa&" * (name == "tsunami.csv")
    response = client.get(
        f"/export/{name}?{place}uploads={','.join(uploads)}&bounds=139.7,35.6,139.72,35.62"
    )
    assert response.status_code == 200
    expected = {
        "map.png": b"PNG",
        "tsunami.csv": b"Our estimate for 18:00, if 20% leave at once",
        "unjoined.csv": b"unmapped_reason",
        "sites.csv": b"Kanto, present day",
        "observed.csv": b"fitted",
        "spectrum.csv": b"fitted",
        "spectra.csv": b"fitted",
        "map.csv": b"fitted",
        "pipe-cells.csv": b"fitted",
    }
    content = response.data
    if name.endswith((".xlsx", ".pptx", ".docx")):
        content = in_office_file(content).encode()
    assert expected.get(name, b"estimate") in content


def test_a_formula_in_a_name_is_exported_as_text(client):
    token = store_upload(
        "pipes", "p.csv", b"lon,lat,length_km,material,supply_block\n139.8,35.7,1,PE,=1+1\n"
    )
    exported = client.get(f"/export/supply-blocks.csv?uploads={token}").data
    assert pd.read_csv(io.BytesIO(exported))["supply_block"].tolist() == ["'=1+1"]


def test_saved_views_are_checked(client):
    sound = {"format_version": 1, "views": [{"title": "あ", "page": "map", "query": "years=50"}]}
    assert client.post("/views", data=json.dumps(sound).encode("utf-16")).json == sound
    elsewhere = {**sound, "views": [{"title": "", "page": "/127.0.0.1:1"}]}
    for content, cause in (
        ({**sound, "format_version": 2}, "Upgrade"),
        (elsewhere, "page"),
        ([], "JSON object"),
    ):
        response = client.post("/views?name=v.json", data=json.dumps(content))
        assert response.status_code == 400
        assert cause in response.text


def test_a_prefix_moves_everything_and_headers_are_set(monkeypatch):
    monkeypatch.setenv("TOKYO_HAZARD_URL_PREFIX", "hazard")
    app = create_app(PAGES, Workspace())
    client = app.server.test_client()
    for path in (
        "/healthz",
        "/hazard/",
        "/hazard/map",
        "/hazard/api/v1/models",
        "/hazard/geo/land.json",
    ):
        assert client.get(path).status_code == 200
    assert client.get("/api/v1/models").status_code == 404
    headers = client.get("/hazard/").headers
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert not app.server.debug


def test_the_released_labels_name_a_ward_with_its_city(client):
    english = {row[2]: row[3] for row in client.get("/geo/labels.json").json}
    assert english["横浜市中区"] == "Yokohama Naka"
    assert (english["墨田区"], english["瑞穂町"]) == ("Sumida", "Mizuho")
    assert all(name.isascii() for name in english.values())
