"""A ward's own grid, shelters and official figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.api import InputError, Settings, Workspace, scenario_losses
from hazard_core.base.geometry import Points
from hazard_core.formats.geotiff import geotiff
from hazard_core.intensity.grids import read_intensity_grid
from hazard_core.places.shelters import parse_capacity, read_shelters
from hazard_core.workspace.uploads import store_upload
from tests.building import written

SUMIDA = Settings(scenario="south-central", municipality="墨田区")
# The 1 km cells from 35°40′ N, 139°45′ E, which hold Sumida.
CELLS = [f"533946{row}{column}" for row in range(10) for column in range(10)]


def grid_text(value, cells=CELLS):
    return "mesh_code,intensity\n" + "".join(f"{cell},{value}\n" for cell in cells)


def test_a_grid_by_mesh_code_and_as_a_geotiff_shake_alike(cli, tmp_path):
    box = (139.75, 35 + 2 / 3, 139.875, 35.75)
    files = {"g.csv": grid_text(6.2), "g.tif": geotiff(np.full((10, 10), 6.2), box, "jma", {})}
    line = "scenario grid --municipality 墨田区 --by-block --csv --grid"
    for name, content in files.items():
        table = cli(line, written(tmp_path / name, content)).table
        assert table["intensity"].to_numpy() == pytest.approx(6.2, abs=1e-5)


def test_tokyos_own_50_m_grid_replaces_our_shaking_where_it_reaches(tmp_path):
    cells = [f"53394655{row:02}{column:02}" for row in range(20) for column in range(20)]
    text = grid_text(4.0, cells).replace("mesh_code,intensity", "メッシュ,値")
    path = written(tmp_path / "0_keisokusinndo50m_tosinnnannbutyokka.csv", text, "cp932")
    assert read_intensity_grid(path).at(Points.at(139.819, 35.7125))[0] == 4
    ours, own = (scenario_losses(each, SUMIDA) for each in (Workspace(), Workspace.open(tmp_path)))
    is_changed = own.intensity != ours.intensity
    assert 3 < is_changed.sum() < 20 and set(own.intensity[is_changed]) == {4}
    assert path.name in " ".join(own.notices)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (grid_text(85), "unknown units"),
        (grid_text(0.4), "unknown units"),
        (grid_text(6, ["52350346"]), "covers no block of Tokyo"),
        (grid_text(6, ["5.33946E+11"]), "not a mesh code"),
    ],
)
def test_a_bad_grid_is_named(cli, tmp_path, text, words):
    result = cli("scenario grid --grid", written(tmp_path / "g.csv", text))
    assert result.status == 2 and words in result.err


@pytest.mark.parametrize(
    ("cell", "people"),
    [
        ("1,000", 1000),
        ("2,054人", 2054),
        ("200人2.0㎡あたり1人", 200),
        ("3900人（３㎡あたり１人）", 3900),
        ("屋内191人／屋外0人(面積の1/2)", 191),
        ("－", np.nan),
        ("", np.nan),
    ],
)
def test_capacities_as_real_lists_give_them(cell, people):
    assert parse_capacity(cell) == pytest.approx(people, nan_ok=True)


@given(st.integers(0, 10**6), st.sampled_from(["{}", "{:,}人", "約{}名", " {:,} "]))
def test_any_written_capacity_is_read_back(people, form):
    assert parse_capacity(form.format(people)) == people


@pytest.mark.parametrize(
    "title", ["想定収容人数", "収容人数(人)", "収容定員", "定員、収容人数", "capacity"]
)
def test_the_spellings_of_capacity(tmp_path, title):
    text = f"名称,緯度,経度,{title},備考\nA,35.71,139.82,120,\nB,35.70,139.80,,収容人数:310\n"
    assert read_shelters(written(tmp_path / "s.csv", text)).capacity.tolist() == [120, 310]


def test_a_capacity_that_is_text_is_refused_and_not_stored():
    text = "名称,緯度,経度,収容人数\nA,35.71,139.82,多数\n"
    with pytest.raises(InputError, match="row 2, column 収容人数: '多数' is no number of people"):
        store_upload("shelters", "s.csv", text.encode())


def test_everyone_goes_to_a_shelter_and_a_blank_is_never_zero(tmp_path):
    text = (
        "名称,緯度,経度,想定収容人数\n北,35.728,139.82,1000\n南,35.695,139.805,900000\n"
        "東,35.71,139.835,\n見本公園,35.71,139.81,5000\n"
    )
    result = scenario_losses(
        Workspace().with_file("shelters", written(tmp_path / "s.csv", text)), SUMIDA
    )
    table = result.shelters.table.set_index("name")
    assert set(table.index) == {"北", "南", "東"}
    assert table["need"].sum() == pytest.approx(result.totals["in_shelters"])
    assert table["short"].to_dict() == pytest.approx(
        {"北": table.at["北", "need"] - 1000, "南": 0, "東": np.nan}, nan_ok=True
    )


def test_a_wards_own_official_figures_stand_beside_ours(cli, tmp_path):
    text = '市区町村,地震,全壊棟数,断水率\n墨田区,都心南部直下,"1,000",53%\n'
    path = written(tmp_path / "o.csv", text, "cp932")
    result = cli("scenario south-central --municipality Sumida --json --official", path)
    assert result.json["official"] == {"collapsed": 1000, "without_water": 0.53}
    assert result.json["over_official"]["collapsed"] == pytest.approx(
        result.json["collapsed"] / 1000
    )
    assert "far from Your official figure" in result.err and "Setagaya" not in result.err
