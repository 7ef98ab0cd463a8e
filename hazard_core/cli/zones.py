"""`zones`."""

from argparse import Namespace

import pandas as pd

from hazard_core.answers.zones import zone_exposure
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, show
from hazard_core.losses.tsunami import COUNTS
from hazard_core.losses.wording import count_text, with_rounded_deaths


def zones(options: Namespace) -> None:
    result = zone_exposure(*read_options(options))
    notify(result.notices)
    heading, table = ["Tsunami zones: not loaded."], pd.DataFrame(columns=["depth", *COUNTS])
    if result.tsunami:
        totals = {key: count_text(key, each) for key, each in result.tsunami.totals.items()}
        summary = (
            "{residents} residents, {buildings} buildings, {collapsed} collapsed, {deaths} deaths."
        )
        heading = [f"Tsunami zones: {summary.format(**totals)}", result.case_line]
        table = with_rounded_deaths(result.depth_table())
        table = table.round(dict.fromkeys(COUNTS, 0) | {"area_km2": 2})
    slides = "not loaded."
    if own := result.landslide:
        counts = (f"{count_text(key, own[key])} {key}" for key in ("residents", "buildings"))
        slides = f"{', '.join(counts)}."
    if options.csv:
        table = table.assign(basis=" ".join([result.case_line, *result.warnings]))
    show(options, result.as_record(), table, [result.place, f"Landslide zones: {slides}", *heading])
