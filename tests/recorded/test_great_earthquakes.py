"""The default model's great earthquakes, which set much of the headline chance."""

import numpy as np
import pytest

from benchmarks.great_earthquakes import mean_residuals
from hazard_core.api import Settings, Workspace, site_hazard
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.base import Paths
from hazard_core.ground_motion.measures import (
    FUJIMOTO,
    LOWER_OF_BOTH,
    MIDORIKAWA,
    PGV,
    intensity_from_pgv,
    pgv_from_intensity,
)
from hazard_core.ground_motion.si_midorikawa import log10_median
from hazard_core.hazard.named_scenarios import find_scenario
from hazard_core.shaking.rupture import RuptureField, scenario_motion
from hazard_core.sources.faults import Event
from hazard_core.sources.model_files import built_in_model
from scripts.toml_text import section


def at_tokyo_station(scenario):
    field = RuptureField(scenario, scenario_motion())
    return field.at_sites(Points.at(139.767, 35.681), Workspace().ground)[0][0]


def test_each_is_within_half_a_unit_of_what_the_stations_reported(official, shared):
    residuals = mean_residuals(official, shared / "reference")
    assert list(residuals) == ["1923", "1944", "1946", "2011"]
    assert max(map(abs, residuals.values())) < 0.5


def test_the_largest_nankai_rupture_stays_within_tokyos_own_m9_case():
    assert 4.0 < at_tokyo_station(find_scenario(built_in_model("kanto"), "reaching Suruga")) < 5.5


@pytest.mark.parametrize("name", ["1944", "2011", "1703", "1855"])
def test_a_scenarios_median_is_reached_half_the_time_in_the_hazard(name, tmp_path):
    scenario, kanto = find_scenario(None, name), built_in_model("kanto")
    median = at_tokyo_station(scenario)
    rate = {"occurrence": {"kind": "poisson", "rate_per_year": 1e-4}}
    source = type(scenario.source).model_validate(dict(scenario.source) | rate)
    alone = kanto.model_copy(update={"name": "alone", "sources": (source,)})
    (path := tmp_path / "alone.toml").write_text(section("", alone.model_dump(exclude_none=True)))
    workspace, model = Workspace().with_model_file(path)
    curve = site_hazard(workspace, Settings(model=model, lon=139.767, lat=35.681, years=1)).curve
    assert np.interp(median, curve.levels, curve.probability) == pytest.approx(0.5e-4, rel=0.04)


@pytest.mark.parametrize("distance_km", [60, 100, 200])
def test_both_forms_of_the_equation_agree_far_from_a_small_rupture(distance_km):
    """The paper fitted both to the same records, so this checks the recalled coefficients."""
    place = np.array(6.8), np.array([float(distance_km)]), np.array(20.0), "interface"
    equivalent = Paths(*place, equivalent_km=place[1] + 10)
    assert log10_median(PGV, equivalent) == pytest.approx(log10_median(PGV, Paths(*place)), abs=0.1)


def test_the_equivalent_distance_is_the_root_of_the_mean_inverse_square():
    plane = {"lon": 139, "lat": 35, "strike": 0, "dip": 90, "length_km": 400, "width_km": 1}
    size = {"kind": "characteristic", "magnitude": 8}
    line = Event(magnitudes=size, planes=[plane | {"top_km": 49.5}])
    # Over the end of a line at depth h, the mean of 1/r² is atan(L/h)/(L·h).
    expected_km = (np.arctan(400 / 50) / (400 * 50)) ** -0.5
    assert line.equivalent_km(Points.at(139, 35)) == pytest.approx(expected_km, rel=0.01)


def test_the_default_rule_is_the_lower_of_the_two_and_can_be_turned_round():
    pgv_cm_s = np.geomspace(0.3, 200, 300)
    both = [intensity_from_pgv(pgv_cm_s, rule) for rule in (FUJIMOTO, MIDORIKAWA)]
    ours = intensity_from_pgv(pgv_cm_s, LOWER_OF_BOTH)
    assert ours == pytest.approx(np.min(both, axis=0), abs=1e-4)
    assert pgv_from_intensity(ours, LOWER_OF_BOTH) == pytest.approx(pgv_cm_s, rel=0.02)


def test_the_governments_two_ranges_stand_where_nankai_governs():
    def says(**settings):
        return "20% to 50%" in " ".join(site_hazard(Workspace(), Settings(**settings)).notices)

    assert says(lon=138.6, lat=35.1)
    assert not says(lon=138.6, lat=35.1, off=["interplate"])
