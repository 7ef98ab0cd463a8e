"""The speed of the search and of a list of addresses, and the memory of the largest upload."""

import io
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import finish, report, run
from hazard_core.places.gazetteer import towns
from hazard_core.places.names import arabic_chome
from hazard_core.places.search import search
from hazard_core.places.sites import MAX_FACILITIES
from scripts.serving import COMMAND

TYPED = (
    "東京都新宿区西新宿2-8-1", "横浜市中区港町1-1", "Shinjuku Station", "〒163-8001", "きょうじま",
    "2-8-1 Nishi-Shinjuku, Shinjuku-ku", "東京駅", "35.7, 139.8", "53394611", "千葉市役所",
)  # fmt: skip
_UPLOAD = """
import resource, sys
from hazard_core.workspace.uploads import find_uploads, store_upload
from pages.frame.application import create_app, Workspace
from pages.frame.menu import PAGES
create_app(PAGES, Workspace())
with open(sys.argv[2], "rb") as file:
    find_uploads([store_upload(sys.argv[1], "large.csv", file)])[0].contents()
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def suggestions() -> None:
    """Each query, letter by letter."""
    search("駅")
    times_ms = []
    for query in (whole[:end] for whole in TYPED for end in range(1, len(whole) + 1)):
        start = time.perf_counter()
        search(query)
        times_ms.append(1000 * (time.perf_counter() - start))
    report("A suggestion: median", float(np.median(times_ms)), "ms")
    report("95th percentile", float(np.quantile(times_ms, 0.95)), "ms", at_most=50)


def addresses(folder: Path) -> None:
    rows = towns().query("lat > 34.9").sample(10_000, random_state=0).reset_index()
    stems = rows["town"].map(arabic_chome).str.replace("丁目", "-")
    numbers = [f"{1 + number % 30}-{1 + number % 7}" for number in range(len(rows))]
    pd.DataFrame({"住所": rows["municipality"] + stems + numbers}).to_csv(folder / "a.csv")
    usage = run([*COMMAND, "map", "--sites", folder / "a.csv", "--levels", "5.5", "--keep-columns"])
    placed = pd.read_csv(io.StringIO(usage.output))
    report("10,000 addresses, the whole command", usage.wall_s, "s", at_most=10)
    is_right = np.isclose(placed[["lon", "lat"]], rows[["lon", "lat"]], rtol=0, atol=1e-4).all(1)
    report("Placed at their own town", 100 * is_right.mean(), "%")
    report("Placed elsewhere", int((placed["lon"].notna() & ~is_right).sum()), "")


def uploads(folder: Path) -> None:
    lon, lat = np.random.default_rng(0).uniform((139, 35), (140, 36), (970_000, 2)).round(9).T
    sites = pd.DataFrame({"lon": lon, "lat": lat})
    events = sites.assign(time=pd.date_range("1990", periods=len(sites), freq="999s"), mag=4.5)
    for kind, table in (
        ("sites", sites[:MAX_FACILITIES].assign(remarks="x" * 460)),
        ("catalogue", events),
    ):
        table.to_csv(path := folder / f"{kind}.csv", index=False)
        usage = run([sys.executable, "-c", _UPLOAD, kind, path])
        name = f"A worker that takes {path.stat().st_size / 1e6:.0f} MB of {kind}, at its peak"
        worker_kb, child_kb = map(int, usage.output.split())
        report(name, worker_kb / 1024, "MB", at_most=600)
        report("The child that reads it, meanwhile", child_kb / 1024, "MB")


if __name__ == "__main__":
    suggestions()
    with tempfile.TemporaryDirectory() as scratch:
        addresses(Path(scratch))
        uploads(Path(scratch))
    finish()
