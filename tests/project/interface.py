"""All that a program can call. Each `released/interface*.json` is this, run on a release."""

import inspect
from dataclasses import fields, is_dataclass

from pydantic import BaseModel

from hazard_core import api
from hazard_core.cli.options import build_parser
from pages.frame.application import create_app
from pages.frame.menu import PAGES
from pages.frame.requests import MOVED_TABS


def parameters(function):
    return [
        each.name + ("" if each.default is each.empty else "=")
        for each in inspect.signature(function).parameters.values()
    ]


def members(value):
    """Public names, with the parameters of those that are methods."""
    kind = type(value)
    held = [each.name for each in fields(value)] if is_dataclass(value) else []
    inherited = {*dir(BaseModel), *dir(tuple)}
    return {
        name: parameters(member) if inspect.isfunction(member := getattr(kind, name, 0)) else None
        for name in sorted({*held, *dir(value)})
        if not name.startswith("_") and name not in inherited
    }


def describe():
    workspace, settings = api.Workspace(), api.Settings(model="stein")
    answers = ("site_hazard", "hazard_map", "block_damage", "network_risk", "tokyo_outlook")
    results = {name: getattr(api, name)(workspace, settings) for name in answers}
    ward = api.Settings(scenario="south-central", municipality="足立区", loss_size=100)
    scenario, window = api.scenario_losses(workspace, ward), api.window_losses(workspace, ward)
    recorded = api.recorded_losses(workspace, ward.replace(recorded="2011-03-11"))
    budget = api.budget_plan(workspace, ward.replace(shaking="scenario"))
    results |= {
        "site_hazard.curve": results["site_hazard"].curve,
        "site_hazard.ground": results["site_hazard"].ground,
        "observed_cell": api.observed_cell(workspace, settings),
        "score_models": api.score_models(workspace, settings)["kanto"],
        "Workspace": workspace,
        "Settings": settings,
        "block_damage.blocks": results["block_damage"].blocks,
        "block_damage.stock": results["block_damage"].stock,
        "block_damage.shaking": results["block_damage"].shaking,
        "scenario_losses": scenario,
        "scenario_losses.scenario": scenario.scenario,
        "scenario_losses.exposed": scenario.exposed,
        "scenario_losses.by_block": scenario.by_block,
        "window_losses": window,
        "window_losses.shaking": window.shaking,
        "scenario_losses.shaking": scenario.shaking,
        "scenario_losses.field": scenario.field,
        "scenario_losses.conditions": scenario.conditions,
        "scenario_losses.exposed.exposure": scenario.exposed.exposure,
        "recorded_losses.recorded": recorded.recorded,
        "recorded_losses.recorded.readings": recorded.recorded.readings,
        "budget_plan": budget,
        "budget_plan.plan": budget.plan,
        "block_damage.budget_plan": results["block_damage"].budget_plan(),
        "network_risk.all_events": results["network_risk"].all_events,
        "network_risk.scenario": results["network_risk"].scenario,
        "network_risk.appraisal": results["network_risk"].appraisal,
        "site_level": api.site_level(workspace, settings),
        "site_spectrum": api.site_spectrum(workspace, api.Settings()),
    }
    commands = next(each for each in build_parser()._actions if each.choices).choices
    server = create_app(PAGES, workspace).server
    functions = {name: getattr(api, name) for name in api.__all__ if name.islower()}
    return {
        "functions": {name: parameters(each) for name, each in functions.items()},
        "members": {name: members(each) for name, each in results.items()},
        "names": {
            "api": sorted(api.__all__),
            "settings": sorted(api.Settings.model_fields),
            "site record": sorted(results["site_hazard"].as_record()),
            "network record": sorted(results["network_risk"].as_record()),
            "block columns": sorted(results["block_damage"].table()),
            "block summary": sorted(results["block_damage"].summary()),
            "block totals": sorted(results["block_damage"].municipality_totals()),
            "scenario record": sorted(scenario.as_record()),
            "scenario columns": sorted(scenario.municipality_table(with_ranges=True)),
            "scenario block columns": sorted(scenario.block_table()),
            "window record": sorted(window.as_record()),
            "window columns": sorted(window.municipality_table()),
            "recorded record": sorted(recorded.as_record()),
            "budget record": sorted(budget.as_record()),
            "budget columns": sorted(budget.table),
            "gas columns": sorted(scenario.gas_districts()),
            "supply block columns": sorted(results["network_risk"].block_table(True)),
            "map columns": sorted(results["hazard_map"].table()),
            "routes": sorted(r.rule for r in server.url_map.iter_rules() if "_" not in r.rule),
            "pages": sorted(
                [f"{page.path}?{tab}" for page in PAGES for tab in ("", *page.tabs)]
                + ["?".join(old) for old in MOVED_TABS]
            ),
            "exports": sorted(name for page in PAGES for name in page.exports),
            "flags": sorted(
                f"{name} {flag}"
                for name, parser in commands.items()
                for action in parser._actions
                for flag in action.option_strings
            ),
        },
    }
