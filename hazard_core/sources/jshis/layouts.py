"""The layout of each kind of parameter file, as NIED's file specification gives it.

Positions come twice, on the Tokyo datum and then on JGD2000; the second is kept. A negative
magnitude is Mw, and a positive one Mj.
"""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from hazard_core.base.geometry import from_local_km
from hazard_core.base.schema import Correction, Tectonic
from hazard_core.base.text import T
from hazard_core.sources.jshis.files import Lines

Values = dict[str, Any]
_TECTONICS: dict[str, Tectonic] = {"1": "crustal", "2": "interface", "3": "slab"}
_CORRECTIONS: dict[str, Correction | None] = {"0": None, "1": "north-east", "2": "south-west"}
_PROCESSES = ("BPT", "POI", "COM", "BSI", "PSI", "SIM", "XXX")


@dataclass(frozen=True)
class Formula:
    """How one family's shaking is worked out."""

    tectonic: Tectonic
    has_discs: bool
    converts_mj: bool
    correction: Correction | None


@dataclass(frozen=True)
class Activity:
    name: str
    process: str
    interval_years: float | None
    elapsed_years: float | None
    aperiodicity: float | None
    chance_in_30_years: float | None
    epoch_year: float | None


@dataclass(frozen=True)
class Shape:
    """One earthquake: its signed magnitude, and `planes` or `points` as a model file has them."""

    code: str
    name: str
    magnitude: float
    geometry: Values
    hidden: tuple[float, float, float] | None = None  # interval, largest magnitude and b


@dataclass(frozen=True)
class Rectangles:
    length_km: float
    width_km: float
    places: list[tuple[float, ...]]
    magnitudes: list[tuple[float, float]]  # signed, each with its share or cumulative rate


@dataclass(frozen=True)
class Zone:
    """Grid cells that share a zone number, b-value and lowest magnitude."""

    cells: list[tuple[float, ...]] = field(default_factory=list)
    planes: list[tuple[float, ...]] = field(default_factory=list)


def _chosen(lines: Lines, text: str, choices: Any) -> str:
    choice = re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", text).upper())
    if choice not in choices:
        allowed = ", ".join(choices)
        raise lines.error(T("{value!r} is not one of {allowed}", value=text[:40], allowed=allowed))
    return choice


def read_formulas(lines: Lines) -> dict[str, list[Formula]]:
    """By earthquake code. A plate has one row for its interface and one for its slab."""
    formulas = defaultdict(list)
    while lines:
        code, tectonic, shape, conversion, correction = lines.take(5)
        formulas[code].append(
            Formula(
                _TECTONICS[_chosen(lines, tectonic, _TECTONICS)],
                lines.count(shape) == 2,
                _chosen(lines, conversion, ("1", "2")) == "2",
                _CORRECTIONS[_chosen(lines, correction, _CORRECTIONS)],
            )
        )
    return dict(formulas)


def read_activities(lines: Lines) -> dict[str, Activity]:
    activities = {}
    while lines:
        code, process, *texts, _, name = lines.take(8, has_name=True)
        interval, elapsed, spread, chance = (
            None if text in ("-", "") else lines.number(text) for text in texts
        )
        process = _chosen(lines, process, _PROCESSES)
        activities[code] = Activity(
            name or code, process, interval, elapsed, spread, chance, lines.epoch_year
        )
    return activities


def _dipping_right(
    lon: float, lat: float, strike: float, dip: float, length_km: float
) -> tuple[float, float, float, float]:
    """A dip over 90° is to the left, so the same plane is described from its other end."""
    if dip <= 90:
        return lon, lat, strike % 360, dip
    end = from_local_km(length_km, 0, lon, lat, strike)
    return float(end.lon[0]), float(end.lat[0]), (strike + 180) % 360, 180 - dip


def _planes(lines: Lines, count: str) -> Values:
    planes = []
    for row in lines.numbers(lines.count(count), 10):
        lon, lat, top_km, length_km, width_km, strike, dip = row[3:]
        place = _dipping_right(lon, lat, strike, dip, length_km)
        size = {"top_km": top_km, "length_km": length_km, "width_km": width_km}
        planes.append(dict(zip(("lon", "lat", "strike", "dip"), place, strict=True)) | size)
    return {"planes": planes}


def _points(lines: Lines, count: str, depth_km: str) -> Values:
    depth = lines.number(depth_km)
    rows = lines.numbers(lines.count(count), 6)
    return {"points": [(row[3], row[4], max(row[5], 0)) for row in rows], "depth_km": depth}


def read_planes(lines: Lines) -> list[Shape]:
    """TYPE1."""
    shapes = []
    for _ in lines.blocks():
        code, magnitude, count, name = lines.take(4, has_name=True)
        shapes.append(Shape(code, name, lines.number(magnitude), _planes(lines, count)))
    return shapes


def read_hidden_events(lines: Lines) -> list[Shape]:
    """EQTHR: smaller earthquakes on the major faults, which leave no trace at the surface."""
    shapes = []
    for _ in lines.blocks():
        code, *texts, count, name = lines.take(7, has_name=True)
        interval_years, lowest, highest, b = map(lines.number, texts)
        shapes.append(
            Shape(code, name, lowest, _planes(lines, count), (interval_years, highest, b))
        )
    return shapes


def read_surfaces(lines: Lines) -> list[Shape]:
    """TYPE2. From 2020 the Nankai Trough has blocks of one pattern, whose shapes share a code."""
    shapes = []
    if len(lines.peek()) != 3:
        for _ in lines.blocks():
            code, magnitude, depth_km, count, name = lines.take(5, has_name=True)
            shapes.append(
                Shape(code, name, lines.number(magnitude), _points(lines, count, depth_km))
            )
        return shapes
    while lines:
        _, pattern, events = lines.take(3)
        for _ in range(lines.count(events)):
            _, magnitude, depth_km, count, _ = lines.take(5)
            shapes.append(
                Shape(pattern, pattern, lines.number(magnitude), _points(lines, count, depth_km))
            )
    return shapes


def read_rectangles(lines: Lines, has_repeats: bool) -> tuple[list[Rectangles], int]:
    """TYPE3, which also says how many times each earthquake repeats, or TYPE4."""
    _, sizes, count, *repeats = lines.take(3 + has_repeats)
    magnitudes, sets = lines.numbers(lines.count(count), 4), {}
    for _ in range(lines.count(sizes)):
        number, length_km, width_km, count = lines.take(4)
        size, places = (lines.number(length_km), lines.number(width_km)), list[tuple[float, ...]]()
        for row in lines.numbers(lines.count(count), 8):
            lon, lat, top_km, strike, dip = row[3:]
            lon, lat, strike, dip = _dipping_right(lon, lat, strike, dip, size[0])
            places.append((lon, lat, max(top_km, 0), strike, dip))
        sets[lines.number(number)] = Rectangles(*size, places, [])
    for magnitude, amount, set_number in (row[1:] for row in magnitudes):
        if set_number not in sets:
            raise lines.error(T("a magnitude names a size of rectangle that is not there"))
        sets[set_number].magnitudes.append((magnitude, amount))
    return list(sets.values()), lines.count(repeats[0]) if repeats else 1


def read_grid(lines: Lines) -> dict[tuple[int, float, float], Zone]:
    """By zone number, b-value and lowest magnitude. A cell's weight is its yearly rate."""
    zones: dict[tuple[int, float, float], Zone] = defaultdict(Zone)
    while lines:
        lon, lat, rate, b, lowest, number, depth_km, strike, dip = lines.numbers(1, 12)[0][3:]
        if rate != 0:
            zone = zones[int(number), b, lowest]
            zone.cells.append((lon, lat, rate))
            zone.planes.append((depth_km, strike % 360, dip))
    return dict(zones)
