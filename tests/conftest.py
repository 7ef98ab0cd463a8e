import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import io
import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

from hazard_core.cli import main
from hazard_core.workspace import Workspace

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """No test reads or writes the user's own data or cache."""
    home, is_a_worker = tmp_path_factory.mktemp("home"), "PYTEST_XDIST_WORKER" in os.environ
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("TOKYO_HAZARD_")]:
            patch.delenv(name)
        # The workers of one run share a cache, so that each slow table is made once.
        run = tmp_path_factory.getbasetemp()
        patch.setenv("TOKYO_HAZARD_CACHE", str((run.parent if is_a_worker else run) / "cache"))
        patch.setenv("XDG_DATA_HOME", str(home / "data"))
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        yield


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("../shared, which holds the open data and reference results, is absent")
    return SHARED


@pytest.fixture(scope="session")
def open_data(shared):
    return shared / "open-data"


@pytest.fixture(scope="session")
def official(open_data):
    return Workspace.open(open_data)


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def table(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out))


@pytest.fixture
def cli(capsys):
    """Runs a command. The first argument is split at spaces; the others are passed whole."""

    def run(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return Result(status, *capsys.readouterr())

    return run
