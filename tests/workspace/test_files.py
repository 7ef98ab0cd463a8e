import os
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from hazard_core.base.cache import cached_arrays, keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace, uploads
from hazard_core.workspace.files import READERS
from pages.frame.answering import answer
from pages.frame.menu import PAGES
from pages.frame.requests import Site
from tests.building import written
from tests.jshis_files import write_package

EXAMPLES = BUILT_IN_DATA / "examples"
SURVEY = (EXAMPLES / "survey.csv").read_bytes()


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TOKYO_HAZARD_CACHE", str(tmp_path / ".cache"))
    return tmp_path / ".cache"


def test_files_are_found_by_content_at_any_depth(tmp_path):
    (tmp_path / "a/b").mkdir(parents=True)
    examples = sorted(EXAMPLES.iterdir())
    for number, path in enumerate(examples):
        shutil.copy(path, tmp_path / "a/b" / f"{number}.dat")
    written(tmp_path / "notes.txt", "Nothing to see")
    workspace = Workspace.open(tmp_path)
    alike = dict.fromkeys(("shelters", "buildings", "buildings-ja"), "sites")  # which serves as all
    assert {int(file.path.stem): file.kind for file in workspace.files} == {
        n: alike.get(path.stem, path.stem) for n, path in enumerate(examples)
    }
    assert not any(file.problem for file in workspace.files)
    assert workspace.unused == ("notes.txt",)


def test_a_damaged_survey_is_named_and_the_estimates_are_labelled(cli, tmp_path):
    written(tmp_path / "list.csv", SURVEY.replace(b"12.50", b"?"))
    result = cli("blocks --pgv 30 --csv --data", tmp_path)
    assert set(result.table["basis"]) == {"estimated"}
    assert result.err.count("Not used: list.csv, row 3") == 1


DAMAGED = ["i1950.zip", "code_p.zip", "r2ka13.zip", "P-Y2024-PRM.zip"]
DAMAGED += ["Z-V4-JAPAN-AMP-VS400_M250.zip", "P-Y2024-MAP-AVR-TTL_MTTL.zip"]


def test_a_file_of_every_kind_may_fail_in_any_way(cli, tmp_path, monkeypatch):
    def fail(read, path):
        return {}["unforeseen"] if path.parent == tmp_path else read(path)

    for path in EXAMPLES.iterdir():
        shutil.copy(path, tmp_path)
        if path.stem in READERS:
            monkeypatch.setitem(READERS, path.stem, partial(fail, READERS[path.stem]))
    for name in DAMAGED:
        written(tmp_path / name, b"PK\x03\x04 and no more")
    names = [*DAMAGED, *(path.name for path in EXAMPLES.iterdir())]
    result = cli("curve --json --data", tmp_path)
    assert result.json["probability"] == cli("curve --json").json["probability"]
    assert [name for name in names if result.err.count(f"Not used: {name}") != 1] == []
    site = Site(PAGES, Workspace.open(tmp_path), "/")
    paths = ("", "map", "network", "history", "outlook", "data")
    shown = {path: answer(site, {"path": path, "query": ""})[0] for path in paths}
    assert all(shown.values())
    assert [name for name in names if name not in str(shown["data"])] == []
    assert cli("blocks --pgv 30 --inventory", tmp_path / "inventory.csv").status == 2


def test_jshis_is_a_model_only_with_its_files(cli, tmp_path):
    assert "fetch national" in cli("curve --model jshis").err
    written(tmp_path / "P-Y2017-PRM-ATTENUATION_FORMULA.csv", "?")
    assert "no source that can be run" in cli("curve --model jshis --data", tmp_path).err
    assert cli("curve --data", tmp_path).status == 0
    write_package(tmp_path)
    own = re.sub(
        r'(?m)^name = ".*"', 'name = "jshis"', (EXAMPLES / "model.toml").read_text(), count=1
    )
    written(tmp_path / "mine.toml", own)
    assert Workspace.open(tmp_path).source_model_names()[-2:] == ["jshis", "jshis-own"]


def test_an_edited_copy_of_a_built_in_model_has_another_name(tmp_path):
    shutil.copy(BUILT_IN_DATA / "models/kanto.toml", tmp_path)
    workspace = Workspace.open(tmp_path)
    assert "your file" in workspace.model("kanto-own").title
    assert "your file" not in workspace.model("kanto").title


def test_an_upload_changes_only_the_views_that_name_it():
    token, shared_by_all = uploads.store_upload("survey", "../../list.csv", SURVEY), Workspace()
    assert shared_by_all.for_view(Settings(uploads=token)).blocks.basis == "official"
    assert shared_by_all.for_view(Settings()).blocks.basis == "estimated"
    assert uploads.find_uploads([token])[0].path.name == "list.csv"


def test_a_refused_upload_is_not_kept(cache):
    with pytest.raises(InputError, match=r"list\.csv"):
        uploads.store_upload("survey", "list.csv", b"a,b\n1,2\n")
    with pytest.raises(InputError, match=r"is 50\.1 MB; the limit is 50 MB"):
        uploads.store_upload("survey", "list.csv", bytes(50_000_001))
    assert not list((cache / "uploads").iterdir())


def test_uploads_are_bounded_in_age_and_size(cache, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_STORED_BYTES", 2.5 * len(SURVEY))
    tokens = []
    for days in (8, 3, 2, 1):
        tokens.append(uploads.store_upload("survey", "list.csv", SURVEY))
        os.utime(cache / "uploads" / tokens[-1], (time.time() - days * 86_400,) * 2)
        if days == 8:
            with pytest.raises(InputError, match="upload it again"):
                uploads.find_uploads([tokens[0]])[0]
    assert {path.name for path in (cache / "uploads").iterdir()} == set(tokens[2:])


def test_a_corrupt_or_unwritable_cache_costs_only_time(cache):
    calls = []

    def compute():
        calls.append(1)
        return {"values": np.arange(1000.0)}

    def total():
        return cached_arrays("key", compute)["values"].sum()

    assert (total(), total(), len(calls)) == (499_500, 499_500, 1)
    (stored,) = (cache / "arrays").iterdir()
    stored.write_bytes(stored.read_bytes()[:4000] + b"x" * 8 + stored.read_bytes()[4008:])
    assert (total(), len(calls)) == (499_500, 2)
    shutil.rmtree(cache)
    cache.write_text("a file, so that nothing can be written below it")
    assert (total(), len(calls)) == (499_500, 3)


def test_threads_that_ask_together_share_one_result_and_old_ones_go():
    calls = []

    @keep_latest(2)
    def build(key):
        calls.append(key)
        time.sleep(0.05)
        return object()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(build, "aaaa"))) == 1
    for key in "bacab":
        build(key)
    assert calls == list("abcb")
