import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import translate
from hazard_core.ground import jshis_files, mesh_tables
from hazard_core.ground.jshis_files import read_ground_grid, read_official_maps
from hazard_core.places.mesh import parse_mesh_code, quarter_cells, to_tokyo_datum
from hazard_core.workspace import Workspace
from tests.building import written
from tests.workspace.jshis_files import STATION, ground_text, map_text, zipped

HERE = Points.at(*STATION)
HEAD = "#\n# CODE, JCODE, AVS, ARV\n"
ROWS = [f"533946{n:02}32, 9,250.0, {1 + n / 100:8.4f}\n" for n in range(100)]


@given(st.lists(st.text("012345678", min_size=8, max_size=8), min_size=1))
def test_many_codes_are_parsed_as_each_alone(endings):
    codes = [f"53{ending}" for ending in (*endings, "39461132")]
    found = zip(*quarter_cells(np.array(codes, dtype=float)), strict=True)
    assert [(250, c, r) if ok else None for c, r, ok in found] == list(map(parse_mesh_code, codes))


def test_the_datums_origin_has_its_statutory_coordinates():
    old = to_tokyo_datum(Points.at(139 + 44 / 60 + 28.8759 / 3600, 35 + 39 / 60 + 29.1572 / 3600))
    assert old.lon[0] == pytest.approx(139 + 44 / 60 + 40.5020 / 3600, abs=2e-5)
    assert old.lat[0] == pytest.approx(35 + 39 / 60 + 17.5148 / 3600, abs=2e-5)


def test_a_zip_of_several_ground_files_is_one_grid(tmp_path):
    members = {
        "readme.txt": "About",
        "__MACOSX/._a.csv": "CODE,AVS,ARV\n?",
        "Z/Z-V4-JAPAN-AMP-VS400_M250-5339.csv": ground_text(),
        "Z/Z-V4-JAPAN-AMP-VS400_M250-5340.csv": ground_text(2.2, 5340000011).encode("utf-16"),
    }
    written(tmp_path / "download.zip", zipped(members))
    (grid,) = Workspace.open(tmp_path).ground.grids
    points = Points.at([STATION[0], 140.001, 135], [STATION[1], 35.334, 35])
    np.testing.assert_array_equal(grid.at(points), [1.805, 2.2, np.nan])
    assert (grid.name, grid.landform_at(points).tolist()) == ("V4", [15, 15, 0])


def test_pieces_give_the_whole_whichever_way_each_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(mesh_tables, "PIECE_BYTES", 300)
    rows = [*ROWS[:50], "# a remark\n", ROWS[50].replace("1.5000", "１．５"), *ROWS[51:], ",,,\n"]
    grid = read_ground_grid(written(tmp_path / "g.csv", HEAD + "".join(rows)))
    assert np.sort(grid.amplification) == pytest.approx(1 + np.arange(100) / 100)
    assert (grid.at(HERE)[0], grid.name) == (1.11, "g.csv")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("5339469035, 9,250.0,1.2", "not a 10-digit mesh code"),
        ("5339469032N, 9,250.0,1.2", "Tokyo datum"),
        ("5339469032, 9,250.0,", "empty"),
        ("5339469032, 9,250.0,0", "amplification is 0"),
        ("5339469032, 9,250.0,12", "12 is not"),
        ("5339469032, 9,250.0,1,2", "5 cells under 4 headers"),
        ("5339460032, 9,250.0,1.2", "another amplification"),
    ],
)
def test_a_fault_far_down_is_named_with_its_row(row, message, tmp_path, monkeypatch):
    monkeypatch.setattr(mesh_tables, "PIECE_BYTES", 300)
    text = HEAD + "".join([*ROWS[:90], row + "\n", *ROWS[91:]])
    with pytest.raises(InputError, match=rf"g\.zip \(g\.csv\), row 93.*{message}"):
        read_ground_grid(written(tmp_path / "g.zip", zipped({"in/g.csv": text})))


def test_official_maps_are_merged_and_ordered(tmp_path):
    written(tmp_path / "P-Y2020-MAP-AVR-TTL_MTTL.csv", map_text(0.2, year=2020))
    written(tmp_path / "P-Y2024-MAP-MAX-TTL_MTTL-5339.csv", map_text(0.6))
    written(tmp_path / "P-Y2024-MAP-AVR-LND_MTTL-5339.csv", map_text(0.01))
    written(tmp_path / "P-Y2024-MAP-AVR-TTL_MTTL-5340.csv", map_text(0.9, "5340000011"))
    written(tmp_path / "a.zip", zipped({"P-Y2024-MAP-AVR-TTL_MTTL-5339.csv": map_text()}))
    maps = Workspace.open(tmp_path).official_maps
    assert [(each.edition, each.start_year, each.case, len(each)) for each in maps] == [
        ("2024", 2024, "average", 2),
        ("2024", 2024, "maximum", 1),
        ("2020", 2020, "average", 1),
    ]
    chances = maps[0].chances_at(Points.at([STATION[0], 135], [STATION[1], 35]))
    np.testing.assert_allclose(chances, [[0.99, 0.9, 0.47, 0.08], [np.nan] * 4], rtol=1e-6)


def test_a_map_on_the_tokyo_datum_is_looked_up_there(tmp_path):
    # On the old datum the station is 11.6″ further east and 11.7″ further south.
    text = map_text(0.1, "5339461132N") + map_text(0.3, "5339461123N").splitlines()[-1]
    written(tmp_path / "map.csv", text)
    (official,) = Workspace.open(tmp_path).official_maps
    assert official.chances_at(HERE)[0, 2] == pytest.approx(0.3)


UNTIDY = (
    "CODE,JCODE,AVS,ARV,MEMO\n"
    + "".join(row.replace("\n", ",x\n") for row in [*ROWS[:60], ROWS[3]])
    + "5339467032,0,0.0,0.0,sea\n5339467132,0,0.0,0.0,sea\n合計,,,,\n※ 2020年現在,,,,\n"
)


@pytest.mark.parametrize("piece_bytes", [300, 4_000_000])
@pytest.mark.parametrize("cached_from_bytes", [0, 500_000])
def test_what_a_ground_file_leaves_out_is_said(
    piece_bytes, cached_from_bytes, tmp_path, monkeypatch
):
    monkeypatch.setattr(mesh_tables, "PIECE_BYTES", piece_bytes)
    monkeypatch.setattr(jshis_files, "_CACHED_FROM_BYTES", cached_from_bytes)
    path = written(tmp_path / "g.zip", zipped({"g.csv": UNTIDY, "about.txt": "About"}))
    for _ in ("read", "from the cache"):
        grid = read_ground_grid(path)
        notices = grid.reading.notices("g.zip")
        assert len(grid) == 60
        assert notices == [
            "g.zip: 60 cell(s) read. Left out: 2 row(s) with AVS 0, which means no data; 1 row(s) "
            "that repeat a cell; totals or notes in row 65 (合計), row 66 (※ 2020年現在).",
            "g.zip: not read: column(s) MEMO.",
            "g.zip: not read: file(s) about.txt.",
        ]
        assert "65行目" in translate(notices[0], "ja")


def test_a_ground_file_that_is_read_whole_has_no_notice(tmp_path):
    written(tmp_path / "g.csv", HEAD + "".join(ROWS))
    assert Workspace.open(tmp_path).ground_notices == []


def test_the_meshes_of_one_version_share_their_notices(tmp_path):
    for mesh in (5339, 5340):
        text = ground_text(code=f"{mesh}461132") + f"{mesh}461133,0,0.0,0.0, -, 0\n"
        written(tmp_path / f"Z-V4-JAPAN-AMP-VS400_M250-{mesh}.csv", text)
    name = "Z-V4-JAPAN-AMP-VS400_M250-5339.csv and 1 more"
    assert Workspace.open(tmp_path).ground_notices == [
        f"{name}: 2 cell(s) read. Left out: 2 row(s) with AVS 0, which means no data.",
        f"{name}: not read: column(s) AVS_EB, AVS_REF.",
    ]


def test_a_map_that_gives_a_cell_two_chances_is_refused(tmp_path):
    text = map_text(0.1) + map_text(0.3).splitlines()[-1]
    with pytest.raises(InputError, match=r"row 5.*other chances"):
        read_official_maps(written(tmp_path / "map.csv", text))
