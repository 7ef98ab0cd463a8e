import json
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import numpy as np
import pandas as pd
import pytest
import shapely
from flask import Flask, Response

from hazard_core.formats import export
from pages.frame import heavy_work
from pages.frame.heavy_work import PLACES, HeavyWork


def serving(route):
    server = Flask("test")
    server.add_url_rule("/", "file", HeavyWork().queued(route))
    return lambda query="": server.test_client().get(f"/?{query}")


def test_files_are_made_one_at_a_time_and_those_past_the_queue_are_refused():
    may_finish, making, seen = threading.Event(), [], []

    def route():
        making.append(1)
        may_finish.wait(60)
        seen.append(len(making))
        making.pop()
        return Response(b"file")

    get = serving(route)
    with ThreadPoolExecutor(PLACES + 1) as pool:
        jobs = [pool.submit(get, "lang=ja") for _ in range(PLACES + 1)]
        refused = next(as_completed(jobs)).result()
        may_finish.set()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "15")
    assert "15秒後" in refused.text
    assert [job.result().data for job in jobs].count(b"file") == PLACES >= 3
    assert set(seen) == {1}


def test_a_download_keeps_its_place_until_it_is_read_or_dropped():
    get = serving(lambda: Response(iter([b"x" * 500_000] * 2)))
    unread = [get() for _ in range(PLACES)]
    assert get().status_code == 503
    assert unread[0].content_length == len(unread[0].data) == 1_000_000
    unread[1].close()
    unread += [get(), get()]
    assert [each.status_code for each in unread[-2:]] == [200, 200]


def test_a_failure_half_way_sends_no_half_and_frees_its_place():
    def pieces():
        yield b"half"
        raise MemoryError

    get = serving(lambda: Response(pieces()))
    assert {get().status_code for _ in range(PLACES + 1)} == {500}


@pytest.mark.parametrize(("method", "path"), [("GET", "/export/map.csv"), ("POST", "/deck")])
def test_exports_and_decks_are_in_the_queue(client, monkeypatch, method, path):
    monkeypatch.setattr(threading.BoundedSemaphore, "acquire", lambda *_, **__: False)
    response = client.open(path, method=method)
    assert response.headers["Retry-After"] == str(heavy_work.RETRY_AFTER_S)
    assert client.get("/healthz").status_code == 200


@pytest.mark.parametrize("count", [0, 2, 5])
def test_pieces_add_up_to_the_whole_file(monkeypatch, count):
    monkeypatch.setattr(export, "_FEATURES_PER_PIECE", 2)
    monkeypatch.setattr(export, "_ROWS_PER_CHUNK", 2)
    table = pd.DataFrame({"n": np.arange(count)})
    points = shapely.points(np.arange(count), np.zeros(count))
    pieces = list(export.geojson_pieces(table, lambda rows: points[rows], {"note": "a"}))
    assert max(piece.count(b'"Point"') for piece in pieces) <= 2
    features = json.loads(b"".join(pieces))["features"]
    pairs = [(each["properties"]["n"], each["geometry"]["coordinates"][0]) for each in features]
    assert pairs == [(n, n) for n in range(count)]
    assert b"".join(export.csv_pieces(table)) == export.csv_for_excel(table)
