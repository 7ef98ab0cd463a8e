"""The national models through every answer, and the comparison under a site's headline."""

import numpy as np
import pytest

from hazard_core.answers.comparison import compare_models
from hazard_core.api import Settings, Workspace, block_damage, hazard_map, network_risk, site_hazard
from hazard_core.base.cache import drop_idle
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.hazard import field
from hazard_core.hazard.disaggregation import disaggregate
from hazard_core.hazard.exceedance import Exceedance
from hazard_core.hazard.field import hazard_field
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.hazard.uncertainty import uncertainty_band
from hazard_core.sources.model_files import built_in_model
from hazard_core.sources.occurrence import Window
from pages.frame.answering import answer
from pages.frame.menu import PAGES
from pages.frame.requests import Site
from pages.frame.warming import prepare_national_model
from tests.building import written
from tests.jshis_files import write_package

VIEW = Region(west=139.3, south=35.5, east=139.9, north=35.9)
WINDOW = Window(30, 2027)


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("national")
    write_package(folder / "model")
    header = "# EPOCH = 2024-01-01\n# CODE, T30_I45_PS, T30_I50_PS, T30_I55_PS, T30_I60_PS\n"
    written(folder / "P-Y2024-MAP-AVR-TTL_MTTL-5339.csv", header + "5339461132,1.0,0.9,0.5,0.1\n")
    return Workspace.open(folder)


@pytest.mark.parametrize(
    ("lon", "lat", "arv", "published"),
    [
        (139.6917, 35.6895, 1.49, 0.47),
        (139.6380, 35.4440, 2.19, 0.81),
        (140.1063, 35.6073, 2.23, 0.85),
        (139.6455, 35.8617, 1.76, 0.55),
        (140.4712, 36.3659, 2.22, 0.81),
        (139.8827, 36.5551, 1.30, 0.13),
        (139.0634, 36.3894, 1.21, 0.07),
    ],
)
def test_the_stand_in_is_near_the_published_city_halls(lon, lat, arv, published):
    site, model = Points.at(lon, lat), built_in_model("national")
    own = hazard_curves(model, site, Window(30, 2017), "jma", np.array([5.5]), 1.41 * arv)
    assert own[0, 0] == pytest.approx(published, abs=0.06)


def test_median_bins_agree_with_the_plain_sum():
    model, sites = built_in_model("national"), Points.at([139.7, 140.6], [35.7, 36.4])
    source = next(each for each in model.sources if each.name == "Pacific plate, slab, to M 7.5")
    exceedance = Exceedance(model.ground_motion, "pgv", np.log([1.0, 5, 20, 40]))
    plain = exceedance.plain_sum(source, sites)
    assert exceedance.per_event(source, sites) == pytest.approx(plain, rel=2e-3)


def test_a_wide_map_keeps_the_peak_above_a_shallow_fault():
    model, line = built_in_model("kanto"), np.linspace(0, 1, 120)
    across_miura = Points.at(
        np.r_[138.5, 140.9, 139.6 + 0.1 * line], np.r_[34.7, 37.1, 35.15 + 0.2 * line]
    )
    field = hazard_field(model, "pgv", across_miura)
    (own,) = field.log_survival_at_level(
        WINDOW, [model.active_families(())], "pgv", 40, np.ones(122)
    )
    exact = hazard_curves(model, across_miura, WINDOW, "pgv", np.array([40.0]))[2:, 0]
    assert exact.max() > 2 * exact.min() > 0.01
    assert -np.expm1(own[2:]) == pytest.approx(exact, rel=0.1)


@pytest.mark.parametrize(
    "values", [{"level": 5.5}, {"level": 4.0}, {"show": "level", "chance": 0.06}]
)
def test_maps_follow_the_site_curve_under_two_intensity_rules(workspace, values):
    result = hazard_map(workspace, Settings.parse({"model": "jshis", **values}), VIEW)
    centres, mapped = result.cells.centres, result.layer.values
    for index in range(0, len(mapped), len(mapped) // 12):
        level, chance = (
            (mapped[index], 0.06) if "show" in values else (values["level"], mapped[index])
        )
        site = result.settings.replace(lon=centres.lon[index], lat=centres.lat[index])
        exact = site_hazard(workspace, site, [level]).curve.probability[0]
        assert chance == pytest.approx(exact, rel=0.03)


def test_a_site_list_follows_the_site_curve_under_two_intensity_rules(workspace):
    sites = Points.at(np.linspace(139.3, 139.9, 40), np.full(40, 35.7))
    model, levels, grounds = workspace.model("jshis"), np.array([5.0, 6.0]), np.linspace(1.5, 3, 40)
    together = hazard_curves(model, sites, WINDOW, "jma", levels, grounds)
    for row in (0, 7, 39):
        alone = hazard_curves(model, sites[row : row + 1], WINDOW, "jma", levels, grounds[row])
        assert together[row] == pytest.approx(alone[0], rel=0.01)


def test_blocks_pipes_and_disaggregation_run_on_jshis(workspace):
    settings = Settings(model="jshis")
    quieter = settings.replace(off=("philippine-sea",))
    damaged = [np.nansum(block_damage(workspace, s).damaged_per_ha) for s in (settings, quieter)]
    breaks = [
        network_risk(workspace, s).as_record()["expected_breaks"] for s in (settings, quieter)
    ]
    assert damaged[0] > damaged[1] > 0
    assert breaks[0] > breaks[1] > 0
    only_sagami = [each for each in workspace.model("jshis").family_labels() if each != "sagami"]
    curve = site_hazard(workspace, settings.replace(off=only_sagami), [5.5]).curve
    assert disaggregate(curve, 0).mean_magnitude == pytest.approx(7.9)


def test_the_command_works_outside_kanto_and_names_what_is_assumed(workspace, cli):
    result = cli(
        "curve --model jshis --lon 137.4 --lat 34.7 --levels 5.5 --json --data", workspace.folder
    )
    assert result.json["by_source"]["Nankai"][0] > 0.1
    assert "equal ones are assumed" in result.err


def test_the_band_carries_the_grounds_uncertainty():
    hazard = site_hazard(Workspace(), Settings(model="national"), [5.5])
    band = uncertainty_band(hazard.curve, hazard.settings.window, 0.2)
    softer = hazard.ground.pgv_amplification * np.exp(1.2816 * 0.2)
    settings, model = hazard.settings, hazard.curve.model
    wanted = hazard_curves(model, settings.site, settings.window, "jma", np.array([5.5]), softer)
    assert band.high == pytest.approx(wanted[0], rel=1e-3)
    assert band.low < hazard.curve.probability < band.high


def compared(workspace, **values):
    settings = Settings.parse(values)
    comparison = compare_models(workspace, site_hazard(workspace, settings, [settings.focus_level]))
    return {each.key: each for each in comparison.estimates}, comparison.reason


def test_the_comparison_asks_each_model_the_same_question():
    asked = {"years": 50, "level": 5.0, "lon": 140.1, "lat": 35.6}
    rows, reason = compared(Workspace(), off="faults", **asked)
    wanted = site_hazard(Workspace(), Settings(model="national", **asked), [5.0]).curve.probability
    assert rows["national"].chance == wanted[0]
    assert not rows["national"].differs
    assert "outlook" not in rows
    assert "national model is above" in reason
    assert "plates below" in reason


def test_other_questions_are_marked(workspace):
    rows, _ = compared(workspace, start=2026)
    assert list(rows) == ["chosen", "jshis", "official", "observed", "bayesian", "outlook"]
    assert (rows["official"].chance, rows["official"].differs) == (
        0.5,
        "2024–2053, J-SHIS's ground",
    )
    assert rows["outlook"].chance == pytest.approx(0.288)
    assert all(rows[key].differs for key in ("observed", "bayesian", "outlook"))
    assert list(compared(workspace, measure="pgv")[0]) == ["chosen", "jshis"]


def test_a_prepared_server_finds_the_tables_on_disk(workspace, tmp_path, monkeypatch):
    monkeypatch.setenv("TOKYO_HAZARD_CACHE", str(tmp_path))
    site = Site(PAGES, workspace, "/")
    prepare_national_model(site)
    drop_idle(0)
    monkeypatch.setattr(field, "tabulate", lambda *_: pytest.fail("made again"))
    slots, _ = answer(site, {"path": "/map", "query": "model=jshis"})
    assert slots["map"]
