"""A file as its reader gets it: named by ward and date, and in the page's language."""

import codecs
import csv
import io
import re
from collections.abc import Hashable, Iterator
from datetime import date
from functools import cache
from itertools import chain

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from hazard_core.answers.exposure import municipality_in
from hazard_core.answers.models import model_titles
from hazard_core.base.errors import InputError
from hazard_core.base.text import Language, T, from_data, translate
from hazard_core.ground_motion.registry import EQUATION_TITLES
from hazard_core.losses.quantities import QUANTITIES
from hazard_core.losses.wording import LABELS
from hazard_core.places.labels import area_label
from pages.kit.localise import csv_words
from pages.kit.page import View

_PAGES_OF_ONE_WARD = ("blocks", "scenario", "report", "story")
_NAMES = ("municipality", "town", "name", "supply_block", "network")
_RANGE_ENDS = {"_low": T("Low (10%)"), "_high": T("High (90%)")}


def ward_of(path: str, view: View) -> str:
    """The municipality that this page's view is about, or an empty text."""
    if path not in _PAGES_OF_ONE_WARD or not view.settings.municipality:
        return ""
    try:
        return area_label(view.area, municipality_in(view.blocks, view.settings.municipality))
    except InputError:
        return ""


def dated_name(name: str, ward: str, language: Language) -> str:
    """
    >>> dated_name("blocks.csv", "Naka, Yokohama", "en")[:23]
    'Naka-Yokohama_blocks_20'
    """
    if not (place := "-".join(re.findall(r"\w+", translate(ward, language)))[:60]):
        return name
    stem, _, suffix = name.rpartition(".")
    return f"{place}_{stem}_{date.today()}.{suffix}"


def with_japanese_cells(table: pd.DataFrame, view: View) -> pd.DataFrame:
    """Our texts, and the keys that stand for them. The names of places stay as they are."""
    keys = csv_words("cells") | EQUATION_TITLES
    keys |= {} if "study" in table else model_titles(view.workspace)  # two studies have models

    def in_japanese(cell: object) -> object:
        if isinstance(cell, bool | np.bool_):
            return keys[str(cell).lower()]
        return translate(from_data(keys.get(cell, cell)), "ja") if isinstance(cell, str) else cell

    def column(name: Hashable, cells: pd.Series) -> pd.Series:
        is_users = name in _NAMES and "ratio" not in table  # the network's measures have names too
        if is_users or (is_numeric_dtype(cells) and not is_bool_dtype(cells)):
            return cells
        return cells.map({cell: in_japanese(cell) for cell in cells.dropna().unique()})

    return pd.DataFrame({name: column(name, cells) for name, cells in table.items()})


@cache
def _japanese_headers() -> dict[str, str]:
    headers = dict(csv_words("columns"))
    for key, label in LABELS.items():
        unit = {"share": "（割合）", "yen": "（円）"}.get(QUANTITIES[key].unit, "")
        headers.setdefault(key, translate(label, "ja") + unit)
        for ending, end in _RANGE_ENDS.items():
            headers.setdefault(key + ending, f"{headers[key]} {translate(end, 'ja')}")
    return headers


def with_japanese_headers(content: bytes | Iterator[bytes], file_name: str = "") -> Iterator[bytes]:
    """Of a CSV file for Excel, whole or in pieces. A header that is not one of ours stays."""
    pieces, start = iter([content] if isinstance(content, bytes) else content), b""
    for piece in pieces:
        if b"\n" in (start := start + piece):
            break
    first, _, rest = start.removeprefix(codecs.BOM_UTF8).partition(b"\n")
    names, line = next(csv.reader([first.decode()])), io.StringIO()
    known = _japanese_headers()
    headers = (known.get(f"{file_name} {name}") or known.get(name, name) for name in names)
    csv.writer(line, lineterminator="\n").writerow(headers)
    return chain([codecs.BOM_UTF8 + line.getvalue().encode() + rest], pieces)
