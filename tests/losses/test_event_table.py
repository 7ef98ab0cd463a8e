"""The yearly loss and the loss by return period, for any area."""

import numpy as np
import pytest

from hazard_core.answers.window_losses import loss_drivers, loss_job, opening
from hazard_core.api import InputError, Settings, Workspace, scenario_losses, window_losses
from hazard_core.losses.quantities import WITH_CURVES
from tests.building import written

ONE_EARTHQUAKE = """
format_version = 2
name = "one"
region = { west = 139.0, south = 35.0, east = 140.5, north = 36.3 }
ground_motion = { model = "si-midorikawa-1999", plate_intensity = "midorikawa-1999" }
[[sources]]
name = "slab"
kind = "grid"
family = "a"
tectonic = "slab"
rupture_shape = "disc"
cells = [[139.8, 35.6, 1]]
layers = [{ depth_km = 40 }]
magnitudes = { kind = "characteristic", magnitude = 7.3 }
occurrence = { kind = "poisson", rate_per_year = 0.01 }
"""


def in_window(**values):
    return window_losses(Workspace(), Settings.parse(values))


def test_the_yearly_loss_of_steady_sources_is_the_same_in_any_window():
    steady = {"municipality": "墨田区", "process": "poisson", "off": "trend"}
    one, hundred = (in_window(years=years, **steady) for years in (1, 100))
    assert one.yearly_loss_yen == pytest.approx(hundred.yearly_loss_yen, rel=1e-9)
    assert hundred.expected["direct_loss_yen"] < 0.9 * 100 * hundred.yearly_loss_yen


@pytest.mark.parametrize(
    "place", [{"municipality": "墨田区"}, {"municipality": "八王子市", "model": "national"}, {}]
)
def test_the_integral_over_the_hazard_curves_agrees_with_the_table(place):
    """In one year a block seldom meets two harmful earthquakes, so the two means are one.
    But the integral takes one magnitude for liquefaction,
    and a plate earthquake's PGV for water pipes, which is more than one on land has."""
    own = in_window(years=1, **place)
    table = loss_job(Workspace(), own.settings).result()
    for key in WITH_CURVES:
        yearly = table.yearly(key, own.settings.window)
        assert yearly == pytest.approx(own.expected[key], rel=0.15 if key == "evacuees" else 0.05)


def test_the_prefectures_yearly_losses_add_up_and_their_rare_losses_do_not(cli):
    line = "losses --return-periods 100,1000 --json --area"
    areas = ("greater-tokyo", "tokyo", "kanagawa", "saitama", "chiba")
    whole, *parts = (cli(line, area).json for area in areas)
    assert sum(each["annual_loss_yen"] for each in parts) == pytest.approx(
        whole["annual_loss_yen"], rel=0.03
    )
    assert whole["return_periods"] == [100, 1000]
    assert whole["annual_loss_yen"] == whole["yearly_loss_yen"]
    rare = [each["loss_yen"][1] for each in parts]
    assert max(rare) < whole["loss_yen"][1] < 0.95 * sum(rare)
    # GEM values the four at $4,809 billion, and one modeller loses 0.11% of Japan's a year.
    assert 0.0001 < whole["annual_loss_yen"] / (4809e9 * 150) < 0.002


def test_one_earthquakes_table_has_that_scenarios_scatter(tmp_path):
    workspace, name = Workspace().with_model_file(written(tmp_path / "m.toml", ONE_EARTHQUAKE))
    own = window_losses(workspace, Settings(model=name))
    (driver,) = loss_drivers(own)
    scenario = scenario_losses(workspace, Settings.parse(opening(driver.typical)))
    assert scenario.scenario.centre == (139.8, 35.6, 40) and driver.share == 1
    # It comes once in 100 years, so nine in ten of it once in 111, and one in ten once in 1,000.
    found = own.at_return_periods([99, 1000 / 9, 1000], "collapsed")
    of_shaking = np.quantile(scenario.drawn(["collapsed"], 0)["collapsed"], [0.1, 0.9])
    assert found == pytest.approx([0, *of_shaking], rel=0.15)


def test_the_drivers_follow_the_families_and_each_opens_as_a_scenario():
    found = loss_drivers(in_window(municipality="墨田区"))
    shares = [each.share for each in found]
    assert shares == sorted(shares, reverse=True) and 0.8 < sum(shares) <= 1
    for each in found:
        settings = Settings.parse({"municipality": "墨田区", **opening(each.typical)})
        magnitude_mw = scenario_losses(Workspace(), settings).scenario.magnitude_mw
        assert magnitude_mw == pytest.approx(each.typical.magnitude_mw, abs=0.06)
    without = loss_drivers(in_window(municipality="墨田区", off="interplate"))
    assert "Nankai Trough" in {e.source for e in found} - {e.source for e in without}


def test_any_count_has_a_curve_and_it_falls():
    sizes, chances = in_window(municipality="墨田区").curve("injured")
    assert (np.diff(sizes) > 0).all() and (np.diff(chances) <= 0).all() and chances[0] > 0.5


@pytest.mark.parametrize("model", ["observed", "bayesian"])
def test_a_model_without_ruptures_says_so(model):
    with pytest.raises(InputError, match=f"(?i){model}.* has no earthquakes of its own"):
        in_window(model=model)


@pytest.mark.parametrize(
    ("periods", "words"), [("0", "from 1 to"), ("475年x", "not a number"), (",", "at least one")]
)
def test_bad_return_periods_are_named(cli, periods, words):
    result = cli("losses --return-periods", periods)
    assert result.status == 2 and "return_periods" in result.err and words in result.err
