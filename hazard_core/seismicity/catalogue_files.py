"""Earthquake catalogues: ComCat CSV, QuakeML, JMA's files, or a plain table."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.schema import describe_range
from hazard_core.base.text import T
from hazard_core.formats.tables import Column, Table, header_key, read_table
from hazard_core.places.coordinates import EPICENTRE, coordinates
from hazard_core.seismicity.event_times import TIME_COLUMNS, event_times, is_jma_export
from hazard_core.seismicity.jma_files import (
    HYPOCENTRE_START,
    JAPAN_TIME,
    YEAR_START,
    first_bytes,
    read_archive_year,
    read_hypocentres,
)
from hazard_core.seismicity.quakeml import is_quakeml, read_quakeml

MAX_EVENTS = 1_000_000
_HIGHEST_KM, _DEEPEST_KM = -10, 800
# The other columns of ComCat's and JMA's exports.
_EXPECTED = (
    "nst|gap|dmin|rms|net|id|updated|place|.*error|magnst|status|.*source|震央地名|最大震度|"
    "検索対象最大震度"
)
MAGNITUDE = Column("magnitude", ("mag", "M", "Mj", "Mw", "マグニチュード"))
CATALOGUE_COLUMNS = (
    *EPICENTRE,
    MAGNITUDE,
    *TIME_COLUMNS,
    Column(
        "depth_km", ("depth", "深さ", "震源の深さ", "震源深さ"), False, (("km", 1), ("m", 0.001))
    ),
    Column("magnitude_type", ("magType",), required=False),
    Column("type", required=False),
)
_UNKNOWN = re.compile(r"不明.*|-+|nan|n/?a|", re.IGNORECASE)
_DEGREES_MINUTES = re.compile(r"(\d+)\s*[°度]\s*([\d.]+)\s*['′’分]?\s*([NSEW]?)")


@dataclass(frozen=True, eq=False)
class Catalogue:
    """`events`: time (UTC), lon, lat, depth_km, magnitude and scale. What is unknown is NaN."""

    events: pd.DataFrame
    notices: list[str]

    def __len__(self) -> int:
        return len(self.events)


def magnitude_scale(name: str) -> str:
    """
    >>> [magnitude_scale(name) for name in ("mww", "Mjma", "mb", "Ms_20", "")]
    ['Mw', 'Mj', 'mb', 'Ms', 'unstated']
    """
    name = unicodedata.normalize("NFKC", name)
    return {"mw": "Mw", "mj": "Mj", "ms": "Ms", "ml": "ML", "": "unstated"}.get(
        name[:2].lower(), name.lower()
    )


def from_archive(events: pd.DataFrame) -> pd.DataFrame:
    times = events["time"].dt.tz_localize(JAPAN_TIME).dt.tz_convert("UTC")
    scales = np.where(events["is_mj"], "Mj", "other")
    return events[["lon", "lat", "depth_km", "magnitude"]].assign(time=times, scale=scales)


def _as_plain_number(cell: str) -> str:
    """`35°12.3′N`, `40 km`, `ごく浅い` and `不明` as JMA's export writes them."""
    text = unicodedata.normalize("NFKC", cell).strip()
    if angle := _DEGREES_MINUTES.fullmatch(text):
        return repr((int(angle[1]) + float(angle[2]) / 60) * (-1 if angle[3] in ("S", "W") else 1))
    text = re.sub(r"\s*km$", "", text.replace("ごく浅い", "0"))
    return "" if _UNKNOWN.fullmatch(text) else text


def _depths_km(table: Table, notices: list[str]) -> FloatArray | float:
    """The column as a whole shows whether it is in metres, or negative downwards."""
    if "depth_km" not in table:
        return np.nan
    depths = table.numbers("depth_km", blank=np.nan)
    typical = np.median(depths[np.abs(depths) > 0]) if (np.abs(depths) > 0).any() else 0.0
    states_unit = "km" in header_key(table.headers["depth_km"]) or table.states_unit("depth_km")
    if abs(typical) > _DEEPEST_KM and not states_unit:
        depths = depths / 1000
        notices.append(T("{name}: the depths are read as metres.", name=table.file_name))
    if typical < 0 and np.nanmin(depths) < _HIGHEST_KM:
        depths = -depths
        notices.append(
            T("{name}: the depths are read as negative downwards.", name=table.file_name)
        )
    for index in np.flatnonzero((depths < _HIGHEST_KM) | (depths > _DEEPEST_KM))[:1]:
        allowed = describe_range(_HIGHEST_KM, _DEEPEST_KM)
        problem = T("{values:g} is not {allowed}", values=depths[index], allowed=allowed)
        raise table.error(index, "depth_km", problem)
    return depths


def _scales(table: Table) -> list[str] | str:
    if "magnitude_type" in table:
        return [magnitude_scale(name) for name in table.text("magnitude_type", allow_blank=True)]
    header = header_key(table.headers["magnitude"])
    if is_jma_export(table):
        return "Mj"
    return magnitude_scale(header if header in ("mj", "mw") else "")


def _archive_catalogue(path: Path) -> Catalogue:
    year = read_archive_year(path)
    felt = year.observations
    tallied = felt[year.events["is_tally"].to_numpy()[felt["event"]]]
    notice = T(
        "{name}: {count:,} row(s) are tallies of an hour, day or month. They count once here, "
        "and stand for {shakings:,} felt report(s).",
        name=path.name,
        count=tallied["event"].nunique(),
        shakings=int(tallied["repeats"].sum()),
    )
    return _jma_earthquakes(year.events, path.name, [notice] if len(tallied) else [])


def _hypocentre_catalogue(path: Path) -> Catalogue:
    events = read_hypocentres(path)
    is_undetermined = events["is_undetermined"]
    notice = T(
        "{name}: {count:,} row(s) whose hypocentre JMA marks as undetermined are left out.",
        name=path.name,
        count=int(is_undetermined.sum()),
    )
    notices: list[str] = [notice] if is_undetermined.any() else []
    return _jma_earthquakes(events[~is_undetermined], path.name, notices)


def _jma_earthquakes(events: pd.DataFrame, name: str, notices: list[str]) -> Catalogue:
    return _without_others(from_archive(events), ~events["is_earthquake"].to_numpy(), name, notices)


def _earthquakes(
    events: pd.DataFrame, types: list[str], name: str, notices: list[str]
) -> Catalogue:
    """Without blasts and the like, where the file tells them apart."""
    other = (
        ~np.isin(types, ["earthquake", ""])
        if "earthquake" in types
        else np.zeros(len(events), bool)
    )
    return _without_others(events, other, name, notices)


def _without_others(
    events: pd.DataFrame, other: BoolArray, name: str, notices: list[str]
) -> Catalogue:
    if other.any():
        notices.append(
            T(
                "{name}: {count:,} row(s) of another type than earthquake are left out.",
                name=name,
                count=int(other.sum()),
            )
        )
    times = events["time"].dt.floor("s").astype("datetime64[s, UTC]")
    return Catalogue(events.assign(time=times)[~other], notices)


def _table_catalogue(path: Path) -> Catalogue:
    ways = (("time",), ("date",), ("year",))
    table = read_table(path, CATALOGUE_COLUMNS, MAX_EVENTS, any_of=ways, expected=_EXPECTED)
    notices = table.notices
    for name in {"lon", "lat", "depth_km", "magnitude"} & set(table.cells):
        plain = {cell: _as_plain_number(cell) for cell in set(table.cells[name])}
        table.cells[name] = [plain[cell] for cell in table.cells[name]]
    lon, lat = coordinates(table, blank=np.nan)
    events = pd.DataFrame({"lon": lon, "lat": lat}).assign(
        depth_km=_depths_km(table, notices),
        magnitude=table.numbers("magnitude", -3, 10, np.nan),
        time=event_times(table, notices),
        scale=_scales(table),
    )
    types = table.text("type", allow_blank=True) if "type" in table else []
    return _earthquakes(events, types, path.name, notices)


def read_catalogue(path: Path) -> Catalogue:
    start = first_bytes(path)
    if YEAR_START.match(start):
        return _archive_catalogue(path)
    if HYPOCENTRE_START.match(start):
        return _hypocentre_catalogue(path)
    if not is_quakeml(start.decode(errors="ignore")):
        return _table_catalogue(path)
    events = read_quakeml(path)
    scales, types = events.pop("magnitude_type").map(magnitude_scale), events.pop("type").tolist()
    return _earthquakes(events.assign(scale=scales), types, path.name, [])
