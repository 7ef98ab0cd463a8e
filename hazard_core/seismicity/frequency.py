"""Magnitude against frequency from instrumental, historical and terrace data (Grunewald 4.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
import shapely

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.seismicity import history
from hazard_core.seismicity.catalogue import binned

HISTORY_FROM, HISTORY_TO = 6.7, 7.4
# Each is a magnitude, its mean interval in years, and the number of terraces of at least that size.
TERRACES = ((7.9, 403.0, 17), (8.2, 2200.0, 4))
_SAGAMI_SOURCE = (139.6, 35.1)
_JUST_OUTSIDE = ("1767-10-22", "1856-04-11")  # the paper counts these two in its box
_MIN_EVENTS = 20
_HALF_BIN = 0.05


@dataclass(frozen=True)
class FrequencyLaw:
    """log N(≥ M) = a − b·M − 10^(1.5·(M − corner)) a year (eq. 6). The taper is in base 10."""

    a: float
    b: float
    corner: float = np.inf

    def log_rate(self, magnitude: FloatArray) -> FloatArray:
        return self.a - self.b * magnitude - 10 ** (1.5 * (magnitude - self.corner))

    def probability(self, magnitude: FloatArray, years: float) -> FloatArray:
        return -np.expm1(-years * 10 ** self.log_rate(magnitude))

    @property
    def untapered(self) -> "FrequencyLaw":
        return FrequencyLaw(self.a, self.b)


def published_law() -> FrequencyLaw:
    """The paper prints b and the corner. a is set from its 57% for M 7 in 30 years."""
    shape = FrequencyLaw(0, 0.96, 8.4)
    return FrequencyLaw(
        float(np.log10(-np.log(1 - 0.57) / 30) - shape.log_rate(np.array(7.0))),
        shape.b,
        shape.corner,
    )


@dataclass(frozen=True, eq=False)
class Instrumental:
    """Events with time, lon, lat and magnitude, and the years in which they are complete."""

    events: pd.DataFrame
    small_years: np.ndarray  # from `lowest` up
    large_years: np.ndarray  # from `HISTORY_FROM` up
    lowest: float
    source: str

    def magnitudes_in(self, area: shapely.Geometry, years: np.ndarray) -> FloatArray:
        events = self.events
        chosen = shapely.intersects_xy(area, events["lon"], events["lat"]) & events[
            "time"
        ].dt.year.isin(years)
        return binned(events.loc[chosen, "magnitude"])


@dataclass(frozen=True, eq=False)
class Frequency:
    """`points`: magnitude, count (of that or more), years, rate, and kind of data."""

    points: pd.DataFrame
    least_squares: FrequencyLaw
    likelihood: FrequencyLaw
    has_taper: bool  # only the terraces constrain one


def _points(instrumental: Instrumental, area: shapely.Geometry) -> pd.DataFrame:
    small = instrumental.magnitudes_in(area, instrumental.small_years)
    if (count := int((small >= instrumental.lowest).sum())) < _MIN_EVENTS:
        raise InputError(
            "The region has {count} instrumental earthquakes of M {lowest:g} or more; "
            "a fit needs {limit}.",
            count=count,
            lowest=instrumental.lowest,
            limit=_MIN_EVENTS,
        )
    # Beyond the area where the old catalogue is complete, its silence would pass for calm.
    has_history = (area & history.COMPLETE_AREA.buffer(0.3)).area >= 0.9 * area.area
    steps = binned(
        np.arange(
            instrumental.lowest,
            HISTORY_FROM - _HALF_BIN if has_history else small.max() + _HALF_BIN,
            0.1,
        )
    )
    rows: list[tuple[float, int, float, str]] = [
        (m, (small >= m).sum(), len(instrumental.small_years), "instrumental") for m in steps
    ]
    if has_history:
        old = history.historical_events()
        inside = shapely.intersects_xy(area, old["lon"], old["lat"])
        inside |= old["date"].isin(_JUST_OUTSIDE) & area.equals(history.COMPLETE_AREA)
        large = np.r_[
            old.loc[inside, "magnitude"], instrumental.magnitudes_in(area, instrumental.large_years)
        ]
        years = history.LAST_YEAR - history.FIRST_YEAR + len(instrumental.large_years)
        rows += [
            (m, (large >= m).sum(), years, "historical")
            for m in binned(np.arange(HISTORY_FROM, HISTORY_TO + _HALF_BIN, 0.1))
        ]
    if has_history and shapely.intersects_xy(area, *_SAGAMI_SOURCE):
        rows += [(m, count, count * interval, "terraces") for m, interval, count in TERRACES]
    points = pd.DataFrame(rows, columns=["magnitude", "count", "years", "kind"])
    return points.assign(rate=points["count"] / points["years"])


def fit_laws(points: pd.DataFrame, has_taper: bool) -> tuple[FrequencyLaw, FrequencyLaw]:
    """Least squares on the log of the cumulative rates, as the paper; and maximum likelihood.

    The likelihood is Poisson for the count in each bin over that bin's own period (Weichert 1980).
    """
    seen = points[points["count"] > 0]
    sizes, log_rates = seen["magnitude"].to_numpy(), np.log10(seen["rate"].to_numpy())
    used = 3 if has_taper else 2
    bounds = [(-10, 20), (0.1, 3), (7, 10)][:used]
    fitted = scipy.optimize.least_squares(
        lambda v: FrequencyLaw(*v).log_rate(sizes) - log_rates,
        [5, 1, 8.5][:used],
        bounds=tuple(zip(*bounds, strict=True)),
    ).x

    # Within one kind of data the bins are differences; its last holds all that is larger.
    is_last = (points["years"] != points["years"].shift(-1)).to_numpy()
    counts = points["count"].to_numpy() - np.where(
        is_last, 0, points["count"].shift(-1, fill_value=0)
    )
    lower = points["magnitude"].to_numpy()

    def misfit(values: FloatArray) -> float:
        law = FrequencyLaw(*values)
        rates = 10 ** law.log_rate(lower) - np.where(is_last, 0, 10 ** law.log_rate(lower + 0.1))
        expected = np.maximum(rates * points["years"].to_numpy(), 1e-300)
        return float(expected.sum() - counts @ np.log(expected))

    best = scipy.optimize.minimize(
        misfit, fitted, method="Nelder-Mead", bounds=bounds, options={"xatol": 1e-4, "fatol": 1e-6}
    ).x
    return FrequencyLaw(*map(float, fitted)), FrequencyLaw(*map(float, best))


def magnitude_frequency(instrumental: Instrumental, area: shapely.Geometry) -> Frequency:
    points = _points(instrumental, area)
    has_taper = bool((points["kind"] == "terraces").any())
    return Frequency(points, *fit_laws(points, has_taper), has_taper)


def corridor_rates(
    instrumental: Instrumental, magnitudes: FloatArray, located: history.LocatedEvent | None = None
) -> FloatArray:
    """Realisations by magnitudes: events a year of at least each size in the Kanto corridor."""
    recent = instrumental.magnitudes_in(history.KANTO_CORRIDOR, instrumental.large_years)
    counts = history.counts_inside(history.KANTO_CORRIDOR, magnitudes, located) + (
        recent[:, None] >= magnitudes
    ).sum(axis=0)
    return counts / (history.LAST_YEAR - history.FIRST_YEAR + len(instrumental.large_years))
