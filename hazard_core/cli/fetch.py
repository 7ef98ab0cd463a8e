"""`fetch`."""

import sys
from argparse import Namespace
from dataclasses import asdict

import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.paths import default_data_folder, named_data_folder
from hazard_core.cli.output import show
from hazard_core.places.areas import find_area
from hazard_core.workspace.downloads import small_areas
from hazard_core.workspace.fetch import downloads, failures, fetch

SOME_FAILED = 1


def fetch_data(options: Namespace) -> int:
    folder = named_data_folder(options.data) or default_data_folder()
    wanted = downloads(options.set)
    if options.area is not None:
        area = find_area(options.area)
        if options.set != "census" or not area or not area.prefectures:
            raise InputError("--area goes with `fetch census`, and takes a prefecture or its code.")
        wanted = [small_areas(code) for code in area.prefectures]
    outcomes = fetch(wanted, folder, options.mirror, options.refresh)
    rows = [asdict(outcome) for outcome in outcomes]
    show(
        options,
        {"folder": str(folder), "files": rows},
        pd.DataFrame(rows),
        [f"Data folder: {folder}"],
    )
    failed = failures(outcomes)
    if failed:
        print(
            f"tokyo-hazard: {len(failed)} file(s) were not fetched; {failed[0].place}: "
            f"{failed[0].note}. Files already there are unchanged.",
            file=sys.stderr,
        )
    return SOME_FAILED if failed else 0
