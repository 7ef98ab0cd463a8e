"""A folder of 50,000 telegrams, and ten more a second, against a server on loopback.

`python -m benchmarks.feed`
"""

import tempfile
import threading
import time
from datetime import datetime, timedelta
from pathlib import Path

import psutil
import requests

from benchmarks.measuring import finish, report
from hazard_core.recorded.stations import built_in_stations
from scripts.serving import COMMAND, free_port, serving
from tests.building import telegram

TELEGRAMS, PER_SECOND = 50_000, 10
NAMES = built_in_stations().query("name.str.startswith('東京') and closed > 3000")["name"].tolist()


def put(folder: Path, number: int, shown: str = "2", magnitude: float = 3.5) -> str:
    event = f"{datetime(2026, 1, 1) + timedelta(minutes=number):%Y%m%d%H%M%S}"
    stations = [(name, shown) for name in NAMES[:20]]
    text = telegram(stations, event=event, magnitude=magnitude)
    (folder / f"{event}_VXSE53.xml").write_text(text, encoding="utf-8")
    return event


def latest(address: str) -> str:
    return str(requests.get(f"{address}api/v1/recorded?municipality=13107").json()["recorded"])


def follow(folder: Path, address: str) -> None:
    stop = threading.Event()

    def flow() -> None:
        for number in range(TELEGRAMS + 1, 2 * TELEGRAMS):
            put(folder, number)
            if stop.wait(1 / PER_SECOND):
                return

    latest(address)
    threading.Thread(target=flow).start()
    time.sleep(3)
    main_shock, start = put(folder, TELEGRAMS, "6+", 7.0), time.perf_counter()
    while latest(address) != main_shock and time.perf_counter() - start < 60:
        time.sleep(0.2)
    report(
        "A main shock among ten telegrams a second, until it is answered",
        time.perf_counter() - start,
        "s",
        10,
    )
    stop.set()


def main() -> None:
    with tempfile.TemporaryDirectory() as root:
        folder, cache = Path(root, "data"), Path(root, "cache")
        folder.mkdir()
        for number in range(TELEGRAMS):
            put(folder, number)
        for which in ("first", "next"):
            port = free_port()
            command = [*COMMAND, "serve", "--port", str(port), "--data", str(folder)]
            with serving(command, port, TOKYO_HAZARD_CACHE=str(cache)) as (server, start_s):
                report(f"{TELEGRAMS:,} telegrams: the {which} start", start_s, "s")
                if which == "next":
                    follow(folder, f"http://127.0.0.1:{port}/")
                    report(
                        "The server's memory",
                        psutil.Process(server.pid).memory_info().rss / 2**20,
                        "MB",
                    )
    finish()


if __name__ == "__main__":
    main()
