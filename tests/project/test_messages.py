"""Every text that a reader of the dashboard can see has a Japanese translation."""

import ast
import re
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter

from hazard_core.answers.outlook import record_file
from hazard_core.base.text import MESSAGES, T, joined, messages, translate
from hazard_core.blocks.fragility import BUILDING_CLASSES
from hazard_core.intensity.cities import STEIN_CITIES, TSAPANOS_CITIES
from hazard_core.intensity.record import shipped_record
from hazard_core.settings.saved_views import built_in_briefing
from hazard_core.sources.model_files import built_in_model, built_in_model_names
from hazard_core.workspace import Workspace

ROOT = Path(__file__).resolve().parents[2]
# The command line speaks English.
ENGLISH_ONLY = ("hazard_core/cli/",)


def templates_in_code():
    for path in sorted([*ROOT.glob("hazard_core/**/*.py"), *ROOT.glob("pages/**/*.py")]):
        name = path.relative_to(ROOT).as_posix()
        for node in () if name.startswith(ENGLISH_ONLY) else ast.walk(ast.parse(path.read_bytes())):
            is_text = isinstance(node, ast.Call) and getattr(node.func, "id", "") in (
                "T",
                "InputError",
            )
            if is_text:
                assert not isinstance(node.args[0], ast.JoinedStr), f"an f-string in {name}"
                if isinstance(node.args[0], ast.Constant):
                    yield name, node.args[0].value


def texts_in_data():
    for model in map(built_in_model, built_in_model_names()):
        yield from (model.title, model.description, *model.notes, *model.family_labels().values())
        for source in model.sources:
            yield from (source.name, *(way.name for way in getattr(source, "alternatives", ())))
    yield from (each.label for each in BUILDING_CLASSES)
    yield from (*TSAPANOS_CITIES, *STEIN_CITIES, *shipped_record().table["name"])
    yield from (view.title for view in built_in_briefing().views)
    yield from (age.evidence for age in record_file(Workspace()).contents())


def needed():
    return {text for _, text in templates_in_code()} | set(filter(None, texts_in_data()))


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_no_translation_is_missing():
    assert sorted(needed() - set(messages("ja"))) == []


def test_no_translation_is_left_over_or_given_twice():
    assert sorted(set(messages("ja")) - needed()) == []
    files = MESSAGES.glob("ja/*.toml")
    counts = Counter(key for path in files for key in tomllib.loads(path.read_text("utf-8")))
    assert max(counts.values()) == 1


def test_translations_keep_every_value():
    names_only = {"{english}", "{english} ({japanese})", "{name} ({romaji})"}
    for english, japanese in messages("ja").items():
        if english not in names_only:
            assert fields(japanese) == fields(english), english
            assert set(re.findall(r"\{.*?\}", japanese)) == set(re.findall(r"\{.*?\}", english))


def test_the_fields_own_terms_are_used():
    text = "".join(messages("ja").values())
    assert all(term in text for term in ("超過確率", "建物倒壊危険度", "ばらつき"))
    level = T("intensity {name}", name=T("{number} lower", number=6))
    assert translate(joined([level, "<b>{x}</b>"], " · "), "ja") == "震度6弱 · <b>{x}</b>"
