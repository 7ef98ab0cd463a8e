"""`recorded`."""

import os
import sys
from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from hazard_core.answers.recorded import recorded_field
from hazard_core.answers.scenario_losses import recorded_losses
from hazard_core.base.errors import InputError
from hazard_core.cli.context import read_options
from hazard_core.cli.losses import show_event
from hazard_core.cli.output import notify, output_path, show, write_output
from hazard_core.formats.export import csv_text, records
from hazard_core.places.sites import read_sites
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace


def _is_file(text: str) -> bool:
    """A date may hold slashes and points too."""
    return os.path.isfile(text) or Path(text).suffix[1:2].isalpha()  # noqa: PTH113 (never raises)


def recorded(options: Namespace) -> None:
    is_file = _is_file(options.event)
    workspace, settings = read_options(options, recorded=None if is_file else options.event)
    if is_file:
        workspace = workspace.with_file("readings", options.event)
    if options.sites:
        _at_sites(options, workspace, settings)
    elif options.out:
        raise InputError("--out goes with --sites.")
    else:
        show_event(options, recorded_losses(workspace, settings))


def _at_sites(options: Namespace, workspace: Workspace, settings: Settings) -> None:
    path = output_path(options.out, options.sites, options.event)
    field, sites = recorded_field(workspace, settings), read_sites(Path(options.sites), False)
    sites = workspace.town_points.settled_sites(sites)
    field.require_stations_near(sites.points[sites.is_placed], sites.file_name)
    intensity, sigma = field.at_sites(sites.points, workspace.ground)
    table = pd.DataFrame({"lon": sites.points.lon, "lat": sites.points.lat}).assign(
        intensity=intensity.round(3), sigma=sigma.round(3)
    )
    notify([field.label, *field.notices, *sites.notices])
    if empty := int(np.isnan(intensity).sum()):
        notify([f"{empty:,} row(s) have no position, or no station within reach, and are empty."])
    if path:
        write_output(path, [csv_text(table).encode()])
        print(f"Wrote {len(table):,} sites to {path}.", file=sys.stderr)
    if options.json:
        found = {"out": str(path)} if path else {"sites": records(table)}
        show(options, field.as_record() | found, table)
    elif not path:
        sys.stdout.write(csv_text(table))
