"""How far each shortcut is from the plain sum over ruptures, at six PGV levels.

Maps are checked in every cell against site curves, since their worst cells lie above faults, where
a random sample seldom falls. A data folder that holds J-SHIS's model adds `jshis`.
"""

import sys

import numpy as np

from benchmarks.measuring import finish, report
from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.ground_motion.measures import PGV
from hazard_core.hazard.exceedance import Exceedance, probability
from hazard_core.hazard.field import hazard_field
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.sources.model_files import read_model
from hazard_core.sources.occurrence import Window
from hazard_core.workspace import Workspace
from hazard_core.workspace.map_cells import cells_in_view
from scripts.serving import ROOT

WINDOW = Window(30, 2027)
LEVELS = np.array([10.0, 20, 40, 60, 100, 150])
FLOORS = (1e-2, 1e-3, 1e-4)
CHECKED_SITES, DENSE_SITES = 100, 200_000
VIEWS = (
    Region(west=139.62, south=35.17, east=139.8, north=35.3),  # the Miura faults
    Region(west=139.0, south=35.0, east=140.2, north=35.9),
    Region(west=138.4, south=34.6, east=141.0, north=37.2),
)


def plain_sum(model: SourceModel, sites: Points) -> FloatArray:
    motion = model.ground_motion
    exceedance = Exceedance(motion, PGV, motion.thresholds(PGV, LEVELS))
    parts = [
        each.count(WINDOW).log_survival(exceedance.plain_sum(each, sites)) for each in model.sources
    ]
    return probability(np.sum(parts, axis=0))


def compare(name: str, own: FloatArray, exact: FloatArray) -> float:
    """Prints the errors in %, and returns the largest where P is 0.01 or more."""
    errors = [100 * np.abs(own[exact >= floor] / exact[exact >= floor] - 1) for floor in FLOORS]
    print(f"{name:<40}", *(f"{np.quantile(e, 0.95):9.2f} /{e.max():7.2f}" for e in errors))
    return float(errors[0].max())


def curves(model: SourceModel, at: Points, amplification: FloatArray | float = 1) -> FloatArray:
    return hazard_curves(model, at, WINDOW, PGV, LEVELS, amplification)


def compare_field(name: str, model: SourceModel, points: Points) -> float:
    field = hazard_field(model, PGV, points)
    families, bedrock = [model.active_families(())], np.ones(len(points))
    columns = [field.log_survival_at_level(WINDOW, families, PGV, x, bedrock)[0] for x in LEVELS]
    return compare(name, probability(np.column_stack(columns)), curves(model, points))


def check(model: SourceModel, workspace: Workspace, dense: Points) -> None:
    sites, name = dense[:CHECKED_SITES], model.name
    exact = plain_sum(model, sites)
    compare(f"{name}, a site's curve", curves(model, sites), exact)
    compare(f"{name}, among {len(dense):,} sites", curves(model, dense)[:CHECKED_SITES], exact)
    # Extra sites on many kinds of ground make every site's levels interpolated.
    grounds = np.r_[np.ones(CHECKED_SITES), np.linspace(1.1, 3, 50)]
    mixed = curves(model, dense[: len(grounds)], grounds)[:CHECKED_SITES]
    compare(f"{name}, among many grounds", mixed, exact)
    compare_field(f"{name}, blocks", model, workspace.blocks.points)
    worst = 0.0
    for view in VIEWS:
        cells = cells_in_view(workspace, Settings().ground_type, view, model.region)
        label = f"{name}, map of {cells.mesh.metres} m cells"
        worst = max(worst, compare_field(label, model, cells.centres))
    report(f"{name}: the worst map cell where P ≥ 0.01", worst, "%", at_most=10)


def main() -> None:
    workspace = Workspace.open(sys.argv[1]) if len(sys.argv) > 1 else Workspace()
    rng = np.random.default_rng(0)
    dense = Points.at(*rng.uniform((139.0, 35.0), (140.6, 36.4), (DENSE_SITES, 2)).T)
    print(f"Error in %, 95th percentile / largest, where P is at least each of {FLOORS}")
    benchmark, sites = read_model(ROOT / "benchmarks" / "kanto.toml"), dense[:CHECKED_SITES]
    compare("benchmark, a site's curve", curves(benchmark, sites), plain_sum(benchmark, sites))
    for name in ("kanto", "national", "jshis"):
        if name in workspace.source_model_names():
            check(workspace.model(name), Workspace(), dense)


if __name__ == "__main__":
    main()
    finish()
