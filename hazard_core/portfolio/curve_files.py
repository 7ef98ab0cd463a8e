"""A user's own curves: the share of a building's value that is lost, by shaking."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.tables import Column, Table, read_table
from hazard_core.ground_motion.measures import JMA, MAX_INTENSITY, PGV, SI_PER_PGV, Measure

CLASS = Column("class", ("curve", "vulnerability", "区分", "分類", "クラス"))
LOSS_RATIO = Column("loss_ratio", ("damage_ratio", "mdr", "損失率", "損害率"), units=(("%", 1.0),))
_VELOCITY = (("cm/s", 1.0), ("kine", 1.0), ("m/s", 100.0))
_SHAKING = (
    Column("pgv", ("最大速度",), False, _VELOCITY),
    Column("si", ("SI値",), False, _VELOCITY),
    Column("intensity", ("jma", "計測震度", "震度"), False),
)
_MOST_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class OwnCurves:
    """Each is linear between its points, and level beyond them."""

    name: str
    measure: Measure  # PGV in cm/s, or intensity
    points: dict[str, tuple[FloatArray, FloatArray]]  # by class: rising levels, and their ratios
    notices: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.points)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()


def _ratios(table: Table) -> FloatArray:
    """Fractions, unless the title or the cell has a percent sign."""
    ratios = table.shares("loss_ratio")[0]
    for index in np.flatnonzero(ratios > 1).tolist():
        raise table.error(index, "loss_ratio", T("it is over 1; write a fraction, or add %"))
    return ratios


def read_own_curves(path: Path) -> OwnCurves:
    needs = [(each.name,) for each in _SHAKING]
    table = read_table(path, (CLASS, LOSS_RATIO, *_SHAKING), _MOST_ROWS, any_of=needs)
    key, *others = (each.name for each in _SHAKING if each.name in table)
    if others:
        raise InputError("{name}: give only one of pgv, si and intensity.", name=path.name)
    levels = table.numbers(key, 0, MAX_INTENSITY if key == "intensity" else 10_000)
    levels = levels / (SI_PER_PGV if key == "si" else 1)
    classes, ratios, points = (
        np.array([_folded(each) for each in table.text("class")]),
        _ratios(table),
        {},
    )
    for name in dict.fromkeys(classes.tolist()):
        rows = np.flatnonzero(classes == name)
        rows = rows[np.argsort(levels[rows], kind="stable")]
        if len(rows) < 2:
            raise table.error(int(rows[0]), "class", T("a curve needs two points or more"))
        for index in rows[1:][np.diff(levels[rows]) == 0].tolist():
            raise table.error(index, key, T("its curve has this level twice"))
        for index in rows[1:][np.diff(ratios[rows]) < 0].tolist():
            raise table.error(index, "loss_ratio", T("it is less than at weaker shaking"))
        points[name] = levels[rows], ratios[rows]
    return OwnCurves(path.name, JMA if key == "intensity" else PGV, points, tuple(table.notices))
