"""`fetch`."""

import sys
from argparse import Namespace
from dataclasses import asdict
from typing import Any

import pandas as pd

from hazard_core.base.errors import InputError
from hazard_core.base.paths import default_data_folder, named_data_folder
from hazard_core.cli.output import show
from hazard_core.places.areas import find_area
from hazard_core.workspace.downloads import Download, area_downloads, small_areas
from hazard_core.workspace.fetch import downloads, failures, fetch

SOME_FAILED = 1


def _wanted(which: Any, typed_area: str | None) -> list[Download]:
    if typed_area is None and which != "area":
        return downloads(which)
    area = find_area(typed_area or "")
    if which not in ("census", "zones", "area") or not area or not area.prefectures:
        raise InputError(
            "--area goes with `fetch census`, `zones` or `area`. It takes a prefecture or its code."
        )
    if which == "census":
        return [small_areas(code) for code in area.prefectures]
    own = area_downloads(area)
    return own if which == "area" else [e for e in own if e.place.startswith(("zones", "shelters"))]


def fetch_data(options: Namespace) -> int:
    folder = named_data_folder(options.data) or default_data_folder()
    outcomes = fetch(_wanted(options.set, options.area), folder, options.mirror, options.refresh)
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
            f"{failed[0].note.rstrip('.')}. Files already there are unchanged.",
            file=sys.stderr,
        )
    return SOME_FAILED if failed else 0
