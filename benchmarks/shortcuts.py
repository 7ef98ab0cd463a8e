"""How far each shortcut is from the sum without it, where the probability is 1e-4 or more."""

import numpy as np

from benchmarks.measuring import ROOT, report
from hazard_core.answers.blocks import LATTICE_DEGREES
from hazard_core.answers.map_cells import LATTICE_BY_CELL
from hazard_core.arrays import FloatArray
from hazard_core.geometry import Points
from hazard_core.hazard.exceedance import Exceedance, probability
from hazard_core.hazard.field import hazard_field
from hazard_core.hazard.lattice import Lattice
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.readers.models import built_in_model, read_model
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

WINDOW = Window(30, 2027)
LEVELS = np.array([10.0, 20, 40, 60, 100, 150])


def plain_sum(model: SourceModel, sites: Points) -> FloatArray:
    motion = model.ground_motion
    exceedance = Exceedance(motion, "pgv", motion.thresholds("pgv", LEVELS))
    parts = [
        each.count(WINDOW).log_survival(exceedance.plain_sum(each, sites)) for each in model.sources
    ]
    return probability(np.sum(parts, axis=0))


def compare(name: str, own: FloatArray, exact: FloatArray) -> None:
    errors = 100 * np.abs(own[exact >= 1e-4] / exact[exact >= 1e-4] - 1)
    report(f"{name}: 95th percentile", float(np.quantile(errors, 0.95)), "%")
    report(f"{name}: largest", errors.max(), "%")


def main() -> None:
    rng = np.random.default_rng(0)
    sites = Points.at(rng.uniform(139.0, 140.6, 200), rng.uniform(35.0, 36.4, 200))
    for name, model in (
        ("benchmark", read_model(ROOT / "benchmarks" / "kanto.toml")),
        ("kanto", built_in_model("kanto")),
    ):
        exact = plain_sum(model, sites)
        compare(
            f"{name}, distance tables",
            hazard_curves(model, sites, WINDOW, "pgv", LEVELS, 1.0, ()),
            exact,
        )
    spacings = {f"{metres} m cells": LATTICE_BY_CELL[metres] for metres in (50, 250, 1000)}
    for name, degrees in (spacings | {"blocks": LATTICE_DEGREES}).items():
        field, families = (
            hazard_field(model, "pgv", Lattice.around(sites, degrees)),
            [model.active_families(())],
        )
        columns = [
            field.log_survival_at_level(WINDOW, families, "pgv", level, np.ones(len(sites)))[0]
            for level in LEVELS
        ]
        compare(f"kanto, lattice for {name}", probability(np.column_stack(columns)), exact)


if __name__ == "__main__":
    main()
