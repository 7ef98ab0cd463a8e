"""`spectrum`."""

import sys
from argparse import Namespace
from pathlib import Path

from tqdm import tqdm

from hazard_core.answers.models import describe_model
from hazard_core.answers.return_period import site_spectrum
from hazard_core.answers.site import window_record
from hazard_core.answers.site_list import site_list_spectra
from hazard_core.base.errors import InputError
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, output_path, show, write_output
from hazard_core.formats.export import csv_text, records
from hazard_core.places.sites import read_sites


def spectrum(options: Namespace) -> None:
    if options.periods is not None and not options.periods.strip(", "):
        raise InputError("--periods is empty.")
    workspace, settings = read_options(options)
    path = output_path(options.out, options.sites, options.model)
    heading = [
        f"Spectral acceleration in g, 5% damping: return period {settings.return_period:g} years, "
        f"over {settings.period}"
    ]
    if options.sites:
        sites = workspace.town_points.settled_sites(read_sites(Path(options.sites)))
        with tqdm(total=len(sites), unit=" sites", delay=3) as bar:
            table, notices = site_list_spectra(workspace, settings, sites, bar.update)
        about = {"return_period": settings.return_period, "ground": settings.ground}
        record = {**window_record(settings), **about, "rows": records(table), "notices": notices}
    else:
        found = site_spectrum(workspace, settings)
        table = found.table().assign(ground_basis=found.ground.basis)
        record, notices = found.as_record(), found.notices
        heading += [
            f"Site: lon {settings.lon:g}, lat {settings.lat:g} {found.ground.place}",
            f"Ground: {found.ground.description}",
            f"Model: {describe_model(found.model, settings)}",
        ]
    notify(notices)
    if path:
        write_output(path, [csv_text(table).encode()])
        print(f"Wrote {len(table):,} rows to {path}.", file=sys.stderr)
    if not path or options.json:
        show(options, record, table, heading)
