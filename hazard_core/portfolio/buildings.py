"""Single buildings, and what some shaking does to each."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.ground_motion.measures import JMA
from hazard_core.losses.assets import Assets
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.damage import damage, lightly_damaged
from hazard_core.losses.impact import Impact
from hazard_core.losses.liquefaction import liquefied_share
from hazard_core.losses.money import LOST_BY_GRADE
from hazard_core.portfolio.curve_files import OwnCurves
from hazard_core.shaking.shaking import Shaking

# By grade: partly damaged, half-collapsed, collapsed. Hazus 6.1's slight, extensive and complete.
_REPAIR_DAYS_OF_HOUSES, _REPAIR_DAYS_OF_OTHERS = (2, 90, 180), (5, 120, 240)
# The SME Agency's days without water, which outlast those without power. The first is assumed.
_OUTAGE_INTENSITIES, _OUTAGE_DAYS = (5.25, 5.75, 6.25, 6.75), (0, 7, 15, 30)
# For a user's curve: the Cabinet Office's shares of value. The first is assumed.
_GRADES_FROM_RATIO = (0.01, 0.2, 0.5)
_PML_CHANCE = 0.9


class Outcomes(NamedTuple):
    """Each has the shape of the shaking and the buildings, broadcast."""

    loss_ratio: FloatArray  # the mean, as a share of value
    days_out: FloatArray  # the longer of repair and outage, on average
    damaged: FloatArray  # the chance of partial damage or worse
    half_or_worse: FloatArray
    collapsed: FloatArray
    liquefied: FloatArray  # the chance that its ground liquefies


@dataclass(frozen=True, eq=False)
class Buildings:
    """One row each. They are damaged by the curves that blocks are, without fire.

    The mean loss is 5%, 50% and 100% of the value for the three grades, times their chances.

    >>> house = Buildings(
    ...     Points.at(139.8, 35.7), np.ones(1), np.zeros(1, int), np.eye(14)[[1]], np.zeros(1),
    ...     np.full(1, -1), np.ones(1),
    ... )  # of wood, from the 1970s
    >>> house.outcomes(Shaking.of_intensity(np.array([6.48]))).collapsed.round(2).tolist()
    [0.5]
    """

    points: Points
    amplification: FloatArray  # of PGV, from the source model's bedrock
    liquefaction_class: IntArray
    mix: FloatArray  # by the 14 classes; each row sums to 1
    spared_intensity: FloatArray  # what its seismic design takes off the shaking
    curve: IntArray  # among `curves`, or −1 for ours
    weight: FloatArray  # in the list's total: its value, or 0
    curves: OwnCurves | None = None

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: np.ndarray | slice) -> "Buildings":
        names = "points", "amplification", "liquefaction_class", "mix", "spared_intensity"
        return replace(self, **{n: getattr(self, n)[rows] for n in (*names, "curve", "weight")})

    @property
    def has_own_curve(self) -> BoolArray:
        return self.curve >= 0

    @cached_property
    def kinds(self) -> tuple["Buildings", IntArray]:
        """One of each that responds differently, and each building's place among those."""
        traits = np.c_[self.mix, self.spared_intensity, self.liquefaction_class, self.curve]
        _, first, kind = np.unique(traits, axis=0, return_index=True, return_inverse=True)
        return self[first], kind.ravel()

    @cached_property
    def _assets(self) -> Assets:
        blank = Assets.of_one_block()[np.zeros(len(self), np.intp)]
        return replace(blank, buildings=self.mix, liquefaction_class=self.liquefaction_class)

    def outcomes(self, shaking: Shaking) -> Outcomes:
        """The shaking has one value a building, or is a column of levels."""
        impact = Impact(self._assets, shaking, Conditions(), spared_intensity=self.spared_intensity)
        own = damage(impact)
        collapsed, half_or_worse = np.add(*own.collapsed), np.add(*own.half_or_worse)
        grades = np.array(
            [half_or_worse + np.add(*lightly_damaged(impact)), half_or_worse, collapsed]
        )
        ratio = np.tensordot(np.diff(LOST_BY_GRADE, prepend=0), grades, 1)
        for number, points in enumerate(self.curves.points.values() if self.curves else ()):
            assert self.curves
            levels = shaking.intensity if self.curves.measure == JMA else shaking.pgv_cm_s
            is_own = self.curve == number
            ratio = np.where(is_own, np.interp(levels, *points), ratio)
        grades = np.where(self.has_own_curve, [ratio >= r for r in _GRADES_FROM_RATIO], grades)
        outage = np.interp(shaking.intensity, _OUTAGE_INTENSITIES, _OUTAGE_DAYS) + 0 * ratio
        is_house = (self.mix @ IS_WOOD)[:, None]
        repairs = is_house * _REPAIR_DAYS_OF_HOUSES + (1 - is_house) * _REPAIR_DAYS_OF_OTHERS
        steps = np.diff([outage, *(np.maximum(each, outage) for each in repairs.T)], axis=0)
        days = outage + (steps * grades).sum(axis=0)
        return Outcomes(ratio, days, grades[0], grades[1], grades[2], liquefied_share(impact))

    def probable_maximum(self, at: Outcomes) -> FloatArray:
        """The share of value that is not passed 9 times in 10. It is that of a beta distribution
        with the grades' mean and variance. A user's curve has no scatter, and gives its own."""
        mean = at.loss_ratio.clip(1e-9, 1 - 1e-9)
        squares = np.diff(np.square(LOST_BY_GRADE), prepend=0)
        variance = np.tensordot(squares, [at.damaged, at.half_or_worse, at.collapsed], 1) - mean**2
        size = np.maximum(mean * (1 - mean) / np.maximum(variance, 1e-12) - 1, 1e-3)
        ours = np.maximum(betaincinv(mean * size, (1 - mean) * size, _PML_CHANCE), at.loss_ratio)
        return np.where(self.has_own_curve, at.loss_ratio, ours)
