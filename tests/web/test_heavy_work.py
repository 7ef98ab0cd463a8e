import json
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest
import shapely
from flask import Flask, Response

from hazard_core.formats import export
from pages.frame import heavy_work
from pages.frame.heavy_work import PLACES, PLACES_KEPT_FOR_PAGES, BusyError, HeavyWork

FOR_FILES = PLACES - PLACES_KEPT_FOR_PAGES


def serving(route):
    server = Flask("test")
    server.add_url_rule("/", "file", HeavyWork().for_a_file(route))
    server.register_error_handler(BusyError, heavy_work.busy_response)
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
    with ThreadPoolExecutor(FOR_FILES + 1) as pool:
        jobs = [pool.submit(get, "lang=ja") for _ in range(FOR_FILES + 1)]
        refused = next(as_completed(jobs)).result()
        may_finish.set()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
    assert "5秒後" in refused.text
    assert [job.result().data for job in jobs].count(b"file") == FOR_FILES >= 3
    assert set(seen) == {1}


def test_a_download_keeps_its_place_until_it_is_read_or_dropped():
    get = serving(lambda: Response(iter([b"x" * 500_000] * 2)))
    unread = [get() for _ in range(FOR_FILES)]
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
    assert {get().status_code for _ in range(FOR_FILES + 1)} == {500}


def test_all_heavy_work_shares_the_queue_and_light_work_passes_it(client):
    def page(path, query=""):
        return client.post("/answer", json={"path": path, "query": query})

    def others():
        return [
            client.get("/export/map.csv"),
            client.post("/deck"),
            client.get("/api/v1/budget?area=greater-tokyo"),
            client.get("/api/v1/curve?area=chiba"),
            client.post("/uploads/sites", data="lon,lat", mimetype="application/octet-stream"),
        ]

    heavy = client.application.extensions["heavy-work"]
    with ExitStack() as held:
        for _ in range(FOR_FILES):
            held.enter_context(heavy.place())
        refused = others()
        assert page("/scenario").status_code == 200
        for _ in range(PLACES_KEPT_FOR_PAGES):
            held.enter_context(heavy.place(is_page=True))
        refused += [page("/scenario"), page("/", "area=chiba")]
        light = [client.get("/healthz"), page("/"), client.get("/api/v1/curve")]
    assert {(each.status_code, each.headers["Retry-After"]) for each in refused} == {(503, "5")}
    assert "busy" in refused[2].json["error"] and "busy" in refused[4].json["problem"]
    assert {each.status_code for each in light} == {200}


@pytest.mark.parametrize("has_room", [True, False])
def test_a_page_starts_beside_slow_work_only_while_there_is_memory(monkeypatch, has_room):
    monkeypatch.setattr(heavy_work, "has_room", lambda: has_room)
    monkeypatch.setattr(heavy_work, "_ALONE_FOR_S", 0.01)
    monkeypatch.setattr(heavy_work, "LONGEST_WAIT_S", 0.2)
    heavy = HeavyWork()
    with heavy.working(), ThreadPoolExecutor(2) as pool:
        page, file = (pool.submit(heavy.working(is_page)(int)) for is_page in (True, False))
        assert isinstance(file.exception(), BusyError)
        assert (page.exception() is None) == has_room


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
