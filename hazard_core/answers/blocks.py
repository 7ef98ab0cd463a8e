"""Damage and ranks of the blocks, before and after rebuilding."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.block_notices import damage_notices, scale_notices
from hazard_core.answers.block_shaking import damage_chances
from hazard_core.answers.exposure import (
    chosen_area,
    chosen_blocks,
    expose,
    exposed_blocks,
    municipality_in,
    own_mix,
    with_blocks_area,
)
from hazard_core.answers.rank_scale import damage_per_ha, rank_scale
from hazard_core.base.arrays import BoolArray, FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data
from hazard_core.blocks.block_set import BlockSet, one_basis
from hazard_core.blocks.matching import rows_in
from hazard_core.blocks.ranks import (
    THRESHOLDS_PER_HA,
    Baseline,
    RankRule,
    ranks_by_shares,
    ranks_by_thresholds,
)
from hazard_core.blocks.regression import Regression, regress
from hazard_core.blocks.stock import Stock
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.losses.heavy_damage import DamageChances
from hazard_core.losses.plan import BudgetPlan, spend_budget
from hazard_core.losses.rebuilding import replaceable, saving_per_building
from hazard_core.places.areas import DEFAULT_AREA, TOKYO, Area, is_surveyed
from hazard_core.places.labels import area_label
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices, own_blocks

_OFFICIAL_COLUMNS = ["official_rank", "official_fire_rank", "official_total_rank"]


@dataclass(frozen=True, eq=False)
class BlockDamage:
    blocks: BlockSet
    settings: Settings
    shaking: DamageChances
    notices: list[str]
    baseline: Baseline | None = None  # only under the rank rule of that name
    survey: BlockSet | None = None
    area: Area = DEFAULT_AREA
    shares_scale: Baseline | None = None  # where the shares are of Tokyo's blocks, not of these

    @cached_property
    def stock(self) -> Stock:
        return self.blocks.stock_with(self.settings.mix)

    @property
    def buildings_per_ha(self) -> FloatArray:
        return self.stock.buildings_per_ha

    @cached_property
    def damaged_per_ha(self) -> FloatArray:
        return damage_per_ha(self.blocks, self.stock, self.shaking, self.settings)

    @property
    def rank_rule(self) -> RankRule:
        return self.settings.rank_rule_for(self.blocks.has_counts)

    def _damage_basis(self, source: BlockSet) -> str:
        """Damage and ranks are official only in the one case where they are the city's own."""
        is_citys = self.settings.is_survey_shaking and not self.settings.rebuild_share
        if source.basis == "official" and not (is_citys and self.rank_rule != "thresholds"):
            return "estimated"
        return source.basis

    @cached_property
    def damage_bases(self) -> np.ndarray:
        """For each block."""
        return self.blocks.by_source(self._damage_basis)

    @cached_property
    def damage_basis(self) -> str:
        """Of the blocks in view."""
        return one_basis(self.damage_bases[self.in_view])

    @cached_property
    def count_bases(self) -> np.ndarray:
        """For each block, that of its buildings: the survey is official, but not those inferred."""
        return self.blocks.by_source(lambda each: each.basis if each.has_counts else "estimated")

    @property
    def lines_per_ha(self) -> tuple[float, ...] | None:
        """Where the ranks change. Shares have no fixed lines."""
        if scale := self.baseline or self.shares_scale:
            return scale.lines_per_ha
        return THRESHOLDS_PER_HA if self.rank_rule == "thresholds" else None

    @property
    def scale_label(self) -> str:
        """Ranks on two scales cannot be compared, so every rank says which it is on."""
        if self.rank_rule == "shares" and not self.settings.is_survey_shaking:
            return T("the scale of fixed shares of blocks")
        if self.rank_rule == "baseline" and self.settings.shaking != "uniform":
            return T("the 30-year scale")
        return T("the survey's scale, of one strong earthquake")

    def rank(self, damaged_per_ha: FloatArray) -> IntArray:
        if scale := self.baseline or self.shares_scale:
            return scale.rank(damaged_per_ha)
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

    @property
    def place(self) -> str:
        return area_label(self.area, self.municipality)

    @property
    def is_beyond_tokyo(self) -> bool:
        return not is_surveyed(self.blocks.codes[self.in_view]).all()

    @cached_property
    def basis(self) -> str:
        """Of the blocks in view."""
        return one_basis(self.blocks.by_source(lambda each: each.basis)[self.in_view])

    @cached_property
    def count_basis(self) -> str:
        return one_basis(self.count_bases[self.in_view])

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
    def rebuildable_per_ha(self) -> FloatArray:
        """Blocks by classes: in the selected blocks if there are any, else in the municipality."""
        scope = (
            np.isin(np.arange(len(self.blocks)), self.selected) if self.selected else self.in_view
        )
        return self.buildings_per_ha * replaceable(self.settings.rebuild) * scope[:, None]

    @cached_property
    def rebuilt_per_ha(self) -> FloatArray:
        return self.settings.rebuild_share * self.rebuildable_per_ha

    @property
    def rebuilt(self) -> FloatArray:
        return self.rebuilt_per_ha * self.stock.area_ha[:, None]

    @property
    def rebuildable(self) -> FloatArray:
        return self.rebuildable_per_ha * self.stock.area_ha[:, None]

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
        if not (is_counted := self.in_view & self.blocks.counted).any():
            raise InputError(
                "These blocks have no building counts. Their classes are estimated in fixed "
                "proportions, so the columns are collinear and no regression is fitted. Upload "
                "an inventory, or use the example."
            )
        rows = is_counted & ~np.isnan(self.damaged_per_ha)
        return regress(
            self.buildings_per_ha[rows], self.blocks.amplification[rows], self.damaged_per_ha[rows]
        )

    def summary(self) -> dict[str, Any]:
        up, down = self.moved(self.shown_per_ha)
        return {
            "area": self.area.key,
            "basis": self.blocks.basis,
            "damage_basis": self.damage_basis,
            "stock": self.blocks.stock,
            "credit": self.blocks.credit,
            "shaking": self.shaking.description,
            "rank_rule": self.rank_rule,
            "rank_scale": self.scale_label,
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
            basis=blocks.by_source(lambda each: each.basis),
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
            stock=blocks.by_source(lambda each: each.stock),
            outline=np.where(
                blocks.mapped, np.where(blocks.drawn, "estimated", "boundary file"), ""
            ),
            unmapped_reason=rows["unmapped_reason"],
            rank_rule=self.rank_rule,
            shaking=self.shaking.description,
            damage_basis=self.damage_bases,
            fragility=self.shaking.curves,
            buildings=self.stock.all_buildings,
            residents=self.stock.residents,
            daytime_people=self.stock.daytime,
        )
        if self.baseline:
            table["baseline_rank"] = _nullable(self.baseline.ranks)
            table["rank_change"] = table["rank"] - table["baseline_rank"]
        return table.assign(code=blocks.code_texts, rank_scale=self.scale_label)[self.in_view]

    def municipality_totals(self) -> pd.DataFrame:
        """Most damaged first."""
        area_ha = self.stock.area_ha
        columns = {
            "blocks": 1,
            "rank_4_or_5": self.ranks >= 4,
            "damaged_buildings": self.damaged_per_ha * area_ha,
            "buildings_saved": (self.damaged_per_ha - self.after_per_ha) * area_ha,
            "blocks_not_counted": np.isnan(self.damaged_per_ha * area_ha),
            "buildings": self.stock.all_buildings,
            "residents": self.stock.residents,
            "daytime_people": self.stock.daytime,
        }
        totals = self.blocks.municipality_sums(pd.DataFrame(columns))
        return totals.sort_values("damaged_buildings", ascending=False, ignore_index=True)


def _nullable(ranks: IntArray) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(ranks.astype(np.int64), ranks == 0)


@lru_cache(maxsize=4)
def official_ranks(blocks: BlockSet, survey: BlockSet | None) -> pd.DataFrame:
    """One row for each block; no columns if no survey is loaded, or it has none of them."""
    if blocks is survey or survey is None:
        return blocks.table.filter(_OFFICIAL_COLUMNS)
    rows = rows_in(survey, blocks)
    ranks = survey.table.filter(_OFFICIAL_COLUMNS if is_surveyed(blocks.codes).any() else [])
    return ranks.reset_index(drop=True).astype("Int64").reindex(rows).reset_index(drop=True)


def _scale(
    workspace: Workspace, settings: Settings, model: SourceModel | None, case: Settings
) -> Baseline:
    blocks, mix = chosen_blocks(workspace, settings), own_mix(case)
    is_apart = blocks.has_counts and case.shaking == "uniform"  # the paper's curves, unscaled
    reference = blocks if is_apart else own_blocks(workspace, TOKYO)
    return rank_scale(
        workspace, expose(workspace, blocks, mix), expose(workspace, reference, mix), model, case
    )


def block_damage(workspace: Workspace, settings: Settings) -> BlockDamage:
    """Heavy damage and rank of each block of `settings.area`, or of its `municipality`.

    `settings.shaking` is the window's hazard, one scenario, or a uniform `pgv` in cm/s. `table()`
    has a row a block, with `damaged_per_ha` in buildings a hectare and `rank` from 1 to 5, the
    worst. With no area named, an inventory under uniform shaking stands alone, as in the paper.

    >>> table = block_damage(Workspace(), Settings(municipality="墨田区")).table()
    >>> len(table), int(table["rank"].max())
    (104, 5)
    """
    settings = with_blocks_area(workspace, settings)
    area, exposed = chosen_area(workspace, settings), exposed_blocks(workspace, settings)
    model = None if settings.shaking == "uniform" else workspace.model(settings.model)
    blocks, shaking = exposed.blocks, damage_chances(workspace, exposed, model, settings)
    rule, baseline, by_shares = settings.rank_rule_for(blocks.has_counts), None, None
    is_as_in_paper = blocks.has_counts and shaking.curves == "paper"
    if rule == "baseline":
        case = Settings(shaking="hazard" if model else "uniform", fragility=settings.fragility)
        baseline = _scale(workspace, settings, model, case)
    elif rule == "shares" and not is_as_in_paper and blocks is not own_blocks(workspace, TOKYO):
        by_shares = _scale(workspace, settings, model, settings)
    notices, survey = (
        area_notices(workspace, area),
        workspace.survey,
    )
    damage = BlockDamage(blocks, settings, shaking, notices, baseline, survey, area, by_shares)
    if model and settings.shaking == "hazard":
        notices.extend(map(from_data, model.notes))
    if not blocks.has_counts:
        notices.extend(damage.stock.notices)
    notices.extend(damage_notices(shaking, settings, rule, baseline))
    notices.extend(scale_notices(blocks, is_as_in_paper))
    return damage
