"""The column of intensity that readings, grids and observations share."""

import re

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.formats.tables import Column, Table, header_key

_TITLES = (
    "jma", "jma_intensity", "shindo", "震度", "計測震度", "地表計測震度", "震度階級", "震度相当値",
    "instrumental_intensity",
)  # fmt: skip
INTENSITY = Column("intensity", _TITLES, prefers=("計測|instrumental", "jma|shindo|震度"))
_HIGHEST_JMA, _HIGHEST_MMI = 7.2, 12.0
_OF_SHAKEMAP = re.compile(r"psa\d\d.*|intensitystddev|.*mmi.*")


def names_its_scale(table: Table) -> bool:
    return bool(re.search("jma|shindo|震度", header_key(table.headers["intensity"])))


def looks_like_mmi(table: Table, values: FloatArray) -> bool:
    """By its values, or by the columns that stand beside it in USGS ShakeMap's files."""
    if names_its_scale(table):
        return False
    is_beyond = (values > _HIGHEST_JMA) & (values <= _HIGHEST_MMI)
    beside = (header_key(title) for title in table.other_headers)
    return bool(is_beyond.sum() > 1 or any(map(_OF_SHAKEMAP.fullmatch, beside)))


def require_jma_scale(table: Table, values: FloatArray) -> None:
    if looks_like_mmi(table, values):
        raise InputError(
            "{name}: the column {title} looks like Mercalli intensity (MMI), which runs far above "
            "JMA's. If it is JMA's, title it jma_intensity.",
            name=table.file_name,
            title=table.headers["intensity"],
        )
