"""Spending a budget on rebuilding, retrofitting and seismic breakers, where each yen saves most."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.losses.assets import Assets
from hazard_core.losses.money import building_yen
from hazard_core.losses.rebuilding import RETROFITTED_AS, Work

Measure = Literal["rebuild", "retrofit", "breakers"]
MEASURES: tuple[Measure, ...] = ("rebuild", "retrofit", "breakers")
TIED_WITHIN = 0.05
_STEPS_AT_ONCE = 5000


@dataclass(frozen=True, eq=False)
class Option:
    """One measure for one class of buildings, wherever it can be done."""

    measure: Measure
    class_index: int
    count: FloatArray  # whole buildings, by block

    def work(self, assets: Assets, count: FloatArray | None = None) -> Work:
        own = Work.none(assets)
        target = (
            own.breakers
            if self.measure == "breakers"
            else getattr(own, self.measure)[:, self.class_index]
        )
        target += self.count if count is None else count
        return own


def options(
    assets: Assets, measures: Sequence[Measure], classes: BoolArray, breaker_share: float
) -> list[Option]:
    """`classes` are those that may be rebuilt. Those of wood to 1980 may be retrofitted."""
    whole, found = np.floor(assets.buildings + 1e-9), []
    for index in np.flatnonzero(classes).tolist():
        if "retrofit" in measures and index < RETROFITTED_AS:
            found.append(Option("retrofit", index, whole[:, index]))
        if "rebuild" in measures:
            found.append(Option("rebuild", index, whole[:, index]))
    if "breakers" in measures:
        found.append(Option("breakers", -1, np.floor((1 - breaker_share) * assets.all_buildings)))
    return found


def rebuilding_yen(assets: Assets, house_yen: float) -> FloatArray:
    """Blocks by classes, for one building. Any other costs more than a house, by its value."""
    wooden_yen, other_yen = building_yen(assets)
    return house_yen * np.where(IS_WOOD, 1, (other_yen / wooden_yen)[:, None])


def _steps(
    assets: Assets, offered: Sequence[Option], gains: FloatArray, unit_yen: dict[Measure, float]
) -> pd.DataFrame:
    """Each row is what one building of a block can have next: option, block, count, cost_yen and
    gain. Where a retrofit is the better buy, rebuilding is only the step up from it."""
    rebuilding = rebuilding_yen(assets, unit_yen.get("rebuild", 0))
    steps: list[pd.DataFrame] = []
    for number, (option, gain) in enumerate(zip(offered, gains, strict=True)):
        cost = np.full(len(assets), unit_yen[option.measure])
        cost = rebuilding[:, option.class_index] if option.measure == "rebuild" else cost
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


class BestBuys:
    """All that is worth doing, in falling order of gain ÷ cost.

    `gains` is options by blocks: what each saves if it is done in full. Of steps whose gain for
    a yen is within `TIED_WITHIN`, the block of most `need` goes first.

    >>> houses = Assets.of_one_block(wood_to1970=100)
    >>> offered = [Option("retrofit", 0, np.array([100.0]))]
    >>> plan = BestBuys(houses, offered, np.ones((1, 1)), np.ones(1), {"retrofit": 2e6}).buy(5e6)
    >>> plan.work.retrofit.shape, float(plan.work.retrofit.sum()), plan.cost_yen.tolist()
    ((1, 14), 2.0, [4000000.0])
    """

    def __init__(
        self,
        assets: Assets,
        offered: Sequence[Option],
        gains: FloatArray,
        need: FloatArray,
        unit_yen: dict[Measure, float],
    ) -> None:
        self._assets, self._offered, self._steps = assets, offered, list[np.ndarray]()
        self.spent_curve_yen, self.gain_curve, self.cheapest_yen = np.zeros(1), np.zeros(1), np.inf
        if not offered or (steps := _steps(assets, offered, gains, unit_yen)).empty:
            return
        worth = np.log(steps["gain"] / steps["cost_yen"])
        band = np.floor((worth.max() - worth) / np.log1p(TIED_WITHIN))
        steps = steps.iloc[np.lexsort((steps["is_step_up"], -need[steps["block"]], band))]
        names = ("option", "block", "count", "cost_yen", "is_step_up")
        self._steps = [steps[name].to_numpy() for name in names]
        self.cheapest_yen = steps["cost_yen"].min()
        self.spent_curve_yen, self.gain_curve = (
            np.append(0, (steps["count"] * steps[name]).cumsum()) for name in ("cost_yen", "gain")
        )

    def _in_order(self) -> Iterator[tuple[Any, ...]]:
        """In pieces: as Python's numbers, all at once would take a hundred megabytes."""
        for first in range(0, len(self.spent_curve_yen) - 1, _STEPS_AT_ONCE):
            own = (each[first : first + _STEPS_AT_ONCE].tolist() for each in self._steps)
            yield from zip(*own, strict=True)

    def buy(self, budget_yen: float) -> Plan:
        """Step after step, until the yen run out."""
        assets, left_yen = self._assets, min(budget_yen, 2 * self.spent_curve_yen[-1])
        taken, spent_yen = np.zeros((len(self._offered), len(assets))), np.zeros(len(assets))
        for option, block, count, cost_yen, is_step_up in self._in_order():
            if left_yen < self.cheapest_yen:
                break
            done = min(taken[option - 1, block] if is_step_up else count, left_yen // cost_yen)
            taken[option, block] += done
            taken[option - 1, block] -= done * is_step_up
            spent_yen[block] += done * cost_yen
            left_yen -= done * cost_yen
        work = Work.none(assets)
        for each, own in zip(self._offered, taken, strict=True):
            for total, part in zip(work, each.work(assets, own), strict=True):
                total += part
        return Plan(work, spent_yen, self.spent_curve_yen, self.gain_curve)


@dataclass(frozen=True, eq=False)
class BudgetPlan:
    """For a budget in buildings, and with heavy damage as the only gain."""

    rebuilt_by_class: FloatArray  # buildings, blocks by classes
    saved: FloatArray  # in each block
    spent_curve: FloatArray  # buildings rebuilt, best first, from 0 to all that are worth it
    saved_curve: FloatArray

    @cached_property
    def rebuilt(self) -> FloatArray:
        return self.rebuilt_by_class.sum(axis=1)


def spend_budget(candidates: FloatArray, savings: FloatArray, budget: float) -> BudgetPlan:
    """Both arrays are blocks by classes. Savings add, so taking the largest first is optimal."""
    worthwhile = np.flatnonzero((candidates > 0) & (savings > 0))
    order = worthwhile[np.argsort(-savings.ravel()[worthwhile], kind="stable")]
    counts, each_saves = candidates.ravel()[order], savings.ravel()[order]
    spent = np.concatenate([[0], np.cumsum(counts)])
    taken = np.clip(budget - spent[:-1], 0, counts)
    block = order // candidates.shape[1]
    return BudgetPlan(
        np.bincount(order, taken, candidates.size).astype(float).reshape(candidates.shape),
        np.bincount(block, taken * each_saves, len(candidates)).astype(float),
        spent,
        np.concatenate([[0], np.cumsum(counts * each_saves)]),
    )
