"""Losses from the readings of real earthquakes, beside what happened; and the speed of that.

    python -m benchmarks.real_earthquakes FOLDER [--write]

FOLDER holds `real-earthquakes/outcomes.csv` with its stations' files, and in `census/` the small
areas of the prefectures outside Tokyo. `--write` stores the table that Evidence shows.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import finish, report, run
from hazard_core.api import Settings, Workspace, recorded_losses
from hazard_core.base.geometry import Points
from hazard_core.losses.real_outcomes import OUTCOMES_FILE, is_within_target
from hazard_core.places.gazetteer import towns
from hazard_core.recorded.readings import Readings
from hazard_core.recorded.sensor_files import read_readings
from hazard_core.recorded.stations import built_in_stations
from hazard_core.shaking.recorded import RecordedField

_OUR_NAMES = {"direct_deaths": "deaths", "peak_evacuees": "evacuees"}
_QUANTITIES = ("collapsed", "half_collapsed", "burned", "deaths", "injured", "evacuees")
_SEASONS = {"kumamoto-2016": "spring", "tohoku-2011": "winter"}
_FIRE_LIMITS = {"tohoku-2011": 30, "chiba-2005": 3, "chiba-2021": 3}


def comparison(folder: Path) -> pd.DataFrame:
    """A row for each earthquake, prefecture and quantity that was counted."""
    home, rows = folder / "real-earthquakes", []
    outcomes = pd.read_csv(home / "outcomes.csv", dtype={"prefecture": str})
    for real in outcomes.rename(columns=_OUR_NAMES).to_dict("records"):
        workspace, name = Workspace(), Path(real["stations"]).stem
        for path in folder.glob(f"census/census-*-{real['prefecture']}.json.gz"):
            workspace = workspace.with_file("boundaries", path)
        case = Settings(
            area=real["prefecture"], time=real["time"], season=_SEASONS.get(name, "winter")
        )
        ours = recorded_losses(
            workspace.with_file("readings", home / real["stations"]), case
        ).totals
        counted = (key for key in _QUANTITIES if not np.isnan(real[key]))
        rows += [
            (name, real["prefecture"], key, round(ours[key], 1), int(real[key])) for key in counted
        ]
    return pd.DataFrame(rows, columns=["earthquake", "prefecture", "quantity", "ours", "real"])


def _report_losses(table: pd.DataFrame, folder: Path) -> None:
    print(table.to_string(index=False))
    damaged = table[table["quantity"].isin(_QUANTITIES[:2])]
    sums = damaged.groupby(["earthquake", "prefecture"])[["ours", "real"]].sum()
    for name, (ours, real) in zip(sums.index, sums.to_numpy(), strict=True):
        shown = f"{' '.join(name)}, collapsed or half: {ours:,.0f} / {real:,.0f}"
        report(shown, is_within_target(ours, real), "met", at_least=1)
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
    found = comparison(Path(sys.argv[1]))
    if "--write" in sys.argv:
        found.to_csv(OUTCOMES_FILE, index=False)
    _report_losses(found, Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as scratch:
        _report_speed(Path(scratch))
    finish()
