"""Lists of buildings: their speed, and beside OpenQuake's on the reference list.

python -m benchmarks.portfolio [REFERENCE OPENQUAKE_PYTHON]
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import urlopen

import numpy as np
from selenium.webdriver import Chrome

from benchmarks.dashboard import slowness
from benchmarks.engine import MODEL
from benchmarks.measuring import finish, report, run
from benchmarks.repainting import repaint_ms, slider
from hazard_core.api import Settings, Workspace, one_building, portfolio
from hazard_core.places.gazetteer import towns
from hazard_core.workspace.uploads import store_upload
from scripts.chromium import chromium_options, open_page
from scripts.serving import COMMAND, ROOT, free_port, serving

_PERIODS = (100, 475, 2475)
_YEARS = (1_000_000, 4_000_000, 16_000_000)  # simulated, until OpenQuake meets the tolerances


def made_up(count: int, seed: int = 0) -> bytes:
    """At Kanto's towns. A third lack their structure or year."""
    rng, inland = np.random.default_rng(seed), towns().query("lat > 34.9")
    table = inland[["lon", "lat"]].sample(count, random_state=seed)
    return (
        table.assign(
            structure=rng.choice(["木造", "鉄骨", "RC造", "SRC", "軽量鉄骨", ""], count),
            year=np.where(rng.random(count) < 0.2, 0, rng.integers(1955, 2025, count)),
            value=rng.lognormal(20, 1, count).round(),
        )
        .to_csv(index=False)
        .encode()
    )


def on_the_page(factor: float) -> None:
    port = free_port()
    with (
        serving([*COMMAND, "serve", "--port", str(port)], port),
        Chrome(chromium_options()) as browser,
    ):
        browser.set_window_size(1366, 900)
        seeds, home = np.random.default_rng().integers(2**31, size=3), f"http://127.0.0.1:{port}"
        for count, seed in zip((300, 30), seeds, strict=False):  # the first warms the server
            token = store_upload("sites", "list.csv", made_up(count, int(seed)))
            start = time.perf_counter()
            urlopen(f"{home}/api/v1/portfolio?uploads={token}").read()
        seconds = time.perf_counter() - start
        report("30 buildings, in a running server", seconds, "s", at_most=round(2 * factor, 2))
        token = store_upload("sites", "list.csv", made_up(30, int(seeds[2])))
        address, start = f"{home}/facilities?uploads={token}&aperiodicity=0.2", time.perf_counter()
        open_page(browser, address)
        report("30 buildings: a first visit to their page", time.perf_counter() - start, "s")
        for name in ("years", "aperiodicity"):
            jump_ms = repaint_ms(browser, address, slider(name), False)
            report(f"30 buildings: a jump of {name}", jump_ms, "ms", at_most=round(150 * factor))


def at_scale(factor: float, folder: Path) -> None:
    usages = []
    for count in (1000, 10_000):
        (path := folder / f"{count}.csv").write_bytes(made_up(count))
        usages.append(run([*COMMAND, "portfolio", path, "--json"]))
    report(
        "10,000 buildings, the whole command", usages[1].wall_s, "s", at_most=round(30 * factor, 1)
    )
    report("10,000 buildings, peak memory", usages[1].peak_mb, "MB", at_most=700)
    report("Ten times the buildings", usages[1].wall_s / usages[0].wall_s, "×", at_most=12)


def beside_openquake(folder: Path, python: str) -> None:
    wanted = json.loads((folder / "expected.json").read_text())

    def is_accurate(name: str, by_building: list[float], rare: list[float], cpu_s: float) -> bool:
        yearly = np.abs(np.divide(by_building, wanted["by_building"]) - 1).max()
        periods = np.abs(np.divide(rare, wanted["independent"]["loss_yen"]) - 1).max()
        report(f"{name}: off by {yearly:.1%} a year, {periods:.1%} by period; CPU", cpu_s, "s")
        return bool(yearly < 0.02 and periods < 0.05)

    workspace, model = Workspace().with_model_file(MODEL)
    for kind, name in (("sites", "buildings"), ("vulnerability", "vulnerability")):
        workspace = workspace.with_file(kind, folder / f"{name}.csv")  # type: ignore[arg-type]
    start = time.process_time()
    own = portfolio(
        workspace, Settings(model=model, ground="bedrock", event_share=0, correlation_km=0)
    )
    ours = own.table()["annual_loss_yen"].tolist(), own.at_return_periods(_PERIODS).tolist()
    ours_s = time.process_time() - start
    report("Ours meets the tolerances", is_accurate("Ours", *ours, ours_s), "", at_least=1)
    for years in _YEARS:
        script = ROOT / "benchmarks" / "openquake_events.py"
        theirs = json.loads(
            run([python, script, MODEL, folder, years, 0], OQ_DISTRIBUTE="no").output
        )
        if is_accurate(f"OpenQuake, {years:,} years", *theirs.values()):
            break
    report("Times OpenQuake's speed", theirs["cpu_s"] / ours_s, "×", at_least=50)


if __name__ == "__main__":
    machine = slowness()
    with tempfile.TemporaryDirectory() as scratch:
        at_scale(machine, Path(scratch))
    on_the_page(machine)
    if len(sys.argv) > 2:
        beside_openquake(Path(sys.argv[1]).resolve() / "portfolio", sys.argv[2])
    for name in ("kanto", "national"):
        block = one_building(Workspace(), Settings(structure="concrete", built=2005, model=name))
        report(
            f"PML of concrete of 2005 at Tokyo Station, by {name}",
            100 * block.table()["pml"][0],
            "%",
        )
    finish()
