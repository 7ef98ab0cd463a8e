"""The docs' examples run, and their links lead somewhere."""

import re

import pytest

from hazard_core import api
from hazard_core.base.paths import SITE_ROOT
from hazard_core.sources.model_files import read_model
from scripts.take_pictures import VIEWS
from tests.building import written

DOCS = [SITE_ROOT / "README.md", SITE_ROOT / "data/README.md", *sorted(SITE_ROOT.glob("docs/*.md"))]


def examples(name, language):
    text = (SITE_ROOT / "docs" / name).read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("path", DOCS, ids=lambda path: str(path.relative_to(SITE_ROOT)))
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in linked.read_text("utf-8").lower()


def test_the_python_example_runs(capsys):
    exec(examples("api.md", "python")[0], {})
    assert capsys.readouterr().out.count("estimated") >= 3


@pytest.mark.parametrize("line", examples("api.md", "sh")[0].splitlines())
def test_the_commands_run(line, cli, monkeypatch):
    monkeypatch.chdir(SITE_ROOT)
    assert cli(line.removeprefix("tokyo-hazard ")).status == 0


def test_the_model_examples_are_one_valid_model(tmp_path):
    model = read_model(written(tmp_path / "m.toml", "".join(examples("model-format.md", "toml"))))
    assert [source.kind for source in model.sources] == ["area", "fault"]
    assert len(model.uncertainty.ground_motion) == 2


@pytest.mark.parametrize("name", api.__all__)
def test_each_public_name_has_a_worked_example(name):
    """pytest runs them as doctests."""
    assert ">>>" in getattr(api, name).__doc__


def test_the_tutorials_commands_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [line for block in examples("tutorial.md", "sh") for line in block.splitlines()]
    commands = [
        line.removeprefix(".venv/bin/tokyo-hazard ") for line in lines if "tokyo-hazard" in line
    ]
    assert [cli(each).status for each in commands] == [0, 0, 0]
    assert (tmp_path / "sumida.pptx").stat().st_size > 50_000


def test_the_plans_commands_run(cli):
    for line in examples("plan.md", "sh")[0].splitlines():
        assert cli(line.removeprefix("tokyo-hazard "), "--json").json["cost_yen"] > 0


def test_every_page_is_listed_and_every_picture_is_scripted_and_shown():
    readme, whole = DOCS[0].read_text("utf-8"), "".join(each.read_text("utf-8") for each in DOCS)
    assert [each.name for each in DOCS[2:] if f"(docs/{each.name})" not in readme] == []
    assert set(re.findall(r"pictures/(\w+)\.webp", whole)) == set(VIEWS)


def test_the_manual_gives_the_model_format_that_is_written():
    version = read_model(SITE_ROOT / "data/models/kanto.toml").format_version
    assert f"| Model (TOML) | {version} |" in (SITE_ROOT / "docs/data.md").read_text("utf-8")
