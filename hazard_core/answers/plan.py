"""A plan that a council can adopt: a target, a sum, or a share of old buildings to rebuild."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.blocks import block_damage
from hazard_core.answers.budget import (
    AIMS,
    Budget,
    as_budget,
    chosen_trial,
    rebuilding_trial,
    spending_on,
)
from hazard_core.answers.earthquakes_here import earthquakes_to_plan_for
from hazard_core.answers.exposure import chosen_area
from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.window_losses import WindowLosses
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.export import records
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.losses.plan import rebuilding_yen
from hazard_core.losses.rebuilding import Work, resistant_share, treated
from hazard_core.losses.targets import Spending
from hazard_core.losses.trials import InOneEvent, Trial, by_quantity
from hazard_core.losses.without_tsunami import label_beside_sea, tsunami_warning
from hazard_core.losses.wording import yen_text
from hazard_core.places.labels import area_label
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

MEANS = {
    "resistant_share": T("Buildings that meet the 1981 code (耐震化率)"),
    "breaker_share": T("Buildings with a seismic breaker (感震ブレーカー設置率)"),
}
_BY_BUILDING = T(
    "Our 耐震化率 counts buildings, by their estimated age. A city's own counts dwellings and "
    "takes some old ones as sound, so it is higher."
)
_WHAT = {
    "deaths": T("deaths"),
    "destroyed": T("buildings collapsed or burned"),
    "direct_loss_yen": T("the direct loss"),
}


def _totals(counted: FloatArray) -> dict[str, float]:
    return {key: float(each.sum()) for key, each in by_quantity(counted.astype(float)).items()}


@dataclass(frozen=True, eq=False)
class ChosenPlan:
    """Totals are by quantity, as if all the work were done today."""

    trial: Trial
    settings: Settings
    place: str
    basis: str  # a sentence on the shaking
    work: Work
    cost_yen: float
    after: dict[str, float]
    budget: Budget | None = None  # by block. A share has neither this nor `spending`
    spending: Spending | None = None

    @cached_property
    def before(self) -> dict[str, float]:
        return _totals(self.trial.before)

    @property
    def quantity(self) -> str:
        if self.spending:
            return self.spending.aim
        return "destroyed" if self.is_of_one_block else self.settings.quantity

    def cut_of(self, key: str) -> float:
        return 1 - self.after[key] / self.before[key] if self.before[key] else 0.0

    @cached_property
    def is_of_one_block(self) -> bool:
        """The deaths that it avoids would be one block's, which are never given."""
        return bool(np.count_nonzero(self.work.buildings) == 1)

    @property
    def is_negligible(self) -> bool:
        """There is so little to cut that a share of it means nothing."""
        return self.before[self.quantity] < 0.5

    @property
    def is_reached(self) -> bool | None:
        """None without a target."""
        if self.settings.plan_goal != "target":
            return None
        before, after = self.before[self.quantity], self.after[self.quantity]
        return before - after >= self.settings.cut * before

    def means(self, work: Work | None = None) -> dict[str, float]:
        """`MEANS` as fractions, after that work or else today."""
        assets = treated(self.trial.assets, work or Work.none(self.trial.assets))
        added = assets.added_breakers.sum() / assets.all_buildings.sum()
        fitted = min(self.trial.losses.conditions.breaker_share + float(added), 1)
        return dict(zip(MEANS, (resistant_share(assets), fitted), strict=True))

    def path(self) -> pd.DataFrame:
        """year, spent_yen, `quantity` and `MEANS`: equal sums a year, and the best buys first."""
        years, before = np.arange(self.settings.plan_years + 1), self.before[self.quantity]
        shares = years / years[-1]
        left = before - shares * (before - self.after[self.quantity])
        works = [Work(*(share * part for part in self.work)) for share in shares]
        if own := self.spending:
            left = before - own.gains(shares * self.cost_yen)
            works[:-1] = (own.buys.buy(share * self.cost_yen).work for share in shares[:-1])
        table = pd.DataFrame({"year": years, "spent_yen": shares * self.cost_yen})
        return table.assign(**{self.quantity: left}).join(pd.DataFrame(map(self.means, works)))

    def in_earthquake(self, losses: ScenarioLosses) -> dict[str, float] | None:
        """What is left in another earthquake. None if that reaches other blocks."""
        is_alike = np.array_equal(losses.rows, self.trial.rows)
        return _totals(InOneEvent(losses).with_work(self.work)) if is_alike else None

    @property
    def what(self) -> str:
        return _WHAT[self.quantity]

    @property
    def sentence(self) -> str:
        own = self.settings
        words = {"place": self.place, "what": self.what, "cost": yen_text(self.cost_yen)}
        words["cut"] = percent(self.cut_of(self.quantity))
        if own.plan_goal == "share":
            place = T("the {count} selected block(s)", count=len(own.selected))
            words |= {"place": place} if own.selected else {}
            if not self.cost_yen:
                return T("Raise the share to see what rebuilding in {place} would save.", **words)
            return T(
                "Rebuilding {count} buildings in {place}, for {cost}, cuts {what} by {cut}",
                count=rounded(self.work.rebuild.sum()),
                **words,
            )
        if own.plan_goal == "target" and self.is_negligible:
            return T("Hardly any {what} are expected in {place}, so a target buys little", **words)
        if not self.cost_yen:
            if own.plan_goal == "sum":
                return T("This budget buys nothing that lowers the losses in {place}.", **words)
            if self.is_reached:
                return T("The target asks for no work in {place}", **words)
            return T("None of these measures cuts {what} in {place}", **words)
        if self.is_reached is False:
            return T(
                "These measures can cut {what} in {place} by {cut} at most, for {cost}: the "
                "target of {target} is out of reach",
                target=f"{100 * own.cut:.4g}%",
                **words,
            )
        return T(
            "{cost} over {years} years cuts {what} in {place} by {cut}",
            years=own.plan_years,
            **words,
        )

    @cached_property
    def _by_the_sea(self) -> str:
        own = self.trial.losses
        if isinstance(own, WindowLosses):
            return tsunami_warning(own.exposed.blocks, own.rows)
        return own.tsunami_warning if isinstance(own, ScenarioLosses) else ""

    def label_of(self, key: str) -> str:
        return label_beside_sea(key, self._by_the_sea)

    @property
    def warnings(self) -> list[str]:
        own = self.trial.losses
        of_losses = own.warnings if isinstance(own, ScenarioLosses | WindowLosses) else []
        return [T("Buildings are estimated, and costs are assumed."), *of_losses]

    @property
    def notices(self) -> list[str]:
        house = yen_text(self.settings.rebuild_yen, 6)
        costs = self.budget.notices if self.budget else [T("Assumed: {yen} a house.", yen=house)]
        return [*costs, T("Costs are the whole work's, whoever pays."), _BY_BUILDING]

    def as_record(self) -> dict[str, Any]:
        today, then = self.means(), self.means(self.work)
        return {
            "goal": self.settings.plan_goal,
            "quantity": self.quantity,
            "before": self.before[self.quantity],
            "after": self.after[self.quantity],
            "cost_yen": self.cost_yen,
            "reached": self.is_reached,
            "cut": self.cut_of(self.quantity),
            "buildings": {key: round(each.sum()) for key, each in self.work._asdict().items()},
            **{key: {"before": today[key], "after": then[key]} for key in MEANS},
            "all_before": self.before,
            "all_after": self.after,
            "path": records(self.path()),
            "basis": self.basis,
            "blocks": records(self.budget.table) if self.budget else None,
            "notices": [*self.warnings, *self.notices],
        }


def with_plans_shaking(workspace: Workspace, settings: Settings) -> Settings:
    """Councils set a target for one earthquake, so that is the default."""
    if settings.plan_goal != "target" or "shaking" in settings.model_fields_set:
        return settings
    first = earthquakes_to_plan_for(workspace, settings)[0]
    scenario = settings.scenario if "scenario" in settings.model_fields_set else first.key
    return settings.replace(shaking="scenario", scenario=scenario or CALIBRATED_SCENARIO)


def _of_a_share(workspace: Workspace, settings: Settings) -> ChosenPlan:
    rebuildable = np.nan_to_num(block_damage(workspace, settings).rebuildable)
    trial, basis = rebuilding_trial(workspace, settings, rebuildable)
    whole, share = rebuildable[trial.rows], settings.rebuild_share
    after = _totals(
        trial.before.sum(axis=1, dtype=float) - trial.avoided_by_rebuilding(whole, share)
    )
    work = Work.none(trial.assets)._replace(rebuild=share * whole)
    cost_yen = float((work.rebuild * rebuilding_yen(trial.assets, settings.rebuild_yen)).sum())
    place = area_label(chosen_area(workspace, settings), trial.losses.municipality)
    return ChosenPlan(trial, settings, place, basis, work, cost_yen, after)


def chosen_plan(workspace: Workspace, settings: Settings) -> ChosenPlan:
    """The cheapest work that cuts `settings.quantity` by the fraction `cut`; or, by `goal`, what
    `budget_yen` or `rebuild_share` brings. `shaking` is the window's hazard, or one earthquake.
    Unless it is given, a target is for the earthquake that the place plans for.

    `before` and `after` are totals by quantity: people, buildings or yen. If the target is out of
    reach, `is_reached` is false and the plan is all that the measures can do.

    >>> plan = chosen_plan(Workspace(), Settings(municipality="墨田区", cut=0.3))
    >>> plan.is_reached, round(plan.after["deaths"] / plan.before["deaths"], 2)
    (True, 0.7)
    """
    settings = with_plans_shaking(workspace, settings)
    if settings.plan_goal == "share":
        return _of_a_share(workspace, settings)
    trial, basis = chosen_trial(workspace, settings)
    is_target = settings.plan_goal == "target"
    spending = spending_on(settings.quantity if is_target else AIMS[settings.aim], trial, settings)
    tried = spending.least_for(settings.cut) if is_target else spending.of(settings.budget_in_yen)
    place = area_label(chosen_area(workspace, settings), trial.losses.municipality)
    budget = as_budget(spending, tried, settings, place, basis)
    own = tried.plan.work, budget.spent_yen, _totals(tried.after)
    return ChosenPlan(trial, settings, place, basis, *own, budget, spending)
