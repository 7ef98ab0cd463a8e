"""Made-up zones and districts, in MLIT's layouts."""

import json

from tests.building import census_file, written

# Four blocks of 0.008° by Fujisawa's shore, which hold all its people, so that no cell is added.
WEST, SOUTH, SIDE = 139.45, 35.32, 0.008
TOWNS = ("甲町", "乙町", "丙町", "丁町")


def box(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {"type": "Polygon", "coordinates": [ring]}


def over_blocks(first, last, south=0.0, north=1.0):
    """A box in units of those blocks."""
    return box(WEST + first * SIDE, SOUTH + south * SIDE, WEST + last * SIDE, SOUTH + north * SIDE)


def layer(*features):
    rows = [{"type": "Feature", "properties": own, "geometry": shape} for own, shape in features]
    return json.dumps({"type": "FeatureCollection", "features": rows}, ensure_ascii=False)


def tsunami(*zones, prefecture="神奈川県"):
    return layer(*(({"A40_001": prefecture, "A40_003": depth}, shape) for depth, shape in zones))


def landslide(*zones):
    return layer(*(({"A33_001": k, "A33_002": g, "A33_003": "14"}, shape) for k, g, shape in zones))


def districts(*named):
    return layer(*(({"A27_002": "藤沢市立", "A27_004": name}, shape) for name, shape in named))


def gsi_shelters(*rows):
    """Each is a name, a longitude, a latitude, and whom it takes."""
    head = (
        "NO,共通ID,都道府県名及び市町村名,施設・場所名,住所,指定緊急避難場所との住所同一,"
        "その他市町村長が必要と認める事項,受入対象者,緯度,経度,備考"
    )
    lines = (
        f"{n},E14205{n:05}111,神奈川県藤沢市,{name},,1,,{takes},{lat},{lon},"
        for n, (name, lon, lat, takes) in enumerate(rows, 1)
    )
    return "\n".join([head, *lines, ""])


def shore_folder(folder):
    """The first block is under 5 m or more, and the southern half of the second under 0.3 m."""
    areas = [
        (14205, "神奈川県", "藤沢市", town, WEST + n * SIDE, SOUTH, 43_000 * (n + 1))
        for n, town in enumerate(TOWNS)
    ]
    places = ("西小", WEST + 0.004, SOUTH + 0.004, ""), ("東小", WEST + 0.027, SOUTH + 0.004, "")
    files = {
        "a.geojson": json.dumps(census_file(areas)),
        "b.geojson": tsunami(
            ("5m～", over_blocks(0, 1)),
            ("1m以上 ～ 3m未満", over_blocks(0, 0.5)),
            ("～0.3m未満", over_blocks(1, 2, 0, 0.5)),
        ),
        "c.geojson": landslide(
            (1, 1, over_blocks(3, 3.5)), (1, 2, over_blocks(3, 3.25)), (2, 1, over_blocks(3.25, 4))
        ),
        "d.geojson": districts(
            ("西小学校", over_blocks(0, 1)),
            ("東小学校", over_blocks(2, 3.5)),
            ("西小学校", over_blocks(1, 1.5)),
        ),
        "e.csv": gsi_shelters(*places, ("福祉センター", WEST + 0.012, SOUTH + 0.004, "要配慮者")),
    }
    for name, text in files.items():
        written(folder / name, text)
    return folder
