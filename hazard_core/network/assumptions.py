"""Everything that the Tokyo Gas paper does not print. Each default is our estimate."""

import json
import re
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.schema import Commas, Number, Record, Word, about, split_at
from hazard_core.base.text import T
from hazard_core.formats.documents import parse_toml, validate_document
from hazard_core.formats.files import read_bytes
from hazard_core.ground_motion.measures import SI_PER_PGV

FORMAT_VERSION = 2
MAX_FILE_BYTES = 100_000
REGULATORS_PER_KM = 3700 / 40_000  # the paper's
Share = Annotated[Number, Field(ge=0, le=1)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Factor = Annotated[Number, Field(ge=0, le=100)]


class Material(NamedTuple):
    label: str
    factor: float
    spellings: tuple[str, ...]


# Isoyama's factors for water pipes, but screw-jointed steel and polyethylene are our estimates.
MATERIALS = {
    "screwed_steel": Material(
        T("Screw-jointed steel"),
        1.0,
        (
            "screw jointed steel",
            "screw joint steel",
            "screw steel",
            "threaded steel",
            "ねじ接合鋼管",
            "ねじ鋼管",
            "白ガス管",
        ),
    ),
    "cast_iron": Material(
        T("Cast iron"), 1.0, ("CIP", "CI", "grey cast iron", "鋳鉄管", "鋳鉄", "ねずみ鋳鉄管")
    ),
    "pvc": Material(T("PVC"), 1.0, ("VP", "塩化ビニル管", "硬質塩化ビニル管", "塩ビ管")),
    "ductile_iron": Material(
        T("Ductile iron"), 0.3, ("DIP", "DI", "ductile cast iron", "ダクタイル鋳鉄管")
    ),
    "steel": Material(T("Welded steel"), 0.3, ("SP", "welded steel", "鋼管", "溶接鋼管")),
    "polyethylene": Material(
        T("Polyethylene"), 0.01, ("PE", "HDPE", "MDPE", "PE管", "ポリエチレン管", "ポリエチレン")
    ),
}
NEW_MATERIAL = "polyethylene"


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


_KEY_BY_SPELLING = {
    _plain(spelling): key for key, each in MATERIALS.items() for spelling in each.spellings
}


def material_key(name: Any) -> Any:
    """
    >>> [material_key(name) for name in ("Cast Iron", "ＰＥ管", "Clay pipe")]
    ['cast_iron', 'polyethylene', 'clay_pipe']
    """
    return _KEY_BY_SPELLING.get(_plain(name), _plain(name)) if isinstance(name, str) else name


class MaterialFactor(NamedTuple):
    material: Annotated[str, BeforeValidator(material_key)]
    factor: Factor


class DamageFunction(NamedTuple):
    """Repairs per km = coefficient × (PGV − onset)^exponent, with PGV in cm/s."""

    coefficient: float
    onset_cm_s: float
    exponent: float
    break_share: float = 1  # of the repairs; the rest are leaks

    def breaks_per_km(self, si_cm_s: FloatArray) -> FloatArray:
        excess = np.maximum(si_cm_s / SI_PER_PGV - self.onset_cm_s, 0)
        return self.break_share * self.coefficient * excess**self.exponent


# All three are for water pipes. ALA's is 0.00187 repairs in 1,000 feet for each inch a second.
DAMAGE_FUNCTIONS = {
    "isoyama": DamageFunction(3.11e-3, 15, 1.30),
    "ala": DamageFunction(0.00187 / 0.3048 / 2.54, 0, 1.0),
    "hazus": DamageFunction(1e-4, 0, 2.25),
}
# The functions that count leaks with breaks, and their own material factors. ALA's are for small
# pipes; it lists no polyethylene. Hazus knows only brittle and ductile.
REPAIR_FACTORS = {
    "ala": {"screwed_steel": 1.3, "cast_iron": 1.0, "pvc": 0.5, "ductile_iron": 0.5, "steel": 0.6},
    "hazus": {"screwed_steel": 1.0, "cast_iron": 1.0}
    | dict.fromkeys(("pvc", "ductile_iron", "steel", "polyethylene"), 0.3),
}


def default_factors(damage_function: str) -> dict[str, float]:
    own = REPAIR_FACTORS.get(damage_function, {})
    return {key: own.get(key, each.factor) for key, each in MATERIALS.items()}


class Assumptions(Record):
    """`_myen` is million yen. The damage coefficient, onset and exponent are `custom`'s."""

    damage_function: Annotated[Literal["isoyama", "ala", "hazus", "custom"], Word] = about(
        "isoyama", "Breaks a km as a function of PGV."
    )
    damage_coefficient: Factor = about(3.11e-3, "custom's c, in c·(PGV − onset)^exponent.")
    damage_onset_cm_s: Annotated[Number, Field(ge=0, le=300)] = about(15, "custom's onset.")
    damage_exponent: Annotated[Number, Field(ge=0.1, le=5)] = about(1.30, "custom's exponent.")
    damage_scale: Factor = about(1, "Multiplies every count of breaks.")
    break_share: Annotated[Number, Field(ge=0.01, le=1)] = about(
        0.2, "The fraction of repairs that are breaks. The default is Hazus's."
    )
    materials: Annotated[
        tuple[Annotated[MaterialFactor, Commas], ...], split_at(";"), Field(max_length=50)
    ] = about((), "Factors, each as material,factor, between semicolons.")
    weak_from_factor: Factor = about(0.5, "Materials of this factor or more are replaced.")
    partial_liquefaction: Factor = about(2.0, "The factor for partly liquefied ground.")
    total_liquefaction: Factor = about(2.4, "The factor for wholly liquefied ground.")

    repair_myen: Amount = about(1, "The cost of one repair, in million yen.")
    customers_per_km: Amount = about(225, "Customers on each km of pipe.")
    stop_breaks_per_km: Annotated[Number, Field(ge=0.001, le=100)] = about(
        0.2, "The damage that stops a supply block."
    )
    restoration_yen: Amount = about(50_000, "The cost of restoring one customer's supply.")
    outage_days: Amount = about(30, "The days until a stopped block has gas again.")
    daily_sales_yen: Amount = about(250, "Sales a day to one customer.")
    fire_chance: Share = about(0.02, "The chance of a fire at each break.")
    fire_myen: Amount = about(500, "The loss in one fire, in million yen.")

    replacement_myen_per_km: Amount = about(100, "The cost of replacing a km, in million yen.")
    replaced_share: Share = about(0.1, "The fraction of weak pipe in a partial replacement.")
    regulators: Amount | None = about(None, "Their number. The default is 3,700 for 40,000 km.")
    threshold_cm_s: Annotated[Number, Field(ge=1, le=500)] = about(
        60, "The SI at which a supply block shuts off."
    )
    sensor_myen: Amount = about(1, "The cost of one sensor, in million yen.")
    remote_myen: Amount = about(1, "The cost of one remote shut-off, in million yen.")
    upkeep_share: Share = about(0.1, "Upkeep a year, as a fraction of the price.")
    sensor_reach: Share = about(0.6, "The fraction of gas that sensors stop in time.")
    remote_reach: Share = about(0.95, "The fraction that is stopped with remote shut-off.")
    reopening_yen: Amount = about(3000, "The cost a customer of a needless shut-off.")
    needless_days: Amount = about(2, "The days without gas after a needless shut-off.")
    discount_rate: Annotated[Number, Field(ge=0, le=0.3)] = about(0.04, "A year, as a fraction.")

    @property
    def gives_repairs(self) -> bool:
        return self.damage_function in REPAIR_FACTORS

    @property
    def function(self) -> DamageFunction:
        own = DamageFunction(self.damage_coefficient, self.damage_onset_cm_s, self.damage_exponent)
        chosen = DAMAGE_FUNCTIONS.get(self.damage_function, own)
        return chosen._replace(break_share=self.break_share) if self.gives_repairs else chosen

    @property
    def repairs_per_break(self) -> float:
        return 1 / self.function.break_share

    @property
    def material_factors(self) -> dict[str, float]:
        return default_factors(self.damage_function) | dict(self.materials)

    @property
    def weak_materials(self) -> list[str]:
        """Those that replacement takes out."""
        factors = self.material_factors
        return [
            key
            for key, factor in factors.items()
            if factor >= self.weak_from_factor and factor > factors[NEW_MATERIAL]
        ]

    def as_toml(self) -> str:
        values = {key: getattr(self, key) for key in Assumptions.model_fields if key != "materials"}
        stated = dict(self.materials)
        lines = [
            "# Pipe network assumptions for Tokyo Hazard. The defaults are estimates.",
            f"format_version = {FORMAT_VERSION}",
            *(f"{key} = {json.dumps(value)}" for key, value in values.items() if value is not None),
            "\n[materials]",
            "# A factor behind a # is the damage function's own. Remove the # to set yours.",
            *(
                f"{'' if key in stated else '# '}{json.dumps(key, ensure_ascii=False)} = {factor}"
                for key, factor in self.material_factors.items()
            ),
        ]
        return "\n".join(lines) + "\n"


def read_assumptions(path: Path) -> Assumptions:
    return parse_assumptions(read_bytes(path, MAX_FILE_BYTES), path.name)


def _stated_in_version_1(factors: dict[str, Any], damage_function: Any) -> dict[str, Any]:
    """Version 1 was saved with every factor, Isoyama's standing for those that nobody had set.
    A shorter table was written by hand, and is meant."""
    was_saved = factors.keys() >= MATERIALS.keys()
    unset = default_factors("isoyama" if was_saved else str(damage_function).strip().lower())
    return {key: factor for key, factor in factors.items() if factor != unset.get(key)}


def parse_assumptions(content: bytes, name: str) -> Assumptions:
    """A key that is left out keeps its default."""
    document = parse_toml(content, name, FORMAT_VERSION)
    if (version := str(document.pop("format_version", None))) not in ("1", str(FORMAT_VERSION)):
        raise InputError(
            "{name} must begin with format_version = {version}.",
            name=name,
            version=FORMAT_VERSION,
        )
    if isinstance(factors := document.get("materials"), dict):
        if version == "1":
            factors = _stated_in_version_1(factors, document.get("damage_function"))
        document["materials"] = tuple(factors.items())
    return validate_document(Assumptions, document, name)
