"""How intensity falls with distance, as a beta-binomial (Tsapanos et al. 2002, eqs. 2.1–2.6).

At distance r from an earthquake of epicentral intensity I0, intensity is Binomial(I0, p).
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import scipy

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import EARTH_RADIUS_KM, Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.intensity.archive import Archive
from hazard_core.intensity.model import CLASSES

BIN_KM = 10.0
DISTANCES_KM = BIN_KM * np.arange(1, 51)
DECAY_FILE = BUILT_IN_DATA / "intensity_decay.csv"
MIN_MAGNITUDE = 6.0  # of the earthquakes taken from a period
_FIRST_BIN_PRIOR = 0.99
_SMOOTHING_BINS = 7
_SAME_EVENT_KM = 100.0
_EPICENTRAL = np.array(CLASSES)[:, None]


def prior() -> FloatArray:
    """I0 by distance. The paper's eq. 2.3 is lost; α = (1 + r/C)^(−1/I0) is an assumption."""
    scale_km = BIN_KM / (_FIRST_BIN_PRIOR**-_EPICENTRAL - 1)
    return (1 + DISTANCES_KM / scale_km) ** (-1 / _EPICENTRAL)


@dataclass(frozen=True, eq=False)
class Decay:
    posterior: FloatArray  # I0 by distance
    source: str

    @property
    def smoothed(self) -> FloatArray:
        """A 7-point mean, over fewer points at the ends."""
        sums, counts = (
            scipy.ndimage.uniform_filter1d(each, _SMOOTHING_BINS, mode="constant")
            for each in (self.posterior, np.ones_like(self.posterior))
        )
        return sums / counts


def distance_bins(distance_km: FloatArray) -> IntArray:
    """The nearest of `DISTANCES_KM`, or their number for what lies beyond."""
    return np.clip(np.round(distance_km / BIN_KM) - 1, 0, len(DISTANCES_KM)).astype(np.intp)


def posterior(epicentral: IntArray, distance_km: FloatArray, intensity: IntArray) -> FloatArray:
    """(α + Σi) / (α + β + I0·N), with α + β = 1. An empty bin takes the one before."""
    sums, counts = np.zeros((2, len(CLASSES), len(DISTANCES_KM) + 1))
    place = epicentral - CLASSES[0], distance_bins(distance_km)
    np.add.at(sums, place, np.minimum(intensity, epicentral))
    np.add.at(counts, place, 1)
    means = (prior() + sums[:, :-1]) / (1 + _EPICENTRAL * counts[:, :-1])
    means[:, 1:][counts[:, 1:-1] == 0] = np.nan
    return pd.DataFrame(means).ffill(axis=1).to_numpy()


def _fit(archive: Archive, epicentral: pd.Series) -> FloatArray:
    """`epicentral` is I0 by event."""
    rows = archive.observations[archive.observations["event"].isin(epicentral.index)]
    events = archive.events.loc[rows["event"]]
    from_events = Points.at(events["lon"], events["lat"]).unit_vectors
    chords = np.linalg.norm(
        from_events - archive.station_points[rows["station"].to_numpy()].unit_vectors, axis=1
    )
    return posterior(
        epicentral.loc[rows["event"]].to_numpy(int),
        EARTH_RADIUS_KM * chords,
        rows["intensity_class"].to_numpy(int),
    )


@cache
def table_1() -> pd.DataFrame:
    """The paper's earthquakes of I0 3 or more."""
    table = pd.read_csv(BUILT_IN_DATA / "papers" / "tsapanos_events.csv", parse_dates=["date"])
    return table[table["epicentral_intensity"] >= CLASSES[0]]


def find_table_1(archive: Archive) -> pd.Series:
    """I0 by event: for each row, the most widely felt event within a day and 100 km."""
    events = archive.events.assign(
        felt=np.bincount(archive.observations["event"], minlength=len(archive.events))
    )
    found: dict[int, int] = {}
    for row in table_1().itertuples():
        days = (events["time"] - row.date) / pd.Timedelta(days=1)
        near = events[days.between(-1, 2) & (events["felt"] > 0)].drop(
            index=list(found), errors="ignore"
        )
        distance_km = Points.at(row.lon, row.lat).distances_km(Points.at(near["lon"], near["lat"]))[
            0
        ]
        if (distance_km <= _SAME_EVENT_KM).any():
            score = near["felt"] / (1 + (distance_km / 20) ** 2)
            found[score[distance_km <= _SAME_EVENT_KM].idxmax()] = row.epicentral_intensity
    return pd.Series(found, dtype=int)


@lru_cache(maxsize=16)
def fit_decay(archive: Archive, period: tuple[int, int] | None = None) -> Decay:
    """To Table I's earthquakes, or to a period's of M 6 or more, with I0 their highest class."""
    if period is None:
        epicentral = find_table_1(archive)
        source = T(
            "{count} of Table I's {listed} earthquakes, as found in the JMA archive",
            count=len(epicentral),
            listed=len(table_1()),
        )
    else:
        events = archive.events
        chosen = (
            (events["magnitude"] >= MIN_MAGNITUDE)
            & events["lon"].notna()
            & events["time"].dt.year.between(*period)
        )
        highest = (
            archive.observations.groupby("event")["intensity_class"]
            .max()
            .reindex(events.index[chosen])
        )
        epicentral = highest[highest >= CLASSES[0]].clip(upper=CLASSES[-1]).astype(int)
        source = T(
            "{count:,} earthquakes of M 6 or more in {first}–{last}",
            count=len(epicentral),
            first=period[0],
            last=period[1],
        )
    if missing := sorted(set(CLASSES) - set(epicentral)):
        raise InputError(
            "The decay cannot be fitted to {source}: none has an epicentral "
            "intensity of {missing}.",
            source=source,
            missing=", ".join(map(str, missing)),
        )
    return Decay(_fit(archive, epicentral), source)


@cache
def shipped_decay() -> Decay:
    source = T("Table I's earthquakes, from a built-in table")
    return Decay(pd.read_csv(DECAY_FILE, index_col="distance_km").to_numpy().T, source)
