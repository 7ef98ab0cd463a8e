"""`portfolio`."""

import sys
from argparse import Namespace

from hazard_core.answers.portfolio import Portfolio, portfolio
from hazard_core.answers.portfolio_choices import whole_record
from hazard_core.answers.site_list import with_own_columns
from hazard_core.base.errors import InputError
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, progress_bar, show
from hazard_core.portfolio.wording import loss_text

_READABLE = ("name", "pml", "annual_loss_yen", "annual_loss_ratio", "days_out_475", "chance_both")


def _heading(result: Portfolio) -> list[str]:
    in_yen, periods = result.listed.has_values, result.settings.return_periods
    rare = (
        f"One earthquake, once in {years:,g} years: {loss_text(loss, in_yen)}"
        for years, loss in zip(periods, result.at_return_periods(periods), strict=True)
    )
    return [
        f"Loss a year, by {result.model_title}: {loss_text(result.yearly_loss, in_yen)}",
        *rare,
        "",
    ]


def losses_of_list(options: Namespace) -> None:
    result = portfolio(*read_options(options))
    table = result.table()
    notify(result.notices)
    if not options.json and {"scenario", "facility"} & result.settings.model_fields_set:
        raise InputError("--scenario and --facility need --json.")
    if options.csv:
        show(options, {}, with_own_columns(table, result.listed.sites, ours_first=True))
        return
    with progress_bar(100, "%", sys.stderr.isatty() or len(table) > 2000) as bar:
        result.job.result(lambda share: bar.update(round(100 * share) - bar.n))
    record = whole_record(result) if options.json else {}
    show(options, record, table, _heading(result), (*_READABLE, "note"))
