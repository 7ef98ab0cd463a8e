"""Twenty visitors move sliders for a minute, against gunicorn with two workers on loopback."""

import contextlib
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import requests

from benchmarks.measuring import finish, report
from scripts.serving import ROOT, free_port, serving

USERS, SECONDS = 20, 60
PAUSE_S = 0.5, 1.5  # between one answer and the visitor's next move
# How many of the visitors are on each page.
PAGES = {"": 8, "blocks": 4, "map": 3, "scenario": 2, "outlook": 2, "network": 1}


def move(session: requests.Session, address: str, page: str, rng: random.Random) -> float:
    """Seconds until the answer, or NaN for an error. It asks a step ahead, as browsers do."""
    years, query = rng.randint(1, 100), f"aperiodicity={rng.randint(10, 80) / 100}"
    if page == "scenario":
        query += f"&moved_lon={rng.uniform(139.3, 140):.3f}"
    seconds = []
    for each in (years, years + 1):
        body, start = {"path": f"/{page}", "query": f"years={each}&{query}"}, time.perf_counter()
        with contextlib.suppress(requests.RequestException):
            if not session.post(f"{address}answer", json=body, timeout=60).json()["failed"]:
                seconds.append(time.perf_counter() - start)
    return seconds[0] if len(seconds) == 2 else np.nan


def crowd(address: str, seconds: float) -> np.ndarray:
    def visit(number: int, page: str) -> list[float]:
        rng, end, times = random.Random(f"{number} {seconds}"), time.monotonic() + seconds, []
        with requests.Session() as session:
            while time.monotonic() < end:
                time.sleep(rng.uniform(*PAUSE_S))
                times.append(move(session, address, page, rng))
        return times

    pages = [page for page, count in PAGES.items() for _ in range(count)]
    with ThreadPoolExecutor(USERS) as pool:
        return np.concatenate(list(pool.map(visit, range(USERS), pages)))


def main() -> None:
    port, data = free_port(), {"TOKYO_HAZARD_DATA": sys.argv[1]} if len(sys.argv) > 1 else {}
    address, command = (
        f"http://127.0.0.1:{port}/",
        [sys.executable, "-m", "gunicorn", "app:server", "--log-level", "warning"],
    )
    variables = {
        "TOKYO_HAZARD_HOST": "127.0.0.1",
        "TOKYO_HAZARD_PORT": str(port),
        "WEB_CONCURRENCY": "2",
        "OPENBLAS_NUM_THREADS": "1",
        **data,
    }
    with (
        tempfile.TemporaryDirectory() as cache,
        serving(command, port, ROOT, TOKYO_HAZARD_CACHE=cache, **variables) as (server, _),
    ):

        def worker_mb() -> float:
            return (
                max(each.memory_info().rss for each in psutil.Process(server.pid).children())
                / 2**20
            )

        for page in list(PAGES) * 8:  # so that both workers have opened every page
            with ThreadPoolExecutor(4) as pool:
                for seed in range(4):
                    pool.submit(move, requests.Session(), address, page, random.Random(seed))
        crowd(address, 15)
        sizes_mb = [worker_mb()]
        with ThreadPoolExecutor(1) as pool:
            visits = pool.submit(crowd, address, SECONDS)
            while not visits.done():
                time.sleep(0.1)
                sizes_mb.append(worker_mb())
        times = visits.result()
        report("Moves", len(times), "")
        report("Errors", np.isnan(times).sum(), "", at_most=0)
        report("Median", 1000 * float(np.nanmedian(times)), "ms")
        report("95th percentile", 1000 * float(np.nanquantile(times, 0.95)), "ms", at_most=500)
        report("Largest worker, at its peak", max(sizes_mb), "MB", at_most=600)
        report("Its growth over the minute", sizes_mb[-1] - sizes_mb[0], "MB", at_most=30)

        for path in Path(cache).rglob("*.npz"):
            path.write_bytes(b"corrupt")
        for worker in psutil.Process(server.pid).children():
            worker.kill()
        report(
            "Errors after killing the workers and corrupting the cache",
            np.isnan(crowd(address, 8)).sum(),
            "",
            at_most=0,
        )


if __name__ == "__main__":
    main()
    finish()
