"""How far each shortcut is from the plain sum over ruptures, at 300 sites and six PGV levels."""

import numpy as np

from benchmarks.measuring import ROOT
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
FLOORS = (1e-2, 1e-3, 1e-4)
CHECKED_SITES, DENSE_SITES = 300, 200_000


def plain_sum(model: SourceModel, sites: Points) -> FloatArray:
    motion = model.ground_motion
    exceedance = Exceedance(motion, "pgv", motion.thresholds("pgv", LEVELS))
    parts = [
        each.count(WINDOW).log_survival(exceedance.plain_sum(each, sites)) for each in model.sources
    ]
    return probability(np.sum(parts, axis=0))


def compare(name: str, own: FloatArray, exact: FloatArray) -> None:
    errors = (100 * np.abs(own[exact >= floor] / exact[exact >= floor] - 1) for floor in FLOORS)
    print(f"{name:<40}", *(f"{np.quantile(e, 0.95):9.2f} /{e.max():7.2f}" for e in errors))


def on_lattice(model: SourceModel, sites: Points, spacing_degrees: float) -> FloatArray:
    field = hazard_field(model, "pgv", Lattice.around(sites, spacing_degrees))
    families, bedrock = [model.active_families(())], np.ones(len(sites))
    columns = [field.log_survival_at_level(WINDOW, families, "pgv", x, bedrock)[0] for x in LEVELS]
    return probability(np.column_stack(columns))


def main() -> None:
    rng = np.random.default_rng(0)
    dense = Points.at(*rng.uniform((139.0, 35.0), (140.6, 36.4), (DENSE_SITES, 2)).T)
    sites = dense[:CHECKED_SITES]
    print(f"Error in %, 95th percentile / largest, where P is at least each of {FLOORS}")

    def curves(model: SourceModel, at: Points, amplification: FloatArray | float = 1) -> FloatArray:
        return hazard_curves(model, at, WINDOW, "pgv", LEVELS, amplification)[:CHECKED_SITES]

    benchmark, kanto = read_model(ROOT / "benchmarks" / "kanto.toml"), built_in_model("kanto")
    compare("benchmark, distance tables", curves(benchmark, sites), plain_sum(benchmark, sites))
    exact = plain_sum(kanto, sites)
    compare("kanto, distance tables", curves(kanto, sites), exact)
    compare(f"kanto, among {DENSE_SITES:,} sites", curves(kanto, dense), exact)
    # Extra sites on many kinds of ground make every site's levels interpolated.
    grounds = np.r_[np.ones(CHECKED_SITES), np.linspace(1.1, 3, 50)]
    compare("kanto, among many grounds", curves(kanto, dense[: len(grounds)], grounds), exact)
    spacings = {f"map of {m} m cells": LATTICE_BY_CELL[m] for m in (50, 250, 500, 1000)}
    for name, degrees in (spacings | {"blocks": LATTICE_DEGREES}).items():
        compare(f"kanto, {name}", on_lattice(kanto, sites, degrees), exact)


if __name__ == "__main__":
    main()
