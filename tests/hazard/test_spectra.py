"""Levels at a return period, spectra, and the sediments under them."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazard_core.answers.site_list import site_list_levels
from hazard_core.api import (
    InputError,
    Settings,
    Workspace,
    hazard_map,
    site_hazard,
    site_level,
    site_spectrum,
)
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.ground.jshis_files import read_sediment_grid
from hazard_core.ground_motion.building_law import law_spectrum_g
from hazard_core.ground_motion.measures import Measure
from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999
from hazard_core.places.sites import SiteList
from tests.building import written

ONE_FAULT = """
format_version = 3
name = "one"
region = { west = 138, south = 34, east = 142, north = 37 }
ground_motion = { model = "si-midorikawa-1999" }
spectral_motion = { model = "zhao-2006", bedrock_vs30_m_s = 400, truncation = "none" }

[[sources]]
name = "Fault"
kind = "fault"
family = "faults"
magnitudes = { kind = "characteristic", magnitude = 7.0 }
occurrence = { kind = "poisson", interval_years = 100 }
planes = [
  { lon = 139.5, lat = 35.5, strike = 0, dip = 90, length_km = 40, width_km = 10, top_km = 5 },
]
"""
DEEP_HEAD = "# VER. = 3.2\n# CODE," + ",".join(f"D{layer}" for layer in range(33)) + "\n"


def deep_row(code, depth_m):
    return f"{code}," + ",".join(str(depth_m * layer / 17) for layer in range(33)) + "\n"


def test_one_fault_gives_the_spectrum_worked_by_hand(tmp_path):
    workspace, name = Workspace().with_model_file(written(tmp_path / "m.toml", ONE_FAULT))
    question = Settings(
        model=name, lon=139.5, lat=35.6, ground="bedrock", periods=(1,), return_period=500
    )
    # Zhao et al.'s row for 1 s, on hard soil, 5 km above a crustal Mw 7.
    path = -0.00220 * 5 - math.log(5 + 0.0020 * math.exp(1.115 * 7))
    median_g = math.exp(1.479 * 7 + path - 1.776 - 0.0899 * 0.7**2 + 0.0440) / 980.665
    expected = median_g * math.exp(math.hypot(0.657, 0.338) * NormalDist().inv_cdf(1 - 100 / 500))
    (found,) = site_spectrum(workspace, question).levels
    assert found.level == pytest.approx(expected, rel=2e-3)
    governing = found.governing
    assert (governing.source, governing.share) == ("Fault", 1)
    assert (governing.magnitude_mw, governing.distance_km) == pytest.approx((7, 5), rel=1e-3)
    assert site_level(workspace, question.replace(return_period=50)).level == -np.inf


def test_the_national_model_is_near_j_shis_own_spectrum_in_tokyo():
    """At K-NET's TKY007: 10% in 50 years, on Vs 400 m/s."""
    official_g = {0.1: 1.209, 0.2: 1.443, 0.3: 1.218, 0.5: 0.908, 1: 0.511}
    question = Settings(
        model="national",
        lon=139.6864,
        lat=35.7111,
        ground="bedrock",
        start=2020,
        years=50,
        periods=tuple(official_g),
    )
    assert site_spectrum(Workspace(), question).sa_g == pytest.approx(
        [*official_g.values()], rel=0.15
    )


@settings(max_examples=12)
@given(
    st.sampled_from(["kanto", "national"]),
    st.sampled_from(["jma", "pgv", "pga", "sa(0.3)", "sa(4)"]),
    st.floats(30, 5000),
    st.floats(139.2, 140.4),
)
def test_the_curve_has_the_return_periods_chance_at_its_level(model, measure, years, lon):
    question = Settings(model=model, measure=measure, return_period=years, lon=lon, start=2027)
    found = site_level(Workspace(), question)
    chance = site_hazard(Workspace(), question, [found.level]).curve.probability[0]
    assert chance == pytest.approx(-math.expm1(-30 / years), rel=0.01)


@pytest.mark.parametrize("count", [3, 400])
@pytest.mark.parametrize(("model", "measure"), [("national", "jma"), ("kanto", "sa(1)")])
def test_a_list_has_each_sites_own_level_and_earthquake(model, measure, count):
    points = Points.at(
        *np.random.default_rng(0).uniform((139.6, 35.6), (139.8, 35.75), (count, 2)).T
    )
    question = Settings(model=model, measure=measure, start=2027)
    levels, names = site_list_levels(
        Workspace(), question, SiteList(points, None, [*range(count)], "")
    )
    for row in range(3):
        own = site_level(Workspace(), question.replace(lon=points.lon[row], lat=points.lat[row]))
        assert levels[row] == pytest.approx(own.level, rel=0.01)
        assert names[row] == own.governing.source or own.governing.share < 0.25


def test_a_map_of_a_period_follows_the_sites():
    question = Settings(measure="sa(4)", show="return-period", start=2027)
    result = hazard_map(
        Workspace(), question, Region(west=139.3, south=35.6, east=139.9, north=35.8)
    )
    centres = result.cells.centres
    for at in range(0, len(centres), len(centres) // 4):
        own = site_level(Workspace(), question.replace(lon=centres.lon[at], lat=centres.lat[at]))
        assert result.layer.values[at] == pytest.approx(own.level, rel=0.03)
    assert any("sediments is estimated" in note for note in result.notes)


def test_the_deep_structure_replaces_the_estimate(tmp_path):
    spectra = []
    for depth_m in (300, 3000):
        folder = tmp_path / str(depth_m)
        folder.mkdir()
        written(folder / "deep.csv", DEEP_HEAD + deep_row("53394611", depth_m))
        spectra.append(site_spectrum(Workspace.open(folder), Settings(periods=(5,))))
    assert "3,000 m deep: from J-SHIS's" in " ".join(spectra[1].notices)
    assert spectra[1].sa_g / spectra[0].sa_g == pytest.approx((3000 / 300) ** 0.419676, rel=5e-3)
    elsewhere = site_spectrum(Workspace.open(folder), Settings(lon=139.5, periods=(5,)))
    assert "deep: estimated" in " ".join(elsewhere.notices)


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [("D-V3.2-STRUCT_DEEP-LYRE.csv", "53394611", "elevations"), ("a.csv", "5339461132", "8-digit")],
)
def test_a_deep_structure_of_another_kind_is_refused(tmp_path, name, code, message):
    with pytest.raises(InputError, match=message):
        read_sediment_grid(written(tmp_path / name, DEEP_HEAD + deep_row(code, 1000)))


@pytest.mark.parametrize(("ground", "m_s2"), [(1, [12, 6.912]), (2, [12, 10.368]), (3, [12, 12])])
def test_the_laws_spectrum_at_the_surface(ground, m_s2):
    assert 9.80665 * law_spectrum_g(np.array([0.3, 1]), ground) == pytest.approx(m_s2)


@given(st.floats(0.1, 10))
def test_a_measure_is_its_own_name(period_s):
    measure = Measure.spectral(period_s)
    assert Measure(measure.upper()) == measure and measure.unit == "g"
    assert measure.period_s == pytest.approx(period_s, rel=1e-5)
    with pytest.raises(InputError, match="pgv or pga"):
        SiMidorikawa1999().thresholds(measure, np.array([0.4]))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("spectrum --periods 0.05", "from 0.1 to 10 s"),
        ("spectrum --periods 1,7 --spectral-equation zhao-2006", "sa(0.1) … sa(5)"),
        ("spectrum --model tokyo-gas", "it gives jma, pgv, si"),
        ("spectrum --model observed", "only intensity"),
        ("curve --measure sa", "sa(0.1) … sa(10)"),
        ("curve --measure sa(1) --model stein", "no equation for spectral acceleration"),
    ],
)
def test_what_is_not_offered_is_refused_with_what_is(cli, line, words):
    result = cli(line)
    assert result.status == 2 and words in result.err


def test_the_commands_agree(cli, tmp_path):
    sites = written(tmp_path / "sites.csv", "lon,lat\n139.767,35.681\n135,35\n")
    spectrum = cli("spectrum --return-period 1,000 --periods 0.5,2 --json").json
    assert spectrum["periods_s"] == [0.5, 2] and spectrum["return_period"] == 1000
    asked = "--measure sa(2) --return-period 1000"
    at_site = cli(f"curve {asked} --json").json["return_period"]
    listed = cli(f"map {asked} --sites", sites).table
    rows = cli("spectrum --return-period 1000 --periods 0.5,2 --csv --sites", sites).table
    levels = at_site["level"], listed["level_1000_years"][0], rows["sa_g"][1]
    assert levels == pytest.approx([spectrum["sa_g"][1]] * 3, rel=5e-3)
    assert listed["governing_source"][0] == at_site["governing"]["source"] == "Nankai Trough"
    assert np.isnan(listed["level_1000_years"][1]) and "outside" in rows["note"][2]
