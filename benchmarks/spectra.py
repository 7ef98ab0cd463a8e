"""Spectra beside OpenQuake's, and their cost. The argument is OpenQuake's Python."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.engine import MODEL, site_file
from benchmarks.measuring import finish, report, run
from hazard_core.api import Settings, Workspace, site_hazard, site_spectrum
from pages.kit.figures.hazard import chart_levels
from scripts.serving import ROOT

PERIODS_S = (
    0.1,
    0.15,
    0.2,
    0.25,
    0.3,
    0.4,
    0.5,
    0.6,
    0.7,
    0.8,
    1,
    1.2,
    1.5,
    2,
    2.5,
    3,
    4,
    5,
    7,
    10,
)


def beside_openquake(python: str, folder: Path) -> None:
    sites, peer = site_file(folder, 20), folder / "peer.csv"
    script, periods = ROOT / "benchmarks" / "openquake_peer.py", ",".join(map(str, PERIODS_S))
    run([python, script, MODEL, sites, peer, periods], OQ_DISTRIBUTE="no")
    workspace, name = Workspace().with_model_file(MODEL)
    settings = Settings(model=name, ground="bedrock", periods=PERIODS_S)
    places = np.loadtxt(sites, delimiter=",", skiprows=1)
    own = [site_spectrum(workspace, settings.replace(lon=x, lat=y)).sa_g for x, y in places]
    error = np.abs(np.array(own) / np.loadtxt(peer, delimiter=",") - 1).max()
    report("20 sites, 20 periods, 475 years: largest difference", 100 * error, "%", at_most=2)


def _median_ms(answer: Callable[[Settings], object], settings: Settings, seed: int) -> float:
    """Each time at a new site."""
    times = []
    for lon, lat in np.random.default_rng(seed).uniform((139.3, 35.5), (140.2, 36.1), (15, 2)):
        start = time.process_time()
        answer(settings.replace(lon=lon, lat=lat))
        times.append(time.process_time() - start)
    return 1000 * statistics.median(times)


def cost(workspace: Workspace, model: str) -> None:
    settings = Settings(model=model, periods=PERIODS_S)
    curve_ms = _median_ms(
        lambda each: site_hazard(workspace, each, chart_levels(each)), settings, 0
    )
    spectrum_ms = _median_ms(lambda each: site_spectrum(workspace, each), settings, 1)
    name = f"{model}: 20 periods in curves ({spectrum_ms:.0f} and {curve_ms:.0f} ms)"
    report(name, spectrum_ms / curve_ms, "×", at_most=5)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        with tempfile.TemporaryDirectory() as scratch:
            beside_openquake(sys.argv[1], Path(scratch))
    for each in ("kanto", "national"):
        cost(Workspace(), each)
    cost(*Workspace().with_model_file(MODEL))
    finish()
