"""Losses over a window, against earthquakes simulated one by one."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import truncnorm

from hazard_core.api import Settings, Workspace, block_damage, window_losses
from hazard_core.losses import window as window_module
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.quantities import value_of
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION
from hazard_core.shaking.strongest import Typical
from tests.building import block, losses, written

MODEL = """
format_version = 2
name = "two"
region = { west = 139.0, south = 35.0, east = 140.5, north = 36.3 }
ground_motion = { model = "si-midorikawa-1999", plate_intensity = "midorikawa-1999" }
[[sources]]
name = "slab"
kind = "grid"
family = "a"
tectonic = "slab"
cells = [[139.8, 35.6, 1], [140.0, 35.8, 1]]
layers = [{ depth_km = 45 }]
magnitudes = { kind = "table", magnitudes = [6.5, 7.3], weights = [4, 1] }
occurrence = { kind = "poisson", rate_per_year = 0.03 }
[[sources]]
name = "crust"
kind = "grid"
family = "b"
cells = [[139.7, 35.72, 1]]
layers = [{ depth_km = 10 }]
magnitudes = { kind = "characteristic", magnitude = 6.6 }
occurrence = { kind = "poisson", rate_per_year = 0.002 }
"""
# Lon, lat, depth, magnitude, whether in the slab, and the rate a year.
EVENTS = [
    *(
        (x, y, 45, m, True, 0.015 * w)
        for x, y in ((139.8, 35.6), (140, 35.8))
        for m, w in ((6.5, 0.8), (7.3, 0.2))
    ),
    (139.7, 35.72, 10, 6.6, False, 0.002),
]
HOURS = {"morning": 10 / 24, "noon": 10 / 24, "evening": 4 / 24}
DRAWS = 600


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    workspace, name = Workspace().with_model_file(
        written(tmp_path_factory.mktemp("m") / "m.toml", MODEL)
    )
    return window_losses(workspace, Settings(model=name, municipality="荒川区", years=50))


@pytest.fixture(scope="module")
def simulated(result):
    """Each simulated earthquake's yearly rate, and its collapses and deaths in each block."""
    points, exposure = result.exposed.points[result.rows], result.exposed.exposure[result.rows]
    ground = result.exposed.blocks.amplification[result.rows] * 1.41 ** (np.log(1.2) / np.log(1.5))
    rows = []
    for seed, (lon, lat, depth, magnitude, is_slab, rate) in enumerate(EVENTS):
        east, north = (points.lon - lon) * np.cos(np.radians(35.7)), points.lat - lat
        km = np.hypot(111.2 * np.hypot(east, north), depth)
        log_pgv = 0.58 * magnitude + 0.0038 * depth + 0.12 * is_slab - 1.29 - 0.002 * km
        log_pgv -= np.log10(km + 0.0028 * 10 ** (magnitude / 2))
        sigma = np.interp(10**log_pgv, [25, 50], [0.2, 0.15]) if is_slab else 0.23
        sigma *= 0.74**0.5  # the curves of damage hold the rest
        draws = ABOUT_AN_EQUATION.draws(points, DRAWS, seed)
        # Each block's draws keep their order and take evenly spaced quantiles, to cut the noise.
        quantiles = truncnorm.ppf((np.arange(DRAWS) + 0.5) / DRAWS, -3, 3)
        for z in quantiles[draws.argsort(axis=0).argsort(axis=0)]:
            v = log_pgv + sigma * z + np.log10(ground)
            intensity = 2.68 + 1.72 * v if is_slab else 2.002 + 2.603 * v - 0.213 * v**2
            by_hour = [losses(exposure, intensity, hour) for hour in HOURS]
            deaths = np.dot(list(HOURS.values()), [each.deaths_by_collapse for each in by_hour])
            rows.append((rate / DRAWS, by_hour[0].collapsed, deaths))
    return [np.array(each) for each in zip(*rows, strict=True)]


def test_expected_losses_agree_with_the_simulation(result, simulated):
    """In each of many windows, a block loses what its worst earthquake takes."""
    rates, *by_block = simulated
    rng, windows = np.random.default_rng(0), 100_000
    window = rng.integers(windows, size=round(windows * 50 * rates.sum()))
    event = np.searchsorted(
        rates.cumsum() / rates.sum(), (np.arange(len(window)) + 0.5) / len(window)
    )
    for name, each in zip(("collapsed", "deaths_by_collapse"), by_block, strict=True):
        worst = pd.DataFrame(each[event]).groupby(window).max().to_numpy()
        assert result.expected[name] == pytest.approx(worst.sum() / windows, rel=0.03)


def test_expected_collapses_are_those_of_the_blocks():
    settings = Settings(municipality="Sumida", years=100)
    damage, result = block_damage(Workspace(), settings), window_losses(Workspace(), settings)
    by_shaking = result.expected["collapsed"] - result.expected["collapsed_by_liquefaction"]
    assert by_shaking == pytest.approx(damage.buildings(damage.damaged_per_ha), rel=1e-5)


def test_the_chance_of_a_size_agrees_with_the_simulation(result, simulated):
    rates, collapsed, _ = simulated
    sizes = np.array([300.0, 3000, 10_000])
    reaches = collapsed.sum(axis=1) >= sizes[:, None]
    wanted, noise = (
        -np.expm1(-50 * reaches @ rates),
        np.sqrt(reaches @ rates**2) / (reaches @ rates),
    )
    error = result.chance_of("collapsed", sizes) / wanted - 1
    assert (np.abs(error) < np.maximum(0.06, 2 * noise)).all() and noise.max() < 0.15
    assert result.chance_of("collapsed", np.array([1e6])) == 0


def test_the_window_is_live(cli):
    short, long = (
        cli(f"losses --municipality 墨田区 --years {y} --loss-size 1000 --json").json
        for y in (30, 50)
    )
    assert 1.3 < long["expected"]["deaths"] / short["expected"]["deaths"] < 2
    assert 0 < short["probability"] < long["probability"] < 1


def test_the_chance_of_a_loss_reaches_certainty_and_zero_has_no_sign(cli):
    line = "losses --municipality 墨田区 --years 500 --json --loss-size"
    assert cli(f"{line} 1").json["probability"] > 0.9999
    assert str(cli(f"{line} 100000").json["probability"]) == "0.0"


def test_weights_worked_out_in_pieces_are_the_same(monkeypatch):
    def weights():
        exposure = block(1000, 500, spread=0.1, wood_to1970=200)
        return window_module.year_weights(
            exposure,
            Typical("midorikawa-1999", 7.5),
            Conditions("evening"),
            lambda impact: [value_of(key, impact) for key in ("collapsed", "burned", "deaths")],
        )

    whole = weights()
    monkeypatch.setattr(window_module, "_VALUES_PER_PIECE", 1)
    assert weights() == pytest.approx(whole)
