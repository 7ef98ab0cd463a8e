"""JMA's stations by name and by position, and how each tends to differ from its neighbours.

`scripts/fit_station_terms.py` fits the terms.
"""

import re
import unicodedata
from datetime import datetime
from functools import cache

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA

TERMS_FILE = BUILT_IN_DATA / "station_terms.csv"
LAST_FITTED_YEAR = 2020
TERM_SIGMA, PRIOR_READINGS = 0.27, 1.5
_SAME_PLACE_MINUTES = 0.04  # a position written with three decimals is still the station's


def station_key(name: str) -> str:
    """
    >>> station_key("水戸市千波町（旧２）＊")
    '水戸市千波町'
    """
    return re.sub(r"\(旧\d*\)|[*\s]", "", unicodedata.normalize("NFKC", name)).replace("ヶ", "ケ")


@cache
def built_in_stations() -> pd.DataFrame:
    """Kanto's: name, lon, lat, opened and closed (years), term, and its number of readings."""
    return pd.read_csv(TERMS_FILE)


def positions_by_name(stations: pd.DataFrame, time: datetime | None) -> pd.DataFrame:
    """lon and lat by `station_key`. Of a station that has moved, where it stood at that time."""
    year = time.year + (time.month - 0.5) / 12 if time else 9999
    placed = stations.dropna(subset=["lon", "lat"])
    was_open = ~(placed["opened"] > year) & ~(placed["closed"] < year)
    order = placed.assign(was_open=was_open).sort_values(["was_open", "opened"], kind="stable")
    return order[["lon", "lat"]].groupby(order["name"].map(station_key)).last()


def is_listed_position(points: Points) -> BoolArray:
    """JMA lists its stations to the minute of arc."""
    minutes = 60 * np.array([points.lon, points.lat])
    return (np.abs(minutes - minutes.round()) < _SAME_PLACE_MINUTES).all(axis=0)


def _minute_keys(points: Points) -> FloatArray:
    return np.round(60 * points.lon) * 1e4 + np.round(60 * points.lat)


def terms_at(points: Points, names: pd.Series | None = None) -> tuple[FloatArray, FloatArray]:
    """Each point's term, and how well it is known, from 0 to 1. Stations that share a position
    are told apart by name; without one they are averaged, the later counting for more."""
    table = built_in_stations()
    table = table.assign(place=_minute_keys(Points.at(table["lon"], table["lat"])))
    weight = table["readings"] * np.where(np.isinf(table["closed"]), 1, 0.05)
    sums = pd.DataFrame({"weight": weight, "first": weight * table["term"]})
    sums = sums.assign(second=sums["first"] * table["term"], readings=table["readings"])
    places = np.where(is_listed_position(points), _minute_keys(points), 0)
    found = sums.groupby(table["place"]).sum().reindex(places).reset_index(drop=True)
    if names is not None:
        by_name = sums.groupby([table["place"], table["name"].map(station_key)]).sum()
        named = by_name.reindex(list(zip(places, names.map(station_key), strict=True)))
        found = named.reset_index(drop=True).fillna(found)
    term = found["first"] / found["weight"]
    unlike = (found["second"] / found["weight"] - term**2) / TERM_SIGMA**2
    known = (found["readings"] / (found["readings"] + PRIOR_READINGS) - unlike).clip(0, 1)
    return term.fillna(0).to_numpy(), known.fillna(0).to_numpy()
