"""Fits the built-in depth of Kanto's sediments, and prints its error at stations left out.

The argument is a CSV with lon, lat and d1400: the depth in metres to Vs 1,400 m/s at K-NET and
KiK-net stations, as NIED's strong-motion flat file gives it from J-SHIS's deep structure.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.geometry import Points
from hazard_core.ground.sediments import BUMPS_FILE, FITTED_DEGREES, FLOOR_M, NEUTRAL_DEPTH_M, bumps

_SPACING_DEGREES = 0.15
_RIDGE = 0.3


def main(path: Path) -> None:
    stations = pd.read_csv(path).dropna(subset="d1400")
    west, south, east, north = FITTED_DEGREES
    steps = (np.arange(a, b + 0.1, _SPACING_DEGREES) for a, b in ((west, east), (south, north)))
    centres = Points.at(*np.meshgrid(*steps))
    design = bumps(Points.at(stations["lon"], stations["lat"]), centres)
    wanted = np.log((stations["d1400"].to_numpy() + FLOOR_M) / (NEUTRAL_DEPTH_M + FLOOR_M))
    solver = np.linalg.solve(design.T @ design + _RIDGE * np.eye(len(centres)), design.T)
    heights = solver @ wanted
    left_out = (wanted - design @ heights) / (1 - np.diag(design @ solver))
    for name, some in (("all", wanted > -np.inf), ("over 500 m", stations["d1400"] > 500)):
        factor = np.exp(np.sqrt(np.mean(left_out[some] ** 2)))
        print(f"{some.sum()} stations, {name}: left out, the RMS error is a factor of {factor:.2f}")
    table = pd.DataFrame({"lon": centres.lon, "lat": centres.lat, "height": heights}).round(3)
    rows = table[table["height"].abs() > 0.002].to_csv(index=False)
    BUMPS_FILE.write_text(f"# Written by scripts/fit_sediments.py.\n{rows}", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
