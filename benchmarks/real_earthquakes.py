"""Losses from the readings of real earthquakes, beside what happened; and the speed of that.

python -m benchmarks.real_earthquakes OPEN_DATA REFERENCE
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measuring import finish, report, run
from hazard_core.api import Settings, Workspace, recorded_losses
from hazard_core.base.geometry import Points
from hazard_core.places.gazetteer import towns
from hazard_core.recorded.readings import Readings
from hazard_core.recorded.sensor_files import read_readings
from hazard_core.recorded.stations import built_in_stations
from hazard_core.shaking.recorded import RecordedField
from scripts.fit_real_losses import fit_error
from scripts.real_cases import real_cases

_MOST_MISS = {"partly_damaged": 2.3, "injured": 2.9}
_FIRE_LIMITS = {"tohoku-2011": 30, "chiba-2005": 3, "chiba-2021": 3}


def _report_losses(open_data: Path, folder: Path) -> None:
    table = fit_error(list(real_cases(open_data, folder)))[1]
    is_inside = table["real"].between(table["low"], table["high"])
    report("Counts inside a range fitted without them", is_inside.mean(), "", at_least=0.7)
    widths = table["high"] / table["low"].clip(lower=1)
    report("Median of high over low, or over 1", widths.median(), "×", at_most=40)
    misses = np.exp(np.abs(np.log1p(table["ours"]) - np.log1p(table["real"])))
    for key, miss in misses.groupby(table["quantity"]).median().items():
        report(f"Median miss, {key}", miss, "×", at_most=_MOST_MISS.get(str(key)))
    for name, limit in _FIRE_LIMITS.items():
        workspace = Workspace().with_file("readings", folder / "real-earthquakes" / f"{name}.csv")
        case = Settings(time="noon" if name == "tohoku-2011" else "evening")
        burned = recorded_losses(workspace, case).totals["burned"]
        report(f"{name}, burned in Tokyo, in winter", burned, "", at_most=limit)


def _telegram(count: int) -> str:
    """Made up, with every station that we can place."""
    names = [*built_in_stations()["name"], *map(str, range(count))][:count]
    stations = "".join(
        f"<IntensityStation><Name>{n}</Name><Int>5+</Int></IntensityStation>" for n in names
    )
    return (
        "<Report><Control><Title>震源・震度に関する情報</Title><DateTime>2026-01-01T00:00:00Z</DateTime>"
        f"</Control><Body><Pref>{stations}</Pref></Body></Report>"
    )


def _report_speed(scratch: Path) -> None:
    area, rng = Settings(area="greater-tokyo"), np.random.default_rng(0)
    for name in ("first.xml", "second.xml"):  # the first stands for a server that is running
        (scratch / name).write_text(_telegram(2400), encoding="utf-8")
        start = time.perf_counter()
        result = recorded_losses(Workspace().with_file("readings", scratch / name), area)
        result.as_record()
    report("2,400 stations to greater Tokyo's table", time.perf_counter() - start, "s", at_most=3)
    sensors = towns()[["lon", "lat"]].sample(4000, random_state=0)
    sensors.assign(si=rng.lognormal(3.5, 0.3, 4000)).to_csv(path := scratch / "si.csv", index=False)
    usage = run(
        [
            sys.executable,
            "-m",
            "hazard_core.cli",
            "recorded",
            path,
            "--area",
            "greater-tokyo",
            "--json",
        ]
    )
    report("4,000 sensors, the whole command with no cache", usage.wall_s, "s", at_most=10)
    report("4,000 sensors, peak memory", usage.peak_mb, "MB", at_most=1000)
    readings, times_s = read_readings(path), []
    assert isinstance(readings, Readings)
    field = RecordedField(readings, Workspace().ground)
    for count in (1, 20_000, 200_000):
        points = Points(rng.uniform(139.2, 140.2, count), rng.uniform(35.4, 36.2, count))
        start = time.perf_counter()
        field.at(points, np.full(count, 2.0))
        times_s.append(time.perf_counter() - start)
    report("Ten times the blocks", times_s[2] / times_s[1], "×", at_most=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        _report_speed(Path(scratch))
    _report_losses(*map(Path, sys.argv[1:3]))  # last, or a child process would count its memory
    finish()
