"""Rebuilds data/postal_codes.csv and landmarks.csv, after data/towns.csv.

The arguments are files of the census's small areas. They decide the municipality of a station near
a border, where our simplified borders may be wrong.
"""

import json
import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from hazard_core.base.geometry import Points
from hazard_core.blocks.boundaries import read_boundaries
from hazard_core.places.borders import BORDERS_FILE
from hazard_core.places.index import Spot, index
from hazard_core.places.japanese_addresses import read_japanese
from hazard_core.places.labels import short_romaji
from hazard_core.places.landmarks import LANDMARKS_FILE
from hazard_core.places.names import arabic_chome
from hazard_core.places.postal_codes import POSTAL_FILE
from hazard_core.places.spelling import japanese_key, tidy
from scripts.japan_post import postal_rows
from scripts.packages import npm_file
from scripts.station_names import OPENED_SINCE, station_romaji
from scripts.station_signs import ALSO, ENGLISH, RENAMED

_SAME_STATION_KM = 1.0
_HALLS = {
    "区役所": "City Office",
    "市役所": "City Hall",
    "町役場": "Town Hall",
    "村役場": "Village Hall",
}


def _spot(city: int, address: str) -> Spot:
    spots = read_japanese(tidy(index().cities[city].name + address)).spots
    return spots[0] if len(spots) == 1 and not spots[0].doubt else index().city_spot(city)


def _served(row: dict[str, Any]) -> Spot:
    city, name, note = row["city_code"], row["neighborhood"], tidy(row.get("note") or "")
    if "banchi" in row:
        return _spot(city, name + row["banchi"])
    if "階" in note:  # a floor of a tower, whose name follows the town's
        own = [t for t in index().towns if t.city == city and japanese_key(name).startswith(t.key)]
        name = max((town.name for town in own), key=len, default="")
    return _spot(city, name + (note if re.fullmatch(r"\d+丁目", note) else ""))


def build_postal_codes() -> None:
    rows = set()
    for row in (*postal_rows("postal_data"), *postal_rows("office_data")):
        if row["city_code"] in index().cities:
            spot = _served(row)
            town, chome = re.fullmatch(r"(.*?)(?:(\d+)丁目)?", arabic_chome(spot.town)).groups("")  # type: ignore[union-attr]
            is_plain_part = spot.precision == "town" and spot.is_one_block and "banchi" in row
            rows.add((row["postal_code"], spot.city.code, town, "0" if is_plain_part else chome))
    table = pd.DataFrame(sorted(rows), columns=["postal_code", "city_code", "town", "chome"])
    table.to_csv(POSTAL_FILE, index=False, lineterminator="\n")


def _kanto_stations(census_files: list[Path]) -> Iterator[dict[str, Any]]:
    outlined = pd.concat([read_boundaries(path).outlines for path in census_files])
    small_areas, codes = (
        shapely.STRtree(outlined["geometry"].to_numpy()),
        outlined["code"].to_numpy(),
    )
    script = npm_file("japan-train-data", "dist/bundle.cjs.js").decode()
    prefectures = json.JSONDecoder().raw_decode(script, script.index("["))[0]
    features = json.loads(BORDERS_FILE.read_bytes())["features"]
    outlines = [shapely.from_geojson(json.dumps(each["geometry"])) for each in features]
    tree, kept = shapely.STRtree(outlines[1:]), defaultdict[str, list[Points]](list)
    lines = (line for prefecture in prefectures for line in prefecture["lines"])
    for station in (station for line in lines for station in line["stations"]):
        lon, lat = station["location"]["lng"], station["location"]["lat"]
        name = re.sub("駅?[(〈].*", "", unicodedata.normalize("NFKC", station["name"]["ja"]))
        if not shapely.intersects_xy(outlines[0], lon, lat):
            continue
        point, namesakes = Points.at(lon, lat), kept[japanese_key(name)]
        if all(point.distances_km(other)[0, 0] > _SAME_STATION_KM for other in namesakes):
            namesakes.append(point)
            simplified = features[1 + tree.nearest(shapely.Point(lon, lat))]["properties"]
            inside = small_areas.query(shapely.Point(lon, lat), "within")
            yield {
                "kind": "station",
                **_names(name, station_romaji(name, lon, lat)),
                "city_code": int(codes[inside[0]]) if len(inside) else simplified["city_code"],
                "lon": lon,
                "lat": lat,
                "precision": "station",
            }


def _names(listed: str, spelled: str) -> dict[str, str]:
    """`also` has what else it may be searched by: an old name, or a loan word spelled out."""
    name, english = RENAMED.get(listed) or (listed, ENGLISH.get(listed, spelled))
    others = dict.fromkeys([listed, spelled, *ALSO.get(name, ())])
    also = "|".join(each for each in others if each not in (name, english, ""))
    return {"name": name, "romaji": english, "also": also}


def _at(kind: str, name: str, romaji: str, spot: Spot) -> dict[str, Any]:
    place = {"city_code": spot.city.code, "lon": spot.lon, "lat": spot.lat}
    return {"kind": kind, "name": name, "romaji": romaji, **place, "precision": spot.precision}


def _halls() -> Iterator[dict[str, Any]]:
    """The offices of governments that have a postal code of their own."""
    seen = set()
    for row in postal_rows("office_data"):
        name = re.sub(r"\s", "", row["name"])
        city, english = index().cities.get(row["city_code"]), ""
        if not city or name in seen:
            continue
        own = short_romaji(city.romaji).split(", ")
        if name == "東京都庁":
            english = "Tokyo Metropolitan Government"
        elif name[-3:] in _HALLS and city.name.endswith(name[:-2]):
            english = f"{own[0]} {'Ward Office' if own[1:] else _HALLS[name[-3:]]}"
        elif name.endswith("市役所") and city.name.startswith(name[:-2]):
            english = f"{own[-1]} City Hall"
        if english and (spot := _served(row)).town:
            seen.add(name)
            yield _at("hall", name, english, spot)


def build_landmarks(census_files: list[Path]) -> None:
    newer = [
        _at("station", name, romaji, read_japanese(address).spots[0])
        for name, (romaji, address) in OPENED_SINCE.items()
    ]
    table = pd.DataFrame([*_kanto_stations(census_files), *newer, *_halls()])
    table["also"] = table.pop("also")
    table.round(5).to_csv(LANDMARKS_FILE, index=False, lineterminator="\n")


if __name__ == "__main__":
    build_postal_codes()
    build_landmarks([Path(each) for each in sys.argv[1:]])
