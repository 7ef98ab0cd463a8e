"""Makes data/recorded_summaries.csv, after `fit_station_terms`.

The arguments are a folder with JMA's archive, and the CSV of 2011 that `count_2011` takes.
"""

import sys

import pandas as pd

from hazard_core.base.geometry import Points
from hazard_core.ground.ground_map import GroundMap
from hazard_core.recorded.archived import is_in_kanto
from hazard_core.recorded.conditioning import site_effects
from hazard_core.recorded.summaries import SUMMARIES_FILE, SUMMARISED
from hazard_core.workspace import Workspace
from scripts.fit_station_terms import kanto_earthquakes

_CELLS_PER_DEGREE = 10


def _main_shock_of_2011(records_file: str) -> pd.DataFrame:
    table = pd.read_csv(records_file, dtype={"intensity_equip": str}, low_memory=False)
    table = table[(table[["month", "day", "hour"]].astype(str) == ["3", "11", "14"]).all(axis=1)]
    listed = pd.to_numeric(table["intensity_equip"], errors="coerce") / 10
    table = table.assign(name=table["address"], low=listed, high=listed + 0.1).dropna(subset="low")
    return table.sort_values("low").groupby("station").last()


def summary(stations: pd.DataFrame) -> pd.DataFrame:
    own = stations[is_in_kanto(stations.index.to_numpy())]
    site = site_effects(GroundMap((), ()), Points.at(own["lon"], own["lat"]), own["name"])[0]
    own = own[["lon", "lat"]].assign(intensity=(own["low"] + own["high"]) / 2, site=site)
    cells = own.groupby([own[name] * _CELLS_PER_DEGREE // 1 for name in ("lon", "lat")])
    return cells.mean().assign(count=cells.size()).round(2).reset_index(drop=True)


def main(folder: str, records_file: str) -> None:
    found = {"2011-03-11 14:46": _main_shock_of_2011(records_file)}
    for each in kanto_earthquakes(Workspace.open(folder), range(2005, 2022)):
        if (time := f"{each.time:%Y-%m-%d %H:%M}") in SUMMARISED:
            print(time, each.hypocentre)
            found[time] = each.stations
    table = pd.concat({time: summary(found[time]) for time in SUMMARISED}, names=["time", None])
    table.droplevel(1).to_csv(SUMMARIES_FILE)


if __name__ == "__main__":
    main(*sys.argv[1:])
