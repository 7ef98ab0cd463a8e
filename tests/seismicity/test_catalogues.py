from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hazard_core.seismicity.catalogue_files import read_catalogue
from tests.building import written

COMCAT = (
    "time,latitude,longitude,depth,mag,magType,type\n"
    "2020-03-03T20:06:00.120Z,35.2,140.1,40,5.2,mww,earthquake\n"
)
JMA_WEB = (
    "地震の発生日,地震の発生時刻,震央地名,緯度,経度,深さ,Ｍ,最大震度\n"
    "2020/03/04,05:06:01.5,千葉県,35°12.3′N,140°06.0′E,40 km,5.4,震度５弱\n"
    "1923/09/01,12:03,詳細不明,不明,不明,不明,不明,震度３\n"
)
PLAIN = "time,lon,lat,Mj\n2020-03-04 05:06:00,140.1,35.2,5.4\n"


@pytest.mark.parametrize(("text", "scale"), [(COMCAT, "Mw"), (JMA_WEB, "Mj"), (PLAIN, "Mj")])
def test_each_format_gives_the_same_instant_and_its_own_scale(tmp_path, text, scale):
    first = read_catalogue(written(tmp_path / "c.csv", text, "utf-8-sig")).events.iloc[0]
    assert first["time"].floor("min") == pd.Timestamp("2020-03-03 20:06Z")
    assert (first["lon"], first["lat"]) == pytest.approx((140.1, 35.2), abs=0.006)
    assert first["scale"] == scale


def test_an_earthquake_in_two_files_counts_once(tmp_path, cli):
    result = cli(
        "catalogue --json",
        written(tmp_path / "a.csv", JMA_WEB),
        written(tmp_path / "b.csv", COMCAT),
    )
    assert (result.json["events"], result.json["max_magnitude"], result.json["b_value"]) == (
        2,
        5.4,
        None,
    )
    assert "count once" in result.err


def test_b_is_recovered_above_an_incomplete_start(tmp_path, cli):
    rng = np.random.default_rng(5)
    sizes = 1.95 + rng.exponential(1 / (0.85 * np.log(10)), 60_000)
    sizes = sizes[rng.random(len(sizes)) < (sizes - 1.9) / 1.1].round(1)
    times = pd.date_range("2001-01-01", periods=len(sizes), freq="h")
    pd.DataFrame({"time": times, "lon": 140, "lat": 35, "mag": sizes}).to_csv(tmp_path / "c.csv")
    assert cli("catalogue --json", tmp_path / "c.csv").json["b_value"] == pytest.approx(
        0.85, abs=0.05
    )


def test_the_comcat_file_is_read_whole(open_data, cli):
    record = cli("catalogue --json", *(open_data / "catalogues").glob("*.csv")).json
    assert (record["events"], record["max_magnitude"]) == (12_353, 9.1)


@pytest.mark.parametrize(
    ("column", "flag", "told"),
    [
        (60, "8", "undetermined"),
        (60, "9", "undetermined"),
        (96, "N", "undetermined"),
        (61, "3", "another type"),
        (61, "4", "another type"),
        (61, "5", None),  # a low-frequency earthquake
    ],
)
def test_jma_records_that_are_no_located_earthquake_are_left_out(tmp_path, column, flag, told):
    first, second = (
        (Path(__file__).parents[1] / "cases/cat_jma_hypocentre.txt").read_text().splitlines()
    )
    flagged = first[: column - 1] + flag + first[column:]
    catalogue = read_catalogue(written(tmp_path / "h2015", f"{flagged}\n{second}\n"))
    assert catalogue.events["magnitude"].tolist() == ([5.1] if told else [4.2, 5.1])
    assert [told in notice for notice in catalogue.notices] == ([True] if told else [])
