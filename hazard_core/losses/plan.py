"""Spending a budget on rebuilding, retrofitting and seismic breakers, where each yen saves most."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.fragility import BUILDING_CLASSES, CLASS_KEYS
from hazard_core.losses.exposure import Exposure
from hazard_core.losses.money import building_yen

Measure = Literal["rebuild", "retrofit", "breakers"]
MEASURES: tuple[Measure, ...] = ("rebuild", "retrofit", "breakers")
_RETROFITTED_AS = CLASS_KEYS.index("wood_1981_1990")  # assumed: it meets the code of 1981
_SPREAD_LEFT_BY_REBUILDING = 0.5  # assumed: a new wooden house is built to resist fire
TIED_WITHIN = 0.05
_TO_NEWEST = np.eye(len(CLASS_KEYS))[
    [CLASS_KEYS.index(each.rebuilt_as) for each in BUILDING_CLASSES]
]


class Work(NamedTuple):
    """Buildings: the first two are blocks by classes, and the last by block."""

    rebuild: FloatArray
    retrofit: FloatArray
    breakers: FloatArray

    @classmethod
    def none(cls, exposure: Exposure) -> "Work":
        return cls(0 * exposure.buildings, 0 * exposure.buildings, np.zeros(len(exposure)))


def treated(exposure: Exposure, work: Work) -> Exposure:
    buildings = exposure.buildings - work.rebuild - work.retrofit + work.rebuild @ _TO_NEWEST
    buildings[:, _RETROFITTED_AS] += work.retrofit.sum(axis=1)
    rebuilt_share = work.rebuild @ IS_WOOD / exposure.standing[0]
    return replace(
        exposure,
        buildings=np.maximum(buildings, 0),
        fire_potential=exposure.fire_potential
        * (1 - (1 - _SPREAD_LEFT_BY_REBUILDING) * rebuilt_share),
        added_breakers=exposure.added_breakers + work.breakers,
    )


@dataclass(frozen=True, eq=False)
class Option:
    """One measure for one class of buildings, wherever it can be done."""

    measure: Measure
    class_index: int
    count: FloatArray  # whole buildings, by block

    def work(self, exposure: Exposure, count: FloatArray | None = None) -> Work:
        own = Work.none(exposure)
        target = (
            own.breakers
            if self.measure == "breakers"
            else getattr(own, self.measure)[:, self.class_index]
        )
        target += self.count if count is None else count
        return own


def options(
    exposure: Exposure, measures: Sequence[Measure], classes: BoolArray, breaker_share: float
) -> list[Option]:
    """`classes` are those that may be rebuilt. Those of wood to 1980 may be retrofitted."""
    whole, found = np.floor(exposure.buildings + 1e-9), []
    for index in np.flatnonzero(classes).tolist():
        if "retrofit" in measures and index < _RETROFITTED_AS:
            found.append(Option("retrofit", index, whole[:, index]))
        if "rebuild" in measures:
            found.append(Option("rebuild", index, whole[:, index]))
    if "breakers" in measures:
        found.append(Option("breakers", -1, np.floor((1 - breaker_share) * exposure.all_buildings)))
    return found


def _steps(
    exposure: Exposure, offered: Sequence[Option], gains: FloatArray, unit_yen: dict[Measure, float]
) -> pd.DataFrame:
    """Each row is what one building of a block can have next: option, block, count, cost_yen and
    gain. Where a retrofit is the better buy, rebuilding is only the step up from it."""
    wooden_yen, other_yen = building_yen(exposure)
    steps: list[pd.DataFrame] = []
    for number, (option, gain) in enumerate(zip(offered, gains, strict=True)):
        is_other = option.measure == "rebuild" and not IS_WOOD[option.class_index]
        cost = unit_yen[option.measure] * (
            other_yen / wooden_yen if is_other else np.ones(len(exposure))
        )
        own = {"option": number, "count": option.count, "cost_yen": cost, "is_step_up": False}
        step = pd.DataFrame(own).assign(gain=gain / np.maximum(option.count, 1))
        if number and offered[number - 1].class_index == option.class_index:
            first, both = steps[-1], ["cost_yen", "gain"]
            is_better = first["gain"] * step["cost_yen"] >= step["gain"] * first["cost_yen"]
            is_better &= (first["cost_yen"] < step["cost_yen"]) | (first["gain"] >= step["gain"])
            step.loc[is_better, both] -= first.loc[is_better, both]
            step["is_step_up"], first["count"] = is_better, first["count"] * is_better
        steps.append(step)
    table = pd.concat(steps).reset_index(names="block")
    return table[(table["count"] > 0) & (table["gain"] > 0) & (table["cost_yen"] > 0)]


@dataclass(frozen=True, eq=False)
class Plan:
    work: Work
    cost_yen: FloatArray  # by block
    # From nothing to all that is worth doing, with each measure's gain taken alone.
    spent_curve_yen: FloatArray
    gain_curve: FloatArray


def plan_work(
    exposure: Exposure,
    offered: Sequence[Option],
    gains: FloatArray,
    need: FloatArray,
    unit_yen: dict[Measure, float],
    budget_yen: float,
) -> Plan:
    """`gains` is options by blocks: what each saves if it is done in full. Of steps whose gain for
    a yen is within `TIED_WITHIN`, the block of most `need` goes first."""
    if not offered:
        return Plan(Work.none(exposure), np.zeros(len(exposure)), np.zeros(1), np.zeros(1))
    steps = _steps(exposure, offered, gains, unit_yen)
    worth = np.log(steps["gain"] / steps["cost_yen"])
    band = np.floor((worth.max() - worth) / np.log1p(TIED_WITHIN))
    steps = steps.iloc[np.lexsort((steps["is_step_up"], -need[steps["block"]], band))]
    taken, spent_yen = np.zeros((len(offered), len(exposure))), np.zeros(len(exposure))
    left_yen, cheapest_yen = budget_yen, steps["cost_yen"].min()
    columns = (
        steps[name].tolist() for name in ("option", "block", "count", "cost_yen", "is_step_up")
    )
    for option, block, count, cost_yen, is_step_up in zip(*columns, strict=True):
        if left_yen < cheapest_yen:
            break
        done = min(taken[option - 1, block] if is_step_up else count, left_yen // cost_yen)
        taken[option, block] += done
        taken[option - 1, block] -= done * is_step_up
        spent_yen[block] += done * cost_yen
        left_yen -= done * cost_yen
    work = Work.none(exposure)
    for each, own in zip(offered, taken, strict=True):
        for total, part in zip(work, each.work(exposure, own), strict=True):
            total += part
    curves = (
        np.append(0, (steps["count"] * steps[name]).cumsum()) for name in ("cost_yen", "gain")
    )
    return Plan(work, spent_yen, *curves)
