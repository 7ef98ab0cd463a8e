"""The national model from made-up files, against sums written out here."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.hazard.site import hazard_curve
from hazard_core.sources.jshis.model import national_model
from hazard_core.sources.occurrence import Window
from tests.building import PHI
from tests.jshis_files import (
    ACTIVITY_HEAD,
    FILES,
    HEAD,
    at,
    surface,
    write_japanese_zip,
    write_package,
)

LON, LAT, GROUND, WINDOW = 139.7, 35.7, 1.41 * 1.8, Window(30, 2017)
# Intensity 5.5 by Midorikawa et al. (1999), and by Fujimoto & Midorikawa (2005).
PLATE_PGV, LAND_PGV = 10 ** ((5.5 - 2.68) / 1.72), 34.45
TYPE_TERM = {"crust": 0, "interface": -0.02, "slab": 0.12}


def km_to(lon, lat):
    east = (lon - LON) * math.cos(math.radians((lat + LAT) / 2))
    return 111.195 * math.hypot(east, lat - LAT)


def exceeds(kind, mw, distance, depth, correction=0.0):
    mw = min(mw, 8.3)
    log_pgv = 0.58 * mw + 0.0038 * depth + TYPE_TERM[kind] - 1.29 - 0.002 * distance
    log_pgv -= math.log10(distance + 0.0028 * 10 ** (mw / 2))
    sigma = np.interp(10**log_pgv, [25, 50], [0.2, 0.15])
    if kind == "crust":
        sigma = np.interp(math.log(distance), np.log([20, 30]), [0.23, 0.2])
    level = LAND_PGV if kind == "crust" else PLATE_PGV
    z = (math.log10(level / GROUND) - log_pgv - correction) / sigma
    return min(max((PHI(-z) - PHI(-3)) / (1 - 2 * PHI(-3)), 0), 1)


def bins(rate, top):
    for low in np.arange(5, top - 0.05, 0.1):
        yield low + 0.05, rate * (10 ** (-0.9 * (low - 5)) - 10 ** (-0.9 * (low - 4.9)))


def in_30_years(rate):
    return 1 - math.exp(-30 * rate)


def chances(model, window=WINDOW):
    curve = hazard_curve(model, LON, LAT, window, "jma", np.array([5.5]), GROUND)
    return {name: float(each[0]) for name, each in curve.by_source.items()}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return national_model(write_package(tmp_path_factory.mktemp("model")))


def changed(tmp_path, **changes):
    return national_model(write_package(tmp_path, changes))


def test_a_whole_package_has_no_gaps(model):
    assert model.title == "National model (J-SHIS 2017)"
    assert not [note for note in model.notes if "Left out" in note]


def test_a_slab_grid_ends_where_its_rectangles_begin(model):
    rate = sum(each * exceeds("slab", m, 50, 50) for m, each in bins(0.5, 7.0))
    assert chances(model)["Philippine Sea plate, slab"] == pytest.approx(in_30_years(rate), 2e-3)


def test_the_pacific_plate_takes_the_north_east_correction(model):
    trench_km = 238  # Tokyo's, in hazardlib's table
    correction = (-4.021e-5 * trench_km + 9.905e-3) * 70
    rate = sum(each * exceeds("slab", m, 100, 100, correction) for m, each in bins(0.3, 7.5))
    assert chances(model)["Pacific plate, slab"] == pytest.approx(in_30_years(rate), 0.06)


def test_a_disc_dips_as_its_row_says(model):
    west, dip = km_to(139.9, 35.7), math.radians(30)  # it dips east, so rises towards the site
    up_dip = west * math.cos(dip) + 30 * math.sin(dip)
    normal = 30 * math.cos(dip) - west * math.sin(dip)
    rate = 0
    for m, each in bins(0.1, 7.5):
        beyond = max(up_dip - math.sqrt(10 ** (m - 4) / math.pi), 0)
        rate += each * exceeds("interface", m, math.hypot(beyond, normal), 30)
    own = chances(model)["Philippine Sea plate, interface"]
    assert own == pytest.approx(in_30_years(rate), 2e-3)


def test_crustal_points_take_mj_and_the_other_intensity_rule(model):
    distance = math.hypot(km_to(139.7, 35.8), 3)
    rate = sum(each * exceeds("crust", 0.78 * m + 1.08, distance, 3) for m, each in bins(0.01, 7.3))
    assert chances(model)["Shallow crust"] == pytest.approx(in_30_years(rate), 2e-3)


def test_cumulative_rates_are_shared_among_the_rectangles(model):
    places = ((30, 46), (math.hypot(km_to(140.2, 35.7), 40), 56))
    rate = sum(
        each / 2 * exceeds("slab", m, *place)
        for m, each in ((7.1, 0.009), (7.2, 0.006))
        for place in places
    )
    own = chances(model)["Philippine Sea plate, slab, zone 6: large earthquakes"]
    assert own == pytest.approx(in_30_years(rate), 5e-3)


def test_a_trough_breaks_one_way_at_its_nearest_point(model):
    ways = (
        exceeds("interface", 8.8, math.hypot(km_to(138.5, 35.2), 20), 20),
        exceeds("interface", 8.2, math.hypot(km_to(137.9, 34.6), 20), 20),
    )
    assert chances(model)["Nankai"] == pytest.approx(0.713 * sum(ways) / 2, 5e-3)
    assert any("equal ones are assumed" in note for note in model.notes)


def test_a_fault_has_its_published_chance_and_its_sliders(model):
    per_event = exceeds("crust", 6.8, math.hypot(km_to(139.4, 35.7), 2), 11)
    assert chances(model)["West, or not"] == pytest.approx(0.0221 * per_event, 5e-3)
    steady = chances(model, Window(30, 2017, "poisson"))["West, or not"]
    assert steady == pytest.approx(in_30_years(per_event / 10_000), 5e-3)


def test_a_dip_over_90_degrees_leans_to_the_left(model):
    west, half = km_to(139.9, 35.7), 10 / math.sqrt(2)  # its lower edge is the nearer one
    nearest = min(math.hypot(west - k * half, 3 + k * half) for k in np.linspace(0, 1, 200))
    rate = exceeds("crust", 0.78 * 7 + 1.08, nearest, 3 + half / 2) / 1000
    assert chances(model)["Small fault"] == pytest.approx(in_30_years(rate), 5e-3)


def test_patterns_of_the_2020_layout_may_be_two_earthquakes(tmp_path):
    def event(number, lon):
        return f"   {number},-8.3, 20.0,   1,  80\n   1,{at(lon, 35.2)}, 20.0\n"

    files = {
        "SHP_TYPE2_PLE_ANNKI_EN": None,
        "SHP_TYPE2_PLE_ANNKI_AN001": HEAD + "PLE_ANNKI,AN001,   1\n" + event(1, 139.0),
        "SHP_TYPE2_PLE_ANNKI_AN002": HEAD
        + "PLE_ANNKI,AN002,   2\n"
        + event(1, 139.0)
        + event(2, 138.8),
    }
    first, second = (
        exceeds("interface", 8.3, math.hypot(km_to(lon, 35.2), 20), 20) for lon in (139.0, 138.8)
    )
    per_event = (first + 1 - (1 - first) * (1 - second)) / 2
    assert chances(changed(tmp_path, **files))["Nankai"] == pytest.approx(0.713 * per_event, 5e-3)


@pytest.mark.parametrize(
    ("row", "in_30", "in_50"),
    [  # Rows of NIED's 2017 files, with the chances that they state.
        ("COM,950,23.5,0.21,1.55E-02", 1.55e-2, 2.56e-2),
        ("BSI,8000,20000,0.24,2.33E-02", 2.33e-2, 3.84e-2),
        ("PSI,6000,-,0,3.32E-03", 3.32e-3, 5.53e-3),
        ("SIM,-,-,0,5.39E-03", 5.39e-3, 8.89e-3),
    ],
)
def test_each_process_gives_the_stated_chances(tmp_path, row, in_30, in_50):
    model = changed(tmp_path, ACT_AVR_LND_AGR1_EN=f"{ACTIVITY_HEAD}G000001,{row},0,Small fault\n")
    fault = next(each for each in model.sources if each.name == "Small fault")
    own = [fault.count(Window(years, 2017)).probability for years in (30, 50)]
    assert own == pytest.approx([in_30, in_50], 0.012)


def test_the_japanese_zip_and_a_spreadsheets_copy_give_the_same(model, tmp_path):
    zipped = national_model([write_japanese_zip(tmp_path / "P-Y2017-PRM.zip")])
    padded = {key: "\ufeff" + text.replace("\n", ",,,\r\n") for key, text in FILES.items()}
    wanted = sorted(chances(model).values())
    assert "小断層" in chances(zipped)
    assert sorted(chances(zipped).values()) == wanted
    assert sorted(chances(changed(tmp_path / "saved", **padded)).values()) == wanted


@pytest.mark.parametrize("key", [key for key in FILES if not key.startswith("AREA")])
def test_no_file_goes_missing_in_silence(model, tmp_path, key):
    assert set(changed(tmp_path, **{key: None}).notes) - set(model.notes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"SHP_TYPE2_PLE_ANNKI_EN": None}, "Left out: Nankai Trough (PLE_ANNKI)"),
        (
            {"SHP_TYPE9_PSE_BXXXX": HEAD + "1,2\n"},
            "SHP_TYPE9_PSE_BXXXX.csv has a layout that is not",
        ),
        (
            {"ACT_PSE_CPCF_INTER_CV_SM": HEAD + "1,2,3\n"},
            "line 5: 3 values where this layout has 12",
        ),
        (
            {
                "SHP_TYPE2_PLE_ASGMI_EN": HEAD
                + "PLE_ASGMI,1\n"
                + surface("A", -7.9, "", (1, 2, 3))[:-20]
            },
            "Left out: Sagami Trough",
        ),
        (
            {"ACT_AVR_LND_A98F_EN": None, "ACT_MAX_LND_A98F_EN": FILES["ACT_AVR_LND_A98F_EN"]},
            "ACT_AVR_LND_A98F is missing, so the maximum case stands in",
        ),
    ],
)
def test_what_is_wrong_is_named(tmp_path, changes, words):
    assert any(words in note for note in changed(tmp_path, **changes).notes)


def test_a_model_without_a_major_source_says_so_in_its_title(tmp_path):
    assert "too low" in changed(tmp_path, SHP_TYPE2_PLE_ANNKI_EN=None).title


def test_the_newest_edition_counts(tmp_path):
    write_package(tmp_path, edition="2017")
    model = national_model(write_package(tmp_path, edition="2024"))
    assert "2024" in model.title
    assert any("not used: 2017" in note for note in model.notes)


@given(
    st.sampled_from(sorted(FILES)), st.integers(0, 400), st.text('0123456789,-.\n"eN', max_size=6)
)
def test_a_damaged_file_raises_nothing_but_input_errors(tmp_path_factory, key, place, junk):
    text = FILES[key]
    place = len(HEAD) + place % (len(text) - len(HEAD))
    try:
        model = changed(
            tmp_path_factory.mktemp("fuzz"), **{key: text[:place] + junk + text[place + 2 :]}
        )
        assert all(0 <= each <= 1 for each in chances(model).values())
    except InputError as error:
        assert str(error)


def test_codes_as_a_spreadsheet_rewrites_them_mean_the_same(model, tmp_path):
    formulas = FILES["ATTENUATION_FORMULA"].replace(",2,2,1,1", ",2.0,2.0,１,1.0")
    activities = FILES["ACT_AVR_PME_MTTL_EN"].replace("BPT", "ｂｐｔ")
    rewritten = changed(
        tmp_path, ATTENUATION_FORMULA=f"sep=,\n{formulas}", ACT_AVR_PME_MTTL_EN=activities
    )
    assert (rewritten.title, chances(rewritten)) == (model.title, chances(model))
