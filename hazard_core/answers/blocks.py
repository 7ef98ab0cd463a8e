"""Damage and ranks of the blocks, before and after rebuilding."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.block_notices import damage_notices
from hazard_core.answers.block_shaking import damage_chances
from hazard_core.answers.exposure import exposed_blocks, municipality_in
from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.text import from_data
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.matching import rows_in
from hazard_core.blocks.ranks import (
    THRESHOLDS_PER_HA,
    Baseline,
    RankRule,
    ranks_by_shares,
    ranks_by_thresholds,
)
from hazard_core.blocks.rebuilding import BudgetPlan, replaceable, saving_per_building, spend_budget
from hazard_core.blocks.regression import Regression, regress
from hazard_core.blocks.stock import Stock
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.heavy_damage import DamageChances
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace

_OFFICIAL_COLUMNS = ["official_rank", "official_fire_rank", "official_total_rank"]


@dataclass(frozen=True, eq=False)
class BlockDamage:
    blocks: BlockSet
    settings: Settings
    shaking: DamageChances
    notices: list[str]
    baseline: Baseline | None = None  # only under the rank rule of that name
    survey: BlockSet | None = None

    @cached_property
    def stock(self) -> Stock:
        return self.blocks.stock_with(self.settings.mix)

    @property
    def buildings_per_ha(self) -> FloatArray:
        return self.stock.buildings_per_ha

    @cached_property
    def damaged_per_ha(self) -> FloatArray:
        """The survey paper's eqs. 5 and 6."""
        if self.settings.is_survey_shaking and not self.blocks.has_counts:
            return self.blocks.table["reference_per_ha"].to_numpy(float)  # free of rounding error
        return np.einsum("bc,bc->b", self.buildings_per_ha, self.shaking.damage_chances)

    @property
    def rank_rule(self) -> RankRule:
        return self.settings.rank_rule_for(self.blocks.has_counts)

    @property
    def damage_basis(self) -> str:
        """Damage and ranks are official only in the one case where they are the city's own."""
        settings, basis = self.settings, self.blocks.basis
        is_citys = settings.is_survey_shaking and not settings.rebuild_share
        if basis == "official" and not (is_citys and self.rank_rule != "thresholds"):
            return "estimated"
        return basis

    @property
    def lines_per_ha(self) -> tuple[float, ...] | None:
        """Where the ranks change. Shares have no fixed lines."""
        if self.baseline:
            return self.baseline.lines_per_ha
        return THRESHOLDS_PER_HA if self.rank_rule == "thresholds" else None

    def rank(self, damaged_per_ha: FloatArray) -> IntArray:
        if self.baseline:
            return self.baseline.rank(damaged_per_ha)
        if self.rank_rule == "thresholds":
            return ranks_by_thresholds(damaged_per_ha)
        return ranks_by_shares(damaged_per_ha, self.blocks.tie_break, self.blocks.rank_counts)

    def rank_changes(self, damaged_per_ha: FloatArray) -> IntArray:
        """Against the baseline, or without one, against the ranks before rebuilding."""
        return self.rank(damaged_per_ha) - (self.baseline.ranks if self.baseline else self.ranks)

    def moved(self, damaged_per_ha: FloatArray) -> tuple[int, int]:
        """How many blocks in view went up, and how many down."""
        changes = self.rank_changes(damaged_per_ha)[self.in_view]
        return int((changes > 0).sum()), int((changes < 0).sum())

    @cached_property
    def ranks(self) -> IntArray:
        return self.rank(self.damaged_per_ha)

    @cached_property
    def municipality(self) -> str | None:
        return municipality_in(self.blocks, self.settings.municipality)

    @cached_property
    def in_view(self) -> BoolArray:
        return self.blocks.in_municipality(self.municipality)

    @cached_property
    def selected(self) -> list[int]:
        try:
            return [self.blocks.index_of(name) for name in self.settings.selected]
        except InputError as error:
            raise SettingError(error.message, "selected") from None

    def worst(self, count: int, among: BoolArray | None = None) -> IntArray:
        order = np.argsort(-self.damaged_per_ha, kind="stable")
        chosen = self.in_view if among is None else among
        return order[chosen[order] & ~np.isnan(self.damaged_per_ha[order])][:count]

    @cached_property
    def rebuilt_per_ha(self) -> FloatArray:
        """Blocks by classes: in the selected blocks if there are any, else in the municipality."""
        scope = (
            np.isin(np.arange(len(self.blocks)), self.selected) if self.selected else self.in_view
        )
        share = self.settings.rebuild_share * replaceable(self.settings.rebuild)
        return self.buildings_per_ha * share * scope[:, None]

    @property
    def rebuilt(self) -> FloatArray:
        return self.rebuilt_per_ha * self.stock.area_ha[:, None]

    @cached_property
    def after_per_ha(self) -> FloatArray:
        if not self.settings.rebuild_share:
            return self.damaged_per_ha
        savings = saving_per_building(self.shaking.damage_chances)
        return self.damaged_per_ha - np.einsum("bc,bc->b", self.rebuilt_per_ha, savings)

    @property
    def shown_per_ha(self) -> FloatArray:
        return self.after_per_ha if self.settings.stage == "after" else self.damaged_per_ha

    def buildings(self, per_ha: FloatArray) -> float:
        """The total over the blocks in view."""
        return float(np.nansum((per_ha * self.stock.area_ha)[self.in_view]))

    def budget_plan(self) -> BudgetPlan:
        counts = self.buildings_per_ha * (self.stock.area_ha * self.in_view)[:, None]
        savings = saving_per_building(self.shaking.damage_chances)
        return spend_budget(
            counts * replaceable(self.settings.rebuild), savings, self.settings.budget
        )

    def regression(self) -> Regression:
        if not self.blocks.has_counts:
            raise InputError(
                "These blocks have no building counts. Their classes are estimated in fixed "
                "proportions, so the columns are collinear and no regression is fitted. Upload "
                "an inventory, or use the example."
            )
        rows = self.in_view & ~np.isnan(self.damaged_per_ha)
        return regress(
            self.buildings_per_ha[rows], self.blocks.amplification[rows], self.damaged_per_ha[rows]
        )

    def summary(self) -> dict[str, Any]:
        up, down = self.moved(self.shown_per_ha)
        return {
            "basis": self.blocks.basis,
            "damage_basis": self.damage_basis,
            "stock": self.blocks.stock,
            "credit": self.blocks.credit,
            "shaking": self.shaking.description,
            "rank_rule": self.rank_rule,
            "fragility": self.shaking.curves,
            "rank_lines_per_ha": self.lines_per_ha and list(self.lines_per_ha),
            "baseline": self.baseline and self.baseline.description,
            "moved_up": up,
            "moved_down": down,
            "notices": self.notices,
        }

    def table(self, survey: BlockSet | None = None) -> pd.DataFrame:
        """The blocks in view. With `survey`, an inventory's blocks get the official ranks too."""
        blocks, rows = self.blocks, self.blocks.table
        table = rows[["municipality", "town", "amplification"]].assign(
            damaged_per_ha=self.damaged_per_ha,
            rank=_nullable(self.ranks),
            basis=blocks.basis,
            mapped=blocks.mapped,
            ground_class=rows["ground_class"].map(
                {k: g.japanese for k, g in GROUND_CLASSES.items()}
            ),
            area_ha=self.stock.area_ha,
            damaged_buildings=self.damaged_per_ha * self.stock.area_ha,
        )
        if self.settings.rebuild_share:
            table["damaged_per_ha_after"] = self.after_per_ha
            table["rank_after"] = _nullable(self.rank(self.after_per_ha))
            table["buildings_saved"] = (
                self.damaged_per_ha - self.after_per_ha
            ) * self.stock.area_ha
        table = table.join(official_ranks(blocks, survey)).assign(
            stock=blocks.stock,
            outline=np.where(
                blocks.mapped, "estimated" if blocks.outlines_are_drawn else "boundary file", ""
            ),
            unmapped_reason=rows["unmapped_reason"],
            rank_rule=self.rank_rule,
            shaking=str(self.shaking.description),
            damage_basis=self.damage_basis,
            fragility=self.shaking.curves,
            buildings=self.stock.buildings.sum(axis=1),
            residents=self.stock.residents,
            daytime_people=self.stock.daytime,
        )
        if self.baseline:
            table["baseline_rank"] = _nullable(self.baseline.ranks)
            table["rank_change"] = table["rank"] - table["baseline_rank"]
        return table[self.in_view]

    def municipality_totals(self) -> pd.DataFrame:
        """Most damaged first."""
        area_ha = self.stock.area_ha
        columns = {
            "blocks": 1,
            "rank_4_or_5": self.ranks >= 4,
            "damaged_buildings": self.damaged_per_ha * area_ha,
            "buildings_saved": (self.damaged_per_ha - self.after_per_ha) * area_ha,
            "blocks_not_counted": np.isnan(self.damaged_per_ha * area_ha),
            "buildings": self.stock.buildings.sum(axis=1),
            "residents": self.stock.residents,
            "daytime_people": self.stock.daytime,
        }
        totals = pd.DataFrame(columns).groupby(self.blocks.table["municipality"]).sum(min_count=1)
        return totals.sort_values("damaged_buildings", ascending=False).reset_index()


def _nullable(ranks: IntArray) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(ranks.astype(np.int64), ranks == 0)


@lru_cache(maxsize=4)
def official_ranks(blocks: BlockSet, survey: BlockSet | None) -> pd.DataFrame:
    """One row for each block; no columns if no survey is loaded."""
    if blocks.basis == "official" or survey is None:
        return blocks.table.filter(_OFFICIAL_COLUMNS)
    ranks = survey.table.filter(_OFFICIAL_COLUMNS).reset_index(drop=True).astype("Int64")
    return ranks.reindex(rows_in(survey, blocks)).reset_index(drop=True)


@keep_latest(8)
def _baseline(exposed: ExposedBlocks, model: SourceModel | None, case: Settings) -> Baseline:
    blocks, shaking = exposed.blocks, damage_chances(exposed, model, case)
    per_ha = BlockDamage(blocks, case, shaking, []).damaged_per_ha
    ranks = ranks_by_shares(per_ha, blocks.tie_break, blocks.rank_counts)
    return Baseline(shaking.description, per_ha, ranks)


def block_damage(workspace: Workspace, settings: Settings) -> BlockDamage:
    exposed = exposed_blocks(workspace, settings)
    model = None if settings.shaking == "uniform" else workspace.model(settings.model)
    blocks, shaking = exposed.blocks, damage_chances(exposed, model, settings)
    baseline = None
    if settings.rank_rule_for(blocks.has_counts) == "baseline":
        case = Settings(shaking="hazard" if model else "uniform", fragility=settings.fragility)
        baseline = _baseline(exposed_blocks(workspace, case), model, case)
    survey = workspace.survey if blocks.has_counts else None
    damage = BlockDamage(blocks, settings, shaking, workspace.block_notices, baseline, survey)
    if model and settings.shaking == "hazard":
        damage.notices.extend(map(from_data, model.notes))
    if not blocks.has_counts:
        damage.notices.extend(damage.stock.notices)
    damage.notices.extend(damage_notices(shaking, settings, damage.rank_rule, baseline))
    return damage
