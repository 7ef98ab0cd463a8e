"""Against what really happened."""

import numpy as np
import pytest

from benchmarks.real_earthquakes import comparison
from benchmarks.stations import left_out_errors
from hazard_core.api import Settings, Workspace, recorded_losses
from hazard_core.losses.real_outcomes import real_outcomes


@pytest.fixture(scope="module")
def table(shared):
    return comparison(shared / "reference")


def test_damaged_homes_are_near_the_real_counts(table):
    damaged = table[table["quantity"].str.endswith("collapsed")]
    for ours, real in damaged.groupby(["earthquake", "prefecture"])[["ours", "real"]].sum().values:
        assert real / 2.5 < ours < real * 2.5 if real > 200 else ours < 300


def test_evidence_shows_what_the_code_gives_today(table):
    """`python -m benchmarks.real_earthquakes FOLDER --write` brings it up to date."""
    assert real_outcomes()["real"].tolist() == table["real"].tolist()
    assert real_outcomes()["ours"].tolist() == pytest.approx(table["ours"].tolist(), 0.02, 0.2)


@pytest.mark.parametrize(
    ("name", "most"), [("tohoku-2011", 30), ("chiba-2005", 3), ("chiba-2021", 3)]
)
def test_tokyo_does_not_burn_in_earthquakes_in_which_it_did_not(shared, name, most):
    path = shared / "reference/real-earthquakes" / f"{name}.csv"
    assert (
        recorded_losses(Workspace().with_file("readings", path), Settings()).totals["burned"] < most
    )


@pytest.mark.parametrize(("as_classes", "most"), [(False, 0.30), (True, 0.33)])
def test_stations_left_out_of_later_earthquakes_are_predicted(official, as_classes, most):
    errors, sigmas = left_out_errors(official, as_classes, most_earthquakes=6)
    assert len(errors) > 1500
    assert np.sqrt(np.mean(errors**2)) < most
    assert 0.72 < np.mean(np.abs(errors) < 1.2816 * sigmas) < 0.88


def test_any_earthquake_of_the_archive_is_found(official):
    result = recorded_losses(official, Settings(recorded="2015年9月12日"))
    assert result.recorded.readings.hypocentre.magnitude_mj == 5.2
    assert "東京湾" in result.field.label and result.conditions.time == "morning"
