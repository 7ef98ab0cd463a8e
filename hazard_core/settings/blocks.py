"""The settings of the blocks' damage, ranks and rebuilding."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from hazard_core.base.errors import InputError
from hazard_core.base.schema import Commas, Number, Record, Whole, Word, about, split_at
from hazard_core.base.yen import read_yen
from hazard_core.blocks.fragility import ASSUMED_MIX, CLASS_KEYS, SURVEY_PGV_CM_S
from hazard_core.blocks.ranks import RankRule
from hazard_core.losses.heavy_damage import Curves
from hazard_core.losses.plan import MEASURES, Measure


def _in_yen(value: object) -> object:
    yen = read_yen(value) if isinstance(value, str) else None
    return value if yen is None else yen


Yen = Annotated[float, BeforeValidator(_in_yen)]
Goal = Literal["target", "sum", "share"]
UnitYen = Annotated[Yen, Field(ge=1, le=1e12)]


class BlockSettings(Record):
    shaking: Annotated[Literal["hazard", "uniform", "scenario"], Word] = about(
        "hazard",
        "What the blocks are put under: the window's hazard, a uniform PGV, or one earthquake.",
    )
    pgv: Annotated[Number, Field(ge=0.1, le=1000)] = about(
        SURVEY_PGV_CM_S,
        "A uniform bedrock PGV in cm/s, in place of a model's hazard. The survey uses 30.",
    )
    shaking_sigma: Annotated[Number, Field(ge=0, le=2)] = about(
        0, "The sigma of ln PGV, for lognormal shaking. 0 is deterministic."
    )
    fragility: Annotated[Literal["auto", "intensity", "paper"], Word] = about(
        "auto",
        "The curves of damage. auto is the paper's for an inventory under a uniform PGV, and "
        "else those in intensity.",
    )
    ranks: Annotated[Literal["auto"] | RankRule, Word] = about(
        "auto",
        "How damage becomes ranks. baseline has lines that are fixed at the default settings.",
    )
    mix: Annotated[tuple[Annotated[Number, Field(ge=0, le=1e9)], ...], Commas] = about(
        ASSUMED_MIX, "14 shares of the building classes, for blocks without counts."
    )
    example: bool = about(False, "Uses the example inventory.")
    area: str | None = about(
        None,
        "A prefecture's name or two-digit code, greater-tokyo, outer-tokyo (Hinohara, Okutama "
        "and the islands), or inventory for the inventory alone. Without it, blocks are "
        "Tokyo's, and a network or a map is whole.",
    )
    municipality: str | None = about(None, "Only this municipality: a name or a five-digit code.")
    selected: Annotated[tuple[str, ...], split_at("|"), Field(max_length=200)] = about(
        (), "The blocks that rebuilding is limited to, by name, between bars."
    )
    rebuild: Annotated[tuple[str, ...], Commas] = about(
        ("wood_to1970", "wood_1971_1980"), "The building classes to replace."
    )
    rebuild_share: Annotated[Number, Field(ge=0, le=1)] = about(
        0, "The fraction of those classes that is replaced."
    )
    budget: Annotated[Whole, Field(ge=0, le=10**9)] = about(
        1000, "A number of buildings to rebuild, where each saves most."
    )
    budget_yen: Annotated[Yen, Field(ge=0, le=1e15)] = about(
        1e9, "A sum to spend, such as 1e9 or 10億."
    )
    goal: Annotated[Goal | None, Word] = about(
        None, "What a plan starts from. By default, whichever is given; or else a target."
    )
    quantity: Annotated[Literal["deaths", "destroyed"], Word] = about(
        "deaths", "What a target cuts: deaths, or buildings that collapse or burn."
    )
    cut: Annotated[Number, Field(ge=0, le=1)] = about(0.5, "The fraction that a target cuts.")
    plan_years: Annotated[Whole, Field(ge=1, le=30)] = about(10, "The years that the work takes.")
    aim: Annotated[Literal["yen", "lives"], Word] = about(
        "yen", "What the sum should save most of."
    )
    measures: Annotated[tuple[Measure | Literal["none"], ...], Commas] = about(
        MEASURES, "What the sum may buy."
    )
    rebuild_yen: UnitYen = about(20e6, "The cost of rebuilding one house.")
    retrofit_yen: UnitYen = about(2e6, "The cost of retrofitting one house.")
    breaker_yen: UnitYen = about(50_000, "The cost of one building's seismic breaker.")
    stage: Annotated[Literal["after", "before"], Word] = about(
        "after", "Whether changes of rank are counted before rebuilding, or after."
    )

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
    def plan_goal(self) -> Goal:
        given = self.model_fields_set
        if self.goal or "cut" in given:
            return self.goal or "target"
        if given & {"budget", "budget_yen"}:
            return "sum"
        return "share" if self.rebuild_share else "target"

    @property
    def _is_budget_in_buildings(self) -> bool:
        return "budget" in self.model_fields_set and "budget_yen" not in self.model_fields_set

    @property
    def budget_in_yen(self) -> float:
        """A `budget` given alone is that many houses to rebuild."""
        return self.budget * self.rebuild_yen if self._is_budget_in_buildings else self.budget_yen

    @property
    def budget_measures(self) -> tuple[Measure, ...]:
        if self._is_budget_in_buildings and "measures" not in self.model_fields_set:
            return ("rebuild",)
        return tuple(each for each in MEASURES if each in self.measures)

    @property
    def unit_yen(self) -> dict[Measure, float]:
        return {
            "rebuild": self.rebuild_yen,
            "retrofit": self.retrofit_yen,
            "breakers": self.breaker_yen,
        }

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
