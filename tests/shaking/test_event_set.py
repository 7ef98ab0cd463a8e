"""Event sets, against the hazard engine and against a simulation made with OpenQuake."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import truncnorm

from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import JMA, PGV
from hazard_core.hazard.site import hazard_curve
from hazard_core.losses.event_table import EventLossTable
from hazard_core.shaking import sampling
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION
from hazard_core.shaking.sampling import draw_events
from hazard_core.sources.model_files import built_in_model, built_in_model_names
from hazard_core.sources.occurrence import Window
from hazard_core.workspace import Workspace
from tests.building import PLANE, area, fault, model
from tests.jshis_files import write_package

KANTO = Points.at(*np.meshgrid([139.0, 139.4, 139.8, 140.2, 140.6], [35.3, 35.7, 36.1, 36.7]))
GROUND, LEVELS = np.resize([1.0, 1.7, 2.6], 20), np.arange(3.5, 7.01, 0.25)
WINDOWS = [Window(30, 2027), Window(30, 2080, "lognormal", 0.6), Window(30, 2027, "poisson")]


def assert_gives_back_the_curves(own, cases=300_000):
    sites = KANTO[own.region.contains(KANTO)]
    events = draw_events(own, sites, cases)
    intensity, compared = events.levels(JMA, sites, GROUND[: len(sites)]), 0
    first = tuple(own.family_labels())[:1] if len(own.family_labels()) > 1 else ()
    for window, off in zip(WINDOWS, [(), (), first], strict=True):
        for n, (lon, lat) in enumerate(zip(sites.lon, sites.lat, strict=True)):
            wanted = hazard_curve(own, lon, lat, window, JMA, LEVELS, GROUND[n], off).probability
            found, counts = events.chance(intensity[:, n], LEVELS, window, off), wanted >= 0.01
            assert found[counts] == pytest.approx(wanted[counts], rel=0.1)
            compared += counts.sum()
    assert compared > 60


@pytest.mark.parametrize("name", built_in_model_names())
def test_it_gives_back_each_hazard_curve_in_any_window(name):
    assert_gives_back_the_curves(built_in_model(name))


def test_the_national_models_files_too(tmp_path):
    write_package(tmp_path)
    assert_gives_back_the_curves(Workspace.open(tmp_path).model("jshis"))


OFTEN = {"kind": "bpt", "interval_years": 60, "aperiodicity": 0.3, "last_event_year": 1990}
M7 = {"kind": "characteristic", "magnitude": 7.2}
SECOND = {"magnitudes": M7, "planes": [PLANE | {"lon": 139.7}]}
SHAPES = {
    "floating": fault(magnitude=6.5, occurrence=OFTEN, floating={"step_km": 2, "area_sigma": 0.2}),
    "sequence": fault(occurrence=OFTEN)
    | {"magnitudes": None, "planes": []}
    | {
        "alternatives": [
            SECOND | {"weight": 0.7, "followed_by": [SECOND]},
            SECOND | {"weight": 0.3},
        ]
    },
    "rectangles": {
        "name": "some",
        "kind": "rectangles",
        "family": "some",
        "occurrence": OFTEN,
        "sets": [
            {"magnitudes": M7, "length_km": 40, "width_km": 30, "weight": weight, "places": places}
            for weight, places in (
                (1, [[139.5, 35.4, 20, 10, 30], [140, 36, 40, 200, 60]]),
                (3, [[140.5, 35.2, 30, 0, 20]]),
            )
        ],
    },
    "discs": area(rupture_shape="disc"),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("motion", [{}, {"truncation": "upper", "truncation_sigmas": 1.5}])
def test_every_kind_of_rupture_and_of_cut(shape, motion):
    assert_gives_back_the_curves(model(SHAPES[shape], motion=motion), 150_000)


def test_a_model_that_reaches_no_place_has_no_cases():
    far = model(fault(), motion={"max_distance_km": 10})
    events = draw_events(far, Points.at(141.9, 36.9))
    table = EventLossTable(events, {"yen": events.levels(PGV, KANTO, GROUND).sum(axis=1)})
    assert table.yearly("yen", WINDOWS[0]) == table.at_periods("yen", [475], WINDOWS[0]) == 0
    assert table.chance("yen", [1], WINDOWS[0]) == 0


def test_the_order_of_the_places_changes_nothing():
    forward, backward = (
        draw_events(built_in_model("stein"), s, 2000) for s in (KANTO, KANTO[::-1])
    )
    assert forward.share == pytest.approx(backward.share)


def test_scatter_is_shared_by_the_event_and_by_neighbours():
    points = Points.at([139.0] * 4, 35 + np.array([0, 5, 20, 300]) / 111.2)
    draws = ABOUT_AN_EQUATION.draws(points, 20_000)
    assert draws.std(axis=0) == pytest.approx(truncnorm.std(-3, 3), abs=0.01)
    wanted = 0.42 + 0.58 * np.exp(-np.array([5, 20, 300]) / 20)
    assert np.corrcoef(draws.T)[0, 1:] == pytest.approx(wanted, abs=0.03)
    assert ABOUT_AN_EQUATION.draws(points[2:], 200) == pytest.approx(
        ABOUT_AN_EQUATION.draws(points, 200)[:, 2:]
    )


@given(st.lists(st.floats(1e-6, 1e3), min_size=1, max_size=30), st.integers(1, 40))
def test_thinning_keeps_each_with_the_chance_that_it_states(worth, count):
    rng, counted = np.random.default_rng(0), np.zeros(len(worth))
    chances = np.zeros(len(worth))
    for _ in range(200):
        rows, chance = sampling._kept(np.array(worth), np.arange(len(worth)) % 2, count, rng)
        assert len(set(rows)) == len(rows) <= count + 1
        counted[rows] += 1
        chances[rows] = chance
    assert counted / 200 == pytest.approx(chances, abs=0.15)
