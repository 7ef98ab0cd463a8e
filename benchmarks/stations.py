"""How well stations that are left out are predicted, in earthquakes later than the terms' fit.

The argument is a folder with JMA's archive.
"""

import sys
from dataclasses import replace
from itertools import islice

import numpy as np

from benchmarks.measuring import finish, report
from hazard_core.base.arrays import FloatArray
from hazard_core.recorded.archived import is_in_kanto
from hazard_core.recorded.readings import CLASS_SPANS
from hazard_core.recorded.stations import LAST_FITTED_YEAR
from hazard_core.shaking.recorded import RecordedField
from hazard_core.workspace import Workspace
from scripts.fit_station_terms import kanto_earthquakes

_FOLDS, _80_PERCENT_SIGMAS = 5, 1.2816


def left_out_errors(
    workspace: Workspace, as_classes: bool, most_earthquakes: int | None = None
) -> tuple[FloatArray, FloatArray]:
    """At Kanto's stations, known by position alone: ours less the reading, and our sigma."""
    errors, sigmas, spans = [], [], np.array(list(CLASS_SPANS.values()))
    later = kanto_earthquakes(workspace, range(LAST_FITTED_YEAR + 1, 9999))
    for readings in islice(later, most_earthquakes):
        table = readings.stations
        read = (table["low"] + table["high"]).to_numpy() / 2
        if as_classes:
            own = spans[np.searchsorted(spans[1:, 0], read)]
            table = table.assign(low=own[:, 0], high=own[:, 1])
        folds = np.random.default_rng(0).permutation(len(table)) % _FOLDS
        for fold in range(_FOLDS):
            is_out = (folds == fold) & is_in_kanto(table.index.to_numpy())
            field = RecordedField(replace(readings, stations=table[~is_out]), workspace.ground)
            intensity, sigma = field.as_measured(readings.points[is_out], workspace.ground)
            errors.append(intensity - read[is_out])
            sigmas.append(sigma)
    return np.concatenate(errors), np.concatenate(sigmas)


if __name__ == "__main__":
    for name, limit in (("values", 0.30), ("classes", 0.33)):
        errors, sigmas = left_out_errors(Workspace.open(sys.argv[1]), name == "classes")
        rms = float(np.sqrt(np.mean(errors**2)))
        report(f"From {name}, RMS at {len(errors):,} readings", rms, "", at_most=limit)
        held = float(np.mean(np.abs(errors) < _80_PERCENT_SIGMAS * sigmas))
        report(f"From {name}, share inside the 80% range", held, "", at_least=0.72)
        report(f"From {name}, share outside it", 1 - held, "", at_least=0.12)
    finish()
