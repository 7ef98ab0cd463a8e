"""Our engine beside OpenQuake's, and on a million sites. The argument is OpenQuake's Python."""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.dashboard import release_folder
from benchmarks.measuring import Usage, finish, report, run
from scripts.serving import COMMAND, ROOT

MODEL = ROOT / "benchmarks" / "kanto.toml"


def site_file(folder: Path, count: int) -> Path:
    places = np.random.default_rng(count).uniform((139.0, 35.0), (140.6, 36.4), (count, 2))
    path = folder / f"{count}.csv"
    np.savetxt(path, places, fmt="%.5f", delimiter=",", header="lon,lat", comments="")
    return path


def our_command(sites: Path, *options: object) -> Usage:
    return run([*COMMAND, "map", "--sites", sites, "--out", sites.with_suffix(".ours"), *options])


def openquake(python: str, sites: Path) -> Usage:
    script = ROOT / "benchmarks" / "openquake_peer.py"
    return run([python, script, MODEL, sites, sites.with_suffix(".peer")], OQ_DISTRIBUTE="no")


def beside_openquake(python: str, folder: Path) -> None:
    sites = site_file(folder, 5000)
    # A shared machine's speed drifts, and OpenQuake's minute averages over that. So must ours.
    command, runs = [sys.executable, "-m", "benchmarks.cold_engine", MODEL, sites], []
    theirs_times_s = []
    for _ in range(3):
        runs += [run(command) for _ in range(8)]
        theirs_times_s.append(float(openquake(python, sites).output))
    runs += [run(command) for _ in range(8)]
    theirs_s = statistics.mean(theirs_times_s)
    ours_s = statistics.mean(float(each.output) for each in runs)
    report("5,000 sites: OpenQuake, CPU (mean of 3)", theirs_s, "s")
    report("5,000 sites: ours, CPU, nothing cached (mean of 32)", 1000 * ours_s, "ms")
    report("5,000 sites: ratio", theirs_s / ours_s, "×", at_least=700)


def whole_command_beside_openquake(python: str, folder: Path) -> None:
    sites = site_file(folder, 50_000)
    # As above, ours is timed on both sides of OpenQuake's long run.
    runs = [our_command(sites, "--model", MODEL) for _ in range(12)]
    theirs = openquake(python, sites)
    runs += [our_command(sites, "--model", MODEL) for _ in range(12)]
    ours_s = statistics.median(each.cpu_s for each in runs)
    report("50,000 sites: OpenQuake, whole command, CPU", theirs.cpu_s, "s")
    report("50,000 sites: ours, whole command, CPU (median of 24)", ours_s, "s")
    report("50,000 sites: ratio", theirs.cpu_s / ours_s, "×", at_least=330)
    peer = np.loadtxt(sites.with_suffix(".peer"), delimiter=",")[:, 2:]
    own = np.loadtxt(sites.with_suffix(".ours"), delimiter=",", skiprows=1)[:, 2:]
    for floor in (1e-2, 1e-4):
        error = np.abs(own[peer >= floor] / peer[peer >= floor] - 1).max()
        report(f"50,000 sites: largest difference where P ≥ {floor:g}", 100 * error, "%")


def beside_the_release(folder: Path) -> None:
    """Whole commands, in turn. The first run of each compiles its bytecode, and does not count."""
    sites = site_file(folder, 50_000)
    mapping = ["map", "--sites", sites, "--model", MODEL, "--out", folder / "out.csv"]
    with release_folder() as release:
        for name, arguments in (("curve", ["curve"]), ("map of 50,000 sites", mapping)):
            runs = [
                [
                    run(
                        [*COMMAND, *arguments],
                        root,
                        PYTHONPATH=str(root),
                        PYTHONDONTWRITEBYTECODE="",
                    )
                    for root in (release, ROOT)
                ]
                for _ in range(8)
            ]
            then_s, now_s = (statistics.median(r[at].cpu_s for r in runs[1:]) for at in (0, 1))
            report(f"{name}: whole command, CPU, nothing cached", now_s, "s")
            report(f"  faster than the release's {then_s:.2f} s", then_s / now_s, "×", at_least=1.4)


def at_scale(folder: Path) -> None:
    for count in (250_000, 500_000, 1_000_000):
        usage = our_command(site_file(folder, count), "--model", MODEL)
        report(f"{count:,} sites: whole command", usage.wall_s, "s", at_most=60)
    report("1,000,000 sites: cores in use", usage.cpu_s / usage.wall_s, "")
    report("1,000,000 sites: peak memory", usage.peak_mb, "MB", at_most=1500)
    usage = our_command(folder / "1000000.csv", "--model", "kanto")
    report("1,000,000 sites, kanto at the surface: whole command", usage.wall_s, "s", at_most=60)
    report("1,000,000 sites, kanto at the surface: peak memory", usage.peak_mb, "MB", at_most=1500)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if len(sys.argv) > 1:
            beside_openquake(sys.argv[1], Path(scratch))
            whole_command_beside_openquake(sys.argv[1], Path(scratch))
        beside_the_release(Path(scratch))
        at_scale(Path(scratch))
    finish()
