"""Telling main shocks from aftershocks."""

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray
from hazard_core.base.geometry import Points

_MIN_MAIN_SHOCK = 6.0
AFTERSHOCK_DAYS = 90.0


def aftershock_radius_km(magnitude: float) -> float:
    return float(np.sqrt(10 ** (magnitude - 3.2) / np.pi))


def is_main_shock(events: pd.DataFrame) -> BoolArray:
    """Drops the smaller events within 90 days and 10^(M − 3.2) km² of one of M 6 or more.

    This is the Public Works Research Institute's rule (1983), as recalled. `events` has time,
    lon, lat and magnitude; one whose magnitude is unknown counts as small.
    """
    order = np.argsort(events["time"].to_numpy("datetime64[s]"), kind="stable")
    ordered = events.iloc[order]
    days = ((ordered["time"] - ordered["time"].min()) / pd.Timedelta(days=1)).to_numpy()
    epicentres, magnitudes = (
        Points.at(ordered["lon"], ordered["lat"]),
        ordered["magnitude"].fillna(0).to_numpy(),
    )
    keep = np.ones(len(days), dtype=bool)
    for index in np.argsort(-magnitudes, kind="stable")[: (magnitudes >= _MIN_MAIN_SHOCK).sum()]:
        if keep[index]:
            after = slice(index + 1, np.searchsorted(days, days[index] + AFTERSHOCK_DAYS, "right"))
            radius_km = aftershock_radius_km(magnitudes[index])
            near = epicentres[index : index + 1].distances_km(epicentres[after])[0] <= radius_km
            keep[after] &= ~(near & (magnitudes[after] <= magnitudes[index]))
    return keep[np.argsort(order)]
