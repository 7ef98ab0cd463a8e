"""Tables of sensors, and the filling in between them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.api import InputError, Settings, Workspace, recorded_losses
from hazard_core.base.geometry import Points
from hazard_core.recorded.kriging import Kriging
from hazard_core.recorded.sensor_files import read_readings
from tests.building import written

LON, LAT = (
    each.ravel()
    for each in np.meshgrid(139.601 + 0.04 * np.arange(8), 35.581 + 0.04 * np.arange(6))
)


def sensors(path, title, values):
    pd.DataFrame({"経度": LON, "緯度": LAT, title: values}).to_csv(
        path, index=False, encoding="cp932"
    )
    return path


@given(st.integers(2, 20), st.integers(0, 1000))
def test_kriging_equals_the_gaussian_conditional(count, seed):
    rng = np.random.default_rng(seed)
    points = Points(rng.uniform(139, 140, count + 1), rng.uniform(35, 36, count + 1))
    values, noise = rng.normal(size=count), rng.uniform(0.01, 0.2, count)
    full = 0.09 * np.exp(-points.distances_km(points) / 30) + 0.16
    weights = np.linalg.solve(full[1:, 1:] + np.diag(noise), full[0, 1:])
    mean, variance = Kriging(points[1:], values, noise, ((0.3, 30), (0.4, np.inf))).at(points[:1])
    wanted = weights @ values, full[0, 0] - weights @ full[0, 1:]
    assert (mean[0], variance[0]) == pytest.approx(wanted, abs=1e-3)


# Fujimoto & Midorikawa give 5.81 for 50 cm/s.
@pytest.mark.parametrize(
    ("title", "value"),
    [("計測震度", 5.8), ("震度", "６弱"), ("PGV (cm/s)", 50), ("最大速度(m/s)", 0.5), ("SI値", 59)],
)
def test_each_measure_is_read_as_intensity(tmp_path, title, value):
    stations = read_readings(sensors(tmp_path / "s.csv", title, value)).stations
    assert ((stations["low"] + stations["high"]) / 2).to_numpy() == pytest.approx(5.81, abs=0.07)


def test_pga_in_g_and_in_gal_agree(tmp_path):
    in_g, in_gal = (
        read_readings(sensors(tmp_path / "s.csv", *each)).stations["low"][0]
        for each in (("pga (g)", 0.4), ("pga_gal", 392.266))
    )
    assert in_g == pytest.approx(in_gal, abs=1e-3)


@pytest.mark.parametrize("absurd", [7.0, 99, 0.0])
def test_one_absurd_reading_is_named_and_colours_nothing(tmp_path, absurd):
    def result(name, values):
        path = sensors(tmp_path / name, "intensity", values)
        return recorded_losses(
            Workspace().with_file("readings", path), Settings(municipality="新宿区")
        )

    values = np.full(len(LON), 4.1)
    clean = result("clean.csv", values)
    values[26] = absurd
    spoilt = result("spoilt.csv", values)
    assert spoilt.as_record()["left_out_stations"] == ["#28"]
    assert spoilt.intensity[spoilt.rows] == pytest.approx(clean.intensity[clean.rows], abs=0.15)


def test_sites_get_an_intensity_and_a_sigma_that_grows_with_distance(cli, tmp_path):
    sites = written(tmp_path / "sites.csv", "lon,lat\n139.721,35.661\n140.15,35.7\n135,34\n")
    path = sensors(tmp_path / "s.csv", "intensity", 5.2)
    assert cli("recorded", path, "--sites", sites, "--out", tmp_path / "out.csv").status == 0
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table) == ["lon", "lat", "intensity", "sigma"]
    assert table["intensity"][0] == pytest.approx(5.25, abs=0.2)
    assert table["sigma"][0] < table["sigma"][1] and table.iloc[2, 2:].isna().all()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lon,lat,intensity\n35.7,139.8,5\n35.6,139.7,5\n", "look swapped"),
        ("lon,lat,intensity\n135.5,34.7,5\n135.6,34.7,5\n", "no station with a reading"),
        ("lon,lat,intensity\n139.8,35.7,250\n139.7,35.7,300\n", "Check their unit"),
        ("lon,lat,intensity\n" + "139.8,35.7,5\n" * 50_001, "more than 50,000 rows"),
    ],
    ids=range(4),
)
def test_a_bad_table_is_named(cli, tmp_path, text, words):
    result = cli("recorded", written(tmp_path / "s.csv", text))
    assert result.status == 2 and words in result.err


@pytest.mark.parametrize("typed", ["2011-03-11", "2011/3/11", "東日本大震災", "Tohoku", "M9"])
def test_a_first_start_finds_its_few_by_date_name_or_size(cli, typed):
    assert cli("recorded --json", typed).json["origin_time"] == "2011-03-11T14:46:00"


def test_an_unknown_earthquake_lists_what_is_at_hand():
    with pytest.raises(InputError, match=r"no earthquake fits '1999-01-01'.*Tohoku"):
        recorded_losses(Workspace(), Settings(recorded="1999-01-01"))
