"""A file of readings: JMA's telegram, P2PQuake's JSON, or a table of sensors."""

import re
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.numbers import tidy_number
from hazard_core.base.text import T
from hazard_core.formats.cells import listed
from hazard_core.formats.files import decode_text, read_bytes
from hazard_core.formats.repeats import once_each, repeated
from hazard_core.formats.sheets import WORKBOOK_SIGNATURES
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.places.areas import find_area
from hazard_core.places.coordinates import LAT, LON, coordinates
from hazard_core.recorded.conditioning import trend
from hazard_core.recorded.readings import MAX_STATIONS, Hypocentre, Readings, is_possible
from hazard_core.recorded.reports import Telegrams
from hazard_core.recorded.sensor_measures import (
    DIRECTION_COLUMNS,
    MEASURE_COLUMNS,
    WAYS_TO_MEASURE,
    intensity_spans,
)
from hazard_core.recorded.telegram import is_telegram, parse_telegrams
from hazard_core.seismicity.catalogue_files import MAGNITUDE
from hazard_core.seismicity.event_times import TIME_COLUMNS, event_times
from hazard_core.seismicity.jma_files import JAPAN_TIME

STATION = Column("station", ("station_name", "観測点", "観測点名", "震度観測点"), first_counts=True)
_NAME_TITLES = (STATION.name, *STATION.aliases, "sensor", "地点名", "名称", "station_id")
_COLUMNS = (
    LON.optional,
    LAT.optional,
    Column("name", _NAME_TITLES, False, first_counts=True, prefers=("name|名",)),
    Column("prefecture", ("pref", "都道府県", "都道府県名"), False),
    Column("component", ("comp", "channel", "orientation", "成分", "方向"), False),
    Column("status", ("drill", "訓練", "種別", "運用種別"), False),
    *MEASURE_COLUMNS,
    *DIRECTION_COLUMNS,
    *TIME_COLUMNS[:2],
    MAGNITUDE.optional,
    *(
        Column(f"epicentre_{name}", (f"epicenter_{name}", f"震央{word}", f"震源{word}"), False)
        for name, word in (("lon", "経度"), ("lat", "緯度"))
    ),
)
_NEEDS = [(*place, *way) for place in (("lon", "lat"), ("name",)) for way in WAYS_TO_MEASURE]
_OPENQUAKES_OWN = "station(id|type)|.*lnsigma"
_VERTICAL = re.compile(r"u-?d\d?|up?|v(ert.*)?|上下.*|鉛直.*|\w{0,2}z")
_RESULTANT = re.compile(r".*合成.*|vector|resultant|3d")
_MOST_IMPOSSIBLE_SHARE = 0.2
_LONGEST_SPREAD = timedelta(hours=1)  # of one earthquake's rows
_FARTHEST_FROM_THE_EQUATION = 2.0  # in intensity: four times the scatter between earthquakes


def _keys(table: Table) -> list[tuple[str, ...] | None]:
    """JMA's stations may share a position, so without names only a table that mostly repeats
    itself is held to one row a place."""
    parts = [table.cells[name] for name in ("name", "lon", "lat", "component") if name in table]
    keys = [tuple(map(tidy_number, row)) for row in zip(*parts, strict=True)]
    is_strict = "component" in table or 2 * len([*repeated(keys)]) >= len(keys)
    names = table.cells.get("name", [""] * len(table))
    return [
        k if k[0] and (is_strict or n.strip()) else None for k, n in zip(keys, names, strict=True)
    ]


def _time(table: Table, notices: list[str]) -> datetime | None:
    """The earliest row's, in Japan."""
    if "time" not in table:
        return None
    try:
        times = event_times(table, notices).dt.tz_convert(JAPAN_TIME).dt.tz_localize(None)
    except InputError as error:
        notices.append(T("Not used: {problem}", problem=error.message))
        return None
    if times.max() - times.min() > _LONGEST_SPREAD:
        raise InputError(
            "{name} holds several earthquakes: row {first} is of {one:%Y-%m-%d %H:%M}, and row "
            "{last} of {other:%Y-%m-%d %H:%M}. Keep the rows of one.",
            name=table.file_name,
            first=table.row_name(int(times.argmin())),
            one=times.min(),
            last=table.row_name(int(times.argmax())),
            other=times.max(),
        )
    return times.min().to_pydatetime()


def _of_whole_stations(table: Table, rows: pd.DataFrame, notices: list[str]) -> pd.DataFrame:
    """A row for each station, where the table has one for each component."""
    ways = pd.Series([tidy_number(cell).casefold() for cell in table.cells["component"]])
    rows = rows.assign(is_whole=ways.str.fullmatch(_RESULTANT), name=_given_names(table))
    rows = rows[~ways.str.fullmatch(_VERTICAL)]
    key = [each for each in ("name", "lon", "lat", "prefecture") if each in rows]
    rows = rows[rows["is_whole"] == rows.groupby(key, dropna=False)["is_whole"].transform("max")]
    notices.append(
        T("Each station counts once, by its resultant or the mean of its horizontal components.")
    )
    whole = rows.groupby(key, dropna=False, sort=False)[["low", "high"]].mean().reset_index()
    return whole.assign(name=[name or f"#{n + 1}" for n, name in enumerate(whole["name"])])


def _given_names(table: Table) -> list[str]:
    return [cell.strip()[:60] for cell in table.cells.get("name", [""] * len(table))]


def _places(table: Table) -> dict[str, object]:
    """Positions; or else what helps to place JMA's stations by name."""
    if "lon" in table and "lat" in table:
        return dict(zip(("lon", "lat"), coordinates(table, np.nan), strict=True))
    areas = map(find_area, table.cells.get("prefecture", [""] * len(table)))
    return {
        "prefecture": [area.prefectures[0] if area and area.prefectures else 0 for area in areas]
    }


def _require_possible(name: str, stations: pd.DataFrame) -> None:
    """A dead sensor's zero is no sign of a wrong unit."""
    impossible = int((~is_possible(stations["low"].to_numpy()) & (stations["low"] > 0)).sum())
    if impossible > max(1, _MOST_IMPOSSIBLE_SHARE * len(stations)):
        raise InputError(
            "{name}: {count:,} of {total:,} readings are impossible. Check their unit: the column "
            "must be intensity, SI or PGV in cm/s, or PGA in gal or g.",
            name=name,
            count=impossible,
            total=len(stations),
        )


def _require_to_fit_the_magnitude(table: Table, stations: pd.DataFrame) -> None:
    """Without an epicentre, only readings that are too strong even for right above it show."""

    def stated(name: str) -> float:
        return pd.Series(table.lenient_numbers(name)[0] if name in table else [np.nan]).median()

    own = stations[np.isfinite(stations["high"]) & is_possible(stations["low"].to_numpy())]
    if not (3 <= (size := stated("magnitude")) <= 9.5 and "lon" in own and len(own)):
        return
    lon, lat = stated("epicentre_lon"), stated("epicentre_lat")
    points, has_epicentre = Points.at(own["lon"], own["lat"]), abs(lon) <= 180 and abs(lat) <= 90
    if not has_epicentre:
        points, lon, lat = points[:1], points.lon[0], points.lat[0]
    middles = own[["low", "high"]].mean(axis=1).to_numpy()
    shallow, deep = (
        float(np.median(middles - trend(Hypocentre(lon, lat, depth_km, size), points)))
        for depth_km in (10, 100)
    )
    gap = max(min(shallow, deep), -max(shallow, deep) if has_epicentre else 0)
    if gap > _FARTHEST_FROM_THE_EQUATION / (1 if has_epicentre else 2):
        raise InputError(
            "{name}: the readings are {gap:.1f} in intensity from what its magnitude of {size:g} "
            "can give. Check their unit and scale.",
            name=table.file_name,
            gap=gap,
            size=size,
        )


def _is_drill(table: Table) -> bool:
    cells = {tidy_number(cell).casefold() for cell in table.cells.get("status", ())}
    is_flag = table.headers.get("status", "").casefold() in ("drill", "訓練")
    return bool(cells & {"訓練", "試験", "drill", "test", *("1", "yes", "true", "○") * is_flag})


def _from_table(path: Path) -> Readings:
    table = read_table(path, _COLUMNS, MAX_STATIONS, any_of=_NEEDS, expected=_OPENQUAKES_OWN)
    named_by = ["name"] if "name" in table else ["lon", "lat"]
    table = once_each(table, _keys(table), named_by)
    notices, warnings = list(table.notices), list[str]()
    time, spans = _time(table, notices), intensity_spans(table, notices, warnings)
    pairs = zip(_given_names(table), table.row_numbers, strict=True)
    stations = pd.DataFrame({"name": [own or f"#{row}" for own, row in pairs], **_places(table)})
    stations[["low", "high"]] = spans
    if "component" in table:
        stations = _of_whole_stations(table, stations, notices)
    if (is_empty := stations.isna().any(axis=1)).any():
        notice = T(
            "{name}: {count:,} row(s) have no reading or no position, and are not used: {names}.",
            name=path.name,
            count=int(is_empty.sum()),
            names=listed(stations["name"][is_empty].tolist(), 10),
        )
        notices.append(notice)
    stations = stations[~is_empty]
    _require_possible(path.name, stations)
    _require_to_fit_the_magnitude(table, stations)
    told = {"notices": tuple(notices), "warnings": tuple(warnings)}
    return Readings(path.name, T("your file"), stations, time, None, None, _is_drill(table), **told)


def read_readings(path: Path) -> Telegrams | Readings:
    content = read_bytes(path)
    if not content.startswith(WORKBOOK_SIGNATURES):
        is_markup = content[:400].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n`xml").startswith(b"<")
        is_json = content[:400].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n`json")[:1] in (b"{", b"[")
        if is_markup or (is_json and is_telegram(decode_text(content, path.name, is_whole=False))):
            return parse_telegrams(content, path.name)
    return _from_table(path)
