import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.geometry import Points
from hazard_core.hazard.disaggregation import disaggregate
from hazard_core.hazard.exceedance import Exceedance
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.hazard.site import hazard_curve
from hazard_core.hazard.uncertainty import uncertainty_band
from hazard_core.sources.model_files import built_in_model
from hazard_core.sources.occurrence import Window
from hazard_core.sources.planes import Plane
from tests.building import PHI, PLANE, area, fault, model

WINDOW = Window(30, 2026)
LEVELS = np.geomspace(2, 200, 12)
RENEWAL = {"kind": "bpt", "interval_years": 90, "aperiodicity": 0.24, "last_event_year": 1946}
MIXED = model(area(), fault(), fault("cyclic", 7.8, RENEWAL, family="great", tectonic="interface"))
lons, lats = st.floats(139, 140.5), st.floats(35, 36.3)


def curve(source_model, lon=139.7, lat=35.7, window=WINDOW, levels=LEVELS, **more):
    return hazard_curve(source_model, lon, lat, window, "pgv", np.asarray(levels, float), **more)


def test_one_fault_by_hand():
    # The site is on the trace, 2 km above the plane, whose centre is 9.5 km deep.
    log_median = 0.58 * 7 + 0.0038 * 9.5 - 1.29 - math.log10(2 + 0.0028 * 10**3.5) - 0.002 * 2
    z = (math.log10(100 / 1.5) - log_median) / 0.23
    per_event = (PHI(3) - PHI(z)) / (PHI(3) - PHI(-3))
    found = curve(model(fault()), 139.5, 35.6, levels=[100], pgv_amplification=1.5).probability
    assert found[0] == pytest.approx(1 - math.exp(-30 / 500 * per_event), rel=2e-4)


@given(st.floats(0, 360), st.floats(10, 90), lons, lats)
def test_distance_to_a_dipping_plane_equals_a_search_over_its_points(strike, dip, lon, lat):
    east, north = (
        111.195 * (lon - 139.5) * math.cos(math.radians((lat + 35.5) / 2)),
        111.195 * (lat - 35.5),
    )
    along, down = np.meshgrid(np.linspace(0, 40, 300), np.linspace(0, 15, 150))
    s, d = math.radians(strike), math.radians(dip)
    x = along * math.sin(s) + down * math.cos(d) * math.cos(s)
    y = along * math.cos(s) - down * math.cos(d) * math.sin(s)
    expected = np.sqrt((x - east) ** 2 + (y - north) ** 2 + (2 + down * math.sin(d)) ** 2).min()
    plane = Plane(**PLANE | {"strike": strike, "dip": dip})
    assert plane.distance_km(Points.at(lon, lat))[0] == pytest.approx(expected, abs=0.25)


@given(
    lons,
    lats,
    st.floats(1, 250),
    st.floats(0.01, 2),
    st.sampled_from([None, "poisson", "lognormal"]),
)
def test_probabilities_are_bounded_fall_with_level_and_rise_with_window(
    lon, lat, years, alpha, process
):
    short, long = (
        curve(MIXED, lon, lat, Window(y, 2026, process, alpha)).probability
        for y in (years, 2 * years)
    )
    assert ((short >= 0) & (long <= 1)).all()
    assert (np.diff(short) <= 1e-12).all()
    assert (long >= short - 1e-12).all()


@given(lons, lats, st.integers(0, 8))
def test_disaggregation_sums_to_the_total(lon, lat, column):
    result = curve(MIXED, lon, lat)
    parts = disaggregate(result, column)
    assert sum(parts.by_source.values()) == pytest.approx(result.probability[column])
    assert parts.by_magnitude_and_distance.sum() == pytest.approx(result.probability[column])


def test_disaggregation_of_one_rupture_finds_it():
    parts = disaggregate(curve(model(fault(magnitude=7.2)), 139.5, 35.6), 3)
    assert (parts.mean_magnitude, parts.mean_distance_km) == pytest.approx((7.2, 2))
    assert np.argwhere(parts.by_magnitude_and_distance).tolist() == [[4, 0]]


@given(st.floats(0.1, 0.9), lons, lats)
def test_splitting_a_source_changes_nothing(share, lon, lat):
    middle, rate = 139 + 1.4 * share, 1 / 500
    parts = [
        area("west", 139, middle, 4.5 + math.log10(share), spacing_km=3),
        area("east", middle, 140.4, 4.5 + math.log10(1 - share), spacing_km=3),
        fault("some", occurrence={"kind": "poisson", "rate_per_year": rate * share}),
        fault("rest", occurrence={"kind": "poisson", "rate_per_year": rate * (1 - share)}),
    ]
    whole = curve(model(area(spacing_km=3), fault()), lon, lat).probability
    assert curve(model(*parts), lon, lat).probability == pytest.approx(whole, rel=0.005, abs=1e-6)


def test_exclusive_ruptures_are_averaged_not_multiplied():
    once = RENEWAL | {"aperiodicity": 0.02}
    ways = [
        {
            "weight": weight,
            "magnitudes": {"kind": "characteristic", "magnitude": size},
            "planes": [PLANE],
        }
        for weight, size in ((0.3, 6.5), (0.7, 7.5))
    ]
    either = {**fault(occurrence=once), "magnitudes": None, "planes": [], "alternatives": ways}
    small, large = (
        curve(model(fault(magnitude=size, occurrence=once))).probability for size in (6.5, 7.5)
    )
    assert curve(model(either)).probability == pytest.approx(0.3 * small + 0.7 * large)


def test_a_certain_event_gives_one_and_leaves_the_other_levels_finite():
    certain = model(fault(magnitude=8, occurrence=RENEWAL | {"aperiodicity": 0.01}), area())
    result = curve(certain, 139.5, 35.6, Window(500, 2026), levels=[0.01, 300])
    assert result.probability[0] == 1
    assert 0 < result.probability[1] < 1
    assert sum(disaggregate(result, 0).by_source.values()) == pytest.approx(1)


def test_the_far_tail_keeps_its_precision():
    rare = model(fault(occurrence={"kind": "poisson", "rate_per_year": 1e-18}))
    assert curve(rare, levels=[0.01]).probability[0] == pytest.approx(3e-17, rel=1e-9, abs=0)


def test_a_value_does_not_depend_on_the_other_levels():
    sites = Points.at(np.linspace(139.2, 140, 50), np.linspace(35.3, 36, 50))
    for amplification in (1.7, np.linspace(1, 3, 50)):
        alone, among = (
            hazard_curves(MIXED, sites, WINDOW, "pgv", np.array(levels), amplification)
            for levels in ([40.0], [3.0, 40.0, 250.0])
        )
        assert alone[:, 0] == pytest.approx(among[:, 1], rel=1e-9)


def test_distance_tables_agree_with_the_plain_sum():
    kanto, sites = built_in_model("kanto"), Points.at([139.7, 140.6, 139.1], [35.7, 36.4, 35.0])
    exceedance = Exceedance(kanto.ground_motion, "pgv", np.log(LEVELS))
    counts = [source.count(WINDOW) for source in kanto.sources]
    fast, plain = (
        -np.expm1(
            sum(
                count.log_survival(method(source, sites))
                for source, count in zip(kanto.sources, counts, strict=True)
            )
        )
        for method in (exceedance.per_event, exceedance.plain_sum)
    )
    assert fast[plain >= 1e-4] == pytest.approx(plain[plain >= 1e-4], rel=0.005)


@pytest.mark.parametrize("amplification", [2.0, np.tile(np.linspace(1, 3, 60), 60)])
def test_dense_sites_agree_with_single_ones(amplification):
    dense = model(area(spacing_km=3), fault())
    sites = Points.at(*np.meshgrid(np.linspace(139.45, 139.55, 60), np.linspace(35.6, 35.7, 60)))
    together = hazard_curves(dense, sites, WINDOW, "pgv", LEVELS, amplification)
    for i in range(7, 3600, 401):
        own = np.broadcast_to(amplification, 3600)[i]
        alone = curve(dense, sites.lon[i], sites.lat[i], pgv_amplification=own).probability
        assert together[i] == pytest.approx(alone, rel=0.005, abs=5e-7)


def test_the_band_spans_the_weighted_alternatives():
    tree = {"interval": [{"factor": 0.5, "weight": 0.25}, {"factor": 2, "weight": 0.75}]}
    band = uncertainty_band(curve(model(fault(), uncertainty=tree), levels=[0.01]), WINDOW)
    often, seldom = 1 - math.exp(-30 / 250), 1 - math.exp(-30 / 1000)
    assert (band.low[0], band.high[0], band.mean[0]) == pytest.approx(
        (seldom, often, 0.25 * often + 0.75 * seldom)
    )


def test_tokyo_gas_at_the_head_office_is_within_a_factor_of_two_of_the_paper():
    study = built_in_model("tokyo-gas")
    found = hazard_curve(study, 139.758, 35.655, Window(100, 2001), "si", np.array([30.0, 60.0]))
    assert (np.abs(np.log2(found.probability / [0.14, 0.013])) < 1).all()
    assert max(found.by_family, key=lambda family: found.by_family[family][0]) == "interplate"
    assert sum(source.family == "faults" for source in study.sources) == 32


def test_a_dense_cluster_agrees_with_the_plain_sum_over_faults_and_far_cells():
    model, levels = built_in_model("kanto"), np.array([10.0, 30, 60])
    sites = Points.at(
        *np.random.default_rng(1).uniform((139.35, 35.65), (139.5, 35.75), (6000, 2)).T
    )
    window, some = Window(30, 2027), sites[:12]
    exceedance = Exceedance(model.ground_motion, "pgv", np.log(levels))
    plain = sum(s.count(window).log_survival(exceedance.plain_sum(s, some)) for s in model.sources)
    assert hazard_curves(model, sites, window, "pgv", levels)[:12] == pytest.approx(
        -np.expm1(plain), rel=5e-3
    )
    grid = next(each for each in model.sources if each.kind == "grid")
    assert exceedance.per_event(grid, sites)[:12] == pytest.approx(
        exceedance.plain_sum(grid, some), rel=5e-3, abs=1e-9
    )
