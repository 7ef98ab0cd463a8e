import gzip
import json
import math

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.places.railways import read_railways
from hazard_core.places.shelters import read_shelters
from hazard_core.workspace import Workspace
from hazard_core.zones.classes import parse_depth
from hazard_core.zones.districts import read_districts
from hazard_core.zones.files import read_zones
from tests.building import written
from tests.workspace.jshis_files import zipped
from tests.zone_files import gsi_shelters, landslide, over_blocks, tsunami

SQUARE = over_blocks(0, 1)


@pytest.mark.parametrize(
    ("label", "ends"),
    [
        ("0.3m以上 ～ 1m未満", (0.3, 1)),
        ("0.5m以上 1.0m未満", (0.5, 1)),
        ("～0.3m未満", (0, 0.3)),
        ("0.3〜0.5m", (0.3, 0.5)),
        ("５ｍ～\n", (5, math.inf)),
        ("20m以上", (20, math.inf)),
        ("30cm以上1m未満", (0.3, 1)),
        ("3", None),
        ("深い", None),
        ("3m以上1m未満", None),
    ],
)
def test_a_label_of_depth(label, ends):
    depth = parse_depth(label)
    assert (depth and (depth.low_m, depth.high_m)) == ends


@given(st.text("0123456789.m以上未満～ c-", max_size=14))
def test_any_label_is_a_rising_range_or_is_refused(label):
    depth = parse_depth(label)
    assert depth is None or 0 <= depth.low_m < depth.high_m


def test_faults_are_named(tmp_path):
    unknown = written(tmp_path / "a.geojson", tsunami(("5m～", SQUARE), ("浸水あり", SQUARE)))
    with pytest.raises(InputError, match=r"a\.geojson, feature 2: '浸水あり' is not a class"):
        read_zones("tsunami", unknown)
    with pytest.raises(InputError, match="feature 1: '7' is not a steep slope"):
        read_zones("landslide", written(tmp_path / "b.geojson", landslide((7, 1, SQUARE))))
    a, b, c, d, _ = SQUARE["coordinates"][0]
    crossed, flat = ({"type": "Polygon", "coordinates": [r]} for r in ([a, c, b, d, a], [a, b, a]))
    text = tsunami(*(("5m～", shape) for shape in (SQUARE, crossed, flat, None)))
    left_out, mended = read_zones("tsunami", written(tmp_path / "c.geojson", text)).notices
    assert left_out.endswith("left out: no. 3, 4.") and mended.endswith("no. 2.")
    with pytest.raises(InputError, match=r"d\.geojson"):
        read_zones("tsunami", written(tmp_path / "d.geojson", text[:-90]))


def test_every_form_of_one_file_is_found_by_content_and_gives_the_same_zones(tmp_path):
    text = tsunami(("5m～", SQUARE), ("～0.3m未満", over_blocks(1, 2)))
    frame = gpd.read_file(written(tmp_path / "plain.json", text))
    frame.to_crs(6677).to_file(tmp_path / "metres.gpkg")
    frame.to_file(tmp_path / "shapes.shp", encoding="cp932")
    written(tmp_path / "packed.gz", gzip.compress(text.encode()))
    written(tmp_path / "mlit.zip", zipped({"津波\\A40-20_14.geojson": text, "about.xml": "<a/>"}))
    files = Workspace.open(tmp_path).of_kind("tsunami")
    assert len(files) == 5
    for zones in (file.contents() for file in files):
        assert [each.label for each in zones.depths] == ["under 0.3 m", "5 m or more"]
        values = zones.strips.at(np.array([139.454, 139.462, 139.47]), np.array(35.324))
        assert values.tolist() == [2, 1, 0] and zones.prefectures == (14,)


def test_gsis_shelters_have_no_capacities_and_its_refuges_are_no_shelters(tmp_path):
    text = gsi_shelters(("西小", 139.45, 35.32, ""), ("福祉", 139.46, 35.32, "要配慮者"))
    shelters = read_shelters(written(tmp_path / "a.csv", text, "utf-8-sig"))
    assert shelters.is_used.tolist() == [True, False] and np.isnan(shelters.capacity).all()
    with pytest.raises(InputError, match="not shelters"):
        read_shelters(written(tmp_path / "b.csv", text.replace("受入対象者", "津波")))


def shapes_in(path):
    features = json.loads(gzip.decompress(path.read_bytes()))["features"]
    return gpd.GeoDataFrame.from_features(features, crs=4326)


def test_real_files(shared):
    folder = shared / "reference/zones"
    kinds = {file.path.name[:4]: file.kind for file in Workspace.open(folder).files}
    assert kinds == {
        "land": "landslide",
        "rail": "railways",
        "scho": "districts",
        "tsun": "tsunami",
    }
    for kind, name in (("tsunami", "tsunami-hyogo"), ("landslide", "landslide-tokyo-wards")):
        path = folder / f"{name}.geojson.gz"
        union = shapely.union_all(shapes_in(path).make_valid(method="structure"))
        km2 = gpd.GeoSeries([union], crs=4326).to_crs(6933).area[0] / 1e6
        assert read_zones(kind, path).strips.runs().area_km2.sum() == pytest.approx(km2, rel=0.02)
    path = folder / "school-districts-yokosuka.geojson.gz"
    assert set(read_districts(path).names) == set("横須賀市立" + shapes_in(path)["A27_007"])
    assert len(read_railways(folder / "railways.geojson.gz")) > 10
