"""Lists as wards publish them. The files in `cases/` are made up."""

import json
import zipfile
from pathlib import Path

import pytest

from hazard_core.api import InputError, find_places
from hazard_core.intensity.observations import read_observations
from hazard_core.places.sites import read_sites
from hazard_core.workspace import Workspace
from hazard_core.workspace.uploads import store_upload
from tests.building import written

CASES = Path(__file__).parent / "cases"
KYOJIMA, WAKAMATSU = (139.8205, 35.7135), (140.1438, 35.6538)


@pytest.mark.parametrize(
    ("name", "rows", "first", "told"),
    [
        ("standard-open-data-shelters.csv", 3, KYOJIMA, ""),
        ("x-y-degrees-with-address.csv", 2, WAKAMATSU, "read from X, Y"),
        ("x-y-degrees-only.csv", 2, KYOJIMA, "read from X, Y"),
        ("swapped-with-address.csv", 2, WAKAMATSU, "swapped in 2 row"),
        ("lat-lon-swapped.csv", 2, (139.94, 35.8), "swapped in 2 row"),
        ("zero-zero-with-address.csv", 2, KYOJIMA, "coordinates are zero"),
        ("zero-zero-with-address.geojson", 2, KYOJIMA, "coordinates are zero"),
        ("coordinate-far-from-address.csv", 2, (139.817, 35.712), "111 km from its address"),
        ("my-maps-points.kml", 2, KYOJIMA, "1 line(s) are left out"),
        ("js-wrapped.geojson", 2, KYOJIMA, ""),
    ],
)
def test_every_row_has_its_result(cli, name, rows, first, told):
    result = cli("map --levels 5.5 --keep-columns --sites", CASES / name)
    assert result.table["5.5"].count() == len(result.table) == rows
    assert tuple(result.table.iloc[0, :2]) == first
    assert told in result.err


def test_the_row_that_is_far_from_its_address_or_in_a_new_town_has_a_note(cli):
    line = "map --levels 5.5 --keep-columns --sites"
    far = cli(line, CASES / "coordinate-far-from-address.csv").table["note"].fillna("")
    assert far.tolist() == ["", "the point is 111 km from its address"]
    new = cli(line, CASES / "new-town-uminomori.csv").table
    assert new["5.5"].count() == 2 and "middle of this municipality" in new["note"][0]


def test_a_file_without_a_header_is_asked_for_lon_and_lat():
    with pytest.raises(InputError, match="lon, lat; or address"):
        read_sites(CASES / "no-header.csv")


def test_a_block_at_zero_zero_is_named_as_having_no_position(cli):
    result = cli(
        "scenario south-central --by-block --csv --inventory", CASES / "inventory-zero-zero.csv"
    )
    assert result.table.set_index("town")["intensity"]["見本町一丁目"] > 5.5  # as its ward
    assert "no position (empty, or 0, 0) and no known town: 墨田区見本町一丁目" in result.err


def test_a_block_far_from_its_town_is_named(cli, tmp_path):
    text = (CASES / "inventory-zero-zero.csv").read_text("utf-8").replace("35.713", "36.713")
    result = cli("scenario south-central --json --inventory", written(tmp_path / "i.csv", text))
    assert "far from their town, whose outline is used: 墨田区京島二丁目" in result.err


def test_zero_zero_is_named_by_other_readers(tmp_path):
    text = "lon,lat,intensity\n139.8,35.7,5\n0,0,5\n139.7,35.6,4\n"
    with pytest.raises(InputError, match="row 3, column lon: the coordinates are zero"):
        read_observations(written(tmp_path / "o.csv", text))


def test_a_kmz_is_read_and_found_in_a_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "map.kmz", "w") as archive:
        archive.write(CASES / "my-maps-points.kml", "doc.kml")
    assert Workspace.open(tmp_path).latest("sites").names == ["見本A", "見本B"]


def test_swapped_points_in_geojson_are_put_right(tmp_path):
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": KYOJIMA[::-1]}}
    sites = read_sites(written(tmp_path / "p.geojson", json.dumps(point)))
    assert (sites.points.lon[0], sites.points.lat[0]) == KYOJIMA


def test_plane_coordinates_are_never_passed_over_in_silence(tmp_path):
    text = "住所,X,Y\n墨田区京島2-1-1,-31800,-1200\n"
    assert "X, Y are not degrees" in " ".join(read_sites(written(tmp_path / "s.csv", text)).notices)
    with pytest.raises(InputError, match="X, Y are not degrees"):
        read_sites(written(tmp_path / "s.csv", "X,Y\n-31800,-1200\n"))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("横浜\u5dff西区みなとみらい", "神奈川県横浜市西区みなとみらい"),
        ("新宿区\u2ec4新宿2-8-1", "東京都新宿区西新宿二丁目"),
        ("龍ケ崎市薄倉", "茨城県龍ヶ崎市薄倉町"),
        ("新宿区三栄町", "東京都新宿区四谷三栄町"),
        ("新宿区本塩町4-1", "東京都新宿区四谷本塩町"),
    ],
)
def test_addresses_as_they_are_pasted(typed, name):
    assert find_places(typed)[0].name == name


def test_too_many_addresses_are_refused_before_any_is_looked_up(monkeypatch):
    monkeypatch.setattr("hazard_core.places.sites.place_addresses", None)
    with pytest.raises(InputError, match="more than 100,000 rows"):
        store_upload("sites", "s.csv", ("住所\n" + "墨田区京島2\n" * 100_001).encode())
