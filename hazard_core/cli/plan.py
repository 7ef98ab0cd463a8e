"""`plan`."""

from argparse import Namespace

from hazard_core.answers.plan import chosen_plan
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, show
from hazard_core.losses.wording import with_rounded_deaths


def plan(options: Namespace) -> None:
    shaking = "scenario" if options.scenario else "hazard"
    result = chosen_plan(*read_options(options, shaking=shaking))
    notify([*result.warnings, *result.notices])
    table = with_rounded_deaths(result.path()).round({"spent_yen": 0, "destroyed": 0})
    if options.csv:
        table = table.assign(basis=" ".join([result.basis, *result.warnings]))
    show(options, result.as_record(), table, [result.sentence, result.basis])
