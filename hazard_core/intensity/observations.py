"""Intensity observations of one earthquake: numbers, JMA classes, or Usami's notation."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.tables import read_table
from hazard_core.intensity.columns import INTENSITY, require_jma_scale
from hazard_core.places.coordinates import LAT, LON, coordinates

MAX_OBSERVATIONS = 10_000
OBSERVATION_COLUMNS = (LON, LAT, INTENSITY)
_FELT = {"e": 3.0, "E": 4.0, "S": 5.0}  # Grunewald (2006), Table 1
_ARCHIVE_LETTERS = {"A": 4.75, "B": 5.25, "C": 5.75, "D": 6.25}
_ROMAN = {
    name: float(value)
    for value, name in enumerate(("I", "II", "III", "IV", "V", "VI", "VII"), start=1)
}
_HALF_CLASS = re.compile(r"([56])(?:(-|弱|l|lower|weak)|\+|強|u|upper|strong)", re.IGNORECASE)
# "4-5" and "5-(6)", and the dates that a spreadsheet makes of them.
_BETWEEN = re.compile(r"(?:\d{4}[-/])?0?(\d)[-~〜/月]\(?0?(\d)\)?(?:日|00:00:00)?")


@dataclass(frozen=True, eq=False)
class Observations:
    points: Points
    intensity: FloatArray
    is_felt_report: BoolArray  # these constrain the location, but not the magnitude
    notices: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.points)


def parse_intensity(text: str) -> float | None:
    """
    >>> [parse_intensity(text) for text in ("4.6", "震度５弱", "6+", "5-(6)", ">4", "e")]
    [4.6, 4.75, 6.25, 5.5, 4.5, 3.0]
    """
    text = re.sub(r"\s|震度|[\"']", "", unicodedata.normalize("NFKC", text))
    text = re.sub("[−–—ー]", "-", text)
    if text in (named := _FELT | _ARCHIVE_LETTERS | _ROMAN):
        return named[text]
    if half := _HALF_CLASS.fullmatch(text):
        return int(half[1]) + (-0.25 if half[2] else 0.25)
    if (between := _BETWEEN.fullmatch(text)) and abs(int(between[2]) - int(between[1])) == 1:
        return (int(between[1]) + int(between[2])) / 2
    if above := re.fullmatch(r">([1-6])", text):
        return int(above[1]) + 0.5
    return float(text.replace(",", ".")) if re.fullmatch(r"\d([.,]\d+)?", text) else None


def read_observations(path: Path) -> Observations:
    table = read_table(path, OBSERVATION_COLUMNS, MAX_OBSERVATIONS)
    texts = [unicodedata.normalize("NFKC", text) for text in table.text("intensity")]
    values = [parse_intensity(text) for text in texts]
    for index, value in enumerate(values):
        if value is None or not 0 < value <= 7.5:
            problem = T(
                "{text!r} is not a JMA intensity above 0, such as 4.6, 5-, 6強, 4-5, >4 or e",
                text=texts[index][:40],
            )
            raise table.error(index, "intensity", problem)
    require_jma_scale(table, np.array(values))
    points, is_felt = Points(*coordinates(table)), np.isin(texts, list(_FELT))
    return Observations(points, np.array(values), is_felt, tuple(table.notices))
