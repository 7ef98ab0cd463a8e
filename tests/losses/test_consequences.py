"""The formulas of Tokyo's estimate, worked by hand for small blocks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.geometry import Points
from hazard_core.blocks.fragility import CLASS_KEYS
from hazard_core.losses import spread
from hazard_core.losses.casualties import spared
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposure import Exposure
from hazard_core.losses.fire import FIRE_FACTOR
from hazard_core.losses.impact import Impact
from tests.building import PHI, losses


def block(residents, daytime=0.0, burned=0.0, **counts):
    buildings = np.array([[counts.get(key, 0.0) for key in CLASS_KEYS]])
    return Exposure(buildings, *np.array([[residents], [daytime], [burned], [10.0]]), np.array([0]))


def at(exposure, intensity, time="morning"):
    return {
        k: float(v[0]) for k, v in losses(exposure, np.array([intensity]), time).by_name().items()
    }


def test_wooden_houses_at_five_in_the_morning():
    own = at(block(3000, wood_1971_1980=1000), 6.0)
    collapse, half = PHI((6 - 6.48) / 0.34), PHI((6 - 6.06) / 0.34) - PHI((6 - 6.48) / 0.34)
    assert (own["collapsed"], own["half_collapsed"]) == pytest.approx(
        (1000 * collapse, 1000 * half)
    )
    assert own["deaths"] == pytest.approx(0.0676 * 1000 * collapse)
    assert own["injured"] == pytest.approx(3000 * (0.07 - 0.16 * (collapse + half / 2)))
    assert own["evacuees"] == pytest.approx(3000 * (collapse + 0.503 * half))
    assert own["debris_t"] == pytest.approx(161 * 1000 * (collapse + 0.2 * half))


def test_offices_are_deadly_by_day_and_empty_at_night():
    offices = block(0, 9000, rc_to1970=100)
    assert at(offices, 6.5)["deaths"] == pytest.approx(0, abs=1e-9)
    per_building = 0.9 * 9000 / 100
    wanted = 0.0084 * 100 * PHI((6.5 - 6.94) / 0.46) * per_building / 3
    assert at(offices, 6.5, "noon")["deaths"] == pytest.approx(wanted)


def test_fire_starts_from_the_surveys_amount_and_follows_the_shaking():
    town = block(3e5, 3e5, burned=10, wood_from2001=1e5)
    assert at(town, 6.0, "evening")["burned"] == pytest.approx(10 * FIRE_FACTOR, rel=0.01)
    assert at(town, 5.5, "evening")["burned"] == pytest.approx(10 * FIRE_FACTOR / 3.2, rel=0.01)
    assert at(town, 6.0)["burned"] == pytest.approx(10 * FIRE_FACTOR * 29_070 / 94_425, rel=0.01)
    assert at(town, 4.0, "evening")["burned"] == 0


def test_rebuilding_spares_the_difference_between_the_two_towns():
    old = block(4000, 3000, burned=50, wood_to1970=600, rc_to1970=40)
    new = block(4000, 3000, 50, wood_to1970=400, wood_from2001=200, rc_from1981=40)
    rebuilt = block(0, wood_to1970=200, rc_to1970=40).buildings
    before, after = at(old, 6.2, "evening"), at(new, 6.2, "evening")
    wanted = [before[key] - after[key] for key in ("deaths", "evacuees")]
    impact = Impact(old, np.array([6.2]), Conditions("evening"))
    assert np.ravel(spared(impact, rebuilt)) == pytest.approx(wanted)


amounts = st.floats(0, 1e4)


@given(st.lists(amounts, min_size=14, max_size=14), amounts, amounts, amounts, st.floats(0, 8))
def test_nothing_is_lost_twice(counts, residents, daytime, burned, intensity):
    exposure = block(residents, daytime, burned, **dict(zip(CLASS_KEYS, counts, strict=True)))
    own = at(exposure, intensity, "evening")
    assert min(own.values()) >= -1e-9
    assert own["destroyed"] + own["half_collapsed"] <= sum(counts) + 1e-6
    assert own["evacuees"] <= residents + 1e-6
    in_a_column = losses(exposure, np.array([[intensity]]), "evening")
    assert np.ravel(list(in_a_column)) == pytest.approx(list(own.values())[:8], abs=1e-9)


def test_scatter_is_shared_by_the_event_and_by_neighbours():
    points = Points.at([139.0, 139.0, 139.0], [35.0, 35.0 + 20 / 111.2, 38.0])
    draws = np.hstack([spread.scatter_draws(points, 200, seed) for seed in range(40)])
    assert draws.std(axis=1) == pytest.approx(1, abs=0.05)
    wanted = [0.36 + 0.64 / np.e, 0.36]
    assert np.corrcoef(draws)[0, 1:] == pytest.approx(wanted, abs=0.05)
