"""Lists of buildings and curves of loss, as people write them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.base.yen import read_yen
from hazard_core.blocks.fragility import ASSUMED_MIX, CLASS_KEYS
from hazard_core.places.sites import read_sites
from hazard_core.portfolio import cells
from hazard_core.portfolio.classes import SEISMIC, STRUCTURES, class_mix
from hazard_core.portfolio.curve_files import read_own_curves
from hazard_core.portfolio.stated import Stated, read_stated
from tests.building import written

OED = (
    "PortNumber,AccNumber,AccName,LocNumber,CountryCode,Latitude,Longitude,ConstructionCode,"
    "YearBuilt,NumberOfStoreys,BuildingTIV,ContentsTIV,BITIV,LocCurrency\n"
    "1,A,Us,L1,JP,35.68,139.77,5208,1998,12,8.5E+09,1000,2000,JPY\n"
    "1,A,Us,L2,JP,35.71,139.82,5000,0,0,60000000,0,0,JPY\n"
)


def stated(tmp_path, text, curves=()):
    return read_stated(read_sites(written(tmp_path / "b.csv", text)), curves)[0]


def one(tmp_path, title, cell):
    return stated(tmp_path, f'name,lon,lat,{title}\nA,139.7,35.7,"{cell}"\n')[0]


@pytest.mark.parametrize(
    ("title", "cell", "field", "value"),
    [
        *(
            ("構造", each, "structure", "concrete")
            for each in ("RC造", "ＳＲＣ", "鉄骨鉄筋コンクリート造")
        ),
        *(("構造", each, "structure", "steel") for each in ("鉄骨", "S造", "Steel", "S造一部RC造")),
        *(("structure", each, "structure", "wood") for each in ("木造瓦葺", "W造", "timber")),
        ("構造", "軽量鉄骨造", "structure", "light-steel"),
        ("構造", "補強コンクリートブロック造", "structure", "other"),
        ("構造", "補強コンクリートブロック造", "seismic", None),
        ("構造", "不明", "structure", None),
        ("構造", "RC造（免震）", "seismic", "isolated"),
        ("構造", "免震", "structure", None),
        ("免震", "○", "seismic", "isolated"),
        ("免震", "無", "seismic", None),
        ("耐震等級", "3", "seismic", "grade-3"),
        ("耐震性", "耐震補強予定", "seismic", None),
        ("耐震性", "新耐震", "seismic", "grade-1"),
        *(
            ("建築年", each, "built", (1980, 0))
            for each in ("昭和55年", "Ｓ５５", "1980", "1980.0")
        ),
        *(
            ("竣工年月", each, "built", (1980, 3))
            for each in ("1980年3月", "S55.3", "昭和55年3月31日", "1980-03-01 00:00:00", "198003")
        ),
        ("year", "R元", "built", (2019, 0)),
        ("階数", "地上5階 地下1階", "floors", 5),
        *(
            ("再調達価額", each, "value_yen", 1.2e9)
            for each in ("12億円", "1,200百万円", "¥1.2 billion")
        ),
        ("評価額（百万円）", "1,200", "value_yen", 1.2e9),
        ("評価額（千円）", "12億円", "value_yen", 1.2e9),
        ("value_yen", "1.2E+09", "value_yen", 1.2e9),
        ("従業員数", "1,200名", "staff", 1200),
    ],
)
def test_a_cell_is_taken_as_people_write_it(tmp_path, title, cell, field, value):
    assert getattr(one(tmp_path, title, cell), field) == value


@pytest.mark.parametrize(
    ("title", "cell", "why"),
    [
        ("構造", "RC・木造", "several structures"),
        ("構造", "非木造", "steel or concrete"),
        ("構造", "プレハブ", "no structure"),
        *(
            ("建築年", each, "no year")
            for each in ("55", "築40年", "昭和70年", "1980年13月", "29281")
        ),
        ("value", "$12,000,000", "not in yen"),
        ("value (USD)", "12000000", "not in yen"),
        ("LocCurrency", "USD", "not in yen"),
        *(("value", each, "no sum") for each in ("-5", "10〜12億", "1,2")),
        ("耐震等級", "5", "no seismic grade"),
        ("floors", "2.5", "no number of floors"),
    ],
)
def test_a_cell_that_cannot_be_settled_is_named_by_row_and_column(tmp_path, title, cell, why):
    with pytest.raises(InputError) as raised:
        one(tmp_path, title, cell)
    assert f"row 2, column {title}: {cell!r}" in str(raised.value) and why in str(raised.value)


def test_two_columns_for_one_thing_are_not_guessed_between(tmp_path):
    with pytest.raises(InputError, match="建築年, 竣工年"):
        stated(tmp_path, "lon,lat,建築年,竣工年\n139.7,35.7,1980,1982\n")


def test_oasis_location_file(tmp_path):
    assert stated(tmp_path, OED) == [
        Stated("L1", "concrete", (1998, 0), 12, None, 8.5e9, 1000, 2000),
        Stated("L2", None, None, None, None, 6e7, 0, 0),
    ]


def test_a_class_must_be_one_of_the_users_curves(tmp_path):
    text = "lon,lat,class\n139.7,35.7,Weak\n139.7,35.7,\n"
    assert [each.curve for each in stated(tmp_path, text, ("weak",))] == ["weak", ""]
    with pytest.raises(InputError, match=r"row 2, column class: 'Weak' is none of your curves"):
        stated(tmp_path, text, ("strong",))


@given(st.integers(1, 9999), st.integers(0, 9999), st.integers(0, 9999))
def test_yen_in_myriads_equal_the_plain_number(oku, man, rest):
    yen = oku * 10**8 + man * 10**4 + rest
    assert read_yen(f"{oku:,}億{man:,}万{rest}円") == read_yen(f"¥{yen:,}") == yen


@given(st.text("0123456789.,/-年月昭和SHR造木鉄骨億万千円e ", max_size=12))
def test_any_cell_is_read_or_refused_with_a_message(cell):
    readers = (cells.read_structure, cells.read_built, cells.read_floors, cells.read_value)
    for read in (*readers, cells.read_seismic, cells.read_staff):
        try:
            value = read(cell)
        except InputError as error:
            assert error.message
        else:
            assert not isinstance(value, float) or 0 <= value < np.inf


def mix(**known):
    shares = class_mix(Stated(**known), np.array(ASSUMED_MIX))
    return {key: round(share, 3) for key, share in zip(CLASS_KEYS, shares, strict=True) if share}


def test_the_code_of_june_1981_divides_old_from_new():
    assert mix(structure="concrete", built=(1981, 5)) == {"rc_1971_1980": 1}
    assert mix(structure="concrete", built=(1981, 6)) == {"rc_from1981": 1}
    assert mix(structure="steel", built=(1981, 0)) == {
        "steel_1971_1980": 0.5,
        "steel_from1981": 0.5,
    }
    assert mix(structure="wood", built=(1960, 0), seismic="retrofitted") == {"wood_1981_1990": 1}


def test_what_is_missing_takes_the_local_mix():
    assert mix(structure="concrete") == {
        "rc_to1970": 0.115,
        "rc_1971_1980": 0.192,
        "rc_from1981": 0.692,
    }
    assert not any(key.startswith("wood") for key in mix(floors=8))


@given(
    st.sampled_from([None, *STRUCTURES]),
    st.none() | st.tuples(st.integers(1900, 2030), st.integers(0, 12)),
    st.sampled_from([None, *SEISMIC]),
    st.lists(st.floats(1e-9, 1e5), min_size=14, max_size=14),
)
def test_every_building_is_wholly_of_some_classes(structure, built, seismic, local):
    shares = class_mix(Stated("", structure, built, None, seismic), np.array(local))
    assert shares.sum() == pytest.approx(1) and shares.min() >= 0


def curves(tmp_path, text):
    return read_own_curves(written(tmp_path / "v.csv", text))


def test_curves_may_be_in_percent_in_any_order_and_in_si(tmp_path):
    own = curves(tmp_path, "区分,SI値,損失率(%)\na,118,40\na,11.8,0\n")
    assert np.array(own.points["a"]) == pytest.approx(np.array([[10, 100], [0, 0.4]]))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,10,0\na,20,35", "row 3, column loss_ratio: it is over 1"),
        ("a,10,0.5\na,20,0.1", "row 3, column loss_ratio: it is less"),
        ("a,10,0\na,10,0.1", "row 3, column pgv"),
        ("a,10,0\na,20,1\nb,10,0", "row 4, column class"),
    ],
)
def test_a_faulty_curve_is_refused(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        curves(tmp_path, f"class,pgv,loss_ratio\n{rows}\n")
