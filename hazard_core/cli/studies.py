"""`catalogue`, `locate`, `observed` and `reproduce`."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.answers.observed import observed_cell
from hazard_core.base.errors import InputError
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, show
from hazard_core.intensity.locating import locate
from hazard_core.intensity.observations import read_observations
from hazard_core.seismicity.catalogue import merge_catalogues, summarise
from hazard_core.seismicity.catalogue_files import read_catalogue


def catalogue(options: Namespace) -> None:
    if options.complete_from is not None and not -3 <= options.complete_from <= 10:
        raise InputError("--complete-from must be a magnitude from -3 to 10.")
    merged = merge_catalogues([read_catalogue(Path(name)) for name in options.files])
    record = summarise(merged, options.complete_from)
    notify(merged.notices)
    if record["b_value"] is None:
        notify(["There are too few earthquakes for a b-value."])
    table = pd.DataFrame([record]).drop(columns="magnitude_types")
    show(options, record | {"notices": merged.notices}, table)


def locate_event(options: Namespace) -> None:
    observations = read_observations(Path(options.file))
    found = locate(observations, options.attenuation)
    record = {
        "lon": found.lon,
        "lat": found.lat,
        "magnitude": found.magnitude,
        "constrained": found.constrained,
        "attenuation": options.attenuation,
        "observations": len(observations),
        "observations_used": len(found.observations),
    }
    notify([*observations.notices, *found.notices(len(observations))])
    if options.bootstrap:
        low, high = np.quantile(found.samples()[1], [0.025, 0.975])
        record |= {"magnitude_low": float(low), "magnitude_high": float(high)}
    table = pd.DataFrame([record])
    for level in (67, 95) if options.bootstrap else ():
        outline = found.confidence_region(level / 100)
        record[f"region_{level}"] = np.column_stack([outline.lon, outline.lat])
    show(options, record, table)


def observed(options: Namespace) -> None:
    cell = observed_cell(*read_options(options))
    record = cell.as_record()
    columns = ("probability", "probability_low", "probability_high", "observed_count")
    table = pd.DataFrame({name: record[name] for name in columns}).reset_index(names="class")
    notify(cell.notices)
    heading = [
        f"Chance of each class or more in {cell.settings.years:g} years, with its 95% range",
        f"The 5 km cell was watched for {cell.years_watched:.1f} years.",
    ]
    show(options, record, table, heading)


def reproduce(options: Namespace) -> None:
    from hazard_core.reproduction import reproduce_all  # it imports every study

    checks = [asdict(check) for check in reproduce_all(read_options(options)[0])]
    show(options, {"checks": checks}, pd.DataFrame(checks))
