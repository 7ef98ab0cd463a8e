"""Fits data/station_terms.csv. The argument is a folder with JMA's archive.

A term is how far a station's readings lie from what its neighbours and its ground predict.
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hazard_core.base.geometry import Points
from hazard_core.ground.ground_map import GroundMap
from hazard_core.recorded import conditioning
from hazard_core.recorded.archived import archived_readings, is_in_kanto, is_on_an_island
from hazard_core.recorded.kriging import Kriging
from hazard_core.recorded.readings import Readings
from hazard_core.recorded.stations import LAST_FITTED_YEAR, PRIOR_READINGS, TERMS_FILE
from hazard_core.seismicity.jma_files import read_archive_year
from hazard_core.workspace import Workspace

FIRST_YEAR = 1997
_FEWEST_STATIONS, _WEAKEST = 60, 1.5  # where less is expected, the weaker half goes unreported
_ROUNDS, _DAMPING = 4, 0.8


def kanto_earthquakes(workspace: Workspace, years: range) -> Iterator[Readings]:
    """Those that many of Kanto's stations felt well. The stations are indexed by code."""
    stations = workspace.latest("jma-stations")
    for file in workspace.of_kind("jma-year"):
        if (year := read_archive_year(file.path)).year in years:
            felt = year.observations.query("intensity >= 2.5")
            counts = felt[is_in_kanto(felt["station"].to_numpy())]["event"].value_counts()
            events = counts.index[counts >= _FEWEST_STATIONS].sort_values()
            found = (archived_readings(year, event, stations) for event in events)
            yield from (each for each in found if each.hypocentre)


class _Event:
    """Its weights do not depend on the terms, so they are found once."""

    def __init__(self, readings: Readings, ground_by_code: pd.Series) -> None:
        table, points = readings.stations, readings.points
        self.codes, self.intensity = table.index, (table["low"] + table["high"]).to_numpy() / 2
        expected = conditioning.trend(readings.hypocentre, points) + ground_by_code[self.codes]
        self.values = self.intensity - expected.to_numpy()
        self.offset = float(np.median(self.values))
        self.values -= self.offset
        noise = np.full(len(table), 0.25**2)
        kriging = Kriging(points, self.values, noise, conditioning.ABOUT_THE_EQUATION)
        self.near, self.weights, _ = kriging.weights(points, np.arange(len(table)))

    def gaps(self, terms: pd.Series) -> pd.Series:
        own = self.values - terms[self.codes].to_numpy()
        gaps = pd.Series(own - (self.weights * own[self.near]).sum(axis=1), self.codes)
        return gaps[(self.intensity - gaps >= _WEAKEST) & (gaps.abs() < 2)]


def fit(workspace: Workspace) -> pd.DataFrame:
    stations = workspace.latest("jma-stations").dropna(subset=["lon", "lat"])
    points = Points.at(stations["lon"], stations["lat"])
    ground = pd.Series(conditioning.effect_under(GroundMap((), ()), points), stations.index)
    years = range(FIRST_YEAR, LAST_FITTED_YEAR + 1)
    events = [_Event(each, ground) for each in kanto_earthquakes(workspace, years)]
    terms = pd.Series(0.0, stations.index)
    for _ in range(_ROUNDS):
        gaps = pd.concat([event.gaps(terms) for event in events]).groupby(level=0)
        sums, counts = (
            each.reindex(terms.index, fill_value=0) for each in (gaps.sum(), gaps.size())
        )
        terms += _DAMPING * (sums - PRIOR_READINGS * terms) / (counts + PRIOR_READINGS)
    table = stations.assign(term=terms, readings=counts)
    is_wanted = is_in_kanto(table.index.to_numpy()) & (np.isinf(table["closed"]) | (counts > 0))
    # The islands' neighbours are too far off for a term, so they give only their positions.
    is_island = is_on_an_island(table.index.to_numpy()) & (table["closed"] > LAST_FITTED_YEAR)
    table.loc[is_island, ["term", "readings"]] = 0
    about_equation = np.concatenate([e.values[is_in_kanto(e.codes.to_numpy())] for e in events])
    print(f"{len(events)} earthquakes, {is_wanted.sum()} stations")
    between = np.std([event.offset for event in events])
    local = np.hypot(terms[is_wanted & (counts > 10)].std(), conditioning.READING_SIGMA)
    share = local**2 / (between**2 + about_equation.var())
    print(
        f"About the equation: {between:.2f} between earthquakes, {about_equation.std():.2f} within"
    )
    print(f"Local to a station: {local:.2f}, or {share:.0%} of the variance")
    digits = {"lon": 4, "lat": 4, "opened": 2, "closed": 2, "term": 3}
    return table[is_wanted | is_island].round(digits)


if __name__ == "__main__":
    fit(Workspace.open(sys.argv[1])).to_csv(TERMS_FILE, index=False)
