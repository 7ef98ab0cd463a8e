"""What the benchmarks share: timing a process, and reporting."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from scripts.serving import ROOT

_misses: list[str] = []


@dataclass(frozen=True)
class Usage:
    wall_s: float
    cpu_s: float
    peak_mb: float
    output: str


def run(arguments: Sequence[object], folder: Path = ROOT, **environment: str) -> Usage:
    """With an empty cache, unless TOKYO_HAZARD_CACHE is passed."""
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile("w+") as output:
        variables = {
            **os.environ,
            "TOKYO_HAZARD_CACHE": cache,
            "OPENBLAS_NUM_THREADS": "1",
            **environment,
        }
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(each) for each in arguments], stdout=output, env=variables, cwd=folder
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        if status:
            raise SystemExit(f"{arguments} failed")
        output.seek(0)
        return Usage(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def report(
    name: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None
) -> None:
    target = ""
    if at_most is not None or at_least is not None:
        met = value <= at_most if at_most is not None else value >= (at_least or 0)
        bound = f"≤ {at_most:,g}" if at_most is not None else f"≥ {at_least:,g}"
        target = f"target {bound}: {'met' if met else 'MISSED'}"
        _misses.extend([] if met else [name])
    print(f"{name:<66}{value:>10,.{0 if value >= 100 else 2}f} {unit:<4} {target}", flush=True)


def finish() -> None:
    if _misses:
        raise SystemExit(f"Missed: {'; '.join(_misses)}")


def data_options() -> list[str]:
    """The benchmarks use the official data if their one argument names a folder of it."""
    return ["--data", sys.argv[1]] if len(sys.argv) > 1 else []
