"""The intensity that each row of a table of sensors stands for, whatever it measures."""

import re
import unicodedata
from dataclasses import replace
from itertools import combinations

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.cells import DASHES
from hazard_core.formats.columns import Units
from hazard_core.formats.tables import Column, Table, header_key
from hazard_core.ground_motion.measures import CM_S2_PER_G, SI_PER_PGV, intensity_from_pgv
from hazard_core.intensity.columns import (
    INTENSITY,
    looks_like_mmi,
    names_its_scale,
    require_jma_scale,
)
from hazard_core.recorded.readings import CLASS_SPANS, LISTED_STEP, SILENT, is_possible

_VELOCITY: Units = (
    *((unit, 1.0) for unit in ("cm/s", "cm/sec", "kine", "カイン")),
    ("m/s", 100.0),
    ("mm/s", 0.1),
)
_ACCELERATION: Units = (
    *((unit, 1.0) for unit in ("gal", "ガル", "cm/s2", "cm/s/s", "cm/sec2")),
    *((unit, 100.0) for unit in ("m/s2", "m/s/s")),
    ("g", CM_S2_PER_G),
    *((unit, CM_S2_PER_G / 100) for unit in ("%g", "pctg")),
    ("mg", CM_S2_PER_G / 1000),
)
_WHOLE = ("合成", "3成分合成", "三成分合成", "水平合成", "水平", "ベクトル", "value")
_HORIZONTALS = {"ns": ("南北", "NS"), "ew": ("東西", "EW")}
_TITLES = {"si": ("si", "SI値"), "pgv": ("pgv", "最大速度"), "pga": ("pga", "最大加速度", "加速度")}


def _column(name: str, measure: str, endings: tuple[str, ...]) -> Column:
    titles = tuple(title + ending for title in _TITLES[measure] for ending in endings)
    units = _ACCELERATION if measure == "pga" else _VELOCITY
    return Column(name, titles, False, units, prefers=("合成|ベクトル",))


# Where a row has several, the first counts.
MEASURE_COLUMNS = (INTENSITY.optional, *(_column(each, each, ("", *_WHOLE)) for each in _TITLES))
DIRECTION_COLUMNS = tuple(
    _column(f"{each}_{way}", each, ends) for each in _TITLES for way, ends in _HORIZONTALS.items()
)
WAYS_TO_MEASURE = (
    *((each.name,) for each in MEASURE_COLUMNS),
    *(tuple(f"{each}_{way}" for way in _HORIZONTALS) for each in _TITLES),
)
_NO_READING = re.compile(r"|欠測|不明|故障|n/?a|nan|null|none|#n/a|\*+|x")
_SILENT = re.compile(r".*未入電|silent|>=?(4\.5|5-)|5-(以上|ormore|andabove).*")
_CLASS_WORDS = {"弱": "-", "lower": "-", "weak": "-", "強": "+", "upper": "+", "strong": "+"}
_LETTERS = {"a": "5-", "b": "5+", "c": "6-", "d": "6+"}  # as in JMA's archive
# Half the width that gives a converted reading its error: assumed, and largest for PGA.
_HALF_WIDTHS = {"si": 0.25, "pgv": 0.35, "pga": 0.55}
# Peaks between these may be strong shaking in g or m/s², or a tremor in gal.
_PGA_IN_DOUBT = (1.0, 20.0)
_WIDEST_GAP = 1.0  # in intensity, between the medians of two columns
_MMI_ABOVE_JMA = (0.8, 3.0)


def _plain(cell: str) -> str:
    text = re.sub(r"\s|震度|[\"']", "", unicodedata.normalize("NFKC", cell)).casefold()
    text = re.sub("[−–—ー]", "-", text.replace("≧", ">=").replace("≥", ">="))
    text = re.sub("|".join(_CLASS_WORDS), lambda word: _CLASS_WORDS[word[0]], text)
    return "" if text in DASHES or _NO_READING.fullmatch(text) else _LETTERS.get(text, text)


def _numbers(table: Table, name: str, is_number: np.ndarray | None = None) -> FloatArray:
    if is_number is None:
        is_number = np.array([bool(_plain(cell)) for cell in table.cells[name]])
    values, reasons = table.lenient_numbers(name, blank=np.nan)
    for index in (each for each in reasons if is_number[each]):
        raise table.error(index, name, reasons[index])
    return np.where(is_number, values, np.nan)


def _intensity_spans(table: Table) -> FloatArray:
    """Whole numbers are classes, unless other rows have decimals."""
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


def _columns_of(table: Table, measure: str) -> list[str]:
    """Its own, or else its two horizontals'."""
    both = [f"{measure}_{way}" for way in _HORIZONTALS]
    return [measure] if measure in table else both * all(each in table for each in both)


def _as_spans(measure: str, values: FloatArray) -> FloatArray:
    values = np.where(values <= 0, 1e-9, values)  # a dead sensor, which is then left out
    if measure == "pga":
        intensity = 0.59 + 1.89 * np.log10(values)  # Tong & Yamazaki 1996, as recalled
    else:
        pgv_cm_s = values / SI_PER_PGV if measure == "si" else values
        intensity = np.where(pgv_cm_s > 1000, 99, intensity_from_pgv(pgv_cm_s))
    return intensity[:, None] + np.array([-1, 1]) * _HALF_WIDTHS[measure]


def _gap(one: FloatArray, other: FloatArray) -> float:
    """How far the first lies above the second, in the rows where both show shaking."""
    middles = np.array([one.mean(axis=1), other.mean(axis=1)])
    is_telling = np.isfinite(middles).all(axis=0) & (middles.min(axis=0) > -3)
    return float(np.median(np.subtract(*middles)[is_telling])) if is_telling.any() else 0.0


def _unit_of_pga(table: Table, name: str, values: FloatArray, other: FloatArray | None) -> str:
    """Where its title states none. `other` is what another column gives."""
    if header_key(table.headers[name]) == "pgavalue":  # OpenQuake's
        return "g"
    if other is not None:
        sizes = dict(_ACCELERATION)
        gaps = {
            u: abs(_gap(_as_spans("pga", values * sizes[u]), other)) for u in ("gal", "%g", "g")
        }
        return min(gaps, key=lambda unit: gaps[unit])
    known = values[values > 0]
    if known.size and np.median(known) >= _PGA_IN_DOUBT[0] and known.max() < _PGA_IN_DOUBT[1]:
        raise InputError(
            "{name}: the unit of {title} is in doubt: {low:g} to {high:g} is violent in g or m/s², "
            "and hardly felt in gal. Put it in the title, such as pga (gal).",
            name=table.file_name,
            title=table.headers[name],
            low=known.min(),
            high=known.max(),
        )
    return "g" if known.size and np.median(known) < _PGA_IN_DOUBT[0] else "gal"


def _converted(
    table: Table, measure: str, other: FloatArray | None
) -> tuple[FloatArray, list[str]]:
    """With a warning for a unit that is assumed."""
    names = _columns_of(table, measure)
    own = np.array([_numbers(table, name) for name in names]).clip(min=0)
    values = own.prod(axis=0) ** (1 / len(names))
    if table.states_unit(names[0]):
        return _as_spans(measure, values), []
    unit = _unit_of_pga(table, names[0], values, other) if measure == "pga" else "cm/s"
    assumed = T(
        "{title} has no stated unit, and is taken to be in {unit}.",
        title=table.headers[names[0]],
        unit=unit,
    )
    is_settled = other is not None or header_key(table.headers[names[0]]).endswith("value")
    size = dict(_ACCELERATION + _VELOCITY)[unit]
    return _as_spans(measure, values * size), [] if is_settled else [assumed]


def _title(table: Table, measure: str) -> str:
    return table.headers[_columns_of(table, measure)[0]]


def _agreeing(table: Table, spans: dict[str, FloatArray], warnings: list[str]) -> list[str]:
    """The measures to use. Mercalli's is passed over for an instrument's; other gaps refuse."""
    used = list(spans)
    if "intensity" in spans:
        own = spans["intensity"]
        gap = _gap(own, spans[used[1]]) if len(used) > 1 else 0
        fits_mmi = not names_its_scale(table) and _MMI_ABOVE_JMA[0] < gap < _MMI_ABOVE_JMA[1]
        if len(used) > 1 and (fits_mmi or looks_like_mmi(table, own.mean(axis=1))):
            used.remove("intensity")
            warning = T(
                "The column {title} looks like Mercalli intensity (MMI), so {other} is used.",
                title=table.headers["intensity"],
                other=_title(table, used[0]),
            )
            warnings.append(warning)
        else:
            require_jma_scale(table, own.mean(axis=1))
    for one, other in combinations(used, 2):
        if abs(gap := _gap(spans[one], spans[other])) > _WIDEST_GAP + 0.3 * ("pga" in (one, other)):
            raise InputError(
                "{name}: the columns {one} and {other} disagree by {gap:.1f} in intensity. Put "
                "each one's unit in its title, or remove the one that is wrong.",
                name=table.file_name,
                one=_title(table, one),
                other=_title(table, other),
                gap=abs(gap),
            )
    return used


def intensity_spans(table: Table, notices: list[str], warnings: list[str]) -> FloatArray:
    """Rows by the low and high end, NaN without a reading. It adds to the two lists."""
    spans = {"intensity": _intensity_spans(table)} if "intensity" in table else {}
    assumed = {}
    for measure in (each for each in _TITLES if _columns_of(table, each)):
        is_sure = [key for key in spans if key != "intensity" or names_its_scale(table)]
        other = spans[is_sure[0]] if is_sure and np.isfinite(spans[is_sure[0]]).all() else None
        spans[measure], assumed[measure] = _converted(table, measure, other)
    found = np.full((len(table), 2), np.nan)
    for measure in _agreeing(table, spans, warnings):
        is_new = np.isnan(found[:, 0]) & ~np.isnan(spans[measure][:, 0])
        found[is_new] = spans[measure][is_new]
        if is_new.any() and measure != "intensity":
            words = {"measure": measure.upper()}
            notices.append(
                T("Intensity is converted from {measure}, which adds to its error.", **words)
            )
            warnings += assumed[measure]
    return found


TELLING_COLUMNS = tuple(replace(c, required=True) for c in (*MEASURE_COLUMNS, *DIRECTION_COLUMNS))
