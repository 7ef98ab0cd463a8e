"""What a budget in yen buys, under the shaking that the settings choose."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.exposure import chosen_area, exposed_blocks, municipality_in
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.answers.window_losses import window_losses
from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import Latest
from hazard_core.base.text import T, joined
from hazard_core.blocks.rebuilding import replaceable
from hazard_core.formats.export import records
from hazard_core.losses import plan
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.event import EventLosses
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.exposure import Exposure
from hazard_core.losses.impact import Impact
from hazard_core.losses.quantities import value_of
from hazard_core.losses.shaking.uniform import UniformField
from hazard_core.losses.window import year_weights
from hazard_core.losses.wording import count_text, yen_text
from hazard_core.places.labels import area_label
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

COUNTED = ("direct_loss_yen", "deaths", "collapsed", "burned", "evacuees")
PLAN_COLUMNS = {
    "buildings_rebuilt": T("Rebuilt"),
    "buildings_retrofitted": T("Retrofitted"),
    "breakers_fitted": T("Breakers"),
    "cost_yen": T("Cost (yen)"),
    "loss_avoided_yen": T("Loss avoided (yen)"),
}
_AIMS = {"yen": 0, "lives": 1}
_LISTED = 10
_MOST_BLOCKS_KEPT = 30_000  # the weights take 540 bytes a block, for each measure and class
_weights: Latest[FloatArray] = Latest(24, may_drop=True)


@dataclass(frozen=True, eq=False)
class _Case:
    """`losses` gives `COUNTED` by the `rows`, for their exposure. Its second argument names an
    exposure that is worth remembering."""

    rows: IntArray
    conditions: Conditions
    losses: Callable[[Exposure, object], FloatArray]
    basis: str


def _outcomes(impact: Impact) -> list[FloatArray]:
    return [value_of(key, impact) for key in COUNTED]


def _over_the_window(workspace: Workspace, settings: Settings) -> _Case:
    window = window_losses(workspace, settings)

    def weigh(exposure: Exposure) -> FloatArray:
        return year_weights(exposure, window.conditions, _outcomes).astype(np.float32)

    def district_by_district(exposure: Exposure) -> FloatArray:
        found = np.empty((len(COUNTED), len(exposure)))
        for district in np.unique(exposure.district):
            own = exposure.district == district
            chances = window.chance_reaching[own]
            found[:, own] = np.einsum("bql,bl->qb", weigh(exposure[own]), chances)
        return found

    def losses(exposure: Exposure, name: object) -> FloatArray:
        if len(exposure) > _MOST_BLOCKS_KEPT:
            return district_by_district(exposure)
        key = window.exposed, window.rows.tobytes(), window.conditions, name
        weights = weigh(exposure) if name is None else _weights.get(key, lambda: weigh(exposure))
        return np.einsum("bql,bl->qb", weights, window.chance_reaching)

    basis = T("Expected over {period}, at any hour.", period=settings.period)
    return _Case(window.rows, window.conditions, losses, basis)


def _in_one_event(result: EventLosses) -> _Case:
    def losses(exposure: Exposure, _name: object) -> FloatArray:
        return np.array(
            _outcomes(Impact(exposure, result.intensity[result.rows], result.conditions))
        )

    basis = T(
        "Under {shaking}, at {hour}.",
        shaking=result.field.description,
        hour=result.conditions.label,
    )
    return _Case(result.rows, result.conditions, losses, basis)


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
    def table(self) -> pd.DataFrame:
        """The blocks that are treated, the one where most of the aim is saved first."""
        blocks, work, saved = self.exposed.blocks, self.plan.work, self.before - self.after
        table = (
            blocks.table[["municipality", "town"]]
            .iloc[self.rows]
            .assign(
                buildings_rebuilt=work.rebuild.sum(axis=1).round().astype(int),
                buildings_saved=saved[2] + saved[3],
                buildings_retrofitted=work.retrofit.sum(axis=1).round().astype(int),
                breakers_fitted=work.breakers.round().astype(int),
                cost_yen=self.plan.cost_yen.round(),
                loss_avoided_yen=saved[0].round(-3),
                code=blocks.code_texts[self.rows],
            )
        )
        order = np.argsort(-saved[_AIMS[self.settings.aim]], kind="stable")
        return table.iloc[order[self.plan.cost_yen[order] > 0]]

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
        counts = {key: count_text("avoided", self.avoided[key]) for key in COUNTED[1:]}
        avoided = T(
            "Avoided: collapses {collapsed}; burned {burned}; deaths {deaths}; "
            "evacuees {evacuees}.",
            **counts,
        )
        return joined([avoided, self.basis])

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
        return [costs]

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


def budget_plan(workspace: Workspace, settings: Settings) -> Budget:
    """What `settings.budget_yen` buys, where it avoids most of `settings.aim`: yen or lives.

    `table` has a row for each block that is treated, with counts of buildings, `cost_yen` and
    `loss_avoided_yen`. `avoided` is by quantity, and `spent_yen` never passes the budget.

    >>> plan = budget_plan(Workspace(), Settings(municipality="墨田区", budget_yen=1e9))
    >>> bool(0.99e9 < plan.spent_yen <= 1e9)
    True
    """
    exposed = exposed_blocks(workspace, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    if settings.shaking == "hazard":
        case = _over_the_window(workspace, settings)
    elif settings.shaking == "scenario":
        case = _in_one_event(scenario_losses(workspace, settings))
    else:
        field = UniformField(settings.pgv)
        case = _in_one_event(EventLosses(exposed, field, settings.conditions(), municipality))
    exposure, aim = exposed.exposure[case.rows], _AIMS[settings.aim]
    offered = plan.options(
        exposure,
        settings.budget_measures,
        replaceable(settings.rebuild),
        case.conditions.breaker_share,
    )
    before = case.losses(exposure, "today")
    gains = [
        before[aim]
        - case.losses(plan.treated(exposure, o.work(exposure)), (o.measure, o.class_index))[aim]
        for o in offered
    ]
    need = before[aim] / exposure.area_ha
    own = plan.plan_work(
        exposure, offered, np.array(gains), need, settings.unit_yen, settings.budget_in_yen
    )
    after = case.losses(plan.treated(exposure, own.work), None)
    place = area_label(chosen_area(workspace, settings), municipality)
    return Budget(exposed, case.rows, settings, place, own, before, after, case.basis)
