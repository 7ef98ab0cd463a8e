"""Positions for stations that come with names alone."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hazard_core.base.text import T
from hazard_core.formats.cells import listed
from hazard_core.places.addresses import read_address
from hazard_core.places.areas import KANTO, PREFECTURES
from hazard_core.places.index import Spot
from hazard_core.recorded.readings import Readings
from hazard_core.recorded.stations import positions_by_name, station_key

# JMA shortens 横浜市中区 to 横浜中区, and puts a prefecture before a name that others share.
_PREFIX = re.compile("|".join([*(PREFECTURES[code][0][:-1] for code in KANTO), "伊豆"]))
_CITY_OF_WARDS = re.compile(r"^(横浜|川崎|相模原|千葉|さいたま)(?=[^市]{1,4}区)")


@lru_cache(maxsize=4096)
def town_of(name: str, prefecture: int) -> Spot | None:
    """JMA names a station by its municipality and town. None outside Kanto, and in doubt."""
    key = _CITY_OF_WARDS.sub(r"\1市", station_key(name))
    for text in (key, _PREFIX.sub("", key, count=1)):
        spots = [
            own for own in read_address(text).spots if prefecture in (0, own.city.code // 1000)
        ]
        if len(spots) == 1 and spots[0].town:
            return spots[0]
    return None


def _notices(stations: pd.DataFrame, by_town: pd.Series, lost: pd.DataFrame) -> list[str]:
    near = lost["prefecture"].isin((*KANTO, 0))
    estimated = T(
        "{count:,} station(s) are not in the station list, and are put at the middle of the town "
        "that they are named for: {names}.",
        count=len(by_town),
        names=listed(by_town.tolist(), 10),
    )
    in_order = lost.assign(near=near).sort_values(["near", "low"], ascending=False)
    unused = T(
        "{count:,} of {total:,} stations are not in the station list, and are not used "
        "({near:,} in Kanto): {names}.",
        count=len(lost),
        total=len(stations),
        near=int(near.sum()),
        names=listed(in_order["name"].tolist(), 10),
    )
    how = T("JMA's own list has all Japan's stations: put its code_p.zip in the data folder.")
    return [*[estimated] * bool(len(by_town)), *[unused, how] * bool(len(lost))]


def with_positions(readings: Readings, known_stations: pd.DataFrame) -> Readings:
    """`known_stations` is laid out as JMA's list. Those that cannot be placed are named."""
    places = positions_by_name(known_stations, readings.time)
    table = readings.stations.join(places, on=readings.stations["name"].map(station_key))
    unlisted = table[table["lon"].isna() & table["prefecture"].isin((*KANTO, 0))]
    for row, name, prefecture in unlisted[["name", "prefecture"]].itertuples():
        if spot := town_of(name, prefecture):
            table.loc[row, ["lon", "lat"]] = spot.lon, spot.lat
    is_lost = np.isnan(table["lon"])
    by_town = unlisted["name"][~is_lost[unlisted.index]]
    return replace(
        readings,
        stations=table.loc[~is_lost, ["name", "lon", "lat", "low", "high"]],
        notices=(*readings.notices, *_notices(table, by_town, table[is_lost])),
        unmatched=tuple(table["name"][is_lost]),
    )
