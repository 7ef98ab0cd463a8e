"""`blocks`."""

from argparse import Namespace
from dataclasses import asdict

import pandas as pd

from hazard_core.answers.blocks import BlockDamage, block_damage
from hazard_core.answers.budget import avoided_by_rebuilding, budget_plan, plan_by_block
from hazard_core.base.errors import InputError
from hazard_core.base.wording import rounded
from hazard_core.blocks.regression import VARIABLES
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, show
from hazard_core.formats.export import records

_READABLE = (
    "municipality", "town", "amplification", "damaged_per_ha", "rank", "damaged_per_ha_after",
    "rank_after", "rank_change", "official_rank", "budget_rebuilt", "budget_saved", "cost_yen",
    "loss_avoided_yen", "damage_basis", "mapped", "unmapped_reason",
)  # fmt: skip
_UNUSED_OPTIONS = {
    "hazard": ("lon", "lat", "measure", "levels", "ground", "ground_type", "shaking_sigma"),
    "scenario": (
        "lon",
        "lat",
        "measure",
        "levels",
        "ground",
        "ground_type",
        "years",
        "start",
        "aperiodicity",
        "process",
        "off",
    ),
}
_UNUSED_OPTIONS["uniform"] = (*_UNUSED_OPTIONS["scenario"], "model")


def blocks(options: Namespace) -> None:
    if options.pgv is not None and options.scenario is not None:
        raise InputError("Give either --pgv or --scenario.")
    shaking = "uniform" if options.pgv is not None else "scenario" if options.scenario else "hazard"
    workspace, settings = read_options(options, shaking=shaking)
    damage = block_damage(workspace, settings)
    table = damage.table(workspace.survey)
    if options.regression:
        _show_regression(options, damage)
        return
    notify(damage.notices)
    if unused := [
        f"--{key.replace('_', '-')}" for key in _UNUSED_OPTIONS[shaking] if getattr(options, key)
    ]:
        notify([f"{', '.join(unused)} has no effect on blocks under {shaking} shaking."])
    heading = [
        f"Heavily damaged buildings per hectare under {damage.shaking.description}",
        f"Ranks by fixed {damage.rank_rule}. Blocks: {damage.blocks.basis}. {damage.blocks.credit}",
    ]
    if damage.baseline:
        up, down = damage.moved(damage.shown_per_ha)
        heading.append(f"Against the baseline, {up:,} block(s) moved up and {down:,} down")
    record = damage.summary()
    plans = {}
    if settings.rebuild_share:
        saved = damage.buildings(damage.damaged_per_ha - damage.after_per_ha)
        plans["rebuilding"] = damage.rebuildable, settings.rebuild_share, saved
    if options.budget is not None:
        plan = damage.budget_plan()
        plans["budget"] = plan.rebuilt_by_class, 1, plan.saved.sum()
        table["budget_rebuilt"] = plan.rebuilt[damage.in_view]
        table["budget_saved"] = plan.saved[damage.in_view]
    for name, (whole, share, saved) in plans.items():
        avoided, rebuilt = avoided_by_rebuilding(workspace, settings, whole, share), share * whole
        record[name] = {"rebuilt": rebuilt.sum(), "saved": saved, "avoided": asdict(avoided)}
        heading.append(
            f"{name.capitalize()}: {rounded(rebuilt.sum())} rebuilt save {rounded(saved)} from "
            f"heavy damage. {avoided.sentence}"
        )
    if options.budget_yen is not None:
        budget = budget_plan(workspace, damage.settings)
        record["plan"] = budget.as_record()
        by_block = plan_by_block(budget, table.index)
        table, heading = table.join(by_block), [*heading, budget.sentence, budget.lives]
        notify(budget.notices)
    if options.json:
        record["blocks"] = records(table)
    show(options, record, table, heading, _READABLE)


def _show_regression(options: Namespace, damage: BlockDamage) -> None:
    result = damage.regression()
    notify(damage.notices)
    coefficients = {name: fit.coefficients for name, fit in result.fits.items()}
    agreement = {name: result.rank_agreement(values) for name, values in result.held_out.items()}
    record = {
        **damage.summary(),
        "coefficients": coefficients,
        "held_out_rank_agreement": agreement,
        "held_out_confusion": result.confusion(result.held_out["split"]),
    }
    table = (
        pd.DataFrame(coefficients).reindex([*VARIABLES, "intercept"]).reset_index(names="variable")
    )
    heading = [
        f"Same rank on held-out blocks, {name} fit: {share:.0%}"
        for name, share in agreement.items()
    ]
    show(options, record, table, heading)
