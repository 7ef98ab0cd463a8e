"""The dashboard beside the last release, in one run.

No step is asked for ahead, so each move is a jump. ONLY=Scenario keeps the cases whose
names match that pattern.
"""

import io
import os
import re
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from selenium.webdriver import Chrome

from benchmarks.measuring import data_options, finish, report
from benchmarks.repainting import first_visit_ms, jumps_ms, sent_mb, slider
from scripts.chromium import chromium_options
from scripts.serving import COMMAND, ROOT, free_port, serving

LAST_RELEASE, LAST_RELEASE_START_S = "636708f", 2.4  # cached, where the targets in seconds hold
AT_MOST_SLOWER = 1.1
# Name, address, and what is moved.
CASES = [
    ("This place: window", "", slider("years")),
    ("This place: aperiodicity", "?aperiodicity=0.2", slider("aperiodicity")),
    ("This place: a new site", "", "#map"),
    ("Map: window", "map", slider("years")),
    ("Map: window, 50 m cells", "map?view=139.78,35.7,13", slider("years")),
    ("Blocks: window", "blocks", slider("years")),
    ("Blocks: share rebuilt", "blocks?tab=rebuild", slider("rebuild_share")),
    ("Blocks: a ward's budget", "blocks?tab=budget&municipality=足立区", slider("years")),
    ("Blocks: a ward's loss curve", "blocks?tab=losses&municipality=足立区", slider("years")),
    ("Blocks: Tokyo's expected losses", "blocks?tab=losses", slider("years")),
    ("Network: window", "network", slider("years")),
    ("Network: one earthquake", "network?tab=scenario", slider("threshold_cm_s")),
    ("Outlook: window", "outlook", slider("years")),
    ("History: window", "history?tab=frequency", slider("years")),
    ("Observed: window", "observed", slider("years")),
    ("Bayesian: window", "bayesian", slider("years")),
    ("Scenario: the earthquake moved", "scenario", "#map"),
    ("Scenario: moved, greater Tokyo", "scenario?area=greater-tokyo", "#map"),
    ("Scenario: gas pipes", "scenario?listed=gas", slider("moved_depth")),
]


@contextmanager
def release_folder(release: str = LAST_RELEASE) -> Iterator[Path]:
    """git's copy of it, to be run on this environment's packages."""
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def release_server(release: str = LAST_RELEASE) -> Iterator[str]:
    """Its address."""
    port = free_port()
    with release_folder(release) as folder, tempfile.TemporaryDirectory() as cache:
        command = [*COMMAND, "serve", "--port", str(port), *data_options()]
        with serving(command, port, folder, TOKYO_HAZARD_CACHE=cache, PYTHONPATH=str(folder)):
            yield f"http://127.0.0.1:{port}/"


def start_up_s(folder: Path, cache: str) -> list[float]:
    """With nothing cached, and then the median of three with it."""
    port, starts_s = free_port(), list[float]()
    command = [*COMMAND, "serve", "--port", str(port), *data_options()]
    # Python's own bytecode is part of what is cached, as it is in any install.
    variables = {"TOKYO_HAZARD_CACHE": cache, "PYTHONDONTWRITEBYTECODE": ""}
    while len(starts_s) < 4:
        with serving(command, port, folder, PYTHONPATH=str(folder), **variables) as (_, seconds):
            starts_s.append(seconds)
    return [starts_s[0], statistics.median(starts_s[1:])]


def slowness() -> float:
    """This machine's times over those of the machine for which the targets are set."""
    with release_folder() as folder, tempfile.TemporaryDirectory() as cache:
        seconds = start_up_s(folder, cache)[1]
    report(f"Release {LAST_RELEASE}: start-up, cached", seconds, "s")
    return seconds / LAST_RELEASE_START_S


def compare(browser: Chrome, address: str, release: str) -> None:
    # In turn, since a shared machine's speed drifts.
    rounds = [[first_visit_ms(browser, each) for each in (address, release)] for _ in range(3)]
    (answer_ms, whole_ms), (_, then_ms) = np.median(rounds, axis=0)
    report("First visit: the answer", answer_ms, "ms")
    report("First visit: the curve and the map too", whole_ms, "ms")
    report(f"  sooner than the release's {then_ms:,.0f} ms", then_ms / whole_ms, "×", at_least=2)
    report("  sent, with the base map", sent_mb(browser, address), "MB", at_most=1.3)
    for name, view, selector in CASES:
        if re.search(os.environ.get("ONLY", ""), name):
            then_ms, now_ms = jumps_ms(browser, (release + view, address + view), selector)
            shown = f"{name} ({then_ms:.0f} → {now_ms:.0f} ms)"
            report(shown, now_ms / then_ms, "×", at_most=AT_MOST_SLOWER)


def main() -> None:
    port = free_port()
    command = [*COMMAND, "serve", "--port", str(port), *data_options()]
    with tempfile.TemporaryDirectory() as cache:
        for name, seconds in zip(
            ("nothing cached", "cached"), start_up_s(ROOT, cache), strict=True
        ):
            report(f"Start-up, {name}", seconds, "s")
        with (
            serving(command, port, ROOT, TOKYO_HAZARD_CACHE=cache) as (server, _),
            release_server() as release,
            Chrome(chromium_options()) as browser,
        ):
            browser.set_window_size(1366, 900)
            compare(browser, f"http://127.0.0.1:{port}/", release)
            memory_mb = psutil.Process(server.pid).memory_info().rss / 2**20
            report("The worker's memory after all of these", memory_mb, "MB", at_most=700)


if __name__ == "__main__":
    main()
    finish()
