"""Everything that the Tokyo Gas paper does not print. Each default is our estimate."""

import json
import re
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from hazard_core.arrays import FloatArray
from hazard_core.errors import InputError
from hazard_core.ground_motion.measures import SI_PER_PGV
from hazard_core.readers.documents import parse_toml, validate_document
from hazard_core.readers.files import read_bytes
from hazard_core.schema import Commas, Number, Record, Word, split_at
from hazard_core.text import T

FORMAT_VERSION = 1
MAX_FILE_BYTES = 100_000
REGULATORS_PER_KM = 3700 / 40_000  # the paper's
Share = Annotated[Number, Field(ge=0, le=1)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Factor = Annotated[Number, Field(ge=0, le=100)]


class Material(NamedTuple):
    label: str
    factor: float
    spellings: tuple[str, ...]


# Cast iron, ductile iron, steel and PVC are Isoyama's factors for water pipes, as recalled.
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
    """Breaks per km = coefficient × (PGV − onset)^exponent, with PGV in cm/s."""

    coefficient: float
    onset_cm_s: float
    exponent: float

    def breaks_per_km(self, si_cm_s: FloatArray) -> FloatArray:
        excess = np.maximum(si_cm_s / SI_PER_PGV - self.onset_cm_s, 0)
        return self.coefficient * excess**self.exponent


# All three are for water pipes, and are recalled rather than checked against their papers.
DAMAGE_FUNCTIONS = {
    "isoyama": DamageFunction(3.11e-3, 15, 1.30),
    "ala": DamageFunction(2.416e-3, 0, 1.0),
    "hazus": DamageFunction(1e-4, 0, 2.25),
}


class Assumptions(Record):
    """`_myen` is million yen. The damage coefficient, onset and exponent are `custom`'s."""

    damage_function: Annotated[Literal["isoyama", "ala", "hazus", "custom"], Word] = "isoyama"
    damage_coefficient: Factor = 3.11e-3
    damage_onset_cm_s: Annotated[Number, Field(ge=0, le=300)] = 15
    damage_exponent: Annotated[Number, Field(ge=0.1, le=5)] = 1.30
    damage_scale: Factor = 1
    materials: Annotated[
        tuple[Annotated[MaterialFactor, Commas], ...], split_at(";"), Field(max_length=50)
    ] = ()
    weak_from_factor: Factor = 0.5
    partial_liquefaction: Factor = 2.0
    total_liquefaction: Factor = 2.4

    repair_myen: Amount = 1
    customers_per_km: Amount = 225
    stop_breaks_per_km: Annotated[Number, Field(ge=0.001, le=100)] = 0.2
    restoration_yen: Amount = 50_000
    outage_days: Amount = 30
    daily_sales_yen: Amount = 250
    fire_chance: Share = 0.02
    fire_myen: Amount = 500

    replacement_myen_per_km: Amount = 100
    replaced_share: Share = 0.1
    regulators: Amount | None = None
    threshold_cm_s: Annotated[Number, Field(ge=1, le=500)] = 60
    sensor_myen: Amount = 1
    remote_myen: Amount = 1
    upkeep_share: Share = 0.1
    sensor_reach: Share = 0.6
    remote_reach: Share = 0.95
    reopening_yen: Amount = 3000
    needless_days: Amount = 2
    discount_rate: Annotated[Number, Field(ge=0, le=0.3)] = 0.04

    @property
    def function(self) -> DamageFunction:
        own = DamageFunction(self.damage_coefficient, self.damage_onset_cm_s, self.damage_exponent)
        return DAMAGE_FUNCTIONS.get(self.damage_function, own)

    @property
    def material_factors(self) -> dict[str, float]:
        return {key: each.factor for key, each in MATERIALS.items()} | dict(self.materials)

    def as_toml(self) -> str:
        values = {key: getattr(self, key) for key in Assumptions.model_fields if key != "materials"}
        lines = [
            "# Pipe network assumptions for Tokyo Hazard. The defaults are estimates.",
            f"format_version = {FORMAT_VERSION}",
            *(f"{key} = {json.dumps(value)}" for key, value in values.items() if value is not None),
            "\n[materials]",
            *(
                f"{json.dumps(key, ensure_ascii=False)} = {factor}"
                for key, factor in self.material_factors.items()
            ),
        ]
        return "\n".join(lines) + "\n"


def read_assumptions(path: Path) -> Assumptions:
    return parse_assumptions(read_bytes(path, MAX_FILE_BYTES), path.name)


def parse_assumptions(content: bytes, name: str) -> Assumptions:
    """A key that is left out keeps its default."""
    document = parse_toml(content, name, FORMAT_VERSION)
    if document.pop("format_version", None) != FORMAT_VERSION:
        raise InputError(
            "{name} must begin with format_version = {version}.",
            name=name,
            version=FORMAT_VERSION,
        )
    if isinstance(document.get("materials"), dict):
        document["materials"] = tuple(
            (key, factor)
            for key, factor in document["materials"].items()
            if key not in MATERIALS or factor != MATERIALS[key].factor
        )
    return validate_document(Assumptions, document, name)
