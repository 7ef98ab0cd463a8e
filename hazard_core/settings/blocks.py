"""The settings of the blocks' damage, ranks and rebuilding."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from hazard_core.base.errors import InputError
from hazard_core.base.schema import Commas, Number, Record, Whole, Word, split_at
from hazard_core.blocks.fragility import ASSUMED_MIX, CLASS_KEYS, SURVEY_PGV_CM_S
from hazard_core.blocks.ranks import RankRule
from hazard_core.losses.heavy_damage import Curves

RankLayer = Literal["ours", "change", "city-collapse", "city-fire", "city-total"]


class BlockSettings(Record):
    shaking: Annotated[Literal["hazard", "uniform", "scenario"], Word] = "hazard"
    pgv: Annotated[Number, Field(ge=0.1, le=1000)] = SURVEY_PGV_CM_S
    shaking_sigma: Annotated[Number, Field(ge=0, le=2)] = 0
    fragility: Annotated[Literal["auto", "intensity", "paper"], Word] = "auto"
    rank_layer: Annotated[RankLayer, Word] = "ours"
    ranks: Annotated[Literal["auto"] | RankRule, Word] = "auto"
    mix: Annotated[tuple[Annotated[Number, Field(ge=0, le=1e9)], ...], Commas] = ASSUMED_MIX
    example: bool = False
    area: str | None = None
    municipality: str | None = None
    selected: Annotated[tuple[str, ...], split_at("|"), Field(max_length=200)] = ()
    rebuild: Annotated[tuple[str, ...], Commas] = ("wood_to1970", "wood_1971_1980")
    rebuild_share: Annotated[Number, Field(ge=0, le=1)] = 0
    budget: Annotated[Whole, Field(ge=0, le=10**9)] = 1000
    stage: Annotated[Literal["after", "before"], Word] = "after"

    @field_validator("mix")
    @classmethod
    def _has_every_class(cls, mix: tuple[float, ...]) -> tuple[float, ...]:
        if len(mix) != len(CLASS_KEYS) or sum(mix) <= 0:
            raise InputError(
                "give {count} shares, not all zero, in the order {classes}",
                count=len(CLASS_KEYS),
                classes=", ".join(CLASS_KEYS),
            )
        return mix

    @field_validator("rebuild")
    @classmethod
    def _names_classes(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        for key in keys:
            if key not in (*CLASS_KEYS, "none"):
                raise InputError(
                    "{value!r} is not one of {allowed}", value=key, allowed=", ".join(CLASS_KEYS)
                )
        return tuple(key for key in CLASS_KEYS if key in keys)

    @property
    def is_survey_shaking(self) -> bool:
        return (self.shaking, self.pgv, self.shaking_sigma) == ("uniform", SURVEY_PGV_CM_S, 0)

    def curves_for(self, has_counts: bool) -> Curves:
        if self.shaking == "uniform" and not has_counts:
            return "survey"
        if self.fragility != "auto":
            return self.fragility
        return "paper" if has_counts and self.shaking == "uniform" else "intensity"

    def rank_rule_for(self, has_counts: bool) -> RankRule:
        """An inventory under the paper's curves is ranked as in the paper."""
        if self.ranks != "auto":
            return self.ranks
        as_in_paper = has_counts and self.curves_for(has_counts) == "paper"
        is_by_shares = self.is_survey_shaking or (as_in_paper and self.shaking == "uniform")
        if is_by_shares and not self.rebuild_share:
            return "shares"
        return "thresholds" if as_in_paper or self.shaking == "scenario" else "baseline"

    @property
    def rank_rule(self) -> RankRule:
        """For blocks without counts."""
        return self.rank_rule_for(has_counts=False)
