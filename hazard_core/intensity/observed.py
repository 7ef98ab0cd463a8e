"""Hazard from counts of observed intensities (Stein et al. 2006, section 12).

ln rate(class k or more) = a − slope·x(k), with x(k) = k − 3, or ln(k/3) for the power law. The
slope is the region's, and each 5 km cell has its own a.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from scipy.special import ndtri

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.hazard.exceedance import probability
from hazard_core.intensity.archive import Archive
from hazard_core.intensity.model import CLASSES, IntensityModel
from hazard_core.intensity.record import KANTO
from hazard_core.places.mesh import Mesh, cell_keys

Law = Literal["exponential", "power"]
CELL_MESH = Mesh(5000)
MIN_YEARS = 5.0
CELLS_FILE = BUILT_IN_DATA / "observed_cells.csv"
SLOPES_FILE = BUILT_IN_DATA / "observed_slopes.csv"
COUNT_COLUMNS = [f"count_{k}" for k in CLASSES]
_RESAMPLES = 100


def _abscissa(classes: FloatArray, law: Law) -> FloatArray:
    return classes - CLASSES[0] if law == "exponential" else np.log(classes / CLASSES[0])


def fit_slope(at_least: FloatArray, law: Law) -> float:
    """Maximum likelihood from the counts of each of `CLASSES` or more."""
    in_class = -np.diff(at_least, append=0)

    def misfit(slope: float) -> float:
        reach = np.exp(-slope * _abscissa(np.array(CLASSES, float), law))
        return float(-in_class @ np.log(-np.diff(reach, append=0)))

    return float(scipy.optimize.minimize_scalar(misfit, bounds=(0.1, 30), method="bounded").x)


@dataclass(frozen=True, eq=False)
class CellCounts:
    """`cells`: lon and lat of the centre, years watched, count_3 to count_6, and highest class.

    `slopes`: slope and sigma by region (kanto, elsewhere) and law.
    """

    cells: pd.DataFrame
    slopes: pd.DataFrame
    source: str

    @property
    def centres(self) -> Points:
        return Points.at(self.cells["lon"], self.cells["lat"])

    def rows_at(self, sites: Points) -> IntArray:
        """−1 for a site whose cell has no station."""
        keys = pd.Index(cell_keys(*CELL_MESH.locate(self.centres)))
        return keys.get_indexer(cell_keys(*CELL_MESH.locate(sites)))


@lru_cache(maxsize=4)
def count_cells(archive: Archive, first: int = 0, last: int = 9999) -> CellCounts:
    """An event counts once in a cell, at the highest class that any of its stations recorded."""
    places, cell_of_station = np.unique(
        np.column_stack(CELL_MESH.locate(archive.station_points)), axis=0, return_inverse=True
    )
    centres, members = (
        CELL_MESH.centres(*places.T),
        pd.Series(cell_of_station).groupby(cell_of_station).indices,
    )
    cells = pd.DataFrame({"lon": centres.lon, "lat": centres.lat})
    cells["years"] = [
        archive.years_watched(members[cell], first, last) for cell in range(len(cells))
    ]
    felt = archive.strongest_by_event(cell_of_station, CLASSES[0])
    felt["year"] = archive.event_years[felt["event"]]
    felt = felt[felt["year"].between(first, last)]
    for k, column in zip(CLASSES, COUNT_COLUMNS, strict=True):
        cells[column] = np.bincount(
            felt.loc[felt["intensity_class"] >= k, "group"], minlength=len(cells)
        )
    observations = archive.observations
    cells["highest"] = (
        observations["intensity_class"].groupby(cell_of_station[observations["station"]]).max()
    )
    in_kanto = KANTO.contains(centres)[felt["group"]]
    regions = {"kanto": felt[in_kanto], "elsewhere": felt[~in_kanto]}
    laws: tuple[Law, ...] = ("exponential", "power")
    slopes = [
        (region, law, *_slope_and_sigma(rows, law))
        for region, rows in regions.items()
        for law in laws
    ]
    table = pd.DataFrame(slopes, columns=["region", "law", "slope", "sigma"]).set_index(
        ["region", "law"]
    )
    watched = cells[(cells["years"] > 0) & cells["highest"].notna()].reset_index(drop=True)
    return CellCounts(watched, table, T("the JMA archive, {span}", span=archive.span))


def _slope_and_sigma(felt: pd.DataFrame, law: Law) -> tuple[float, float]:
    """One earthquake is felt in many cells, so the spread comes from resampling whole years."""
    if felt["intensity_class"].nunique() < 2:
        return np.nan, np.nan
    by_year = np.column_stack(
        [(felt["intensity_class"] >= k).groupby(felt["year"]).sum() for k in CLASSES]
    )
    draws = np.random.default_rng(0).integers(len(by_year), size=(_RESAMPLES, len(by_year)))
    resampled = [fit_slope(by_year[draw].sum(axis=0), law) for draw in draws]
    return fit_slope(by_year.sum(axis=0), law), float(np.std(resampled))


@cache
def shipped_counts() -> CellCounts:
    slopes = pd.read_csv(SLOPES_FILE, index_col=["region", "law"])
    return CellCounts(
        pd.read_csv(CELLS_FILE),
        slopes,
        T("built-in counts from the JMA archive, 1919–2021 without 2011"),
    )


@dataclass(frozen=True, eq=False)
class ObservedModel(IntensityModel):
    counts: CellCounts
    law: Law

    def rates_per_year(
        self, sites: Points, levels: FloatArray, quantile: float = 0.5
    ) -> FloatArray:
        """Sites by levels. Another `quantile` allows for chance in the count and in the slope."""
        cells, rows = self.counts.cells, self.counts.rows_at(sites)
        usable = (cells["years"] >= MIN_YEARS) & (cells["count_3"] > 0)
        count = np.append(cells["count_3"].where(usable), np.nan)[rows, None]
        years = np.append(cells["years"], np.nan)[rows, None]
        by_region = (
            self.counts.slopes.xs(self.law, level="law").loc[["elsewhere", "kanto"]].to_numpy()
        )
        in_kanto = KANTO.contains(CELL_MESH.centres(*CELL_MESH.locate(sites)))
        slope, sigma = by_region[in_kanto.astype(int)].T[:, :, None]
        x = _abscissa(levels + 0.5, self.law)
        return (
            count
            / years
            * np.exp(-slope * x + ndtri(quantile) * np.sqrt(1 / count + (sigma * x) ** 2))
        )

    def chances(self, sites: Points, years: float, level: float, quantile: float) -> FloatArray:
        """By site: of that level or more in so many years. NaN where the record is too short."""
        return probability(-years * self.rates_per_year(sites, np.array([level]), quantile)[:, 0])

    def log_survival_by_source(
        self, sites: Points, years: float, levels: FloatArray
    ) -> dict[str, FloatArray]:
        return {T("Observed record"): -years * self.rates_per_year(sites, levels)}


def observed_model(archive: Archive | None, law: Law = "exponential") -> ObservedModel:
    counts = count_cells(archive) if archive else shipped_counts()
    notices: list[str] = [
        T(
            "Fitted to {source}, aftershocks included. A 5 km cell has a value only if it was "
            "watched for {years:g} years or more; intensity 6 is mostly extrapolated "
            "from weaker shaking.",
            source=counts.source,
            years=MIN_YEARS,
        )
    ]
    if archive is None:
        notices.append(T("Without JMA's archive only the cells of the main stations have data."))
    return ObservedModel("observed", [*notices, *(archive.notices if archive else [])], counts, law)
