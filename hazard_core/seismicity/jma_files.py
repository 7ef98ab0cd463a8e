"""JMA's intensity archive, its station list and its hypocentre files, zipped or not."""

import codecs
import contextlib
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.errors import InputError
from hazard_core.formats.files import ZIP_SIGNATURE, decode_text, open_zip, read_bytes

RECORD_BYTES = 96
YEAR_START = re.compile(rb"\s*[ABD](19|20)\d\d[01]\d[0-3]\d[ \d]{4}")
HYPOCENTRE_START = re.compile(rb"\s*[JUI](19|20)\d\d[01]\d[0-3]\d[ \d]{8}[ \d]{4}[ \d-]{3}[ \d]{4}")
STATION_START = re.compile(rb"\d{7}\t[^\t]*\t\d{4}\t\d{5}\t\d{12}")
JAPAN_TIME = "Etc/GMT-9"
_SPACE, _ZERO = ord(" "), ord("0")
_EVENTS_OF_A_WHOLE_YEAR = 100
# The instrumental intensity at which each class begins. 9 is "felt", with no class.
_CLASS_STARTS = dict(
    zip(b"1234567ABCD9", (0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 4.5, 5, 5.5, 6, 0), strict=True)
)
_WHOLE_CLASSES = np.array([0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5])


@dataclass(frozen=True, eq=False)
class ArchiveYear:
    """`events`: time (Japan's, without a zone), lon, lat, depth_km, magnitude, is_mj, is_tally and
    is_earthquake. One that was never located has no position or depth. A tally stands for all that
    was felt in an hour, day or month, and its time is the end of that period.

    `observations`: event (a row of `events`), station, intensity_class (1 to 7, or 0 for "felt"),
    intensity (the measured value if there is one, else the middle of the class), half_width (of
    that class; 0 if measured) and repeats (how often it was felt: 1, except in a tally).
    """

    year: int
    events: pd.DataFrame
    observations: pd.DataFrame
    epicentres: np.ndarray  # each event's name, in cp932

    def __len__(self) -> int:
        return len(self.observations)


def _without_mark(start: bytes) -> bytes:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return start.decode("utf-16", errors="ignore").encode()
    return start.removeprefix(codecs.BOM_UTF8)


def first_bytes(path: Path) -> bytes:
    """The start of a file, or of a zip's first member, for telling what it holds."""
    with contextlib.suppress(
        OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, IndexError
    ):
        if not zipfile.is_zipfile(path):
            with path.open("rb") as file:
                return _without_mark(file.read(400))
        with zipfile.ZipFile(path) as archive, archive.open(archive.namelist()[0]) as member:
            return _without_mark(member.read(400))
    return b""


def unzipped(path: Path) -> bytes:
    content = read_bytes(path)
    if not content.startswith(ZIP_SIGNATURE):
        return content
    archive = open_zip(content, path.name)
    try:
        return b"\n".join(
            archive.read(name) for name in archive.namelist() if "__MACOSX" not in name
        )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError("{name} is a damaged or incomplete zip file.", name=path.name) from None


def _records(content: bytes, name: str) -> np.ndarray:
    """Lines by bytes. An editor may have saved the file as UTF-8, or without trailing blanks."""
    lines = content.rstrip(b"\x1a").splitlines()
    if any(len(line) != RECORD_BYTES for line in lines):
        restored = decode_text(content, name).encode("cp932", errors="replace")
        lines = [
            line.rstrip().ljust(RECORD_BYTES) for line in restored.splitlines() if line.strip()
        ]
    for number, line in enumerate(lines, start=1):
        if len(line) != RECORD_BYTES:
            raise _garbled(name, number)
    return np.frombuffer(b"".join(lines), np.uint8).reshape(-1, RECORD_BYTES)


def _garbled(name: str, line: int) -> InputError:
    return InputError(
        "{name}, line {line}: this is not a record of JMA's archive.", name=name, line=line
    )


def _number(records: np.ndarray, first: int, last: int) -> FloatArray:
    """Columns `first` to `last`, counted from 1. Blanks are zeros; what is no number is NaN."""
    field = records[:, first - 1 : last]
    digits = np.where(field == _SPACE, 0, field - _ZERO)
    value = digits @ 10.0 ** np.arange(field.shape[1])[::-1]
    return np.where((digits <= 9).all(axis=1) & (field != _SPACE).any(axis=1), value, np.nan)


def _events(heads: np.ndarray) -> pd.DataFrame:
    def degrees(first: int, last: int) -> FloatArray:
        sign = np.where((heads[:, first - 1 : last] == ord("-")).any(axis=1), -1, 1)
        return sign * (
            _number(unsigned, first, last)
            + np.nan_to_num(_number(heads, last + 1, last + 4)) / 6000
        )

    unsigned = np.where(heads == ord("-"), _SPACE, heads)
    dates = pd.to_datetime(
        pd.Series(_number(heads, 2, 9)).astype("Int64").astype(str),
        format="%Y%m%d",
        errors="coerce",
    )
    hours, minutes, hundredths = (
        np.nan_to_num(_number(heads, *at)) for at in ((10, 11), (12, 13), (14, 17))
    )
    # Magnitudes below zero are written -1 to -9, then A0 (−1.0), B0 (−2.0) and so on.
    tens = heads[:, 52].astype(int)
    below_zero = -(np.where(tens == ord("-"), 0, tens - ord("A") + 1) * 10 + _number(heads, 54, 54))
    is_tally = np.isin(heads[:, 95], list(b"MHD"))
    # For these JMA fills in the position of a station, or of a swarm, and a depth of zero.
    is_unlocated = is_tally | (heads[:, 95] == ord("N")) | (heads[:, 59] == ord("8"))
    events = pd.DataFrame(
        {
            "time": (
                dates + pd.to_timedelta(hours * 3600 + minutes * 60 + hundredths // 100, unit="s")
            ).astype("datetime64[s]"),
            "lon": degrees(33, 36),
            "lat": degrees(22, 24),
            "depth_km": _number(heads, 45, 49) / 100,
            "magnitude": np.where(np.isin(tens, list(b"-ABC")), below_zero, _number(heads, 53, 54))
            / 10,
            "is_mj": ~np.isin(heads[:, 54], list(b"WBS")),
            "is_tally": is_tally,
            # Column 61: 3 is artificial, and 4 is an eruption or the like.
            "is_earthquake": ~np.isin(heads[:, 60], list(b"34")),
        }
    )
    events.loc[is_unlocated, ["lon", "lat", "depth_km"]] = np.nan
    return events


def _require_all(sound: BoolArray, lines: np.ndarray, name: str) -> None:
    if not sound.all():
        raise _garbled(name, int(lines[~sound][0]) + 1)


def read_archive_year(path: Path) -> ArchiveYear:
    """Where several hypocentre lines precede one block of stations, the first counts."""
    name, records = path.name, _records(unzipped(path), path.name)
    is_hypocentre = np.isin(records[:, 0], list(b"ABD"))
    if not is_hypocentre[:1].any():
        raise _garbled(name, 1)
    follows_one = np.r_[False, is_hypocentre[:-1]]
    # Before 1961 an event may have no stations, and then the next line is another event.
    begins = is_hypocentre & (
        ~follows_one
        | (records[:, 0] == ord("A")) & np.r_[False, _number(records[:-1], 91, 95) == 0]
    )
    events, stations = _events(records[begins]), records[~is_hypocentre]
    _require_all(events["time"].notna().to_numpy(), np.flatnonzero(begins), name)

    lookup = np.full(256, np.nan)
    lookup[list(_CLASS_STARTS)] = list(_CLASS_STARTS.values())
    codes, starts = _number(stations, 1, 7), lookup[stations[:, 18]]
    _require_all(~np.isnan(codes + starts), np.flatnonzero(~is_hypocentre), name)
    half_width = np.where(stations[:, 18] >= ord("A"), 0.25, 0.5)
    measured = _number(stations, 21, 22) / 10
    repeats = np.where(stations[:, 90] == ord("*"), _number(stations, 92, 96), 1)
    observations = pd.DataFrame(
        {
            "event": (np.cumsum(begins)[~is_hypocentre] - 1).astype(np.int32),
            "station": codes.astype(np.int32),
            "intensity_class": np.searchsorted(_WHOLE_CLASSES, starts, "right").astype(np.int8),
            "intensity": np.where(
                np.isnan(measured), np.where(starts > 0, starts + half_width, np.nan), measured
            ).astype(np.float32),
            "half_width": np.where(np.isnan(measured), half_width, 0).astype(np.float16),
            "repeats": np.fmax(repeats, 1).astype(np.int32),
        }
    )
    last_stated = np.nan_to_num(_number(records[begins][-1:], 91, 95))[0]
    ends_early = len(events) >= _EVENTS_OF_A_WHOLE_YEAR and events["time"].max().month < 12
    if (observations["event"] == len(events) - 1).sum() < last_stated or ends_early:
        raise InputError(
            "{name} is cut short: it ends on {day}.",
            name=name,
            day=f"{events['time'].max():%Y-%m-%d}",
        )
    names = np.ascontiguousarray(records[begins][:, 68:90]).view("S22")[:, 0]
    return ArchiveYear(int(events["time"].dt.year.mode()[0]), events, observations, names)


def read_hypocentres(path: Path) -> pd.DataFrame:
    """The events of JMA's hypocentre file, whose columns are those of the archive's up to 61.
    One that `is_undetermined` has the position of a station, or none."""
    records = _records(unzipped(path), path.name)
    _require_all(np.isin(records[:, 0], list(b"JUI")), np.arange(len(records)), path.name)
    same_columns = np.full_like(records, _SPACE)
    same_columns[:, :61] = records[:, :61]
    events = _events(same_columns)
    _require_all(events["time"].notna().to_numpy(), np.arange(len(records)), path.name)
    # Column 60: 8 is "undetermined or not accepted", and 9 is fixed at the nearest station.
    is_undetermined = np.isin(records[:, 59], list(b"89")) | (records[:, 95] == ord("N"))
    return events.assign(is_undetermined=is_undetermined)


def _decimal_year(stamp: str) -> float:
    """NaN for 9999, "unknown"; infinite for a blank, "still open". A month of 99 is unknown."""
    if not stamp.strip():
        return np.inf
    year, month = int(stamp[:4]), int(stamp[4:6])
    return np.nan if year == 9999 else year + ((month - 0.5) / 12 if month <= 12 else 0.5)


def read_stations(path: Path) -> pd.DataFrame:
    """name, lon, lat, opened and closed, by code. A position of zeros is NaN."""
    rows = []
    for number, line in enumerate(decode_text(unzipped(path), path.name).splitlines(), start=1):
        if not line.strip():
            continue
        try:
            code, name, lat, lon, opened, closed = [*line.split("\t"), ""][:6]
            position = [(int(text) // 100 + int(text) % 100 / 60) or np.nan for text in (lon, lat)]
            rows.append(
                (int(code), name.strip(), *position, _decimal_year(opened), _decimal_year(closed))
            )
        except ValueError:
            raise InputError(
                "{name}, line {line}: this is not a row of JMA's station list.",
                name=path.name,
                line=number,
            ) from None
    if not rows:
        raise InputError("{name} is empty.", name=path.name)
    table = pd.DataFrame(rows, columns=["code", "name", "lon", "lat", "opened", "closed"])
    return table.drop_duplicates("code", keep="last").set_index("code").sort_index()
