import pandas as pd
import pytest

from hazard_core.reproduction import reproduce_study
from hazard_core.seismicity import outlook
from hazard_core.workspace import Workspace


@pytest.mark.parametrize("with_data", [False, True])
def test_every_study_is_there_with_an_honest_status(cli, request, with_data):
    more = ("--data", request.getfixturevalue("open_data")) if with_data else ()
    checks = pd.DataFrame(cli("reproduce --json", *more).json["checks"])
    assert checks["study"].nunique() == 5
    assert set(checks["status"]) == {"reproduced", "differs", "calibrated", "input-lost"}
    assert checks["computed"].notna().all()
    reproduced = checks["status"] == "reproduced"
    assert ((checks["computed"] / checks["published"] - 1).abs()[reproduced] <= 0.05).all()
    assert (checks.loc[~reproduced, "reason"].str.len() > 20).all()
    table_3 = checks.query("study == 'tsapanos'").set_index("quantity")
    assert table_3.index.str.extract(r": (\w+),")[0].nunique() == 12
    assert table_3.loc["Table III: Tokyo, intensity 6 in 50 years", "published"] == pytest.approx(
        0.128, abs=5e-4
    )
    assert set(table_3["status"]) == {"input-lost"}


def test_a_status_follows_the_computed_figure(monkeypatch):
    monkeypatch.setattr(outlook, "ANSEI_EDO", (0.4, 0.0, 0.5))
    checks = {each.quantity: each for each in reproduce_study.__wrapped__(Workspace(), "stein")}
    either = checks["Either type, from Table 2's own two chances"]
    assert (either.computed, either.status) == (pytest.approx(1 - 0.6 * 0.89), "differs")
