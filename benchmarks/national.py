"""`jshis` against the published figures, `national` against `jshis`, and the speed of `jshis`.

The argument is a data folder with the 2017 parameter files and Kanto's V3 ground. If it holds an
official map too, `jshis` is compared with that at Kanto's towns.
"""

import os
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import spearmanr
from selenium.webdriver import Chrome

from benchmarks.dashboard import AT_MOST_SLOWER, release_folder, release_server
from benchmarks.measuring import finish, report, run
from benchmarks.repainting import jumps_ms, slider
from hazard_core.answers.national_check import CITY_HALLS, at_city_halls
from hazard_core.answers.site_list import site_list_hazard
from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.intensity.record import KANTO
from hazard_core.places.gazetteer import towns
from hazard_core.places.land import is_sea
from hazard_core.places.mesh import Mesh
from hazard_core.places.sites import SiteList
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from scripts.chromium import chromium_options
from scripts.serving import COMMAND, ROOT, free_port, serving


def percents(workspace: Workspace, points: Points, model: str, start: float = 2017) -> FloatArray:
    settings = Settings(model=model, start=start, levels=(5.5,))
    sites = SiteList(points, None, list(range(len(points))), "")
    return 100 * site_list_hazard(workspace, settings, sites).probability[:, 0]


def _difference(name: str, own: FloatArray, other: FloatArray, at_most: float | None) -> None:
    report(f"{name}: mean absolute difference", np.abs(own - other).mean(), "pt", at_most=at_most)
    report(f"{name}: largest difference", np.abs(own - other).max(), "pt")
    report(f"{name}: rank correlation", spearmanr(own, other).statistic, "")


def accuracy(workspace: Workspace) -> None:
    published, built_in = 100 * np.array([hall.published for hall in CITY_HALLS]), Workspace()
    table = {"published": published} | {
        f"{model}, {ground}": 100 * at_city_halls(each, model)
        for ground, each in (("J-SHIS ground", workspace), ("built in", built_in))
        for model in ("jshis", "national", "kanto")
        if model in each.source_model_names()
    }
    print(pd.DataFrame(table, [hall.name for hall in CITY_HALLS]).round(1).to_string())
    worst = np.abs(table["jshis, J-SHIS ground"] - published).max()
    report("jshis at the city halls: largest difference", worst, "pt", at_most=4)

    places = Points.at(towns()["lon"], towns()["lat"])
    places = places[KANTO.contains(places)]
    print(f"At {len(places):,} towns:")
    jshis = percents(workspace, places, "jshis")
    _difference("national against jshis", percents(workspace, places, "national"), jshis, 3)
    for model in ("national", "kanto"):
        _difference(f"{model} on built-in ground", percents(built_in, places, model), jshis, None)
    for each in workspace.official_maps[:1]:
        official = 100 * each.chances_at(places)[:, 2]
        known = ~np.isnan(official)
        own = percents(workspace, places[known], "jshis", each.start_year or 2017)
        _difference(f"jshis against the official map {each.edition}", own, official[known], None)


def all_land(folder: str) -> None:
    mesh = Mesh(250)
    cells = mesh.centres(*np.meshgrid(*mesh.covering(KANTO)))
    cells = cells[~is_sea(cells)]
    with tempfile.TemporaryDirectory() as scratch:
        sites, out = Path(scratch, "sites.csv"), Path(scratch, "out.csv")
        pd.DataFrame({"lon": cells.lon, "lat": cells.lat}).round(6).to_csv(sites, index=False)
        options = ["--data", folder, "--model", "jshis", "--sites", sites, "--out", out]
        command = [*COMMAND, "map", *options, "--levels", "4.5,5,5.5,6"]
        with release_folder() as release:
            then = run(command, release, PYTHONPATH=str(release))
        usage = run(command)
    name = f"jshis at {len(cells):,} cells of 250 m ({then.wall_s:.0f} → {usage.wall_s:.0f} s)"
    report(name, usage.wall_s / then.wall_s, "×", at_most=AT_MOST_SLOWER)
    report("Its memory", usage.peak_mb, "MB", at_most=1500)


def dashboard(folder: str) -> None:
    port = free_port()
    command = [*COMMAND, "serve", "--port", str(port), "--data", folder]
    cases = (
        ("window", "?model=jshis", slider("years")),
        ("aperiodicity", "?model=jshis", slider("aperiodicity")),
        ("a new site", "?model=jshis", "#map"),
        ("the map's window", "map?model=jshis", slider("years")),
    )
    with (
        tempfile.TemporaryDirectory() as cache,
        serving(command, port, ROOT, TOKYO_HAZARD_CACHE=cache),
        release_server() as release,
        Chrome(chromium_options()) as browser,
    ):
        browser.set_window_size(1366, 900)
        time.sleep(60)  # the tables are prepared in the background
        for name, view, selector in cases:
            if not re.search(os.environ.get("ONLY", ""), name):
                continue
            addresses = release + view, f"http://127.0.0.1:{port}/{view}"
            then_ms, now_ms = jumps_ms(browser, addresses, selector)
            shown = f"jshis, {name} ({then_ms:.0f} → {now_ms:.0f} ms)"
            report(shown, now_ms / then_ms, "×", at_most=AT_MOST_SLOWER)


if __name__ == "__main__":
    if (
        len(sys.argv) > 1
        and "jshis" in (opened := Workspace.open(sys.argv[1])).source_model_names()
    ):
        parts = sys.argv[2:] or ["accuracy", "land", "dashboard"]
        if "accuracy" in parts:
            accuracy(opened)
        if "land" in parts:
            all_land(sys.argv[1])
        if "dashboard" in parts:
            dashboard(sys.argv[1])
    else:
        print("Skipped: this needs J-SHIS's files in the data folder (make bench DATA=DIR).")
    finish()
