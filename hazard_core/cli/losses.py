"""`scenario` and `losses`."""

from argparse import Namespace

import numpy as np
import pandas as pd

from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.answers.window_losses import window_losses
from hazard_core.base.wording import percent
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, readable, show
from hazard_core.formats.export import records
from hazard_core.losses.wording import COLUMNS, LABELS, count_text, with_rounded_deaths
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

_READABLE = ("buildings", "residents", *COLUMNS)


def _opened(options: Namespace) -> tuple[Workspace, Settings]:
    workspace, settings = read_options(options)
    if options.inventory is not None:
        workspace = workspace.with_file("inventory", options.inventory)
    return workspace, settings


def scenario(options: Namespace) -> None:
    result = scenario_losses(*_opened(options))
    notify(result.notices)
    if options.json:
        blocks = {"by_block": records(result.block_table())} if options.by_block else {}
        show(options, result.as_record() | blocks, pd.DataFrame())
        return
    if options.by_block or options.csv:
        table = result.block_table() if options.by_block else result.labelled_table()
        show(options, {}, table, [result.scenario.label])
        return
    official = result.official_estimate
    totals = pd.DataFrame(
        {
            "": label,
            "our estimate": count_text(name, result.totals[name]),
            "10% to 90%": " to ".join(count_text(name, each) for each in result.ranges[name]),
        }
        | ({"official": count_text(name, official.figures.get(name, np.nan))} if official else {})
        for name, label in LABELS.items()
    )
    print(f"{result.scenario.label}, in {result.place} at {result.labels['time']} in winter")
    print(readable(totals), *([official.source.credit] if official else []), "", sep="\n")
    table = result.shown_municipalities()
    words = {name: [count_text(name, each) for each in table[name]] for name in _READABLE}
    print(readable(table[["municipality"]].assign(**words)))


def losses(options: Namespace) -> None:
    result = window_losses(*_opened(options))
    settings, name = result.settings, result.settings.loss_of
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
    if options.csv:
        table = with_rounded_deaths(result.municipality_table())
        table = table.drop(columns="code").assign(**result.labels, code=table["code"])
    else:
        rows = [(label, count_text(key, result.expected[key])) for key, label in LABELS.items()]
        table = pd.DataFrame(rows, columns=["", "expected"])
    show(options, record, table, heading)
