"""Any model's rates beside what the long-running stations recorded."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground_motion.measures import JMA
from hazard_core.hazard.site import hazard_curve
from hazard_core.intensity.model import IntensityModel
from hazard_core.intensity.record import CLASSES, StationRecord, count_interval
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

LEVELS = np.array(CLASSES) - 0.5
# The record's years, less those before the trend begins. Renewal sources take their mean rate.
RECORD_WINDOW = Window(98, 1924, "poisson")


@lru_cache(maxsize=256)
def _rates_at(
    model: SourceModel, lon: float, lat: float, pgv_amplification: float, off: tuple[str, ...]
) -> FloatArray:
    curve = hazard_curve(model, lon, lat, RECORD_WINDOW, JMA, LEVELS, pgv_amplification, off)
    return -curve.total_log_survival / RECORD_WINDOW.years


def station_rates(
    model: SourceModel | IntensityModel,
    stations: Points,
    ground: GroundMap,
    ground_type: str,
    off: tuple[str, ...] = (),
) -> FloatArray:
    """Events a year, stations by `CLASSES`. NaN at a station that the model does not cover."""
    if isinstance(model, IntensityModel):
        return -model.log_survival(stations, 1, LEVELS)
    rates = np.full((len(stations), len(LEVELS)), np.nan)
    if "jma" in model.measures:
        sample = ground.sample(stations, ground_type)
        factors = sample.amplification(model.ground_motion.bedrock_vs30_m_s)
        for row in np.flatnonzero(model.region.contains(stations)):
            rates[row] = _rates_at(model, stations.lon[row], stations.lat[row], factors[row], off)
    return rates


@dataclass(frozen=True, eq=False)
class Score:
    """Counts, stations by `CLASSES`."""

    model: SourceModel | IntensityModel
    expected: FloatArray
    observed: IntArray
    record: StationRecord | None = None
    with_aftershocks: bool = True

    @property
    def covered(self) -> np.ndarray:
        return ~np.isnan(self.expected.sum(axis=1))

    @property
    def totals(self) -> tuple[FloatArray, IntArray]:
        """Expected and observed, over the stations that the model covers."""
        return self.expected[self.covered].sum(axis=0), self.observed[self.covered].sum(axis=0)

    @property
    def observed_range(self) -> FloatArray:
        """The 95% range of the observed totals: low and high by `CLASSES`."""
        if self.record is None:
            return np.array(count_interval(self.totals[1]))
        return self.record.total_range(self.covered, self.with_aftershocks)

    @property
    def sides(self) -> IntArray:
        """By class: 1 if the model expects more than that range, −1 if less, else 0."""
        expected, (low, high) = self.totals[0], self.observed_range
        return (expected > high).astype(np.intp) - (expected < low)


def verdict(scores: dict[str, Score], titles: dict[str, str], intensity_class: int) -> str:
    """Which models the record allows at one class, each with its expected over observed."""
    column = CLASSES.index(intensity_class)
    named: dict[int, list[str]] = {0: [], 1: [], -1: []}
    for name, score in scores.items():
        expected, observed = (each[column] for each in score.totals)
        if score.covered.any():
            ratio = rounded(expected / observed) if observed else "–"
            named[score.sides[column]].append(
                T("{model} ({ratio}×)", model=titles[name], ratio=ratio)
            )
    within, above, below = (
        joined(each, T("; ")) if each else T("no model") for each in named.values()
    )
    return T(
        "Intensity {name} or more. Within the record's 95% range: {within}. Too high: {above}. "
        "Too low: {below}.",
        name=intensity_class,
        within=within,
        above=above,
        below=below,
    )


def nearest_station(record: StationRecord, site: Points) -> tuple[int, float]:
    """Its row, and its distance in km."""
    distances_km = site.distances_km(record.points)[0]
    return int(distances_km.argmin()), float(distances_km.min())
