"""Doubts about the positions in a list: zeros, swapped columns, and points far from addresses."""

import re
from collections.abc import Mapping

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.base.text import T, Text
from hazard_core.places.addresses import read_address
from hazard_core.places.coordinates import ZERO, swapped
from hazard_core.places.spelling import tidy

JAPAN = Region(west=122, south=20, east=154, north=46)
# From a town's middle. A town without chome can be a whole valley.
FAR_IN_A_CITY_KM, FAR_ANYWHERE_KM = 3.0, 15.0
_UP_TO_NUMBERS = re.compile(r"(?:〒? ?\d{3}-?\d{4} ?)?(\D{4,})")


def swap_back(lon: FloatArray, lat: FloatArray) -> int:
    """In place, where only that puts a row in Japan. Returns how many rows."""
    rows = JAPAN.contains(Points(lat, lon))
    lon[rows], lat[rows] = lat[rows], lon[rows]
    return int(rows.sum())


def impossible(lon: FloatArray, lat: FloatArray) -> dict[int, Text]:
    """The reason, by row."""
    zeros = dict.fromkeys(np.flatnonzero((lon == 0) & (lat == 0)).tolist(), ZERO)
    return zeros | {row: swapped(lat[row]) for row in np.flatnonzero(np.abs(lat) > 90).tolist()}


def far_from_addresses(points: Points, addresses: Mapping[int, str]) -> dict[int, Text]:
    """A note, by row. Addresses are read down to the town, of which a list has far fewer."""
    rows_by_town: dict[str, list[int]] = {}
    for row, address in addresses.items():
        if found := _UP_TO_NUMBERS.match(tidy(address)):
            rows_by_town.setdefault(found[1], []).append(row)
    notes = {}
    for town, rows in rows_by_town.items():
        reading = read_address(town)
        if not (spots := [each for each in reading.spots if each.town and reading.within]):
            continue
        middles = Points.at([each.lon for each in spots], [each.lat for each in spots])
        distances_km = points[np.array(rows)].distances_km(middles).min(axis=1)
        has_chome = all(each.precision == "chome" or not each.is_one_block for each in spots)
        limit_km = FAR_IN_A_CITY_KM if has_chome else FAR_ANYWHERE_KM
        for row, km in zip(rows, distances_km.tolist(), strict=True):
            if km > limit_km:
                notes[row] = T("the point is {km:,.0f} km from its address", km=km)
    return notes
