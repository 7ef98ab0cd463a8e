"""Hypocentres in the yearly files of JMA's intensity archive."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from hazard_core.errors import InputError
from hazard_core.readers.files import ZIP_SIGNATURE, open_zip, read_bytes

_HYPOCENTRE_MARKS = (b"A", b"B", b"D")
_JAPAN_TIME = "Etc/GMT-9"


def _fixed_point(field: bytes, decimals: int) -> float:
    """Blanks are zeros, so ` 579 ` is 57.9 km and ` 10  ` is 10 km."""
    return float(int(field.replace(b" ", b"0")) / 10**decimals)


def _records(path: Path) -> Iterator[bytes]:
    content = read_bytes(path)
    if content.startswith(ZIP_SIGNATURE):
        archive = open_zip(content, path.name)
        content = b"\n".join(archive.read(member) for member in archive.namelist())
    return iter(content.splitlines())


def read_jma_hypocentres(path: Path) -> pd.DataFrame:
    """The located events with a magnitude of 0 or more: time, lon, lat, depth_km, magnitude_mj.

    Where several hypocentre lines precede one block of stations, the first counts.
    """
    events = []
    follows_hypocentre = False
    for number, record in enumerate(_records(path), start=1):
        is_first = record.startswith(_HYPOCENTRE_MARKS) and not follows_hypocentre
        follows_hypocentre = record.startswith(_HYPOCENTRE_MARKS)
        if not (is_first and record[21:24].strip() and record[52:54].strip().isdigit()):
            continue
        try:
            events.append(
                (
                    pd.Timestamp(record[1:13].replace(b" ", b"0").decode(), tz=_JAPAN_TIME),
                    int(record[32:36]) + _fixed_point(record[36:40], 2) / 60,
                    int(record[21:24]) + _fixed_point(record[24:28], 2) / 60,
                    _fixed_point(record[44:49], 2),
                    _fixed_point(record[52:54], 1),
                )
            )
        except ValueError:
            raise InputError(
                "{name}, line {number}: the hypocentre is garbled.", name=path.name, number=number
            ) from None
    return pd.DataFrame(events, columns=["time", "lon", "lat", "depth_km", "magnitude_mj"])
