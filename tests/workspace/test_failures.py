"""Files that arrive in part, and readers that fail through no fault of the file."""

import io
import os
import subprocess
import sys

import pytest

from hazard_core.base.errors import InputError
from hazard_core.blocks.lists import read_survey
from hazard_core.workspace import Workspace, failures, files, national
from hazard_core.workspace.files import DataFile
from tests.building import written
from tests.workspace.mirroring import SURVEY

KILLED_UPLOAD = """
import io, os
from hazard_core.workspace.uploads import store_upload

class Dying(io.BytesIO):
    def read(self, size):
        return super().read(size) or os._exit(9)

store_upload("sites", "a.csv", Dying(b"lon,lat" + b"\\n139.7,35.7" * 300_000))
"""


@pytest.fixture(autouse=True)
def no_pause(monkeypatch):
    monkeypatch.setattr(failures, "RETRY_AFTER_S", -1)


def test_a_worker_that_dies_in_an_upload_leaves_nothing(tmp_path):
    variables = os.environ | {"TOKYO_HAZARD_CACHE": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", KILLED_UPLOAD], env=variables).returncode == 9
    assert list((tmp_path / "uploads").iterdir()) == []


@pytest.mark.parametrize("kept", [2605, 5191])
def test_a_survey_cut_at_a_line_end_says_so(open_data, tmp_path, cli, kept):
    whole = open_data / "tokyo/all2.csv"
    assert read_survey(whole).notices == []
    written(tmp_path / "all2.csv", b"".join(io.BytesIO(whole.read_bytes()).readlines()[: kept + 1]))
    assert f"all2.csv has {kept:,} blocks" in cli("blocks --pgv 30 --csv --data", tmp_path).err


def test_a_survey_without_its_first_block_is_not_whole(tmp_path):
    *header, _, last = SURVEY.splitlines(keepends=True)
    survey = read_survey(written(tmp_path / "a.csv", b"".join([*header, last])))
    assert not survey.is_whole
    assert "cut short" in survey.notices[0]


def test_a_reader_that_was_killed_is_tried_again(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "READ_APART_FROM_BYTES", 0)
    file = DataFile.at("survey", written(tmp_path / "a.csv", SURVEY), "upload")
    with monkeypatch.context() as patch:
        patch.setattr(files, "_CHILD", "import os; os._exit(9)")
        assert "MemoryError" in file.problem
    assert len(file.contents()) == 2


def failing_with(error):
    def read(_):
        raise error

    return read


@pytest.mark.parametrize(
    ("error", "passes"),
    [(MemoryError(), True), (OSError(5, "I/O error"), True), (InputError("Bad."), False)],
)
def test_only_a_fault_of_the_folders_file_is_remembered(tmp_path, monkeypatch, error, passes):
    written(tmp_path / "all2.csv", SURVEY)
    workspace = Workspace.open(tmp_path)
    with monkeypatch.context() as patch:
        patch.setitem(files.READERS, "survey", failing_with(error))
        assert workspace.problems()
        assert not workspace.of_kind("survey")
    assert bool(workspace.of_kind("survey")) == (not workspace.problems()) == passes


def test_the_national_model_is_tried_again(tmp_path, monkeypatch):
    parts = (DataFile.at("national-model", written(tmp_path / "a.csv", "a"), "folder"),)
    monkeypatch.setattr(national, "national_model", failing_with(MemoryError()))
    assert "MemoryError" in national.jshis_problem(parts)
    monkeypatch.setattr(national, "national_model", lambda _: "model")
    assert national.jshis_model(parts) == "model"
