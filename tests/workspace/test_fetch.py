import io
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from hazard_core.paths import BUILT_IN_DATA
from hazard_core.workspace import fetch

SURVEY = (BUILT_IN_DATA / "examples/survey.csv").read_bytes()


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        answers = self.server.answers.get(self.path, [404])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer == "stall":
            time.sleep(0.6)
        elif answer == "break off":
            self.reply(200, SURVEY[:50], len(SURVEY))
        elif isinstance(answer, int):
            self.reply(answer, b"", 0)
        else:
            self.reply(200, answer, len(answer))

    def reply(self, status, body, length):
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setattr(fetch, "RETRY_WAIT_S", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.answers, server.requests = {}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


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


def test_the_archive_resumes_and_unpublished_years_are_no_failure(mirror, open_data, cli, tmp_path):
    year = (open_data / "jma/i1919.zip").read_bytes()
    mirror.answers = {f"/jma/i{each}.zip": [year] for each in range(1919, 2022)}
    mirror.answers["/jma/code_p.zip"] = [zipped([open_data / "jma/code_p.dat"])]
    first, second = (
        cli("fetch jma --csv --mirror", mirror.url, "--data", tmp_path).table for _ in range(2)
    )
    assert set(first["status"]) == {"fetched", "not published"}
    assert (second["status"] == "kept").sum() == 103
    assert mirror.requests.count("/jma/i1950.zip") == 1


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
