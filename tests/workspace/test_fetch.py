import io
import json
import zipfile
from types import SimpleNamespace

import geopandas
import pytest

from hazard_core.workspace import Workspace, fetch
from hazard_core.workspace.downloads import downloads, missing_from
from tests.building import census_file, written
from tests.workspace import mirroring
from tests.workspace.jshis_files import ground_text, map_text
from tests.workspace.mirroring import SURVEY, jma_answers, jma_year, national_answers, stations


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setattr(fetch, "RETRY_WAIT_S", 0)
    with mirroring.serving_mirror() as server:
        yield server


def zipped(paths):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in paths:
            archive.write(path, path.name)
    return content.getvalue()


def test_the_real_files_arrive_and_are_then_used(mirror, open_data, cli, tmp_path):
    mirror.answers["/tokyo/all2.csv"] = [
        503,
        "break off",
        (open_data / "tokyo/all2.csv").read_bytes(),
    ]
    mirror.answers["/tokyo/r2ka13.zip"] = [zipped((open_data / "estat-2020").iterdir())]
    files = cli("fetch tokyo --json --mirror", mirror.url, "--data", tmp_path).json["files"]
    assert [(each["status"], each["note"]) for each in files] == [("fetched", "")] * 2
    table = cli("blocks --pgv 30 --csv --data", tmp_path).table
    assert (len(table), set(table["basis"])) == (5192, {"official"})


def statuses(cli, line, mirror, folder):
    files = json.loads(cli(f"fetch {line} --json --mirror", mirror.url, "--data", folder).out)
    return {each["place"]: (each["status"], each["note"]) for each in files["files"]}


@pytest.fixture
def three_years(monkeypatch):
    monkeypatch.setattr("hazard_core.workspace.downloads._FIRST_JMA_YEAR", 2019)


def test_the_real_archive_passes_the_checks(mirror, open_data, cli, tmp_path, three_years):
    for year in (2019, 2020, 2021):
        mirror.answers[f"/jma/i{year}.zip"] = [(open_data / f"jma/i{year}.zip").read_bytes()]
    mirror.answers["/jma/code_p.zip"] = [zipped([open_data / "jma/code_p.dat"])]
    assert cli("fetch jma --mirror", mirror.url, "--data", tmp_path).status == 0


def test_the_archive_resumes_mends_and_refreshes(mirror, cli, tmp_path, three_years):
    mirror.answers = jma_answers() | {"/jma/i2022.zip": [403]}
    first = cli("fetch jma --csv --mirror", mirror.url, "--data", tmp_path).table
    assert set(first["status"]) == {"fetched", "not published"}
    written(tmp_path / "jma/i2019.zip", mirroring.zipped({"i2019.dat": "sound, but no data"}))
    second = statuses(cli, "jma", mirror, tmp_path)
    assert (second["jma/i2019.zip"][0], second["jma/i2020.zip"][0]) == ("fetched", "kept")
    assert mirror.requests.count("/jma/i2020.zip") == 1
    assert statuses(cli, "jma --refresh", mirror, tmp_path)["jma/i2020.zip"][0] == "fetched"


GROUND = "national/Z-V4-JAPAN-AMP-VS400_M250-5339.zip"
MAP = "national/P-Y2024-MAP-AVR-TTL_MTTL-5339.zip"
OTHER_ZIP = mirroring.zipped({"notice.txt": "Closed for maintenance"})


@pytest.mark.parametrize(
    ("place", "answer", "reason"),
    [
        ("jma/code_p.zip", OTHER_ZIP, "not a row of JMA's station list"),
        ("jma/code_p.zip", stations(2), "2 rows and the file here 10"),
        ("jma/i2020.zip", OTHER_ZIP, "not a record of JMA's archive"),
        ("jma/i2020.zip", jma_year(1950), "holds 1950, not 2020"),
        ("jma/i2020.zip", 403, "answered 403"),
        (GROUND, OTHER_ZIP, "holds no table"),
        (GROUND, mirroring.zipped({"a.csv": ground_text(2, 5340000011)}), "mesh 5339"),
        (MAP, mirroring.zipped({"P-Y2024-MAP-AVR-LND_MTTL.csv": map_text()}), "holds no table"),
        ("national/P-Y2024-PRM.zip", OTHER_ZIP, "no source that can be run"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_sound_zip_of_something_else_replaces_nothing(place, answer, reason, mirror, tmp_path):
    mirror.answers = jma_answers() | national_answers()
    wanted, good = [d for d in downloads("all") if d.place == place], mirror.answers[f"/{place}"][0]
    assert fetch.fetch(wanted, tmp_path, mirror.url)[0].status == "fetched"
    mirror.answers[f"/{place}"] = [answer]
    (outcome,) = fetch.fetch(wanted, tmp_path, mirror.url, refresh=True)
    assert (outcome.status, (tmp_path / place).read_bytes()) == ("failed", good)
    assert reason in outcome.note


def test_the_national_set_arrives_and_is_then_used(mirror, cli, tmp_path):
    mirror.answers = national_answers()
    assert [each[0] for each in statuses(cli, "national", mirror, tmp_path).values()] == [
        "fetched"
    ] * 25
    curve = cli("curve --model jshis --json --data", tmp_path).json
    assert curve["ground_basis"] == "j-shis"
    assert Workspace.open(tmp_path).official_maps[0].edition == "2024"


def test_what_the_folder_holds_elsewhere_is_not_missing(tmp_path):
    written(tmp_path / "Z-V4-JAPAN-AMP-VS400_M250.csv", ground_text())
    written(tmp_path / "my list.csv", SURVEY)
    written(tmp_path / "i1950.zip", jma_year(1950))
    written(tmp_path / "i1951.zip", b"PK")
    missing = " ".join(d.place for d in missing_from(Workspace.open(tmp_path), downloads("all")))
    assert not any(name in missing for name in ("Z-V4", "all2", "i1950"))
    assert all(name in missing for name in ("PRM", "MAP", "r2ka13", "i1951"))


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ("break off", "broke off"),
        (b"\n<!DOCTYPE html><p>Sorry", "web page"),
        (SURVEY[:-3], "empty"),
        (SURVEY.replace(b",2,1,1,1", b",900,1,1,1"), "cut short"),
        (500, "answered 500"),
        ("stall", "Timeout"),
    ],
)
def test_a_bad_download_never_replaces_a_good_file(
    answer, reason, mirror, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr(fetch, "TIMEOUT_S", 0.3 if answer == "stall" else 30)
    (tmp_path / "tokyo").mkdir()
    (tmp_path / "tokyo/all2.csv").write_bytes(b"good")
    mirror.answers["/tokyo/all2.csv"] = [answer]
    result = cli("fetch tokyo --mirror", mirror.url, "--data", tmp_path)
    assert result.status == 1
    assert reason in result.err
    assert [path.read_bytes() for path in (tmp_path / "tokyo").iterdir()] == [b"good"]
    assert mirror.requests.count("/tokyo/all2.csv") == 3


def test_a_new_edition_loads_with_a_notice(mirror, cli, tmp_path):
    mirror.answers["/tokyo/all2.csv"] = [SURVEY]
    assert "new edition" in cli("fetch tokyo --mirror", mirror.url, "--data", tmp_path).out
    assert (tmp_path / "tokyo/all2.csv").read_bytes() == SURVEY


def test_a_prefectures_small_areas_arrive_and_anothers_are_refused(mirror, cli, tmp_path):
    areas = census_file([("43443", "熊本県", "益城町", "宮園", 130.8, 32.8, 900)])
    geopandas.GeoDataFrame.from_features(areas, crs=4326).to_file(tmp_path / "r2ka43.shp")
    content, folder = zipped(tmp_path.glob("r2ka43.*")), tmp_path / "data"
    mirror.answers |= {"/census/r2ka43.zip": [content], "/census/r2ka14.zip": [content]}
    assert statuses(cli, "census --area 43", mirror, folder)["census/r2ka43.zip"][0] == "fetched"
    status, note = statuses(cli, "census --area kanagawa", mirror, folder)["census/r2ka14.zip"]
    assert status == "failed" and "Kumamoto, not Kanagawa" in note
    assert cli("blocks --pgv 30 --area 43 --csv --data", folder).table["town"].tolist() == ["宮園"]


@pytest.mark.parametrize(
    ("asked", "waits_s"), [("120", [120]), ("Thu, 01 Jan 2015 00:00:00 GMT", []), ("soon", [])]
)
def test_a_busy_host_is_given_the_time_that_it_asks_for(
    mirror, tmp_path, monkeypatch, asked, waits_s
):
    slept = []
    monkeypatch.setattr(fetch, "time", SimpleNamespace(sleep=slept.append, monotonic=lambda: 0))
    mirror.answers["/tokyo/all2.csv"] = [(429, asked), SURVEY]
    (outcome,) = fetch.fetch(downloads("tokyo")[:1], tmp_path, mirror.url, quiet=True)
    assert (outcome.status, list(filter(None, slept))) == ("fetched", waits_s)


@pytest.mark.parametrize("asked", ["86400", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_host_that_asks_for_too_long_is_left_alone(mirror, tmp_path, asked):
    mirror.answers["/tokyo/all2.csv"] = [(503, asked), SURVEY]
    outcomes = fetch.fetch(downloads("tokyo"), tmp_path, mirror.url, quiet=True)
    assert [each.status for each in outcomes] == ["failed", "not tried"]
    assert "asks to wait" in outcomes[0].note
    assert len(mirror.requests) == 1
