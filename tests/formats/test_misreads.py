"""Ordinary tables that invite a misreading. Each gives its clean twin's result, or a refusal."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.api import InputError, Settings, Workspace, recorded_losses
from hazard_core.formats.counts import read_people
from hazard_core.formats.tables import Column, read_table
from hazard_core.places.shelters import read_shelters
from hazard_core.portfolio.cells import read_floors
from hazard_core.workspace.files import DataFile
from tests.building import written

CASES = Path(__file__).parents[1] / "cases/first_hour"
KINDS = {"telegram": "readings"}
G = 980.665


def file_of(name):
    kind = name.partition("-")[0]
    return DataFile.at(KINDS.get(kind, kind), next(CASES.glob(f"{name}.*")), "option")


def losses(path, municipality="墨田区"):
    workspace = Workspace().with_file("readings", path)
    return recorded_losses(workspace, Settings(municipality=municipality))


def horizontals(table):
    own = table.query("component != 'UD'").groupby(["name", "lon", "lat"], as_index=False)
    return own["pga (gal)"].agg(lambda both: np.sqrt(both.prod()))


TWINS = {
    "percent-g": lambda t: t[["lon", "lat"]].assign(pga_gal=t["pga (%g)"] * G / 100),
    "mmi": lambda t: t[["lon", "lat", "pgv (cm/s)"]],
    "components": horizontals,
    "dead-sensors": lambda t: t[t["計測震度"] > 0],
    "epicentre-columns": lambda t: t.drop(columns=["緯度", "経度"]),
    "openquake": lambda t: t[["LONGITUDE", "LATITUDE"]].assign(pga_gal=t["PGA_VALUE"] * G),
    "class-and-value": lambda t: t.drop(columns="震度"),
    "pga-directions": lambda t: t[["lon", "lat"]].assign(pga_gal=t["最大加速度(合成)"]),
}


@pytest.mark.parametrize("name", TWINS)
def test_readings_give_their_clean_twins_losses(tmp_path, name):
    path, twin = CASES / f"readings-{name}.csv", tmp_path / "twin.csv"
    TWINS[name](pd.read_csv(path)).to_csv(twin, index=False)
    ours, clean = (losses(each).totals["collapsed"] for each in (path, twin))
    assert ours == pytest.approx(clean, rel=0.01, abs=1e-6)


def test_names_alone_are_placed_as_a_telegrams_are():
    own = losses(CASES / "readings-names-only.csv").recorded.readings.stations
    assert own[["lon", "lat"]].to_numpy()[1] == pytest.approx([139.76, 35.69], abs=0.02)
    assert own["low"].tolist() == [5.5, 5.0, 5.5]


def test_the_islands_stations_are_placed():
    result = losses(CASES / "telegram-oshima.xml", "大島町")
    assert result.totals["collapsed"] == pytest.approx(11, rel=0.25)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("readings-weak-gal-no-unit", "the unit of 最大加速度 is in doubt"),
        ("readings-two-earthquakes", "row 8: S1 is also in row 2"),
        ("grid-two-earthquakes", "53394622 is also in row 2.*想定地震"),
        ("shelters-two-line-cell", "row 2.*several numbers"),
        ("shelters-first-number", "row 2.*several numbers"),
        ("official-1500", "'15:00' is not one of"),
    ],
)
def test_what_is_in_doubt_is_refused(name, words):
    with pytest.raises(InputError, match=words):
        file_of(name).contents()


def test_a_telegram_without_stations_gets_one_message(cli):
    result = cli("recorded", CASES / "telegram-no-stations.xml")
    assert result.status == 2 and "lists no station" in result.err


@pytest.mark.parametrize(
    ("name", "places", "words"),
    [
        ("area-column", 2900, ""),
        ("parts-and-total", 2900, ""),
        ("minus-one", 2100, ""),
        ("row-per-hazard", 2000, "4 row(s) are not marked for earthquakes"),
        ("kind-title", 2100, "open spaces"),
        ("flag-columns", 2100, "open spaces"),
        ("other-kinds", 1200, "commuters"),
        ("not-for-earthquakes", 2100, "not marked for earthquakes"),
        ("new-town", 2900, "2 address(es) name a town that our list lacks"),
    ],
)
def test_only_shelters_count_and_each_once(name, places, words):
    own = file_of(f"shelters-{name}").contents()
    assert np.nansum(own.capacity[own.is_used]) == places
    assert words in " ".join(own.notices) and bool(words) == bool(own.notices)


@pytest.mark.parametrize(
    ("name", "key", "figure"),
    [
        ("two-winds", ("south-central", "evening", "13107"), ("burned", 4000)),
        ("two-seasons", ("south-central", "evening", "13107"), ("burned", 4000)),
        ("name-with-size", ("south-central", "evening", "13107"), ("deaths", 1)),
        ("city-name", ("taisho", "evening", "14100"), ("deaths", 5)),
    ],
)
def test_official_figures_are_filed_under_their_case(name, key, figure):
    figures = file_of(f"official-{name}").contents().figures
    assert list(figures) == [key] and figure in figures[key].items()


def test_a_city_of_wards_has_its_figure_used(cli):
    command = "scenario taisho --area kanagawa --municipality 横浜市 --json --official"
    assert cli(command, CASES / "official-city-code.csv").json["official"] == {"deaths": 5}


def test_a_grid_takes_the_instrumental_value():
    assert set(file_of("grid-class-and-value").contents().values.round(1).tolist()) == {
        np.float32(6.3).item()
    }


def rows(header, *cells):
    return "\n".join([header, *(f"139.{n + 70},35.7,{each}" for n, each in enumerate(cells))])


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("readings", rows("lon,lat,intensity", 8.1, 7.7, 6.9), "Mercalli"),
        ("readings", rows("lon,lat,intensity,psa03", "6.1,1", "6.4,2"), "Mercalli"),
        ("readings", rows("lon,lat,計測震度,pgv (m/s)", "4.5,5", "4.6,6"), "disagree by"),
        ("readings", rows("lon,lat,pga (g),M", "0.9,4", "1.2,4"), "magnitude of 4"),
        (
            "readings",
            rows("lon,lat,si,time", "9,2026/1/1 9:00", "3,2026/1/2 9:00"),
            "several earth",
        ),
        (
            "readings",
            "lon,lat,si\n" + "139.8,35.7,5\n139.7,35.7,5\n139.8,35.7,9\n139.7,35.7,9",
            "also in",
        ),
        ("shelters", rows("lon,lat,収容人数(校舎),収容人数(体育館)", "9,3"), "may each be"),
        ("shelters", rows("lon,lat,capacity", '"300,150"'), "more than any shelter"),
        (
            "official",
            "municipality,scenario,deaths\n墨田区,taisho,1\n13107,大正,2",
            "also in row 2",
        ),
        (
            "inventory",
            "municipality,town,area_ha,amplification,other\n墨田区," + "長" * 40_000 + ",1,1,1",
            "too many",
        ),
    ],
    ids=range(10),
)
def test_each_kind_of_fault_is_refused_elsewhere_too(tmp_path, kind, text, words):
    assert words in DataFile.at(kind, written(tmp_path / "f.csv", text), "option").problem


def test_a_copy_counts_once_and_a_long_name_is_cut(tmp_path):
    text = "名称,lon,lat,capacity\n" + f"{'長' * 40_000},139.8,35.7,500\n" * 3
    own = DataFile.at("shelters", written(tmp_path / "f.csv", text), "option").contents()
    assert own.is_used.tolist() == [True, False, False] and len(own.sites.names[0]) == 100
    assert "2 row(s) only repeat" in own.notices[0]


@pytest.mark.parametrize(
    "lines", [",-,-,-\n甲校,139.8,35.7,900", "甲校,139.8,35.7,900\n合　計,139.8,35.7,900"]
)
def test_neither_a_row_of_units_nor_a_sum_of_every_column_is_a_shelter(tmp_path, lines):
    own = read_shelters(written(tmp_path / "f.csv", f"名称,経度,緯度,収容人数\n{lines}\n"))
    assert list(own.sites.names) == ["甲校"]


def test_a_table_gives_its_time_and_says_that_it_is_a_drill(tmp_path):
    text = rows("lon,lat,震度,発生日時,種別", *["6弱,2026/7/1 12:10,訓練"] * 3)
    result = losses(written(tmp_path / "f.csv", text))
    assert (result.conditions.time, result.conditions.season) == ("noon", "summer")
    assert result.label.startswith("[DRILL] 2026-07-01 12:10")


@given(st.integers(100, 999), st.integers(100, 999), st.sampled_from([" ", "\n", "　", "/", "、"]))
def test_two_numbers_are_never_run_together(tmp_path_factory, one, other, between):
    cell = f"{one}{between}{other}"
    path = written(tmp_path_factory.mktemp("t") / "f.csv", f'id,n\na,800\nb,"{cell}"\n')
    for read in (
        lambda: read_people(cell),
        lambda: read_floors(f"{one // 100}{between}{other // 100}"),
        lambda: read_table(path, [Column("n")]).numbers("n"),
    ):
        with pytest.raises(InputError):
            read()
