import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import spearmanr

from hazard_core.blocks.boundaries import read_boundaries
from hazard_core.blocks.estimated import estimated_blocks
from hazard_core.blocks.join import join_outlines
from hazard_core.blocks.lists import read_survey
from hazard_core.blocks.placing import place_blocks
from hazard_core.places.gazetteer import town_point
from hazard_core.places.names import municipality_key, town_key


def layer(municipality, *towns, prefecture="東京都", first=0):
    """Outline number n is the unit square from x = n."""
    boxes = [shapely.box(first + n, 0, first + n + 1, 1) for n in range(len(towns))]
    return pd.DataFrame(
        {"prefecture": prefecture, "municipality": municipality, "town": towns, "geometry": boxes}
    )


def spans(municipality, towns, *layers):
    geometry, reasons = join_outlines(
        pd.DataFrame({"municipality": municipality, "town": towns}), layers
    )
    return [
        reason if shape is None else shape.bounds[::2]
        for shape, reason in zip(geometry, reasons, strict=True)
    ]


@pytest.mark.parametrize(
    ("listed", "drawn"),
    [
        ("霞が関３丁目", "霞ヶ関三丁目"),
        ("松濤１丁目", "松涛一丁目"),
        ("北十二丁目", "北12丁目"),
        ("葛\U000e0100西 ２丁目", "葛西二丁目"),
        ("石畑", "大字石畑"),
        ("見本町２丁目", "見本町"),
    ],
)
def test_kinds_of_spelling(listed, drawn):
    assert spans("西多摩郡　瑞穂町", [listed], layer("瑞穂町", "ほか", drawn)) == [(1, 2)]


def test_parts_are_united():
    assert spans(
        "見本町",
        ["平井", "本町"],
        layer("見本町", "大字平井谷戸", "大字平井本宿", "本町一丁目", "本町二丁目"),
    ) == [(0, 2), (2, 4)]


@pytest.mark.parametrize(
    ("towns", "drawn", "reason"),
    [
        (["本町"], "本町田", "no boundary has this name"),
        (["本町1丁目", "本町2丁目"], "本町", "another way"),
        (["本町3丁目"], "本町二丁目", "another way"),
        (["入谷町", "舎人町"], "入谷町，舎人町", "merge"),
    ],
)
def test_a_near_miss_is_not_joined(towns, drawn, reason):
    assert all(reason in each for each in spans("見本市", towns, layer("見本市", drawn)))


def test_a_later_layer_replaces_only_the_municipalities_it_covers():
    older, newer = (
        pd.concat([layer("甲区", "本町"), layer("乙区", "本町", first=1)]),
        layer("甲区", "本町", first=5),
    )
    assert spans(["甲区", "乙区"], ["本町", "本町"], older, newer) == [(5, 6), (1, 2)]


def test_a_name_in_two_prefectures_needs_its_prefecture():
    both = layer("府中市", "本町"), layer("府中市", "本町", prefecture="広島県", first=3)
    assert "several prefectures" in spans("府中市", ["本町"], *both)[0]
    assert spans("広島県府中市", ["本町"], *both) == [(3, 4)]


@pytest.fixture(scope="module")
def survey(open_data):
    return read_survey(open_data / "tokyo/all2.csv").rows


def test_the_survey_joins_the_2015_polygons_and_none_wrongly(open_data, survey):
    outlines = read_boundaries(open_data / "tokyo/census-2015-13.json").outlines
    blocks = place_blocks(survey, "official", "", None, [outlines])
    assert len(blocks) == 5192
    assert blocks.mapped.mean() >= 0.995
    assert (blocks.table["unmapped_reason"] != "").tolist() == (~blocks.mapped).tolist()
    # Geolonia's town points are independent of the census's names.
    joined = blocks.table[blocks.mapped]
    points = shapely.points(
        [
            town_point(*names, "東京都")
            for names in zip(joined["municipality"], joined["town"], strict=True)
        ]
    )
    gaps_km = 100 * shapely.distance(points, joined["geometry"].to_numpy())
    assert np.mean(gaps_km < 0.1) > 0.995
    assert gaps_km.max() < 1.5
    assert len(set(shapely.to_wkb(joined["geometry"]))) == len(joined)


def test_the_2020_shapefiles_join_every_row_of_their_wards(open_data, survey):
    layers = [read_boundaries(path).outlines for path in (open_data / "estat-2020").glob("*.shp")]
    blocks = place_blocks(survey, "official", "", None, layers)
    assert (
        blocks.mapped.tolist()
        == survey["municipality"].isin(["千代田区", "中央区", "港区"]).tolist()
    )


def test_the_estimated_layer_ranks_blocks_roughly_as_the_city_does(survey):
    def by_name(table):
        return table.set_index(
            [table["municipality"].map(municipality_key), table["town"].map(town_key)]
        )["reference_per_ha"]

    pairs = by_name(survey).to_frame("city").join(by_name(estimated_blocks().table), how="inner")
    correlation = spearmanr(pairs["city"], pairs["reference_per_ha"]).statistic
    print(f"Estimated layer: Spearman {correlation:.3f} on {len(pairs)} blocks")
    assert len(pairs) > 5150
    assert correlation >= 0.7
