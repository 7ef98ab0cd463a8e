"""From what is stated of a building to its shares of the 14 classes."""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.fragility import ASSUMED_MIX, CLASS_KEYS
from hazard_core.portfolio.cells import Seismic, Structure
from hazard_core.portfolio.stated import Stated

STRUCTURES: dict[Structure, str] = {
    "wood": T("Wood"),
    "light-steel": T("Light steel"),
    "steel": T("Steel"),
    "concrete": T("Concrete (RC, SRC)"),
    "other": T("Other"),
}
SEISMIC: dict[Seismic, str] = {
    "retrofitted": T("Retrofitted"),
    "grade-1": T("Grade 1"),
    "grade-2": T("Grade 2"),
    "grade-3": T("Grade 3"),
    "damped": T("Damped"),
    "isolated": T("Base-isolated"),
}
# Assumed: 2·log of 1.25, 1.5 and 3 times the strength. No curves of damage were found for these.
SPARED_INTENSITY: dict[Seismic | None, float] = {
    "grade-2": 0.2, "damped": 0.2, "grade-3": 0.36, "isolated": 0.96,
}  # fmt: skip
_NEW_CODE = 1981, 6
_MOST_WOODEN_FLOORS = 3
_PREFIXES = {"wood": "wood", "light-steel": "light", "steel": "steel", "concrete": "rc"}
_FIRST_YEARS = np.array([0, 1971, 1981, 1991, 2001, 0, 1981, 0, 1971, 1981, 0, 1971, 1981, 0])
_ENDS = np.where(np.diff(_FIRST_YEARS, append=0) > 0, np.roll(_FIRST_YEARS, -1), 10_000)


def _of_year(year: int) -> np.ndarray:
    return (year >= _FIRST_YEARS) & (year < _ENDS)


def _years(stated: Stated) -> list[int]:
    """As its code counts them. Two are equally likely, and none is not known."""
    if stated.built is None:
        return []
    if stated.seismic:
        return [max(stated.built[0], _NEW_CODE[0])]
    if stated.built == (_NEW_CODE[0], 0):
        return [_NEW_CODE[0] - 1, _NEW_CODE[0]]
    return [min(stated.built[0], _NEW_CODE[0] - 1) if stated.built < _NEW_CODE else stated.built[0]]


def class_mix(stated: Stated, local: FloatArray) -> FloatArray:
    """14 shares. `local` are the buildings around it by class, which fill in what is missing."""
    weights = local / local.sum() + 1e-6 * np.array(ASSUMED_MIX)
    if stated.structure:
        prefix = _PREFIXES.get(stated.structure, "other")
        weights = weights * [key.startswith(prefix) for key in CLASS_KEYS]
    else:
        is_large = (stated.floors or 0) > _MOST_WOODEN_FLOORS or stated.seismic == "isolated"
        weights = weights * ~(IS_WOOD & is_large) * [key != "other" for key in CLASS_KEYS]
    fits = [_of_year(year) for year in _years(stated)]
    fits = fits or [(_NEW_CODE[0] < _ENDS) | (stated.seismic is None)]
    return np.mean([weights * each / (weights @ each) for each in fits], axis=0)


def remarks(stated: Stated) -> list[str]:
    """What was assumed of it."""
    if stated.curve:
        return [T("your curve {name}", name=stated.curve)]
    found: list[str] = []
    if stated.structure is None:
        found.append(T("no structure: the local mix is taken"))
    if stated.built is None:
        found.append(T("no year: the local mix is taken"))
    if len(_years(stated)) > 1:
        found.append(T("1981 without a month: half before and half after the new code"))
    if stated.seismic in SPARED_INTENSITY:
        found.append(T("the gain from its seismic design is assumed"))
    return found


def description(stated: Stated) -> list[str]:
    own = [STRUCTURES.get(stated.structure), stated.built and str(stated.built[0])]  # type: ignore[arg-type]
    floors = stated.floors and T("{count} floor(s)", count=stated.floors)
    return [each for each in (*own, floors, stated.seismic and SEISMIC[stated.seismic]) if each]
