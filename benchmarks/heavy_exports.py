"""Heavy calls and exports at once, and the largest lists, against gunicorn on loopback.

`python -m benchmarks.heavy_exports [DATA] [--blocks N]`
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import requests

from benchmarks.measuring import finish, report
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.places.sites import MAX_FACILITIES
from scripts.serving import ROOT, free_port, serving

LIMIT_MB, USUAL_BLOCKS, CALLS = 700, 50_000, 24
EXPORTS = (
    *["export/map.geojson"] * 4,
    *["export/map.gpkg", "deck"] * 2,
    "export/map.csv",
    "export/workbook.xlsx?municipality=墨田区",
)
LOSSES = (
    "losses?",
    "losses?wind=8&",
    "losses?wind=12&",
    "losses?municipality=墨田区&",
    f"scenario?scenario={CALIBRATED_SCENARIO}&",
    "budget?budget_yen=1e10&",
)


@contextmanager
def gunicorn(workers: int, data: str | None) -> Iterator[tuple[str, psutil.Process]]:
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "app:server", "--log-level", "warning"]
    with tempfile.TemporaryDirectory() as cache:
        variables = {
            "TOKYO_HAZARD_HOST": "127.0.0.1",
            "TOKYO_HAZARD_PORT": str(port),
            "TOKYO_HAZARD_CACHE": cache,
            "WEB_CONCURRENCY": str(workers),
            "OPENBLAS_NUM_THREADS": "1",
            **({"TOKYO_HAZARD_DATA": data} if data else {}),
        }
        with serving(command, port, ROOT, **variables) as (server, _):
            yield f"http://127.0.0.1:{port}/", psutil.Process(server.pid)


def peak_mb(server: psutil.Process) -> float:
    """Of the largest worker, by the kernel's own record, which misses no short peak."""
    statuses = (Path(f"/proc/{each.pid}/status").read_text() for each in server.children())
    return max(int(text.partition("VmHWM:")[2].split()[0]) for text in statuses) / 1024


def download(address: str, path: str) -> int:
    """How often it was told to come back."""
    views = (BUILT_IN_DATA / "briefing.json").read_bytes() if path == "deck" else None
    for refusals in range(40):
        response = requests.request("POST" if views else "GET", address + path, data=views)
        if response.status_code != 503:
            response.raise_for_status()
            return refusals
        time.sleep(int(response.headers["Retry-After"]))
    raise SystemExit(f"{path} never had its turn.")


def exports_at_once(data: str | None) -> None:
    with gunicorn(2, data) as (address, server), ThreadPoolExecutor(len(EXPORTS)) as pool:
        start, health_s = time.perf_counter(), []
        jobs = [pool.submit(download, address, path) for path in EXPORTS]
        while not all(job.done() for job in jobs):
            asked = time.perf_counter()
            requests.get(f"{address}healthz").raise_for_status()
            health_s.append(time.perf_counter() - asked)
            time.sleep(0.1)
        report("Ten exports, until the last has arrived", time.perf_counter() - start, "s")
        report("Told to come back later", sum(job.result() > 0 for job in jobs), "")
        report("Slowest /healthz meanwhile", max(health_s), "s", at_most=2)
        report("Largest worker, at its peak", peak_mb(server), "MB", at_most=LIMIT_MB)


def calls_at_once(data: str | None) -> None:
    """One worker takes them all, and nobody who is refused comes back."""
    with gunicorn(1, data) as (address, server), ThreadPoolExecutor(CALLS) as pool:
        asked = f"{address}api/v1/budget?area=greater-tokyo&budget_yen="
        jobs = [pool.submit(requests.get, f"{asked}{n + 1}e9") for n in range(CALLS)]
        health_s, page_s = list[float](), list[float]()
        while not all(job.done() for job in jobs):
            health_s.append(seconds_of(requests.get(f"{address}healthz")))
            page = {"path": "/", "query": f"years={len(page_s) % 50 + 10}"}
            page_s.append(seconds_of(requests.post(f"{address}answer", json=page)))
            time.sleep(0.1)
        codes = [job.result().status_code for job in jobs]
        report(f"{CALLS} budgets for greater Tokyo: answered", codes.count(200), "")
        report("  told to come back later", codes.count(503), "")
        report("  slowest /healthz meanwhile", max(health_s), "s", at_most=1)
        report("  slowest answer of the first page", max(page_s), "s")
        report("  the worker's peak", peak_mb(server), "MB", at_most=LIMIT_MB)


def seconds_of(response: requests.Response) -> float:
    response.raise_for_status()
    return response.elapsed.total_seconds()


def uploaded(address: str, kind: str, content: bytes) -> str:
    headers = {"Content-Type": "application/octet-stream"}
    stored = requests.post(f"{address}uploads/{kind}?name=large.csv", content, headers=headers)
    return str(stored.json()["settings"]["uploads"])


def most_shelters(data: str | None) -> None:
    rng, count = np.random.default_rng(0), MAX_FACILITIES
    table = pd.DataFrame({"名称": [f"見本第{number}小学校" for number in range(count)]}).assign(
        lon=rng.uniform(139.3, 139.9, count), lat=rng.uniform(35.55, 35.85, count), capacity=500
    )
    with gunicorn(1, data) as (address, server):
        token = uploaded(address, "shelters", table.to_csv(index=False).encode())
        path = f"export/scenario-table.csv?listed=shelters&uploads={token}"
        report(f"{count:,} shelters as CSV", seconds_of(requests.get(address + path)), "s")
        report("  the worker's peak", peak_mb(server), "MB", at_most=LIMIT_MB)


def made_up_inventory(blocks: int) -> bytes:
    """The example's rows again and again, scattered over Tokyo."""
    example = pd.read_csv(BUILT_IN_DATA / "examples/inventory.csv", comment="#")
    rng = np.random.default_rng(0)
    table = example.iloc[np.arange(blocks) % len(example)].assign(
        town=[f"B{number}" for number in range(blocks)],
        lon=rng.uniform(139.3, 139.9, blocks).round(5),
        lat=rng.uniform(35.55, 35.85, blocks).round(5),
    )
    return table.to_csv(index=False).encode()


def large_inventory(data: str | None, blocks: int) -> None:
    with gunicorn(1, data) as (address, server):
        token = uploaded(address, "inventory", made_up_inventory(blocks))
        for question in LOSSES:
            response = requests.get(f"{address}api/v1/{question}uploads={token}")
            if not response.ok:
                raise SystemExit(response.text)
            seconds = response.elapsed.total_seconds()
            report(f"{blocks:,} blocks: {question.rstrip('?&')}", seconds, "s")
            report("  the worker's peak so far", peak_mb(server), "MB")
        limit_mb = LIMIT_MB if blocks <= USUAL_BLOCKS else None
        report(f"{blocks:,} blocks: the worker's peak", peak_mb(server), "MB", at_most=limit_mb)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?")
    parser.add_argument("--blocks", type=int, help="measure only an inventory of this size")
    options = parser.parse_args()
    if not options.blocks:
        calls_at_once(options.data)
        most_shelters(options.data)
        exports_at_once(options.data)
    large_inventory(options.data, options.blocks or USUAL_BLOCKS)
    finish()


if __name__ == "__main__":
    main()
