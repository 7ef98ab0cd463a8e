import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.blocks.lists import read_inventory
from hazard_core.formats.tables import read_table
from hazard_core.places.sites import SITE_COLUMNS, read_sites
from hazard_core.workspace.files import READERS
from tests.building import FRAGILITY, damage_chance, written

HEADER = ["municipality", "town", "area_ha", "ground_class", *FRAGILITY]
ROWS = [
    ["墨田区", "京島二丁目", 12.5, "沖積低地4", 1250, *range(10, 140, 10)],
    ["杉並区", "和田一丁目", 8.25, "台地1", 40, *range(13)],
]
EXPECTED = [
    sum(
        count * damage_chance(key, 30 * amplification)
        for key, count in zip(FRAGILITY, row[4:], strict=True)
    )
    / row[2]
    for row, amplification in zip(ROWS, (2.9, 1.6), strict=True)
]
JAPANESE = (
    "区市町名,町丁目名,面積（ha）,地盤分類,木造（～1970年）,木造（1971～1980年）,木造1981-1990,木造_1991_2000,"
    "木造2001年以降,軽量鉄骨造1980年以前,軽量鉄骨造1981年以降,ＲＣ造1970年以前,RC造1971-1980年,"
    "鉄筋コンクリート造1981年以降,鉄骨造1970年以前,S造1971-1980年,鉄骨造1981年以降,その他"
)
FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")


def lines(separator=",", header=HEADER):
    return "".join(separator.join(map(str, row)) + "\n" for row in [header, *ROWS])


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in [["Title"], [], HEADER, *ROWS]:
        sheet.append(row)
    book.save(content)
    return content.getvalue()


CLEAN = lines()
SPELLINGS = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "cp932": CLEAN.replace("\n", "\r\n").encode("cp932"),
    "utf-16 with tabs": lines("\t").encode("utf-16"),
    "semicolons": lines(";").encode(),
    "decimal commas": lines(";").replace(".", ",").replace("1250", "1.250").encode(),
    "title and blank rows": ("建物棟数,,\n\n" + CLEAN.replace("\n", "\n,,,\n\n")).encode(),
    "full-width digits": CLEAN.translate(FULL_WIDTH).encode(),
    "thousands": CLEAN.replace("1250", '"1,250"').encode(),
    "header case": lines(
        header=[f" {name.replace('_', ' ').title()} " for name in HEADER]
    ).encode(),
    "japanese headers": lines(header=JAPANESE.split(",")).encode("cp932"),
    "xlsx": workbook(),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_equations_4_to_6(spelling, cli, tmp_path):
    table = cli(
        "blocks --pgv 30 --csv --inventory", written(tmp_path / "stock", SPELLINGS[spelling])
    ).table
    assert table["damaged_per_ha"].tolist() == pytest.approx(EXPECTED, rel=1e-8)
    assert table["town"].tolist() == ["京島二丁目", "和田一丁目"]
    assert set(table["basis"]) == {"inventory"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("8.25", "abc", "row 3, column area_ha: 'abc' is not a number"),
        ("8.25", "0", "row 3, column area_ha: 0 is not from"),
        ("8.25", "", "row 3, column area_ha: the cell is empty"),
        ("1250", "-3", "row 2, column wood_to1970: -3 is not from 0"),
        ("1250", "1,250", "row 2: 19 cells under 18 headers"),
        ("1250", "nan", "'nan' is not a number"),
        ("台地1", "砂", "row 3, column ground_class: '砂' is not a ground class"),
        ("杉並区,和田一丁目", "墨田区,京島２丁目", "row 3, column town: .* is also in row 2"),
        ("京島二丁目", '"京島', "row 2: a quotation mark is not closed"),
        ("area_ha", "size", "no header row has the column.s. area_ha"),
        ("other", "wood_to1970", "both give wood_to1970"),
    ],
)
def test_a_fault_is_named_with_its_file_row_and_column(old, new, message, tmp_path):
    with pytest.raises(InputError, match=f"stock.csv.*{message}"):
        read_inventory(written(tmp_path / "stock.csv", CLEAN.replace(old, new)))


def test_an_ambiguous_number_is_refused(tmp_path):
    text = "municipality;town;area_ha;amplification;other\nA;B;1,250;2;5\n"
    with pytest.raises(InputError, match=r"row 2, column area_ha: 1,250 could mean 1250 or 1\.25"):
        read_inventory(written(tmp_path / "stock.csv", text))


def test_absent_classes_and_unread_columns_are_noticed(tmp_path):
    text = "municipality,town,area_ha,amplification,other,wod_to1970\nA,B,1,2,5,9\n"
    notices = " ".join(read_inventory(written(tmp_path / "stock.csv", text)).notices)
    assert "no column wood_to1970" in notices
    assert "not read: column(s) wod_to1970" in notices


def test_the_row_limit_is_stated(tmp_path):
    with pytest.raises(InputError, match="more than 2 rows"):
        read_table(
            written(tmp_path / "sites.csv", "lon,lat\n1,2\n1,2\n1,2\n"), SITE_COLUMNS, max_rows=2
        )


def test_the_size_limit_is_stated(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(300_000_000)
    with pytest.raises(InputError, match="the limit is 200 MB"):
        read_sites(tmp_path / "large.csv")


@given(
    st.lists(
        st.tuples(st.floats(50, 180), st.floats(-90, 90), st.text('あ亜ｱ,;"a=', min_size=1)),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from(",\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]),
)
def test_what_pandas_writes_is_read_back(tmp_path, rows, separator, encoding):
    table = pd.DataFrame(rows, columns=["経度", "LAT", "name"])
    sites = read_sites(
        written(tmp_path / "sites.csv", table.to_csv(sep=separator, index=False), encoding)
    )
    assert list(zip(sites.points.lon, sites.points.lat, sites.names, strict=True)) == rows


@pytest.mark.parametrize("kind", READERS)
@given(
    st.sampled_from([b"", b"PK\x03\x04", b"{", b"\xff\xfe", b"\x00\x00\x27\x0a", b"<html>"]),
    st.binary(max_size=200),
)
def test_noise_is_refused_with_a_message(tmp_path, kind, start, noise):
    with pytest.raises(InputError, match="noise"):
        READERS[kind](written(tmp_path / "noise", start + noise))
