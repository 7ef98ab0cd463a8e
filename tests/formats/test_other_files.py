import json
import zipfile

import geopandas
import numpy as np
import pytest

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.blocks.boundaries import read_boundaries
from hazard_core.ground.jshis_files import read_ground_grid
from hazard_core.places.sites import read_sites
from hazard_core.sources.model_files import read_model
from tests.building import feature_collection, square, written

OSAKA = feature_collection(
    ("大阪市北区", "梅田一丁目", square(135.495, 34.7)),
    ("大阪市北区", "梅田二丁目", square(135.49, 34.7)),
)
MODEL = (BUILT_IN_DATA / "examples/model.toml").read_text()


def frame(epsg):
    table = geopandas.GeoDataFrame.from_features(OSAKA, crs=4326).to_crs(epsg)
    return table.rename(columns={"municipality": "CITY_NAME", "town": "S_NAME"})


def zipped_shapefile(folder, epsg=6674, encoding="cp932", without=(".cpg",)):
    frame(epsg).to_file(folder / "blocks.shp", encoding=encoding)
    with zipfile.ZipFile(folder / "shapes.zip", "w") as archive:
        for part in folder.glob("blocks.*"):
            if part.suffix not in without:
                archive.write(part, f"inner/{part.name}")
    return folder / "shapes.zip"


def saved(path, epsg):
    frame(epsg).to_file(path)
    return path


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: written(folder / "plain.geojson", json.dumps(OSAKA), "utf-8-sig"),
        lambda folder: saved(folder / "projected.geojson", 6674),
        lambda folder: saved(folder / "mercator.gpkg", 3857),
        lambda folder: saved(folder / "loose.shp", 6668),
        zipped_shapefile,
        lambda folder: zipped_shapefile(folder, 32653, "utf-8"),
    ],
)
def test_boundaries_in_any_format_and_crs(make, tmp_path):
    outlines = read_boundaries(make(tmp_path)).outlines
    assert outlines["town"].tolist() == ["梅田一丁目", "梅田二丁目"]
    assert outlines["geometry"][0].bounds == pytest.approx(
        (135.495, 34.7, 135.499, 34.704), abs=1e-6
    )


def test_an_inventory_from_outside_tokyo_is_mapped(cli, tmp_path):
    zipped_shapefile(tmp_path)
    written(
        tmp_path / "stock.txt",
        "municipality,town,area_ha,amplification,other\n大阪市北区,梅田2丁目,4,2,10\n",
    )
    assert cli("blocks --pgv 30 --csv --data", tmp_path).table["mapped"].tolist() == [True]
    assert "inside the region" in cli("blocks --area inventory --data", tmp_path).err
    assert "not known to be in Tokyo" in cli("blocks --data", tmp_path).err


@pytest.mark.parametrize(
    ("without", "message"), [((".prj",), "does not state its CRS"), ((".dbf",), "lacks its .dbf")]
)
def test_an_incomplete_shapefile_is_explained(without, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_boundaries(zipped_shapefile(tmp_path, without=without))


def test_a_file_that_points_to_another_is_not_followed(tmp_path):
    target = saved(tmp_path / "private.gpkg", 4326)
    pointer = (
        f"<OGRVRTDataSource><OGRVRTLayer name='private'><SrcDataSource>{target}"
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(InputError, match="not valid GeoJSON"):
        read_boundaries(written(tmp_path / "pointer.vrt", pointer))
    with zipfile.ZipFile(tmp_path / "pointer.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf"):
            archive.writestr(f"a.{suffix}", pointer)
    with pytest.raises(InputError, match="not a shapefile"):
        read_boundaries(tmp_path / "pointer.zip")


def test_the_unzipped_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr("hazard_core.formats.files.MAX_UNZIPPED_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "dense.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.shp", bytes(2_000_000))
    with pytest.raises(InputError, match=r"Unzipped, dense\.zip is 2\.0 MB"):
        read_boundaries(tmp_path / "dense.zip")


@pytest.mark.parametrize(
    "text",
    [
        "# VER. = 1.0\n#\n# CODE, JCODE, AVS, ARV\n5339461132, 15,  200.0,  1.8050\n5339461134,  "
        "0,    0.0,  0.0000\n",
        "# VER. = 1.0,,,,\n#,,,,\n# CODE, JCODE, AVS, "
        "ARV,\n5339461134,0,0,0,\n5339461132,15,200,1.805,\n",
        "# V4\n# CODE, JCODE, AVS, ARV, AVS_EB, AVS_REF\n5339461132, 15, 200.0, 1.8050, -, 0\n",
    ],
)
def test_jshis_layouts(text, tmp_path):
    grid = read_ground_grid(written(tmp_path / "Z-V3.csv", text))
    np.testing.assert_array_equal(
        grid.at(Points.at([139.767, 139.767, 139.7], [35.681, 35.682, 35.681])),
        [1.805, np.nan, np.nan],
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = 1", "format_version = 99", "Upgrade tokyo-hazard"),
        (
            "dip = 70",
            "dip = 170",
            "sources 'A fault' → planes no. 1 → dip: should be less than or equal to 90",
        ),
        ("interval_years", "intervall_years", "intervall_years is not a known key"),
        ("max = 7.3", "max = 4", "must be above min"),
        ("si-midorikawa-1999", "nobody-2000", "nobody-2000"),
        ('name = "A fault"', "name = A fault", "not valid TOML"),
        ('name = "A fault"', 'name = "Background"', "2 sources are named"),
        (
            'family = "background"',
            'family = "background"\nspacing_km = 0.1',
            "limit of 100,000,000 ruptures",
        ),
    ],
)
def test_a_fault_in_a_model_is_named(old, new, message, tmp_path):
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        read_model(written(tmp_path / "mine.toml", MODEL.replace(old, new)))


def test_decimal_commas_in_degrees_are_not_taken_for_thousands(tmp_path):
    sites = read_sites(written(tmp_path / "s.csv", "lon;lat\n139,767;35,681\n"))
    assert (sites.points.lon[0], sites.points.lat[0]) == (139.767, 35.681)
