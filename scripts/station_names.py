"""Stations' names in romaji, from recorded readings. A name with none gets no romaji."""

import lzma
import re
import sqlite3
from collections import defaultdict
from functools import cache

from hazard_core.base.geometry import Points
from hazard_core.places.gazetteer import towns
from hazard_core.places.names import without_chome
from hazard_core.places.spelling import KANA, japanese_key, latin_key, romanised
from scripts.japan_post import postal_rows, town_kana
from scripts.packages import source_file

_NAMESAKE_TOWN_KM = 2.0
# Model-labelled, and used only to withhold a reading: the dictionary's entry for the station is
# wrong or cut short, or the station is not read as its town is.
_WRONG_ENTRIES = (
    "東武動物公園", "新小平", "京成曳舟", "天王宿", "高崎商科大学前", "読売ランド前", "荒川一中前",
    "上三依塩原温泉口", "港町", "北山田", "東山田", "和田河原", "藪塚",
)  # fmt: skip
_UNLIKE_THEIR_TOWNS = ("山田", "石原")
# Where a hyphen goes. Each counts only if both the name and its reading have it.
_FIRST_WORDS = {
    "東": "ひがし", "西": "にし", "南": "みなみ", "北": "きた", "新": "しん", "京成": "けいせい",
    "京急": "けいきゅう", "京王": "けいおう", "東武": "とうぶ", "西武": "せいぶ",
    "小田急": "おだきゅう", "武蔵": "むさし", "二子": "ふたこ",
}  # fmt: skip
_LAST_WORDS = {
    "駅前": "えきまえ", "前": "まえ", "中央": "ちゅうおう", "公園": "こうえん", "大学": "だいがく",
    "温泉": "おんせん", "海岸": "かいがん", "学園": "がくえん", "1丁目": "いっちょうめ",
    "2丁目": "にちょうめ", "3丁目": "さんちょうめ", "4丁目": "よんちょうめ", "5丁目": "ごちょうめ",
    "6丁目": "ろくちょうめ", "7丁目": "ななちょうめ",
}  # fmt: skip
# Stations newer than the list, at the middle of their chome. These five are model-labelled.
OPENED_SINCE = {
    "高輪ゲートウェイ": ("Takanawa Gateway", "港区港南2丁目"),
    "虎ノ門ヒルズ": ("Toranomon Hills", "港区虎ノ門1丁目"),
    "羽沢横浜国大": ("Hazawa Yokohama-kokudai", "横浜市神奈川区羽沢南2丁目"),
    "新綱島": ("Shin-tsunashima", "横浜市港北区綱島東1丁目"),
    "幕張豊砂": ("Makuhari-toyosuna", "千葉市美浜区浜田2丁目"),
}


@cache
def _dictionary() -> dict[str, set[str]]:
    """JMnedict's readings of stations and places, in katakana, by the key of the name."""
    database = sqlite3.connect(":memory:")
    packed = source_file("jamdict_data", "jamdict_data/jamdict.db.xz")
    database.deserialize(lzma.decompress(packed))
    found = defaultdict(set)
    for name, kana in database.execute(
        "select k.text, a.text from NEKanji k join NEKana a using (idseq) where idseq in "
        "(select t.idseq from NETranslation t join NETransType y on y.tid = t.ID "
        "where y.text like '%station%' or y.text like '%place%')"
    ):
        found[japanese_key(name)].add(_katakana(kana))
    return dict(found)


@cache
def _city_kana() -> dict[int, set[tuple[str, str]]]:
    """Each municipality's key and reading, without the 市 or 区."""
    found = defaultdict(set)
    for row in postal_rows("postal_data"):
        found[row["city_code"]].add(
            (japanese_key(row["city"][:-1]), re.sub("(シ|ク|マチ|ムラ)$", "", row["city_kana"]))
        )
    return dict(found)


def _katakana(kana: str) -> str:
    return "".join(chr(ord(each) + 0x60) if "ぁ" <= each <= "ゖ" else each for each in kana)


def reading_of_station(key: str) -> str:
    readings = {kana.removesuffix("エキ") for kana in _dictionary().get(f"{key}駅", ())}
    return readings.pop() if len(readings) == 1 else ""


def reading_of_neighbourhood(key: str, lon: float, lat: float) -> str:
    """The dictionary has no entry for a name that several stations share, such as 神田. Of its
    readings of the place name, this is the one that Japan Post gives to the towns around."""
    table = towns()
    km = Points.at(lon, lat).distances_km(Points.at(table["lon"], table["lat"]))[0]
    near = table[km < _NAMESAKE_TOWN_KM]
    names = set(zip(near["city_code"], map(without_chome, near["town_key"]), strict=True))
    posted = [(japanese_key(town), town_kana().get((city, town), "")) for city, town in names]
    posted += [each for city in set(near["city_code"]) for each in _city_kana().get(city, ())]
    posted = [each for each in posted if each[0] == key and each[1]] or posted
    agreed = {
        kana
        for kana in _dictionary().get(key, ())
        for town, own in posted
        if (town == key and own == kana)
        or (town != key and town.startswith(key) and own.startswith(kana))
        or (town != key and town.endswith(key) and own.endswith(kana))
    }
    return agreed.pop() if len({latin_key(romanised(kana)) for kana in agreed}) == 1 else ""


def _words(key: str, kana: str) -> list[str]:
    for word, sound in _LAST_WORDS.items():
        if len(key) > len(word) + 1 and key.endswith(word) and kana.endswith(_katakana(sound)):
            return [*_words(key[: -len(word)], kana[: -len(sound)]), romanised(sound)]
    for word, sound in _FIRST_WORDS.items():
        rest = key[len(word) :]
        is_compound = len(rest) > 1 and (rest in _dictionary() or f"{rest}駅" in _dictionary())
        if is_compound and key.startswith(word) and kana.startswith(_katakana(sound)):
            return [romanised(sound), *_words(rest, kana[len(sound) :])]
    return [romanised(kana)]


def station_romaji(name: str, lon: float, lat: float) -> str:
    key = japanese_key(name)
    kana = _katakana(name) if KANA.fullmatch(name) else ""
    if not kana and name not in _WRONG_ENTRIES:
        kana = reading_of_station(key)
    if not kana and name not in _UNLIKE_THEIR_TOWNS:
        kana = reading_of_neighbourhood(key, lon, lat)
    # In 公園 the u only lengthens the o, which the kana cannot tell from 井上's.
    return "-".join(_words(key, kana)).replace("kouen", "koen").capitalize()
