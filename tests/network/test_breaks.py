import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from hazard_core.answers.network import network_risk
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from tests.building import written

# Two earthquakes at points, so that the test needs none of the engine's geometry.
SOURCES = {"often": (139.1, 36.3, 20, 6.8), "cycle": (139.3, 36.2, 30, 7.6)}
MODEL = """format_version = 1
name = "two"
region = { west = 138, south = 35, east = 141, north = 37 }
ground_motion = { model = "shabestari-yamazaki-1999", sigma_log10 = 0.25 }
""" + "".join(
    f"""[[sources]]
name = "{name}"
kind = "grid"
family = "{name}"
magnitude_scale = "mj"
cells = [[{lon}, {lat}, 1]]
layers = [{{ depth_km = {depth} }}]
magnitudes = {{ kind = "characteristic", magnitude = {magnitude} }}
occurrence = {occurrence}
"""
    for (name, (lon, lat, depth, magnitude)), occurrence in zip(
        SOURCES.items(),
        (
            '{ kind = "poisson", interval_years = 25 }',
            '{ kind = "lognormal", interval_years = 70, aperiodicity = 0.25, '
            "last_event_year = 2000 }",
        ),
        strict=True,
    )
)
PIPES = pd.DataFrame(
    [
        (139.2003, 36.2502, 4.0, "cast_iron", "A", "none"),
        (139.2053, 36.2522, 3.0, "Ductile iron", "A", "total"),
        (139.4003, 36.4002, 5.0, "screwed_steel", "B", "partial"),
    ],
    columns=["lon", "lat", "length_km", "material", "supply_block", "liquefaction"],
)
FACTORS = np.array([1.0, 0.3 * 2.4, 1.0 * 2.0])


@pytest.fixture
def risk(tmp_path):
    def build(pipes=PIPES, **values):
        path = written(tmp_path / f"{len(list(tmp_path.iterdir()))}.csv", pipes.to_csv(index=False))
        workspace, name = (
            Workspace()
            .with_file("pipes", path)
            .with_model_file(written(path.with_suffix(".toml"), MODEL))
        )
        given = {"model": name, "start": 2000, "years": 100, "ground_type": "lowland-4", **values}
        return network_risk(workspace, Settings.parse(given))

    return build


def median_si(name):
    """The paper's equation, on ground of 2.9 from Vs 500, which is itself above Vs 600."""
    lon, lat, depth, magnitude = SOURCES[name]
    r = np.hypot(Points.at(lon, lat).distances_km(Points.at(PIPES["lon"], PIPES["lat"]))[0], depth)
    log_si = -0.785 + 0.491 * magnitude - 0.00146 * r - np.log10(r) + 0.00359 * depth - 0.251
    return 10**log_si * 2.9 * (600 / 500) ** 0.852


def breaks_at(si):
    return 3.11e-3 * np.maximum(si / 1.18 - 15, 0) ** 1.3 * FACTORS * PIPES["length_km"].to_numpy()


@pytest.fixture(scope="module")
def simulated():
    """Histories by events: the year of each, and histories by events by pipes: its SI."""
    rng, histories = np.random.default_rng(7), 60_000
    waits = {
        "often": rng.exponential(25, (histories, 18)),
        "cycle": 70 * rng.lognormal(0, 0.25, (histories, 4)),
    }
    years = np.hstack([each.cumsum(axis=1) for each in waits.values()])
    medians = np.vstack(
        [np.tile(median_si(name), (each.shape[1], 1)) for name, each in waits.items()]
    )
    z = rng.standard_normal(years.shape)
    z[np.abs(z) > 3] = rng.uniform(-1, 1, (np.abs(z) > 3).sum())
    return years, medians * 10 ** (0.25 * z[:, :, None]) * (years <= 100)[:, :, None]


def test_expected_breaks_agree_with_an_event_by_event_simulation(risk, simulated):
    table, breaks = risk().block_table(), breaks_at(simulated[1])
    every, largest = breaks.sum(axis=1).mean(axis=0), breaks.max(axis=1).mean(axis=0)
    assert table["expected_breaks"].tolist() == pytest.approx([every[:2].sum(), every[2]], rel=0.02)
    assert table["expected_breaks_eq5"].sum() == pytest.approx(largest.sum(), rel=0.02)


def unstated_factor(intensity, magnitude=7.5):
    """On the class "high", which lowland 4 is, with the partial factor of 2."""
    as_long = intensity + 2 * 2.56 * np.log10(magnitude / 7.5)
    return 1 + norm.cdf(as_long, 7.3, 0.82) * np.clip(as_long - 5, 0, 1)


def on_land(si):
    """Fujimoto & Midorikawa's intensity."""
    log_pgv = np.log10(np.maximum(si, 1) / 1.18)
    return 2.002 + 2.603 * log_pgv - 0.213 * log_pgv**2


def test_unstated_liquefaction_follows_each_events_shaking(risk, simulated):
    si = simulated[1]
    # The second pipe keeps its stated value; the third loses its factor of 2.
    factors = unstated_factor(on_land(si)) * [1, 0, 0.5] + [0, 1, 0]
    every = (breaks_at(si) * factors).sum(axis=1).mean(axis=0)
    silent = risk(PIPES.assign(liquefaction=["", "total", ""]))
    assert silent.all_events.by_piece(silent.settings) == pytest.approx(every, rel=0.02)
    assert silent.block_table()["expected_breaks"].tolist() == pytest.approx(
        [every[:2].sum(), every[2]], rel=0.02
    )
    assert "Matsuoka" in " ".join(silent.notices)
    assert "Matsuoka" not in " ".join(risk().notices)


@pytest.mark.parametrize(("ground_type", "liquefies"), [("lowland-4", True), ("upland-2", False)])
def test_a_scenario_liquefies_susceptible_ground_by_its_own_magnitude(risk, ground_type, liquefies):
    quake = {"quake_lon": 139.2, "quake_lat": 36.25, "quake_depth": 5, "quake_magnitude": 6.5}
    silent, firm = (
        risk(
            PIPES[:1].assign(liquefaction=stated),
            scenario="custom",
            ground_type=ground_type,
            **quake,
        ).block_table(with_scenario=True)
        for stated in ("", "none")
    )
    on_a_plate = 2.68 + 1.72 * np.log10(firm["scenario_si_cm_s"][0] / 1.18)
    expected = unstated_factor(on_a_plate, 6.5) if liquefies else 1
    assert silent["scenario_breaks"][0] / firm["scenario_breaks"][0] == pytest.approx(
        expected, 1e-3
    )


@pytest.mark.parametrize(
    ("function", "per_km", "materials"),
    [
        ("ala", lambda pgv: 0.00187 * (pgv / 2.54) * 3.28084, [1, 0.5, 1.3]),
        ("hazus", lambda pgv: 1e-4 * pgv**2.25, [1, 0.3, 1]),
    ],
)
def test_ala_and_hazus_give_repairs_with_their_own_factors(
    risk, simulated, function, per_km, materials
):
    years, si = simulated
    repairs = per_km(si / 1.18) * materials * [1, 2.4, 2] * PIPES["length_km"].to_numpy()
    total, discounted = ((repairs.sum(axis=2) * w).sum(axis=1).mean() for w in (1, 1.04**-years))
    own = risk(damage_function=function)
    record, table = own.as_record(), own.block_table()
    assert record["expected_repairs"] == pytest.approx(total, rel=0.02)
    assert record["expected_breaks"] == pytest.approx(0.2 * total, rel=0.02)
    assert table["expected_repairs"].sum() == pytest.approx(total, rel=0.02)
    assert record["expected_loss"]["repair"] == pytest.approx(discounted, rel=0.02)
    assert record["expected_loss"]["fire"] == pytest.approx(10 * 0.2 * discounted, rel=0.02)
    assert "counts repairs" in " ".join(record["notices"])
    assert risk().as_record()["expected_repairs"] is None
    stated = re.search(r"no onset: ([\d.]+)%", " ".join(record["notices"]))[1]
    weak_share = repairs[si < 15 * 1.18].sum() / repairs.sum()
    assert float(stated) == pytest.approx(100 * weak_share, rel=0.1)


def test_each_piece_keeps_its_own_kind_of_ground(risk):
    # From the Tama hills across the upland to the lowland: more amplifications than the grid has.
    lon = np.linspace(139.35, 139.9, 90)
    pipes = pd.DataFrame({"lon": lon, "lat": 35.68, "length_km": 1, "material": "cast_iron"})
    exposure = risk(pipes, ground_type="estimated").exposure
    (batch,), kinds = exposure.by_piece, np.eye(len(exposure.amplifications))
    at_all_nodes = np.ones(len(exposure.nodes))
    by_kind = np.column_stack([batch.read(np.outer(kind, at_all_nodes)) for kind in kinds])
    sampled = Workspace().ground.sample(exposure.network.centres()).from_survey_bedrock
    assert len(set(exposure.susceptibility.level)) > 1
    assert by_kind @ exposure.susceptibilities == pytest.approx(exposure.susceptibility.level, 1e-5)
    assert by_kind @ np.log(exposure.amplifications) == pytest.approx(np.log(sampled), abs=1e-5)


@pytest.mark.parametrize("shaking", ["all_events", "scenario"])
def test_pieces_merged_for_a_map_keep_each_cells_breaks(risk, shaking):
    lon, lat = np.random.default_rng(0).uniform((139.5, 35.6), (139.53, 35.62), (3000, 2)).T
    pipes = pd.DataFrame({"lon": lon, "lat": lat, "length_km": 1 + 100 * (lat - 35.6)})
    result = risk(pipes.assign(material=["cast_iron", "steel"] * 1500), ground_type="estimated")
    response, network = getattr(result, shaking), result.network
    cell = np.where(network.row % 50 < 40, network.column // 5 - network.column.min() // 5, -1)
    merged, cell_of_merged = result.exposure.in_cells(cell)
    each = np.bincount(cell + 1, response.by_piece(result.settings))[1:]
    assert len(merged.km) < 0.7 * (cell >= 0).sum() < 0.7 * len(cell)
    summed = np.bincount(cell_of_merged, response.by_piece(result.settings, merged))
    assert summed == pytest.approx(each, rel=1e-3)


def test_losses_and_measures_agree_with_the_simulation(risk, simulated):
    years, si = simulated
    worth, breaks, km = 1.04**-years, breaks_at(si), np.array([7.0, 5.0])
    in_block = np.stack([breaks[..., :2].sum(axis=2), breaks[..., 2]], axis=2)
    mean_si = np.stack([si[..., :2] @ [4 / 7, 3 / 7], si[..., 2]], axis=2)
    stopped, shut = in_block / km >= 0.2, mean_si >= 60

    def expected(by_block):
        return (by_block.sum(axis=2) * worth).sum(axis=1).mean()

    appraisal = risk().appraisal
    losses = {name: part.sum() for name, part in appraisal.losses.items()}
    cut_off = 225 * expected(stopped * km)
    assert losses == pytest.approx(
        {
            "repair": expected(in_block),
            "restoration": 0.05 * cut_off,
            "lost_sales": 0.0075 * cut_off,
            "fire": 10 * expected(in_block),
        },
        rel=0.02,
    )
    replacement, sensors, *_ = appraisal.measures
    needless = 0.6 * 225 * 0.0035 * expected((shut & ~stopped) * km)
    assert sensors.loss_avoided == pytest.approx(0.6 * 10 * expected(in_block * shut), rel=0.02)
    assert sensors.needless_cost == pytest.approx(needless, rel=0.05)
    upkeep = 0.1 * (1 - 1.04**-100) / np.log(1.04)
    assert sensors.cost - sensors.needless_cost == pytest.approx(12 * 3700 / 40_000 * (1 + upkeep))
    assert replacement.cost == pytest.approx(9 * 100)
    assert 0.5 * sum(losses.values()) < replacement.loss_avoided < sum(losses.values())


def test_breaks_scale_exactly_with_length_and_cells_sum_to_the_total(risk):
    one, longer = risk(), risk(PIPES.assign(length_km=PIPES["length_km"] * 3.7))
    total = one.breaks(one.all_events)
    assert longer.breaks(longer.all_events) == pytest.approx(3.7 * total, rel=1e-12)
    assert one.all_events.by_piece(one.settings).sum() == pytest.approx(total, rel=1e-6)
    assert one.block_table()["expected_breaks"].sum() == pytest.approx(total, rel=1e-9)


def test_partial_replacement_takes_the_best_block_first(risk):
    whole, *_, partial = risk(replaced_share=0.3).appraisal.measures
    assert partial.cost == pytest.approx(0.3 * whole.cost)
    assert partial.ratio > whole.ratio


def test_a_break_even_value_gives_a_ratio_of_1(risk):
    values = risk().break_evens().stack().dropna()
    assert len(values) > 10
    for (key, name), value in values.items():
        ratios = {each.name: each.ratio for each in risk(**{key: value}).appraisal.measures}
        assert ratios[name] == pytest.approx(1, abs=0.01), key


def test_a_scenario_gives_its_medians_breaks_and_shut_offs(risk):
    quake = {"quake_lon": 139.3, "quake_lat": 36.2, "quake_depth": 30, "quake_magnitude": 5}
    weak = risk(scenario="custom", **quake).block_table(with_scenario=True)
    assert not weak["shut_off"].any()
    own = risk(scenario="custom", **quake | {"quake_magnitude": 7.6})
    strong = own.block_table(with_scenario=True)
    # Si & Midorikawa's, whatever the model. Every pipe is over the disc, which is 36 km in radius.
    log_pgv = 0.58 * 7.6 + 0.0038 * 30 - 0.02 - 1.29 - np.log10(30 + 0.0028 * 10**3.8) - 0.002 * 30
    si = np.full(3, 1.18 * 10**log_pgv * 2.9 * (600 / 500) ** 0.852)
    assert own.scenario.by_piece(own.settings) == pytest.approx(breaks_at(si), rel=0.01)
    assert strong["scenario_breaks"].sum() == pytest.approx(breaks_at(si).sum(), rel=0.01)
    assert strong["shut_off"].tolist() == [True, True]
    assert own.scenario.outcomes(1, 0.2, 60).shut_offs.tolist() == [1, 1]


def test_an_unknown_material_is_refused_until_it_has_a_factor(risk):
    clay = PIPES.assign(material=["cast_iron", "Clay", "clay"])
    with pytest.raises(InputError, match=r"'clay': 8\.000 km in 2 row\(s\): 3, 4"):
        risk(clay)
    assert (
        risk(clay, materials="Clay,2").as_record()["expected_breaks"]
        > risk().as_record()["expected_breaks"]
    )


def test_pipes_outside_the_region_are_named_and_counted(risk):
    record = risk(PIPES.assign(lon=[139.2003, 139.2053, 135.5])).as_record()
    assert (record["length_km"], record["outside_km"]) == (12, 5)
    assert "5.000 km in 1 row(s): 4" in " ".join(record["notices"])
    with pytest.raises(InputError, match=r"every pipe is outside.*12\.000 km in 3 row"):
        risk(PIPES.assign(lon=135.5))
