"""What rebuilding, retrofitting and breakers do to the assets. Every what-if goes through this."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.fragility import BUILDING_CLASSES, CLASS_KEYS
from hazard_core.losses.assets import Assets

RETROFITTED_AS = CLASS_KEYS.index("wood_1981_1990")  # assumed: it meets the code of 1981
_SPREAD_LEFT_BY_REBUILDING = 0.5  # assumed: a new wooden house is built to resist fire
_IS_BEFORE_1981 = np.array([key.endswith(("1970", "1980")) for key in CLASS_KEYS])
_UNCHANGED = np.eye(len(CLASS_KEYS))
# Classes by classes: what rebuilding one building of the first adds to each of the second.
_REBUILT = _UNCHANGED[[CLASS_KEYS.index(each.rebuilt_as) for each in BUILDING_CLASSES]] - _UNCHANGED


def replaceable(keys: tuple[str, ...]) -> BoolArray:
    """Which classes `keys` names, leaving out those that meet the current code already."""
    return np.isin(CLASS_KEYS, keys) & _REBUILT.any(axis=1)


def saving_per_building(damage_chances: FloatArray) -> FloatArray:
    """Blocks by classes: the fall in the chance of heavy damage when one building is rebuilt."""
    return damage_chances @ -_REBUILT.T


def resistant_share(assets: Assets) -> float:
    """Of the buildings: those that meet the code of 1981 (耐震化率)."""
    return float(1 - (assets.buildings @ _IS_BEFORE_1981).sum() / assets.all_buildings.sum())


class Work(NamedTuple):
    """Buildings: the first two are blocks by classes, and the last by block."""

    rebuild: FloatArray
    retrofit: FloatArray
    breakers: FloatArray

    @property
    def buildings(self) -> FloatArray:
        """By block. One that gets a breaker too counts twice."""
        return (self.rebuild + self.retrofit).sum(axis=1) + self.breakers

    @classmethod
    def none(cls, assets: Assets) -> "Work":
        return cls(0 * assets.buildings, 0 * assets.buildings, np.zeros(len(assets)))


def treated(assets: Assets, work: Work) -> Assets:
    buildings = assets.buildings + work.rebuild @ _REBUILT - work.retrofit
    buildings[:, RETROFITTED_AS] += work.retrofit.sum(axis=1)
    rebuilt_share = work.rebuild @ IS_WOOD / assets.standing[0]
    return replace(
        assets,
        buildings=np.maximum(buildings, 0),
        fire_potential=assets.fire_potential
        * (1 - (1 - _SPREAD_LEFT_BY_REBUILDING) * rebuilt_share),
        added_breakers=assets.added_breakers + work.breakers,
    )
