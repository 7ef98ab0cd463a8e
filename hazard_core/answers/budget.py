"""What rebuilding avoids, and what a budget in yen buys, under the chosen shaking."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.exposure import (
    chosen_area,
    exposed_blocks,
    municipality_in,
    with_blocks_area,
)
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.answers.window_losses import window_losses
from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.formats.export import records
from hazard_core.losses import plan
from hazard_core.losses.event import EventLosses
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.rebuilding import replaceable
from hazard_core.losses.targets import Spending, Tried
from hazard_core.losses.trials import COUNTED, InOneEvent, OverTheWindow, Trial, by_quantity
from hazard_core.losses.wording import count_text, yen_text
from hazard_core.places.labels import area_label
from hazard_core.settings import Settings
from hazard_core.shaking.uniform import UniformField
from hazard_core.workspace import Workspace

PLAN_COLUMNS = {
    "buildings_rebuilt": T("Rebuilt"),
    "buildings_retrofitted": T("Retrofitted"),
    "breakers_fitted": T("Breakers"),
    "cost_yen": T("Cost (yen)"),
    "loss_avoided_yen": T("Loss avoided (yen)"),
}
UNFUNDED_ROW = -1  # its index in a plan's table
UNFUNDED = T("Blocks that get no money, from less fire")
AIMS = {"yen": "direct_loss_yen", "lives": "deaths"}
_LISTED = 10


def chosen_trial(workspace: Workspace, settings: Settings) -> tuple[Trial, str]:
    """With a sentence on its shaking."""
    if settings.shaking == "hazard":
        basis = T("Expected over {period}, at any hour.", period=settings.period)
        return OverTheWindow(window_losses(workspace, settings)), basis
    result: EventLosses
    remarks = []
    if settings.shaking == "scenario":
        result = scenario_losses(workspace, settings)
        remarks = [result.estimate_line] * (settings.estimate == "official")
    else:
        exposed = exposed_blocks(workspace, settings)
        place = municipality_in(exposed.blocks, settings.municipality)
        result = EventLosses(exposed, UniformField(settings.pgv), settings.conditions(), place)
    words = {"shaking": result.field.description, "hour": result.conditions.label}
    return InOneEvent(result), joined([T("Under {shaking}, at {hour}.", **words), *remarks])


def _avoided_text(avoided: dict[str, float], basis: str) -> str:
    counts = {key: count_text("avoided", avoided[key]) for key in COUNTED[1:]}
    sentence = T(
        "Avoided: collapses {collapsed}; burned {burned}; deaths {deaths}; evacuees {evacuees}.",
        **counts,
    )
    return joined([sentence, basis])


@dataclass(frozen=True)
class Avoided:
    direct_loss_yen: float
    deaths: float | None  # None where only one block is rebuilt
    collapsed: float
    burned: float
    evacuees: float
    basis: str  # a sentence on the shaking and the hour

    @property
    def sentence(self) -> str:
        deaths = np.nan if self.deaths is None else self.deaths
        return _avoided_text(vars(self) | {"deaths": deaths}, self.basis)


def rebuilding_trial(
    workspace: Workspace, settings: Settings, rebuilt: FloatArray
) -> tuple[Trial, str]:
    """Of the whole area, if a selected block lies outside the municipality."""
    settings = with_blocks_area(workspace, settings)
    blocks = exposed_blocks(workspace, settings).blocks
    in_view = blocks.in_municipality(municipality_in(blocks, settings.municipality))
    if not in_view[np.nansum(rebuilt, axis=1) > 0].all():
        settings = settings.replace(municipality=None)
    return chosen_trial(workspace, settings)


def avoided_by_rebuilding(
    workspace: Workspace, settings: Settings, rebuilt: FloatArray, share: float = 1.0
) -> Avoided:
    """For `share` of `rebuilt`: buildings, blocks by classes. The curves are in intensity."""
    trial, basis = rebuilding_trial(workspace, settings, rebuilt)
    rebuilt = np.nan_to_num(rebuilt)
    yen, deaths, *others = trial.avoided_by_rebuilding(rebuilt[trial.rows], share).tolist()
    is_one_block = rebuilt[trial.rows].any(axis=1).sum() == 1
    return Avoided(yen, None if is_one_block else deaths, others[0], others[1], others[2], basis)


@dataclass(frozen=True, eq=False)
class Budget:
    """Arrays are by the blocks of `rows`."""

    exposed: ExposedBlocks
    rows: IntArray
    settings: Settings
    place: str
    plan: plan.Plan
    before: FloatArray  # `COUNTED` by blocks
    after: FloatArray
    basis: str  # a sentence on the shaking
    aim: str = "direct_loss_yen"

    @property
    def spent_yen(self) -> float:
        return float(self.plan.cost_yen.sum())

    @property
    def done(self) -> dict[str, int]:
        """Buildings, by measure."""
        return {name: round(each.sum()) for name, each in self.plan.work._asdict().items()}

    @property
    def avoided(self) -> dict[str, float]:
        """With all measures together. Deaths are NaN if only one block is treated."""
        totals = dict(zip(COUNTED, (self.before - self.after).sum(axis=1).tolist(), strict=True))
        return totals | ({"deaths": np.nan} if (self.plan.cost_yen > 0).sum() == 1 else {})

    @cached_property
    def _by_block(self) -> pd.DataFrame:
        blocks, work = self.exposed.blocks, self.plan.work
        saved = by_quantity(self.before - self.after)
        table = blocks.table[["municipality", "town"]].iloc[self.rows]
        table = table.assign(
            buildings_rebuilt=work.rebuild.sum(axis=1).round().astype(int),
            buildings_saved=saved["destroyed"],
            buildings_retrofitted=work.retrofit.sum(axis=1).round().astype(int),
            breakers_fitted=work.breakers.round().astype(int),
            cost_yen=self.plan.cost_yen.round(),
            loss_avoided_yen=saved["direct_loss_yen"].round(),
            code=blocks.code_texts[self.rows],
        )
        return table.iloc[np.argsort(-saved[self.aim], kind="stable")]

    @cached_property
    def table(self) -> pd.DataFrame:
        """The blocks that are treated, the one where most of the aim is saved first. A last row,
        with the index −1, has what the other blocks gain, so that the columns add up."""
        is_funded = self._by_block["cost_yen"] > 0
        table, others = self._by_block[is_funded], self._by_block[~is_funded]
        if table.empty or not others["loss_avoided_yen"].any():
            return table
        row = {key: [each.sum()] for key, each in others.select_dtypes("number").items()}
        names = {"municipality": "", "town": str(UNFUNDED), "code": ""}
        return pd.concat([table, pd.DataFrame(row | names, [UNFUNDED_ROW])])

    @property
    def can_name_blocks(self) -> bool:
        first = self.table.index[self.table.index != UNFUNDED_ROW][:_LISTED]
        return self.exposed.blocks.can_name(first.to_numpy(int))

    @property
    def sentence(self) -> str:
        if not self.spent_yen:
            return T(
                "This budget buys nothing that lowers the losses in {place}.", place=self.place
            )
        deeds = {
            "rebuild": T("rebuilds {count:,} building(s)", count=self.done["rebuild"]),
            "retrofit": T("retrofits {count:,} building(s)", count=self.done["retrofit"]),
            "breakers": T("fits breakers in {count:,} building(s)", count=self.done["breakers"]),
        }
        return T(
            "{spent} in {place} avoids {saved} of losses. It {deeds}.",
            spent=yen_text(self.spent_yen),
            place=self.place,
            saved=yen_text(self.avoided["direct_loss_yen"]),
            deeds=joined([deeds[name] for name, count in self.done.items() if count], T("; ")),
        )

    @property
    def lives(self) -> str:
        return _avoided_text(self.avoided, self.basis)

    def why_not_the_worst(self, worst: IntArray) -> str:
        """`worst` are the blocks of most damage per hectare."""
        return T(
            "{shared} of the first {count} are among the {count} blocks of most damage per "
            "hectare. The plan goes where a yen saves most, and counts fire; a rank says where "
            "collapses are densest. Where a yen saves the same to within 5%, the block in most "
            "need goes first.",
            shared=len(set(self.table.index[:_LISTED]) & set(worst[:_LISTED].tolist())),
            count=_LISTED,
        )

    @property
    def notices(self) -> list[str]:
        unit_yen = {name: yen_text(each, 6) for name, each in self.settings.unit_yen.items()}
        costs = T(
            "Assumed: {rebuild} to rebuild a house, {retrofit} to retrofit one to the code of "
            "1981, and {breakers} for a building's breaker. A rebuilt house spreads fire half as "
            "well.",
            **unit_yen,
        )
        return [costs] if self.can_name_blocks else [costs, NOT_NAMED]

    def as_record(self) -> dict[str, Any]:
        return {
            "budget_yen": self.settings.budget_in_yen,
            "spent_yen": self.spent_yen,
            "aim": self.settings.aim,
            "buildings": self.done,
            "avoided": self.avoided,
            "basis": self.basis,
            "blocks": records(self.table),
            "notices": self.notices,
        }


def plan_by_block(budget: Budget, rows: IntArray) -> pd.DataFrame:
    """`PLAN_COLUMNS` for each of those blocks, with what it gains from the money of others too."""
    return budget._by_block[list(PLAN_COLUMNS)].reindex(rows, fill_value=0)


def row_label(budget: Budget, row: int) -> str:
    return UNFUNDED if row == UNFUNDED_ROW else budget.exposed.blocks.label(row)


def spending_on(aim: str, trial: Trial, settings: Settings) -> Spending:
    own = settings.budget_measures, replaceable(settings.rebuild), settings.unit_yen
    return Spending(trial, trial.best_buys(aim, *own), aim)


def as_budget(
    spending: Spending, tried: Tried, settings: Settings, place: str, basis: str
) -> Budget:
    trial = spending.trial
    losses = trial.before.astype(float), tried.after
    return Budget(
        trial.losses.exposed, trial.rows, settings, place, tried.plan, *losses, basis, spending.aim
    )


def budget_plan(workspace: Workspace, settings: Settings) -> Budget:
    """What `settings.budget_yen` buys, where it avoids most of `settings.aim`: yen or lives.

    `table` has a row for each block that is treated, with counts of buildings, `cost_yen` and
    `loss_avoided_yen`, and one for what the others gain. Its `buildings_saved` would have collapsed
    or burned. `avoided` is by quantity, and `spent_yen` never passes the budget.

    >>> plan = budget_plan(Workspace(), Settings(municipality="墨田区", budget_yen=1e9))
    >>> bool(0.99e9 < plan.spent_yen <= 1e9)
    True
    """
    trial, basis = chosen_trial(workspace, settings)
    spending = spending_on(AIMS[settings.aim], trial, settings)
    place = area_label(chosen_area(workspace, settings), trial.losses.municipality)
    return as_budget(spending, spending.of(settings.budget_in_yen), settings, place, basis)
