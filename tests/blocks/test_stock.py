import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.spreading import raked, scaled_to
from hazard_core.workspace import Workspace
from tests.building import written

# Wood, non-wood, residents and daytime people in Tokyo's 2022 damage estimate.
WARDS = [1_161_714, 602_225, 9_733_276, 12_033_592]
TAMA = [810_329, 230_314, 4_289_857, 3_859_554]
SURVEY_HEADER = (
    "区市町名,町丁目名,地盤分類,建物倒壊危険量,建物倒壊危険度順位,建物倒壊危険度ランク,火災危険量\n"
)
INVENTORY = "区名,町丁目,面積,増幅率,木造1970年以前,RC造1981年以降,夜間人口,昼間人口\n"


@pytest.fixture(params=["estimated", "official", "survey alone"])
def blocks(request):
    if request.param == "estimated":
        return Workspace().blocks
    workspace = request.getfixturevalue("official")
    return (workspace if request.param == "official" else workspace.without("boundaries")).blocks


def stock_of(blocks, mix=None):
    return blocks.stock_with(mix)


def totals(stock, rows):
    columns = stock.buildings @ IS_WOOD, stock.buildings @ ~IS_WOOD, stock.residents, stock.daytime
    return [each[rows].sum() for each in columns]


def test_the_stock_sums_to_the_published_totals(blocks):
    stock, in_wards = stock_of(blocks), blocks.table["municipality"].str.endswith("区").to_numpy()
    assert totals(stock, in_wards) == pytest.approx(WARDS, rel=1e-3)
    assert totals(stock, ~in_wards) == pytest.approx(TAMA, rel=1e-3)
    by_class = stock.buildings.sum(axis=0)
    assert by_class[:5] == pytest.approx([366_421, 326_445, 280_275, 334_004, 664_899], rel=1e-3)
    assert by_class[[6, 9, 12]].sum() == pytest.approx(654_605, rel=1e-3)
    assert stock.burned_in_survey.sum() == pytest.approx(43_700, rel=0.01)


def test_no_block_is_impossible_and_mixes_differ(blocks):
    stock = stock_of(blocks)
    counts = stock.buildings.sum(axis=1)
    assert (stock.buildings >= 0).all() and (stock.daytime >= 0).all()
    assert (counts / stock.area_ha).max() < 111
    assert (stock.residents / stock.area_ha).max() < 1500
    old_share = stock.buildings[:, :2].sum(axis=1) / counts
    assert old_share[blocks.index_of("墨田区 京島2丁目")] > 0.35
    assert old_share[blocks.index_of("千代田区 丸の内1丁目")] < 0.1
    _, _, night, day = totals(stock, blocks.in_municipality("千代田区"))
    assert day > 10 * night


def test_towers_have_people_but_no_houses(official):
    stock, row = stock_of(official.blocks), official.blocks.index_of("中央区 勝どき6丁目")
    assert stock.residents[row] > 5000
    assert stock.buildings[row] @ IS_WOOD < 5


@pytest.mark.parametrize(("rows", "tolerance"), [(slice(None), 1e-3), (slice(40), 0.2)])
def test_part_of_the_survey_gets_its_own_part(official, shared, tmp_path, rows, tolerance):
    whole = pd.read_csv(shared / "open-data" / "tokyo" / "all2.csv", encoding="cp932")
    part = whole[whole["区市町名"] == "墨田区"][rows]
    path = written(tmp_path / "sumida.csv", part.to_csv(index=False))
    own = stock_of(official.with_file("survey", path).blocks)
    expected = totals(stock_of(official.blocks), part.index)
    assert totals(own, slice(None)) == pytest.approx(expected, rel=tolerance)


def test_one_mix_keeps_each_blocks_total():
    blocks = Workspace().blocks
    own, mixed = stock_of(blocks), stock_of(blocks, (3.0, 1.0, *[0.0] * 12))
    assert mixed.buildings[:, 0] == pytest.approx(0.75 * own.buildings.sum(axis=1))


def test_a_list_from_elsewhere_is_not_given_tokyos_totals(tmp_path):
    path = written(tmp_path / "survey.csv", SURVEY_HEADER + "見本区,見本,台地1,1.5,1,2,0.2\n")
    stock = stock_of(Workspace().with_file("survey", path).blocks)
    assert 10 < stock.buildings_per_ha.sum() < 60
    assert stock.burned_in_survey == pytest.approx(0.2 * stock.area_ha)


def census_file(path, people):
    square = [[139.82, 35.71], [139.823, 35.71], [139.823, 35.713], [139.82, 35.713]]
    features = [
        {
            "type": "Feature",
            "properties": {"CITY_NAME": "墨田区", "S_NAME": town, "JINKO": count, "SETAI": 1},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x + 0.01 * at, y] for x, y in [*square, square[0]]]],
            },
        }
        for at, (town, count) in enumerate(people)
    ]
    return written(path, json.dumps({"type": "FeatureCollection", "features": features}))


def test_an_inventorys_people_come_from_it_then_the_census_then_its_buildings(tmp_path):
    rows = (
        '墨田区,京島一丁目,10,2.9,100,10,"1,200",800\n'
        "墨田区,京島二丁目,10,2.9,100,10,,\n"
        "墨田区,京島三丁目,10,2.9,100,10,,\n"
    )
    people = [("京島一丁目", "5"), ("京島二丁目", "1,500"), ("京島二丁目", 20), ("京島三丁目", "X")]
    listed = SURVEY_HEADER + "墨田区,京島２丁目,沖積低地4,9,1,5,2.5\n"
    workspace = (
        Workspace()
        .with_file("survey", written(tmp_path / "survey.csv", listed))
        .with_file("inventory", written(tmp_path / "own.csv", INVENTORY + rows))
        .with_file("boundaries", census_file(tmp_path / "census.geojson", people))
    )
    stock = stock_of(workspace.blocks)
    assert stock.residents == pytest.approx([1200, 1520, 100 * 3 + 10 * 9.7])
    assert stock.daytime[0] == 800
    assert stock.burned_in_survey[1] == pytest.approx(25)
    assert (stock.buildings.sum(axis=1) == 110).all()
    assert "estimated per building in 1" in stock.notices[0]


def test_census_marks_and_a_second_column_of_people_are_read(tmp_path):
    rows = "墨田区,京島一丁目,10,2.9,100,0,Ｘ,-,7\n墨田区,京島二丁目,10,2.9,100,0,50,60,7\n"
    path = written(tmp_path / "own.csv", INVENTORY.replace("\n", ",人口\n") + rows)
    stock = stock_of(Workspace().with_file("inventory", path).blocks)
    assert (stock.residents.tolist(), stock.daytime.tolist()) == ([300, 50], [0, 60])


def test_negative_residents_are_refused_by_row_and_column(tmp_path):
    path = written(tmp_path / "own.csv", INVENTORY + "墨田区,京島一丁目,10,2.9,100,10,-5,800\n")
    with pytest.raises(InputError, match=r"row 2.*夜間人口.*-5"):
        Workspace().with_file("inventory", path).blocks  # noqa: B018


@given(st.integers(0, 1000), st.floats(0.01, 1))
def test_spreading_keeps_totals_and_limits(seed, fullness):
    rng = np.random.default_rng(seed)
    limits, guess = rng.uniform(1, 100, 12), rng.uniform(0.1, 5, (12, 3))
    sizes = scaled_to(fullness * limits.sum(), rng.lognormal(0, 2, 12), limits)
    assert sizes.sum() == pytest.approx(fullness * limits.sum()) and (sizes <= limits).all()
    columns = sizes.sum() * np.array([0.2, 0.3, 0.5])
    counts = raked(guess, sizes, columns)
    assert counts.sum(axis=1) == pytest.approx(sizes)
    assert counts.sum(axis=0) == pytest.approx(columns, rel=1e-4)
