"""Real earthquakes' counts, each with our losses from its readings."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.answers.scenario_losses import ScenarioLosses, recorded_losses
from hazard_core.base.arrays import FloatArray
from hazard_core.losses.quantities import QUANTITIES
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

_RESIDENTS_PER_HOME = 2.4  # about Japan's mean, from 2000 to 2020


@dataclass(frozen=True, eq=False)
class RealCase:
    earthquake: str
    prefectures: str  # their codes, with spaces between
    counts: dict[str, float]  # by quantity; those without water are homes
    source: str
    losses: list[ScenarioLosses]  # one for each prefecture

    def ours(self, key: str) -> float:
        return sum(each.totals[key] * _whole(each, key) for each in self.losses)

    def drawn(self, intensity_sigma: float) -> dict[str, FloatArray]:
        parts = [(each, each.drawn([*self.counts], intensity_sigma)) for each in self.losses]
        return {
            key: np.sum([own[key] * _whole(each, key) for each, own in parts], axis=0)
            for key in self.counts
        }


def _whole(losses: ScenarioLosses, key: str) -> float:
    return losses.totals["residents"] / _RESIDENTS_PER_HOME if QUANTITIES[key].share_of else 1


def _losses(workspace: Workspace, reference: Path, row: dict, prefecture: str) -> ScenarioLosses:
    for path in reference.glob(f"*/census-*-{prefecture}.json.gz"):
        workspace = workspace.with_file("boundaries", path)
    if not row["readings"]:
        return recorded_losses(workspace, Settings(area=prefecture, recorded=row["date"]))
    workspace = workspace.with_file("readings", reference / "real-earthquakes" / row["readings"])
    case = Settings(area=prefecture, time=row["time"], season=row["season"])
    return recorded_losses(workspace, case)


def real_cases(open_data: Path, reference: Path) -> Iterator[RealCase]:
    """`open_data` has JMA's archive. `reference` has `real-earthquakes/counts.csv` with its
    readings, and the small areas of the prefectures outside Tokyo."""
    workspace = Workspace.open(open_data)
    table = pd.read_csv(reference / "real-earthquakes/counts.csv", dtype=str, keep_default_na=False)
    for row in table.to_dict("records"):
        losses = [_losses(workspace, reference, row, each) for each in row["prefectures"].split()]
        # Homes without power are left: most lost it for hours, by trips that the model lacks.
        row["without_water"] = row["homes_without_water"]
        counts = {key: float(row[key]) for key in QUANTITIES if row.get(key)}
        yield RealCase(row["earthquake"], row["prefectures"], counts, row["source"], losses)
