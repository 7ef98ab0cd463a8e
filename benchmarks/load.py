"""Twenty visitors move sliders for a minute, against gunicorn with two workers on loopback.

The last release takes the same load first.
"""

import contextlib
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import requests

from benchmarks.dashboard import AT_MOST_SLOWER, release_folder
from benchmarks.measuring import finish, report
from scripts.serving import ROOT, free_port, serving

USERS, SECONDS = 20, 60
PAUSE_S = 0.5, 1.5  # between one answer and the visitor's next move
# How many of the visitors are on each page.
PAGES = {"": 8, "blocks": 4, "map": 3, "scenario": 2, "outlook": 2, "network": 1}


def move(session: requests.Session, address: str, page: str, rng: random.Random) -> float:
    """Seconds until the answer to a jump, or NaN for an error."""
    query = f"years={rng.randint(1, 100)}&aperiodicity={rng.randint(10, 80) / 100}"
    if page == "scenario":
        query += f"&moved_lon={rng.uniform(139.3, 140):.3f}"
    body, start = {"path": f"/{page}", "query": query}, time.perf_counter()
    with contextlib.suppress(requests.RequestException):
        if not session.post(f"{address}answer", json=body, timeout=60).json()["failed"]:
            return time.perf_counter() - start
    return np.nan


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


@contextlib.contextmanager
def warm_workers(folder: Path) -> Iterator[tuple[str, psutil.Process, Path]]:
    """The address, gunicorn's own process, and its cache."""
    port, data = free_port(), {"TOKYO_HAZARD_DATA": sys.argv[1]} if len(sys.argv) > 1 else {}
    address = f"http://127.0.0.1:{port}/"
    command = [sys.executable, "-m", "gunicorn", "app:server", "--log-level", "warning"]
    variables = {
        "TOKYO_HAZARD_HOST": "127.0.0.1",
        "TOKYO_HAZARD_PORT": str(port),
        "WEB_CONCURRENCY": "2",
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": str(folder),
        **data,
    }
    with (
        tempfile.TemporaryDirectory() as cache,
        serving(command, port, folder, TOKYO_HAZARD_CACHE=cache, **variables) as (server, _),
    ):
        for page in list(PAGES) * 4:  # so that both workers have opened every page
            with ThreadPoolExecutor(4) as pool:
                for seed in range(4):
                    pool.submit(move, requests.Session(), address, page, random.Random(seed))
        crowd(address, 10)
        yield address, psutil.Process(server.pid), Path(cache)


def main() -> None:
    with release_folder() as release, warm_workers(release) as (address, _, _):
        then_ms = 1000 * float(np.nanquantile(crowd(address, SECONDS), 0.95))
    with warm_workers(ROOT) as (address, server, cache):

        def worker_mb() -> float:
            return max(each.memory_info().rss for each in server.children()) / 2**20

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
        now_ms = 1000 * float(np.nanquantile(times, 0.95))
        shown = f"95th percentile ({then_ms:.0f} → {now_ms:.0f} ms)"
        report(shown, now_ms / then_ms, "×", at_most=AT_MOST_SLOWER)
        report("Largest worker, at its peak", max(sizes_mb), "MB", at_most=700)
        report("Its growth over the minute", sizes_mb[-1] - sizes_mb[0], "MB", at_most=30)

        for path in cache.rglob("*.npz"):
            path.write_bytes(b"corrupt")
        for worker in server.children():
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
