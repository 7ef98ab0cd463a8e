"""A folder that a feed of telegrams fills."""

import json
import threading
from pathlib import Path

import pytest

from hazard_core.api import InputError, Settings, Workspace, recorded_losses
from hazard_core.base.geometry import Points
from hazard_core.recorded.placing import town_of
from hazard_core.recorded.stations import built_in_stations
from hazard_core.workspace import discovery, feed
from hazard_core.workspace.recorded import find_recorded
from pages.frame import live
from tests.building import telegram, written
from tests.recorded.test_telegrams import everywhere
from tests.web.test_live import until, worker

CASES = Path(__file__).parents[1] / "cases/first_hour"
MAIN = "20260101120000"
OSAKA = {"prefecture": 27, "place": "+34.7+135.5-10000/", "magnitude": 1.5}
IBARAKI = {"place": "+36.5+140.6-50000/", "magnitude": 4.0}


def put(folder, event, shown="6-", stations=None, **rest):
    text = telegram(stations or everywhere(shown)[:9], event=event, **rest)
    return written(folder / f"{event}{rest.get('sent', '')[-2:]}{rest.get('status', '')}.xml", text)


def latest(folder, prefectures=(13,), query="latest"):
    return find_recorded(Workspace.open(folder), query, prefectures)[0].key


@pytest.mark.parametrize(
    ("event", "rest", "wins"),
    [
        ("20260101130000", {"shown": "3", "magnitude": 4.4}, False),
        ("20260120130000", {"shown": "7", "magnitude": 6.1}, False),
        ("20260101110000", {"shown": "5+", "magnitude": 6.2}, False),
        ("20260102010000", {"shown": "7", "magnitude": 7.3}, True),
        ("20260301120000", {"shown": "3", "magnitude": 4.4}, True),
        ("20260301120000", {"shown": "1", **OSAKA}, False),
        ("20260102120000", {"shown": "2", **IBARAKI}, False),
        ("20260110120000", {"shown": "2", **IBARAKI}, True),
        ("20260301120000", {"shown": "7", "status": "訓練"}, False),
        ("20260301120000", {"stations": [("小笠原村母島", "3"), ("小笠原村父島西町", "3")]}, False),
        ("20260301120000", {"stations": everywhere("1")[:1], "magnitude": 2.0}, False),
    ],
    ids=[
        "aftershock", "strong aftershock", "foreshock", "larger", "next sequence", "not felt",
        "tremor next day", "tremor next week", "drill", "islands", "one station",
    ],
)  # fmt: skip
def test_the_latest_is_the_main_shock_of_the_newest_sequence(tmp_path, event, rest, wins):
    put(tmp_path, MAIN)
    put(tmp_path, event, **rest)
    assert latest(tmp_path) == (event if wins else MAIN)


def test_each_area_has_its_own_latest_and_a_drill_serves_where_there_is_none(tmp_path):
    put(tmp_path, MAIN, status="訓練")
    put(tmp_path, "20260301120000", "1", **OSAKA)
    assert (latest(tmp_path), latest(tmp_path, [27])) == (f"drill-{MAIN}", "20260301120000")


def test_a_drill_left_on_does_not_disown_a_real_earthquake(tmp_path):
    put(tmp_path, MAIN)
    live, named = (
        recorded_losses(Workspace.open(tmp_path), Settings(drill=True, recorded=each))
        for each in ("latest", MAIN)
    )
    assert (live.is_drill, named.is_drill) == (False, True)


@pytest.mark.parametrize("folder", ["same-day", "with-distant"])
@pytest.mark.parametrize("query", ["2030-06-01", "latest"])
def test_a_date_gives_its_main_shock(cli, folder, query):
    record = cli(f"recorded {query} --municipality 墨田区 --json --data", CASES / folder).json
    assert record["hypocentre"]["magnitude_mj"] == 7 and 900 < record["collapsed"] < 1700
    assert any("(M 3.6), intensity 2" in each for each in record["warnings"]) == (
        folder == "same-day"
    )


def test_a_long_feed_opens_and_is_parsed_once(tmp_path, monkeypatch):
    monkeypatch.setattr(discovery, "MAX_FILES", 5)
    for minute in range(20):
        put(tmp_path, f"2026010113{minute:02}00", "2", magnitude=3.0)
    put(tmp_path, MAIN)
    written(tmp_path / "other.xml", telegram([], title="震度速報"))
    first = Workspace.open(tmp_path)
    assert (len(first.feed), first.problems(), first.unused) == (22, [], ())
    feed.feed_index.cache_clear()
    monkeypatch.setattr(feed, "parse_telegrams", None)
    assert Workspace.open(tmp_path).feed.entries == first.feed.entries
    assert latest(tmp_path) == MAIN


def test_a_file_that_is_still_being_written_is_called_so(tmp_path):
    put(tmp_path, MAIN)
    whole = telegram(everywhere("7"), event="20260102120000").encode()
    for size in (0, 700, whole.index("東京".encode()) + 1):
        (tmp_path / "new_VXSE53.xml").write_bytes(whole[:size])
        (problem,) = Workspace.open(tmp_path).problems()
        assert "still being written" in problem and latest(tmp_path) == MAIN


def test_a_feed_that_never_rests_reaches_the_server_and_keeps_its_edition(tmp_path, monkeypatch):
    monkeypatch.setattr(live, "POLL_S", 0.02)
    site, stop = worker(tmp_path), threading.Event()
    edition = site.now.edition

    def keep_writing():
        for number in range(100_000):
            written(tmp_path / f"{number}.xml", telegram(everywhere("2")[:2], magnitude=3))
            if number > 30:
                written(tmp_path / "logger.csv", f"lon,lat,si\n139.8,35.7,{number % 50 + 1}\n")
            if stop.wait(0.005):
                return

    put(tmp_path, "20260101110000")
    site.start()
    threading.Thread(target=keep_writing).start()
    try:
        until(lambda: site.now.workspace.feed)
        assert site.now.edition == edition or site.now.workspace.files
        until(lambda: site.now.workspace.of_kind("readings"))
    finally:
        stop.set()


def test_a_history_of_p2pquake_gives_its_main_shock(tmp_path):
    main = json.loads((CASES / "telegram-p2pquake.json").read_text())
    later = json.loads(json.dumps(main).replace("10:00:00", "11:00:00").replace("7.0", "4.0"))
    path = written(tmp_path / "history.json", json.dumps([later, {"code": 555}, main]))
    for workspace in (Workspace.open(tmp_path), Workspace().with_file("readings", path)):
        own = recorded_losses(workspace, Settings(municipality="墨田区")).recorded.readings
        assert own.hypocentre.magnitude_mj == 7
        assert own.stations["low"].tolist() == [6, 5.5, 6, 5.5, 4.5]
    main["issue"]["type"] = "ScalePrompt"
    with pytest.raises(InputError, match="DetailScale"):
        Workspace().with_file("readings", written(path, json.dumps(main))).latest("readings")


def test_an_epicentre_that_is_no_number_leaves_the_stations_alone(tmp_path):
    record = json.loads((CASES / "telegram-p2pquake.json").read_text())
    record["earthquake"]["hypocenter"]["latitude"] = float("nan")
    workspace = Workspace().with_file("readings", written(tmp_path / "f.json", json.dumps(record)))
    own = recorded_losses(workspace, Settings(municipality="墨田区")).recorded
    assert own.readings.hypocentre is None and own.station_count == 5


def test_a_station_that_no_list_has_is_placed_by_its_name():
    """Against JMA's own positions, which are to the minute of arc."""
    known = built_in_stations().query("closed > 3000")
    spots = [town_of(name, 0) for name in known["name"]]
    errors_km = sorted(
        Points.at(own.lon, own.lat).distances_km(Points.at(lon, lat))[0, 0]
        for own, lon, lat in zip(spots, known["lon"], known["lat"], strict=True)
        if own
    )
    assert len(errors_km) > 0.85 * len(known)
    assert errors_km[len(errors_km) // 2] < 1.2 and errors_km[-len(errors_km) // 20] < 4
