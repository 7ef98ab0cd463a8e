"""A file of readings: JMA's telegram, or a table of sensors."""

import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.cells import DASHES, listed
from hazard_core.formats.files import decode_text, read_bytes
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.ground_motion.measures import CM_S2_PER_G, SI_PER_PGV, intensity_from_pgv
from hazard_core.places.coordinates import LAT, LON, coordinates
from hazard_core.recorded.readings import (
    CLASS_SPANS,
    LISTED_STEP,
    MAX_STATIONS,
    SILENT,
    Readings,
    is_possible,
)
from hazard_core.recorded.telegram import Telegram, parse_telegram

_VELOCITY = (("cm/s", 1.0), ("cm/sec", 1.0), ("kine", 1.0), ("カイン", 1.0), ("m/s", 100.0))
_GAL = (("gal", 1.0), ("ガル", 1.0), ("cm/s2", 1.0), ("m/s2", 100.0), ("g", CM_S2_PER_G))
_INTENSITY_TITLES = ("jma", "jma_intensity", "shindo", "震度", "計測震度", "震度階級", "震度相当値")
# Where a row has several, the first counts.
MEASURE_COLUMNS = (
    Column("intensity", _INTENSITY_TITLES, required=False),
    Column("si", ("SI値", "si_value"), required=False, units=_VELOCITY),
    Column("pgv", ("最大速度",), required=False, units=_VELOCITY),
    Column("pga", ("最大加速度", "加速度"), required=False, units=_GAL),
)
_NAME = Column(
    "name",
    ("station", "sensor", "観測点", "観測点名", "地点名", "名称"),
    required=False,
    first_counts=True,
)
_NO_READING = re.compile(r"|欠測|不明|故障|n/?a|nan|null|none|#n/a|\*+|x")
_SILENT = re.compile(r".*未入電|silent|>=?(4\.5|5-)|5-(以上|ormore|andabove).*")
_CLASS_WORDS = {"弱": "-", "lower": "-", "weak": "-", "強": "+", "upper": "+", "strong": "+"}
_LETTERS = {"a": "5-", "b": "5+", "c": "6-", "d": "6+"}  # as in JMA's archive
# Half the width that gives a converted reading its error: assumed, and largest for PGA.
_HALF_WIDTHS = {"si": 0.25, "pgv": 0.35, "pga": 0.55}
_LARGEST_IN_G = 3.0
_MOST_IMPOSSIBLE_SHARE = 0.2


def _plain(cell: str) -> str:
    text = re.sub(r"\s|震度|[\"']", "", unicodedata.normalize("NFKC", cell)).casefold()
    text = re.sub("[−–—ー]", "-", text.replace("≧", ">=").replace("≥", ">="))
    text = re.sub("|".join(_CLASS_WORDS), lambda word: _CLASS_WORDS[word[0]], text)
    return "" if text in DASHES or _NO_READING.fullmatch(text) else _LETTERS.get(text, text)


def _numbers(table: Table, name: str, is_number: np.ndarray) -> FloatArray:
    values, reasons = table.lenient_numbers(name, blank=np.nan)
    for index in (each for each in reasons if is_number[each]):
        raise table.error(index, name, reasons[index])
    return np.where(is_number, values, np.nan)


def _intensity_spans(table: Table) -> FloatArray:
    """Rows by low and high. Whole numbers are classes, unless other rows have decimals."""
    texts = [_plain(cell) for cell in table.cells["intensity"]]
    named = [
        SILENT if _SILENT.fullmatch(t) else None if t.isdigit() else CLASS_SPANS.get(t)
        for t in texts
    ]
    values = _numbers(
        table, "intensity", np.array([bool(t) and not n for t, n in zip(texts, named, strict=True)])
    )
    known = values[is_possible(values)]
    if (known == known.round()).all():
        spans = np.column_stack(
            [values - 0.5, np.where(values == 7, CLASS_SPANS["7"][1], values + 0.5)]
        )
    else:
        is_truncated = np.allclose(known, known.round(1))
        spans = np.column_stack([values, values + LISTED_STEP * is_truncated])
    for index, span in enumerate(named):
        spans[index] = span or spans[index]
    return spans


def _converted_spans(table: Table, name: str, notices: list[str]) -> FloatArray:
    values = _numbers(table, name, np.array([bool(_plain(cell)) for cell in table.cells[name]]))
    if name == "pga" and not any(name in sheet.factors for sheet in table.sheets):
        is_in_g = (known := values[values > 0]).size and np.median(known) < _LARGEST_IN_G
        values = values * (CM_S2_PER_G if is_in_g else 1)
        unit = "g" if is_in_g else "gal"
        notices.append(T("PGA has no stated unit, and is taken to be in {unit}.", unit=unit))
    values = np.where(values <= 0, 1e-9, values)  # a dead sensor, which is then left out
    if name == "pga":
        intensity = 0.59 + 1.89 * np.log10(values)  # Tong & Yamazaki 1996, as recalled
    else:
        pgv_cm_s = values / SI_PER_PGV if name == "si" else values
        intensity = np.where(pgv_cm_s > 1000, 99, intensity_from_pgv(pgv_cm_s))
    notices.append(
        T("Intensity is converted from {measure}, which adds to its error.", measure=name.upper())
    )
    return np.column_stack([intensity - _HALF_WIDTHS[name], intensity + _HALF_WIDTHS[name]])


def _from_table(path: Path) -> Readings:
    needs = [(each.name,) for each in MEASURE_COLUMNS]
    table = read_table(path, (LON, LAT, _NAME, *MEASURE_COLUMNS), MAX_STATIONS, any_of=needs)
    (lon, lat), notices = coordinates(table, np.nan), list(table.notices)
    spans = np.full((len(table), 2), np.nan)
    for name in (each.name for each in MEASURE_COLUMNS if each.name in table):
        if (is_open := np.isnan(spans[:, 0])).any():
            own = (
                _intensity_spans(table)
                if name == "intensity"
                else _converted_spans(table, name, notices)
            )
            spans[is_open] = own[is_open]
    given = table.text("name", allow_blank=True) if "name" in table else [""] * len(table)
    names = [own[:60] or f"#{row}" for own, row in zip(given, table.row_numbers, strict=True)]
    stations = pd.DataFrame(
        {"name": names, "lon": lon, "lat": lat, "low": spans[:, 0], "high": spans[:, 1]}
    )
    is_empty = stations.isna().any(axis=1)
    if is_empty.any():
        notice = T(
            "{name}: {count:,} row(s) have no reading or no position, and are not used: {names}.",
            name=path.name,
            count=int(is_empty.sum()),
            names=listed(stations["name"][is_empty].tolist(), 10),
        )
        notices.append(notice)
    stations = stations[~is_empty]
    impossible = int((~is_possible(stations["low"].to_numpy())).sum())
    if impossible > max(1, _MOST_IMPOSSIBLE_SHARE * len(stations)):
        raise InputError(
            "{name}: {count:,} of {total:,} readings are impossible. Check their unit: the column "
            "must be intensity, SI or PGV in cm/s, or PGA in gal or g.",
            name=path.name,
            count=impossible,
            total=len(stations),
        )
    return Readings(path.name, T("your file"), stations, notices=tuple(notices))


def read_readings(path: Path) -> Telegram | Readings:
    content = read_bytes(path)
    if content[:400].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n`xml").startswith(b"<"):
        return parse_telegram(decode_text(content, path.name), path.name)
    return _from_table(path)
