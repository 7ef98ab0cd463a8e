"""Each model's rates beside what long-running stations recorded."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard_core.answers.models import Model, chosen_model
from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground_motion.measures import JMA
from hazard_core.hazard.site import hazard_curve
from hazard_core.intensity.model import IntensityModel
from hazard_core.intensity.record import CLASSES, StationRecord, count_interval, station_record
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window
from hazard_core.workspace import Workspace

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
    model: Model, stations: Points, ground: GroundMap, ground_type: str, off: tuple[str, ...] = ()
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


def _model_for_record(workspace: Workspace, settings: Settings) -> Model:
    as_recorded = {"measure": "jma", "level": None, "levels": (), "ground": "surface"}
    return chosen_model(workspace, settings.replace(**as_recorded, combination="poisson"))


def expected_counts(
    workspace: Workspace, settings: Settings, record: StationRecord, rows: slice = slice(None)
) -> FloatArray:
    """What the chosen model expects in the years watched: these stations by `CLASSES`."""
    model, stations = _model_for_record(workspace, settings), record.points[rows]
    rates = station_rates(model, stations, workspace.ground, settings.ground_type, settings.off)
    return rates * record.table["years"].to_numpy()[rows, None]


@dataclass(frozen=True, eq=False)
class Score:
    """Counts, stations by `CLASSES`."""

    model: Model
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


def score_models(
    workspace: Workspace, settings: Settings, names: Sequence[str] = ()
) -> dict[str, Score]:
    """The named models, or else all, against a century at Kanto's long-running stations.

    A score's `totals` are the expected and the recorded number of shakings, each for intensity 4,
    5 and 6 or more.

    >>> expected, recorded = score_models(Workspace(), Settings(), ["kanto"])["kanto"].totals
    >>> recorded.tolist(), expected.shape
    ([729, 59, 4], (3,))
    """
    record, scores = station_record(workspace.archive), {}
    with_aftershocks = not settings.main_shocks
    for name in names or workspace.model_names():
        whole = settings.replace(model=name, off=())
        scores[name] = Score(
            _model_for_record(workspace, whole),
            expected_counts(workspace, whole, record),
            record.counts(with_aftershocks),
            record,
            with_aftershocks,
        )
    return scores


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
