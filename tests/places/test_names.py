"""Stations' names are those on their signs, and ranks are those of the city's 9th survey."""

import numpy as np
import pytest

from hazard_core.answers.places import search_places, with_papers_cities
from hazard_core.api import InputError, Settings, Workspace, find_places, site_hazard
from hazard_core.base.geometry import Points
from hazard_core.places.gazetteer import towns
from hazard_core.places.index import index
from hazard_core.places.landmarks import landmarks
from hazard_core.places.names import romaji_key, town_key, without_chome
from hazard_core.places.search import search
from hazard_core.places.whereabouts import area_of
from pages.frame.application import create_app
from pages.frame.menu import PAGES

HINODE = "足立区日ノ出町25-1"


def block_at(blocks, lon, lat):
    row = blocks.containing(Points.at(round(lon, 5), round(lat, 5)))[0]
    return blocks.table.iloc[row] if row >= 0 else None


def test_every_town_of_tokyo_is_found_in_its_own_block(official):
    blocks, tokyo = official.survey, towns()[towns()["city_code"] // 1000 == 13]
    names = list(zip(tokyo["municipality"], tokyo["town"], strict=True))
    own = np.array([blocks.find(*name) for name in names])
    # A name that also has chome means the whole town, which the next test has.
    divided = {(c, without_chome(town_key(t))) for c, t in names if t.endswith("丁目")}
    is_whole = np.array([(city, town_key(town)) in divided for city, town in names])
    rows = np.flatnonzero((own >= 0) & blocks.mapped[own] & ~is_whole)
    found = [find_places("東京都" + "".join(names[row]), 1, official)[0] for row in rows]
    at = blocks.containing(Points.at(*np.round([[m.lon, m.lat] for m in found], 5).T))
    assert len(rows) > 5100
    assert [names[row] for row in rows[at != own[rows]]] == []


def test_a_town_of_several_chome_is_found_in_one_of_them(official):
    blocks, points, wrong = official.survey, official.town_points, []
    for town in index().towns:
        if town.city // 1000 == 13 and len(chomes := index().chomes(town)) > 1:
            spot = points.settled(index().spot(town))
            own = [blocks.find(spot.city.name, index().spot(town, n).town) for n in chomes]
            own = [row if blocks.mapped[row] else -1 for row in own]  # not all are surveyed
            at = blocks.containing(Points.at(spot.lon, spot.lat))[0]
            if max(own) >= 0 and at not in own:
                wrong.append(spot.city.name + spot.town)
    assert wrong == []


def test_an_office_is_found_in_the_block_of_its_address(official):
    office = find_places("稲城市役所", workspace=official)[0]
    assert block_at(official.survey, office.lon, office.lat)["town"] == "東長沼"


def test_every_way_to_an_address_gives_its_block(official, open_data, cli, tmp_path):
    client = create_app(PAGES, official).server.test_client()
    (path := tmp_path / "sites.csv").write_text(f"住所\n{HINODE}\n", encoding="utf-8")
    listed = official.with_file("sites", path).sites.points
    found = [
        client.get("/suggestions", query_string={"q": HINODE}).json["matches"][0],
        client.get("/api/v1/place", query_string={"q": HINODE}).json["matches"][0],
        cli("place --json --data", open_data, HINODE).json["matches"][0],
        cli("map --csv --levels 5.5 --data", open_data, "--sites", path).table.iloc[0],
        {"lon": listed.lon[0], "lat": listed.lat[0]},
    ]
    for each in found:
        block = block_at(official.survey, each["lon"], each["lat"])
        assert (block["town"], block["official_rank"]) == ("日ノ出町", 4)


def test_a_far_river_bed_is_no_part_of_the_chome_that_the_census_gives_it(official):
    blocks = official.survey
    assert block_at(blocks, 139.81128, 35.75372) is None  # the Arakawa at Kita-senju
    miyagi = blocks.table.iloc[blocks.find("足立区", "宮城二丁目")]
    assert (miyagi["lon"], miyagi["lat"]) == pytest.approx((139.753, 35.760), abs=0.01)
    assert block_at(blocks, 139.7856, 35.5494)["town"] == "羽田空港３丁目"  # long, but no strip


@pytest.mark.parametrize(
    ("name", "signed"),
    [
        ("神田", "Kanda"),
        ("大門", "Daimon"),
        ("二子玉川", "Futako-tamagawa"),
        ("青山一丁目", "Aoyama-itchome"),
        ("新宿三丁目", "Shinjuku-sanchome"),
        ("西新宿五丁目", "Nishi-shinjuku-gochome"),
        ("西国分寺", "Nishi-Kokubunji"),
        ("三越前", "Mitsukoshimae"),
        ("雑色", "Zōshiki"),
        ("神戸", "Gōdo"),
        ("大宮", "Ōmiya"),
        ("都庁前", "Tochōmae"),
    ],
)
def test_a_station_has_the_name_on_its_signs(name, signed):
    best = find_places(f"{signed} Station")[0]
    assert best.name == f"{name}駅"
    assert romaji_key(best.label).startswith(romaji_key(signed))


def test_a_chome_in_a_stations_name_may_be_a_number_or_a_word():
    for typed in ("Aoyama-itchome", "Aoyama 1-chome Station", "aoyama icchome"):
        assert find_places(typed)[0].name == "青山一丁目駅"
    assert find_places("Kyojima nichome")[0].name == "東京都墨田区京島二丁目"


@pytest.mark.parametrize(
    ("typed", "name", "municipality"),
    [
        ("Tama Plaza", "たまプラーザ", "横浜市青葉区"),
        ("Tamapuraza", "たまプラーザ", "横浜市青葉区"),
        ("Tama Center Station", "多摩センター", "多摩市"),
        ("Tokyo Skytree", "とうきょうスカイツリー", "墨田区"),
        ("Tennozu Isle", "天王洲アイル", "品川区"),
        ("Haneda Airport Station", "羽田空港第1・第2ターミナル", "大田区"),
        ("羽田空港第1・第2ターミナル駅", "羽田空港第1・第2ターミナル", "大田区"),
        ("Takao Station", "高尾", "八王子市"),
        ("Tawaramachi Station", "田原町", "台東区"),
        ("南町田グランベリーパーク駅", "南町田グランベリーパーク", "町田市"),
        ("南町田駅", "南町田グランベリーパーク", "町田市"),
        ("新橋駅", "新橋", "港区"),
        ("東京テレポート駅", "東京テレポート", "江東区"),
        ("広尾駅", "広尾", "港区"),
    ],
)
def test_a_station_is_found_by_its_sign_and_in_its_municipality(typed, name, municipality):
    found = find_places(typed)[0]
    assert (found.name, area_of(found)[1]) == (f"{name}駅", municipality)


def test_every_station_has_romaji():
    assert [each.name for each in landmarks() if not each.romaji] == []


def test_a_far_citys_namesake_is_marked_and_the_papers_cities_are_found():
    found = search_places(Workspace(), "Nagoya")
    assert found.is_ambiguous and "covers Kanto" in found.problem
    for typed in ("大阪", "Osaka"):
        (osaka,) = with_papers_cities(search_places(Workspace(), typed), typed).matches
        assert (osaka.lon, osaka.lat) == pytest.approx((135.5, 34.69), abs=0.03)


@pytest.mark.parametrize(
    ("typed", "first", "is_ambiguous"),
    [
        ("Kanda", "神田駅", True),
        ("神田", "神田駅", True),
        ("Oyama", "栃木県小山市", True),  # and 大山 in Itabashi
        ("Hachijo", "東京都八丈町", True),  # and 八條 in Yashio
        ("Asakusa", "東京都台東区浅草", False),  # its station is beside it
        ("Shinjuku-ku", "東京都新宿区", False),
        ("Tokyo Shinjuku Station", "新宿駅", False),
        ("ShinjukuStation", "新宿駅", False),
    ],
)
def test_a_name_of_several_places_is_a_choice(typed, first, is_ambiguous):
    found = search(typed)
    assert (found.matches[0].name, found.is_ambiguous) == (first, is_ambiguous)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("Sumida-ku Shinjuku Station", "Shinjuku Station"),
        ("1-2 Tiny Town, Sumida-ku", "Tiny Town"),
        ("墨田区まぼろしが丘1-2", "まぼろしが丘"),
        ("新宿区舟町ひかり荘", "ひかり荘"),
    ],
)
def test_words_that_were_not_understood_are_shown_as_typed(typed, words):
    assert f"“{words}" in search(typed).matches[-1].exactness


def test_an_island_is_refused_by_name_with_the_models_that_cover_it():
    island = search_places(Workspace(), "Hachijo").matches[0]
    site = Settings(lon=island.lon, lat=island.lat)
    with pytest.raises(InputError, match=r"^Hachijo is outside.*Bayesian") as refusal:
        site_hazard(Workspace(), site)
    assert "139" not in str(refusal.value) and "ational" not in str(refusal.value)
    assert site_hazard(Workspace(), site.replace(model="bayesian")).curve.probability[0] > 0
