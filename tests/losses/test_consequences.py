"""The formulas of Tokyo's estimate, worked by hand for small blocks."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from hazard_core.blocks.fragility import CLASS_KEYS
from hazard_core.losses import fire, outages
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.impact import Impact
from hazard_core.losses.perils import PERILS
from hazard_core.losses.quantities import QUANTITIES, value_of
from hazard_core.losses.rebuilding import Work, treated
from hazard_core.shaking.shaking import Shaking
from tests.building import PHI, block, losses


def at(exposure, intensity, time="morning", **conditions):
    impact = Impact(
        exposure, Shaking.of_intensity(np.array([intensity])), Conditions(time, **conditions)
    )
    return {key: float(value_of(key, impact)[0]) for key in QUANTITIES}


def test_wooden_houses_at_five_in_the_morning():
    own = at(block(3000, wood_1971_1980=1000), 6.0)
    collapse, half = PHI((6 - 6.48) / 0.34), PHI((6 - 6.06) / 0.34) - PHI((6 - 6.48) / 0.34)
    assert (own["collapsed"], own["half_collapsed"]) == pytest.approx(
        (1000 * collapse, 1000 * half), rel=1e-3
    )
    assert own["deaths_by_collapse"] == pytest.approx(0.0676 * 1000 * collapse)
    by_buildings, by_falls = 0.07 - 0.16 * (collapse + half / 2), np.exp(-7.61 + 4.39 / 2)
    assert own["injured"] == pytest.approx(3000 * (by_buildings + by_falls))
    partly = 1000 * (1 - collapse - half) * PHI((6 - 5.69) / 0.27)
    assert own["partly_damaged"] == pytest.approx(partly, rel=1e-3)
    assert own["partly_damaged_yen"] == pytest.approx(0.05 * 21.702e6 * partly, rel=1e-3)
    assert own["evacuees_after_month"] == pytest.approx(3000 * (collapse + 0.503 * half), 1e-3)
    assert own["debris_t"] == pytest.approx(161 * 1000 * (collapse + 0.2 * half), 1e-2)
    assert own["seriously_injured"] == pytest.approx(3000 * 0.0309 * collapse)


def test_offices_are_deadly_by_day_and_empty_at_night():
    offices = block(0, 9000, rc_to1970=100)
    assert at(offices, 6.5)["deaths_by_collapse"] == pytest.approx(0, abs=1e-9)
    per_building = 0.9 * 9000 / 100
    wanted = 0.0084 * 100 * PHI((6.5 - 6.94) / 0.46) * per_building / 3
    assert at(offices, 6.5, "noon")["deaths_by_collapse"] == pytest.approx(wanted)


TOWN = block(3e5, 3e5, spread=0.2, wood_from2001=1e5)


def test_ignitions_follow_the_season_and_how_ready_people_are():
    usual = at(TOWN, 5.5, "evening")["ignitions"]
    assert at(TOWN, 5.5, "evening", season="summer")["ignitions"] == pytest.approx(usual / 5)
    ready = at(TOWN, 5.5, "evening", first_aid_share=0.9)["ignitions"]
    assert ready == pytest.approx(usual * 0.1 / 0.634, rel=1e-2)
    assert at(TOWN, 5.5, "evening", breaker_share=0.5)["ignitions"] < 0.8 * usual
    assert at(TOWN, 4.0, "evening")["ignitions"] < 1e-9


@pytest.mark.parametrize("fires", [0.5, 8, 12, 60])
def test_the_fires_beyond_ten_engines_are_a_poisson_sum(fires):
    counts = np.arange(400)
    wanted = poisson.pmf(counts, fires) @ np.maximum(counts - 10, 0) / fires
    assert fire.beyond_the_engines(np.array(fires)) == pytest.approx(wanted, rel=1e-6)


def test_brigades_stop_a_few_fires_and_are_overwhelmed_by_many():
    few, many = at(TOWN, 5.0, "evening"), at(TOWN, 6.3, "evening")
    assert few["burned"] < few["ignitions"] < 5
    assert many["burned"] > 50 * many["ignitions"]
    assert at(TOWN, 6.3, "evening", wind_m_s=3)["burned"] < 0.7 * many["burned"]


def test_outages_and_stocks_follow_tokyos_rates():
    own = at(block(3000, wood_1971_1980=1000), 6.25, "evening")
    assert own["lifts_stopped"] == pytest.approx(0.20)
    assert own["water_litres"] == pytest.approx(3 * 7 * 3000 * own["without_water"])
    assert own["in_shelters"] / own["evacuees"] == pytest.approx(1_995_809 / 2_993_713)
    assert own["blankets"] == pytest.approx(2 * own["in_shelters"])
    assert own["aged_evacuees"] == pytest.approx(own["evacuees"] / 4)
    assert own["evacuees_after_month"] < own["evacuees_day_1"] < own["evacuees"]
    quiet = at(block(3000, wood_1971_1980=1000), 4.0, "evening")
    assert max(quiet[key] for key in quiet if key.startswith("without") or "days" in key) < 1e-6


def test_soft_ground_liquefies_and_breaks_more_pipes():
    firm, fill = (at(block(3000, liquefaction=n, wood_from2001=1000), 6.0) for n in (0, 5))
    assert firm["collapsed_by_liquefaction"] == pytest.approx(0, abs=1e-9)
    assert fill["collapsed_by_liquefaction"] > 1
    assert fill["without_water"] > 2 * firm["without_water"]


def test_rebuilding_makes_the_newer_town_with_less_to_burn():
    old = block(4000, 3000, 0.3, wood_to1970=600, rc_to1970=40)
    new = block(4000, 3000, 0.25, wood_to1970=400, wood_from2001=200, rc_from1981=40)
    work = Work.none(old)._replace(rebuild=block(0, wood_to1970=200, rc_to1970=40).buildings)
    assert at(treated(old, work), 6.2, "evening") == pytest.approx(at(new, 6.2, "evening"))


def test_water_and_gas_follow_the_velocity_that_came_with_the_shaking():
    town, shaking = block(3000, wood_from2001=1000), Shaking.of_intensity(np.array([6.0]))
    impact = Impact(town, replace(shaking, pgv_cm_s=np.array([115.0])), Conditions())
    per_km = outages.WATER_PIPE_FACTOR * 3.11e-3 * 100**1.3
    assert value_of("without_water", impact) == pytest.approx(1 / (1 + 0.307 * per_km**-1.17))


@pytest.mark.parametrize("peril", PERILS, ids=lambda each: each.name)
def test_a_peril_reads_what_it_says_it_needs_and_no_more(peril):
    town = block(3e5, 3e5, 0.2, 5, wood_to1970=5e4, rc_to1970=1e3)
    town, shaking = replace(town, on_slopes=np.array([1e3])), Shaking.of_intensity(np.array([5.7]))

    def given(**changes):
        impact = Impact(town, replace(shaking, **changes), Conditions())
        return [value_of(key, impact).tolist() for key in peril.gives]

    names = ("intensity", "pgv_cm_s", "magnitude_mw")
    read = {name for name in names if given(**{name: 1.1 * getattr(shaking, name)}) != given()}
    assert read == set(peril.needs)


amounts = st.floats(0, 1e4)


@given(
    st.lists(amounts, min_size=14, max_size=14), amounts, amounts, st.floats(0, 1), st.floats(0, 8)
)
def test_nothing_is_lost_twice(counts, residents, daytime, spreads, intensity):
    exposure = block(residents, daytime, spreads, 5, **dict(zip(CLASS_KEYS, counts, strict=True)))
    own = at(exposure, intensity, "evening")
    assert min(own.values()) >= -1e-9
    assert own["destroyed"] + own["half_collapsed"] <= sum(counts) + 1e-6
    assert own["evacuees"] <= residents + 1e-6
    in_a_column = losses(exposure, np.array([[intensity]]), "evening")
    assert np.ravel(list(in_a_column)) == pytest.approx(
        [own[key] for key in in_a_column._asdict()], abs=1e-9
    )
    assert all(own[key] <= 1 + 1e-9 for key, each in QUANTITIES.items() if each.share_of)
