"""Bodies that are cut short or too large, under gunicorn, which does not check them itself."""

import http.client
import json
import socket
import sys

import pytest
import requests

from hazard_core.base.paths import BUILT_IN_DATA
from scripts.serving import ROOT, free_port, serving

SITES = b"lon,lat\n" + b"139.70,35.68\n" * 1000
VIEWS = (BUILT_IN_DATA / "briefing.json").read_bytes()
FILE = {"Content-Type": "application/octet-stream"}


@pytest.fixture(scope="module")
def port():
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "app:server", "--log-level", "warning"]
    variables = {"TOKYO_HAZARD_HOST": "127.0.0.1", "TOKYO_HAZARD_PORT": str(port)}
    with serving(command, port, ROOT, WEB_CONCURRENCY="1", **variables):
        yield port


def posted(port, path, sent, headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.putrequest("POST", path)
    for name, value in (FILE | headers).items():
        connection.putheader(name, value)
    connection.endheaders(sent)
    connection.sock.shutdown(socket.SHUT_WR)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


@pytest.mark.parametrize(
    ("path", "sent"),
    [
        ("/uploads/sites?name=a.csv", SITES),
        ("/uploads/assumptions?name=a.toml", b"format_version = 2\n"),
        ("/views?name=a.json", VIEWS),
        ("/deck", VIEWS),
    ],
    ids=["sites", "assumptions", "views", "deck"],
)
@pytest.mark.parametrize("in_chunks", [False, True])
def test_a_sound_start_is_not_taken_for_the_whole(port, path, sent, in_chunks):
    headers = {"Content-Length": 2 * len(sent)}
    if in_chunks:
        sent, headers = b"%x\r\n%s\r\n" % (len(sent), sent), {"Transfer-Encoding": "chunked"}
    status, text = posted(port, path, sent, headers)
    assert status == 400
    assert "Only part of" in text


def test_a_whole_body_is_taken_with_or_without_its_length(port):
    for body in (SITES, iter([SITES[:99], SITES[99:]])):
        address = f"http://127.0.0.1:{port}/uploads/sites?name=a.csv"
        assert json.loads(requests.post(address, body, headers=FILE).text)["settings"]["uploads"]


@pytest.mark.parametrize("path", ["/views?name=a.json", "/deck"])
def test_a_huge_views_file_gets_our_own_message(port, path):
    status, text = posted(port, path, b"{", {"Content-Length": 200_000_000})
    assert (status, text.partition(" is ")[2]) == (400, "200.0 MB; the limit is 1 MB.")
    response = requests.post(f"http://127.0.0.1:{port}{path}", iter([b" " * 1_000_001]))
    assert response.text.endswith("is over the limit of 1 MB.")
