"""Against what really happened."""

import numpy as np
import pytest

from benchmarks.stations import left_out_errors
from hazard_core.api import Settings, Workspace, recorded_losses
from hazard_core.losses.model_error import fitted_error
from hazard_core.losses.real_outcomes import real_outcomes
from scripts.fit_real_losses import fit_error
from scripts.real_cases import real_cases


@pytest.fixture(scope="module")
def fit(shared, open_data):
    return fit_error(list(real_cases(open_data, shared / "reference")))


def test_ranges_fitted_without_an_earthquake_hold_its_counts_8_times_in_10(fit):
    table = fit[1]
    assert table["earthquake"].nunique() == 15 and len(table) > 100
    assert 0.7 <= table["real"].between(table["low"], table["high"]).mean() <= 0.9
    assert (table["high"] / table["low"].clip(lower=1)).median() < 40


@pytest.mark.parametrize(("key", "most"), [("partly_damaged", 2.3), ("injured", 2.9)])
def test_light_damage_and_injuries_are_near_the_counts(fit, key, most):
    own = fit[1].query("quantity == @key")
    assert np.exp(np.abs(np.log(own["ours"] / own["real"])).median()) < most


def test_the_shipped_error_and_evidence_are_what_the_code_gives_today(fit):
    """`python -m scripts.fit_real_losses` brings them up to date."""
    error, table = fit
    assert fitted_error().intensity_sigma == pytest.approx(error.intensity_sigma)
    assert fitted_error().ln_sigmas == pytest.approx(error.ln_sigmas)
    for key in ("real", "ours", "high"):
        assert real_outcomes()[key].tolist() == pytest.approx(table[key].tolist(), 0.03, 1)


@pytest.mark.parametrize("by_stations", [False, True])
def test_2011_damages_chibas_fill_and_spares_tokyo_and_kanagawa(shared, by_stations):
    path = shared / "reference/real-earthquakes/tohoku-2011.csv"
    workspace = Workspace().with_file("readings", path) if by_stations else Workspace()
    case = Settings(area="greater-tokyo", recorded="latest" if by_stations else "2011-03-11")
    table = recorded_losses(workspace, case).prefecture_table().set_index("code")
    homes = table["collapsed"] + table["half_collapsed"]
    assert 11_118 / 3 < homes["12"] < 11_118 * 3
    assert max(homes["13"], homes["14"]) < 1000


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
