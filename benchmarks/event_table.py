"""Greater Tokyo's event loss table: its time, its memory and its sampling error."""

import tempfile
import time
from pathlib import Path

import numpy as np
from selenium.webdriver import Chrome

from benchmarks.dashboard import slowness
from benchmarks.measuring import data_options, finish, report, run
from benchmarks.repainting import repaint_ms, slider
from hazard_core.api import Settings, Workspace, window_losses
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import JMA
from hazard_core.hazard.site import hazard_curve
from hazard_core.losses.tabulating import tabulate_losses
from hazard_core.shaking.sampling import draw_events
from scripts.chromium import chromium_options, open_page
from scripts.serving import COMMAND, free_port, serving

_YEN, _PERIODS = "direct_loss_yen", (100, 475, 2475)
_SITES = Points.at(*np.meshgrid([139.0, 139.4, 139.8, 140.2, 140.6], [35.3, 35.7, 36.1, 36.7]))


def _peak_mb(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(each.split()[1]) for each in lines if each.startswith("VmHWM")) / 1024


def on_the_page() -> None:
    port, factor = free_port(), slowness()
    usage = run([*COMMAND, "losses", "--area", "greater-tokyo", "--json", *data_options()])
    report("The whole command, nothing cached", usage.wall_s, "s", at_most=round(20 * factor, 1))
    command = [*COMMAND, "serve", "--port", str(port), *data_options()]
    address = f"http://127.0.0.1:{port}/blocks?tab=losses&area=greater-tokyo&aperiodicity=0.2"
    with (
        tempfile.TemporaryDirectory() as cache,
        serving(command, port, TOKYO_HAZARD_CACHE=cache) as (server, _),
        Chrome(chromium_options()) as browser,
    ):
        browser.set_window_size(1366, 900)
        start = time.perf_counter()
        open_page(browser, address)
        seconds = time.perf_counter() - start
        report("The whole page, nothing cached", seconds, "s", at_most=round(20 * factor, 1))
        for name in ("years", "aperiodicity"):
            jump_ms = repaint_ms(browser, address, slider(name), False)
            report(f"A jump of {name}", jump_ms, "ms", at_most=round(200 * factor))
        report("The worker at its peak", _peak_mb(server.pid), "MB", at_most=700)


def against_the_curves(workspace: Workspace) -> None:
    window, levels = Settings().window, np.arange(3.5, 7.01, 0.25)
    for name in workspace.source_model_names():
        model, errors = workspace.model(name), []
        sites = _SITES[model.region.contains(_SITES)]
        ground = workspace.ground.sample(sites).amplification(model.ground_motion.bedrock_vs30_m_s)
        events = draw_events(model, sites)
        drawn = events.levels(JMA, sites, ground).T
        for lon, lat, own, values in zip(sites.lon, sites.lat, ground, drawn, strict=True):
            wanted = hazard_curve(model, lon, lat, window, JMA, levels, own).probability
            found = events.chance(values, levels, window)
            errors += [*np.abs(found[wanted >= 0.01] / wanted[wanted >= 0.01] - 1)]
        report(
            f"{name}: the worst error of {len(sites)} curves", 100 * max(errors), "%", at_most=10
        )


def sampling_errors(workspace: Workspace) -> None:
    for place in ({"municipality": "墨田区"}, {"area": "greater-tokyo"}):
        own, found = window_losses(workspace, Settings.parse(place)), []
        assets, window = own.exposed.exposure[own.rows], own.settings.window
        for seed in range(6):
            table = tabulate_losses(own.model, assets, own.conditions, (_YEN,), seed=seed)
            found.append([table.yearly(_YEN, window), *table.at_periods(_YEN, _PERIODS, window)])
        errors = 100 * np.std(found, axis=0, ddof=1) / np.mean(found, axis=0)
        for name, error in zip(("a year", *_PERIODS), errors, strict=True):
            report(f"{own.place}: the sigma over seeds, {name}", error, "%")


def sum_of_prefectures(workspace: Workspace) -> None:
    areas = ("greater-tokyo", "tokyo", "kanagawa", "saitama", "chiba")
    whole, *parts = (window_losses(workspace, Settings(area=a)).yearly_loss_yen for a in areas)
    report("Greater Tokyo's yearly loss", whole / 1e9, "¥bn")
    report("The prefectures' sum is off by", 100 * abs(sum(parts) / whole - 1), "%", at_most=3)


if __name__ == "__main__":
    on_the_page()
    opened = Workspace.open(data_options()[1]) if data_options() else Workspace()
    against_the_curves(opened)
    sum_of_prefectures(opened)
    sampling_errors(opened)
    finish()
