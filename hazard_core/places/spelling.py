"""What people type, reduced to keys. Looser than `names`, which joins files."""

import re
import unicodedata
from collections.abc import Callable

from hazard_core.places.names import plain, romaji_key

_MORE_VARIANTS = str.maketrans(
    "麴櫻萬惠榮廣冨螢藏篭蘆礒齋齊斎栁𠮷瀧當鹽峯槗舩圓驛縣區關曾鷗莊靜眞德黑ッ巿囗⻄⻑⻘⻲⻯⻨⻩⻫⻭⺠⻝⻤",
    "麹桜万恵栄広富蛍蔵籠芦磯斉斉斉柳吉滝当塩峰橋船円駅県区関曽鴎荘静真徳黒ツ市口西長青亀竜麦黄斉歯民食鬼",
)
_TO_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_DASH = re.compile(r"[‐-―−─━﹘⁃]|(?<=\d)[ー~〜](?=\s*\d)|(?<=\d)[のノ之](?=\d)")
_LINKING_KANA = re.compile(r"(?<=[一-龥々])[ケノツ](?=[一-龥])")
_SMALL_Y = re.compile(r"(?:(?<=sh)|(?<=ch)|(?<=j))i~y|i~(?=y)|[aiueo]~(?=[aiueo])")
_HEPBURN = {"si": "shi", "zi": "ji", "di": "ji", "ti": "chi", "tu": "tsu", "du": "zu", "hu": "fu"}
_OTHER_SYSTEMS = {**_HEPBURN, "sy": "sh", "zy": "j", "jy": "j", "ty": "ch", "cch": "tch"}
_NOT_HEPBURN = re.compile(r"(?<![sc])hu|" + "|".join(set(_OTHER_SYSTEMS) - {"hu"}))
_KANJI_DIGITS = "〇一二三四五六七八九"
_CHOME_IN_WORDS = ("it", "ni", "san", "yon", "go", "roku", "nana", "hat", "kyu")
_SPELLED_CHOME = re.compile(rf"({'|'.join(_CHOME_IN_WORDS)}|ic)[ -]?ch(?:o|ō|ou)me\b")
KANA = re.compile("[ぁ-ゖァ-ヶー]+")
KANJI_NUMBER = f"[{_KANJI_DIGITS}十]{{1,3}}"


def tidy(text: str) -> str:
    """One width, one case and one dash; single spaces, and nothing invisible."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if not text.isprintable():
        text = "".join(filter(str.isprintable, text))
    return _DASH.sub("-", text)


def japanese_key(text: str) -> str:
    """
    >>> japanese_key("大字 四ッ谷"), japanese_key("自由が丘"), japanese_key("2番町")
    ('四ツ谷', '自由ケ丘', '二番町')
    """
    key = plain(text).translate(_TO_KATAKANA).translate(_MORE_VARIANTS).replace("大字", "")
    if "番町" in key:
        key = re.sub(r"(?<![\d-])[1-9](?=番町)", lambda digit: _KANJI_DIGITS[int(digit[0])], key)
    return key


def without_linking_kana(key: str) -> str:
    """霞ケ関, 溝ノ口 and 四ツ谷 are also written 霞関, 溝口 and 四谷."""
    return _LINKING_KANA.sub("", key)


def number(text: str) -> int:
    """
    >>> [number(text) for text in ("12", "二", "十二", "二十", "二〇")]
    [12, 2, 12, 20, 20]
    """
    if text.isdecimal():
        return int(text)
    tens, has_ten, units = text.rpartition("十")
    if has_ten:
        return 10 * (number(tens) if tens else 1) + (number(units) if units else 0)
    return int("".join(str(_KANJI_DIGITS.index(digit)) for digit in text))


def _syllable(kana: str) -> str:
    *kind, sound = unicodedata.name(kana).lower().split()
    if "small" in kind:
        return {"tu": "*", "ka": "ga", "ke": "ga"}.get(sound, f"~{sound}")
    return {"mark": "", "wo": "o", **_HEPBURN}.get(sound, sound)


def romanised(kana: str) -> str:
    """Hepburn as on street signs, without long vowels.

    >>> romanised("きょうじま"), romanised("ハッチョウボリ"), romanised("シンバシ")
    ('kyojima', 'hatchobori', 'shimbashi')
    """
    letters = _SMALL_Y.sub("", "".join(map(_syllable, "".join(KANA.findall(kana)))))
    letters = re.sub(r"\*(.?)", r"\1\1", letters.replace("*ch", "tch")).replace("~", "")
    return re.sub("n(?=[bpm])", "m", re.sub("(?<=o)[ou](?!e|ra|chi)|(?<=u)u(?!ra)", "", letters))


def latin_key(text: str) -> str:
    """
    >>> {latin_key(text) for text in ("Shinjuku", "sinzyuku", "Shin-jyuku")}
    {'shinjuku'}
    """
    hepburn = _NOT_HEPBURN.sub(lambda old: _OTHER_SYSTEMS[old[0]], romaji_key(text))
    return re.sub("oh(?![aiueoy])", "o", hepburn)


def numbered_chome(text: str) -> str:
    """
    >>> numbered_chome("aoyama-itchome"), numbered_chome("hongosanchome")
    ('aoyama- 1-chome', 'hongo 3-chome')
    """

    def numbered(found: re.Match[str]) -> str:
        return f" {_CHOME_IN_WORDS.index(found[1].replace('ic', 'it')) + 1}-chome"

    return _SPELLED_CHOME.sub(numbered, text)


def as_typed(key: str, text: str, key_of: Callable[[str], str] = japanese_key) -> str:
    """The part of `text` that was reduced to `key`, or all of it if no part was.

    >>> as_typed("自由ケ丘", "目黒区 自由が丘 1")
    '自由が丘'
    """
    for start in reversed(range(len(text))):
        if key_of(text[start:]).startswith(key):
            parts = (text[start:end] for end in range(len(text), start, -1))
            return next((part for part in parts if key_of(part) == key), text).strip(" ,、-")
    return text
