"""Rules of the design that no import contract can hold."""

import ast
import importlib
import re
from pathlib import Path

import pytest

from hazard_core.questions import QUESTIONS
from hazard_core.settings import Settings
from hazard_core.settings.view_state import ViewState
from pages.frame.api import openapi

ROOT = Path(__file__).resolve().parents[2]
CENTRAL_TYPES = (
    "sources.model.SourceModel", "sources.occurrence.Window", "ground_motion.base.GroundMotion",
    "hazard.site.HazardCurve", "shaking.shaking.Shaking", "shaking.field.ShakingField",
    "shaking.correlation.Correlation", "shaking.event_set.EventSet", "losses.assets.Assets",
    "losses.conditions.Conditions", "losses.impact.Impact", "losses.perils.Peril",
    "losses.quantities.Losses", "losses.event_table.EventLossTable", "losses.plan.BestBuys",
)  # fmt: skip


def sources(*folders):
    paths = (path for each in folders for path in sorted((ROOT / each).rglob("*.py")))
    return {path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in paths}


@pytest.mark.parametrize("path", CENTRAL_TYPES)
def test_each_central_type_has_a_worked_example(path):
    """pytest runs them as doctests."""
    module, _, name = f"hazard_core.{path}".rpartition(".")
    assert ">>>" in getattr(importlib.import_module(module), name).__doc__


def test_every_setting_is_described():
    assert [key for key, each in Settings.model_fields.items() if not each.description] == []


@pytest.mark.parametrize("name", ["curve", "spectrum", "blocks", "scenario", "recorded", "losses"])
def test_the_help_and_openapi_give_the_settings_own_words(cli, name):
    printed = "".join(cli(f"{name} --help").out.split())
    parameters = openapi()["paths"][f"/api/v1/{name}"]["get"]["parameters"]
    described = {each["name"]: each["description"] for each in parameters}
    for key in QUESTIONS[name]:
        assert described[key] == Settings.model_fields[key].description
        assert "".join(described[key].split()) in printed


def test_a_views_state_is_no_part_of_the_question():
    shown = Settings(years=50, tab="losses", sort="deaths")
    assert shown != shown.question == Settings(years=50)
    read = {
        (name, node.attr)
        for name, text in sources("hazard_core/answers").items()
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Attribute) and ast.unparse(node.value).endswith("settings")
    }
    assert read and {each for each in read if each[1] in ViewState.model_fields} == set()


def test_no_page_works_out_a_probability():
    formulas = re.compile(r"expm1|log1p|ndtr|scipy\.s|log_survival\(")
    assert [name for name, text in sources("pages").items() if formulas.search(text)] == []


def test_no_loss_turns_one_measure_of_shaking_into_the_other():
    texts = sources("hazard_core/losses", "hazard_core/network", "hazard_core/answers")
    assert [name for name, text in texts.items() if "pgv_from_intensity" in text] == []
