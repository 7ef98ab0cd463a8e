"""The columns of longitude and latitude that many kinds of table share."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T, Text
from hazard_core.formats.tables import Column, Table

_OF_EARTHQUAKE = "震[央源]|epicent|hypocent|^(event|eq|ev|origin)(lat|lo?n)"
_OF_THE_ROW = ("観測|地点|施設|設置|station|site|sensor",)
_LON_TITLES, _LAT_TITLES = (
    ("longitude", "long", "lng", "経度", "東経"),
    ("latitude", "緯度", "北緯"),
)
LON = Column("lon", _LON_TITLES, shuns=_OF_EARTHQUAKE, prefers=_OF_THE_ROW)
LAT = Column("lat", _LAT_TITLES, shuns=_OF_EARTHQUAKE, prefers=_OF_THE_ROW)
# For a table whose rows are earthquakes.
EPICENTRE = (
    Column("lon", _LON_TITLES, prefers=(_OF_EARTHQUAKE,)),
    Column("lat", _LAT_TITLES, prefers=(_OF_EARTHQUAKE,)),
)
ZERO = T("the coordinates are zero")


def swapped(lat: float) -> Text:
    return T("{lat:g} is not a latitude; longitude and latitude look swapped", lat=lat)


def coordinates(table: Table, blank: float | None = None) -> tuple[FloatArray, FloatArray]:
    """0, 0 is what stands for a position that nobody looked up, so it counts as blank."""
    lon, lat = table.numbers("lon", -180, 180, blank), table.numbers("lat", -180, 180, blank)
    for index in np.flatnonzero(np.abs(lat) > 90)[:1]:
        raise table.error(index, "lat", swapped(lat[index]))
    is_zero = (lon == 0) & (lat == 0)
    if blank is None and is_zero.any():
        raise table.error(int(is_zero.argmax()), "lon", ZERO)
    lon[is_zero] = lat[is_zero] = blank
    return lon, lat
