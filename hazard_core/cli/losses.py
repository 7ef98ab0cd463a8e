"""`scenario` and `losses`."""

import sys
from argparse import Namespace

import numpy as np
import pandas as pd

from hazard_core.answers.scenario import GRID
from hazard_core.answers.scenario_losses import ScenarioLosses, by_need, scenario_losses
from hazard_core.answers.window_losses import labelled_return_periods, loss_job, window_losses
from hazard_core.base.errors import InputError
from hazard_core.base.notices import without
from hazard_core.base.wording import percent
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, progress_bar, readable, show
from hazard_core.formats.export import records
from hazard_core.losses.wording import (
    COLUMNS,
    LABELS,
    count_text,
    range_text,
    with_rounded_deaths,
    yen_text,
)

_READABLE = ("buildings", "residents", *COLUMNS)


def scenario(options: Namespace) -> None:
    if options.grid and options.scenario.strip().lower() != GRID:
        raise InputError("With --grid, the earthquake's NAME is grid.")
    show_event(options, scenario_losses(*read_options(options)))


def show_event(options: Namespace, result: ScenarioLosses) -> None:
    notify(result.notices)
    if options.json:
        blocks = {"by_block": records(result.block_table())} if options.by_block else {}
        show(options, result.as_record() | blocks, pd.DataFrame())
        return
    if options.by_block or options.csv:
        table = result.block_table() if options.by_block else result.labelled_table()
        show(options, {}, table, [result.label])
        return
    totals = pd.DataFrame(
        {
            "": result.label_of(name),
            result.estimate_label.lower(): count_text(name, result.totals[name]),
            "10% to 90%": range_text(name, result.ranges.get(name)),
        }
        | {
            each.source.label: count_text(name, each.figures.get(name, np.nan))
            for each in result.official_estimates
        }
        for name in result.told(LABELS)
    )
    print(f"{result.label}, in {result.place} at {result.conditions.label}")
    for line in filter(None, [result.field.basis_line, *result.warnings]):
        print(line)
    print(
        readable(totals), *(each.source.credit for each in result.official_estimates), "", sep="\n"
    )
    table = result.shown_municipalities()
    table = by_need(table) if result.recorded else table
    words = {name: [count_text(name, each) for each in table[name]] for name in _READABLE}
    print(readable(table[["municipality"]].assign(**words)))
    if result.shelters:
        notify(without(result.shelters.notices, result.notices))
        print(
            "",
            result.shelters.sentence,
            readable(result.shelters.table.round({"need": 0, "short": 0})),
            sep="\n",
        )


def losses(options: Namespace) -> None:
    workspace, settings = read_options(options)
    result, name = window_losses(workspace, settings), settings.loss_of
    with progress_bar(100, "%", sys.stderr.isatty()) as bar:
        loss_job(workspace, settings).result(lambda share: bar.update(round(100 * share) - bar.n))
    record = result.as_record()
    heading = [
        f"Expected losses in {result.municipality or result.place} in {settings.period}, by "
        f"{result.model_title}"
    ]
    if settings.loss_size:
        heading.append(
            f"Chance that one earthquake brings {settings.loss_size:g} or more ({LABELS[name]}): "
            f"{percent(record['probability'])}"
        )
    notify(result.notices)
    if options.csv and options.return_periods:
        table = labelled_return_periods(result)
    elif options.csv:
        table = with_rounded_deaths(result.municipality_table())
        table = table.drop(columns="code").assign(**result.labels, code=table["code"])
    else:
        rows = [(LABELS[key], count_text(key, each)) for key, each in result.expected.items()]
        rows.append(("Direct loss a year", yen_text(result.yearly_loss_yen)))
        rows += [
            (f"Direct loss of one earthquake, once in {years:,g} years", yen_text(yen))
            for years, yen in zip(record["return_periods"], record["loss_yen"], strict=True)
        ]
        table = pd.DataFrame(rows, columns=["", "expected"])
    show(options, record, table, heading)
