"""The default model's great earthquakes, at the median, beside what Kanto's stations reported.

python -m benchmarks.great_earthquakes OPEN_DATA REFERENCE
"""

import sys
from pathlib import Path

from benchmarks.measuring import finish, report
from hazard_core.ground.ground_map import GroundMap
from hazard_core.hazard.named_scenarios import find_scenario
from hazard_core.places.borders import in_kanto
from hazard_core.recorded.readings import Readings
from hazard_core.recorded.sensor_files import read_readings
from hazard_core.shaking.rupture import RuptureField, scenario_motion
from hazard_core.workspace import Workspace
from hazard_core.workspace.recorded import find_recorded

_IN_THE_ARCHIVE = "1923-09-01", "1944-12-07", "1946-12-21"


def _mean_residual(name: str, readings: Readings, ground: GroundMap) -> float:
    is_near = in_kanto(readings.points)
    field = RuptureField(find_scenario(None, name), scenario_motion())
    ours, _ = field.at_sites(readings.points[is_near], ground)
    return float((ours - readings.stations[["low", "high"]].mean(axis=1)[is_near]).mean())


def mean_residuals(with_archive: Workspace, reference: Path) -> dict[str, float]:
    """Ours less the stations', in units of intensity, on the built-in ground."""
    records = {date[:4]: find_recorded(with_archive, date)[0].read() for date in _IN_THE_ARCHIVE}
    tohoku = read_readings(reference / "real-earthquakes" / "tohoku-2011.csv")
    assert isinstance(tohoku, Readings)
    records["2011"] = tohoku
    return {name: _mean_residual(name, each, Workspace().ground) for name, each in records.items()}


if __name__ == "__main__":
    for year, residual in mean_residuals(Workspace.open(sys.argv[1]), Path(sys.argv[2])).items():
        report(f"{year}, mean residual of {residual:+.2f}", abs(residual), "", at_most=0.5)
    finish()
