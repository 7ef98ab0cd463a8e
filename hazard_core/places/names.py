"""One spelling for each Japanese place name, so that files from different hands can be joined."""

import re
import unicodedata

_VARIANTS = str.maketrans(
    "ヶヵがガ之の涛鴬澤﨑嵜龍竃竈邊邉渕舘條檜諌曾槇藪嶋髙濱國",
    "ケケケケノノ濤鶯沢崎崎竜釜釜辺辺淵館条桧諫曽槙薮島高浜国",
)
_INVISIBLE = re.compile(r"[\s\u200b-\u200d\ufeff\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_KANJI_DIGITS = "一二三四五六七八九"
_KANJI_CHOME = re.compile(f"([{_KANJI_DIGITS}]?十[{_KANJI_DIGITS}]?|[{_KANJI_DIGITS}])(?=丁目)")
_PREFECTURE = re.compile(r"^(東京都|北海道|(京都|大阪)府|.{2,3}県)(?=.+[市区町村]$)")
_DISTRICT = re.compile(r"^.+?郡(?=.+[町村]$)")
_CITY_AND_WARD = re.compile(r"^(.+市)\s*(.+区)$")
_CHOME = re.compile(r"\d+丁目$")


def _kanji_number(match: re.Match[str]) -> str:
    def digit(text: str, default: int) -> int:
        return _KANJI_DIGITS.index(text) + 1 if text else default

    tens, has_ten, units = match[0].rpartition("十")
    return str((digit(tens, 1) * 10 if has_ten else 0) + digit(units, 0))


def plain(name: str) -> str:
    """Without differences of width, spacing, variant kanji or chome numerals."""
    name = _INVISIBLE.sub("", unicodedata.normalize("NFKC", name))
    return _KANJI_CHOME.sub(_kanji_number, name).translate(_VARIANTS)


def town_key(name: str) -> str:
    """
    >>> town_key("霞ヶ関 三丁目") == town_key("霞が関３丁目")
    True
    """
    return re.sub("^字", "", plain(name).replace("大字", "")).casefold()


def town_keys(names: list[str]) -> list[str]:
    """`town_key` of each, several times faster. No name may hold a NUL."""
    return town_key("\0".join(names)).replace("\0字", "\0").split("\0")


def municipality_key(name: str) -> str:
    """Without its prefecture and its district (郡)."""
    return _DISTRICT.sub("", _PREFECTURE.sub("", plain(name))).casefold()


def city_and_ward(municipality: str) -> tuple[str, str]:
    """Both are empty unless it is a ward of a designated city.

    >>> city_and_ward("相模原市緑区"), city_and_ward("墨田区")
    (('相模原市', '緑区'), ('', ''))
    """
    match = _CITY_AND_WARD.match(municipality)
    return (match[1], match[2]) if match else ("", "")


def without_chome(key: str) -> str:
    return _CHOME.sub("", key)


def prefecture_of(municipality: str) -> str:
    """The prefecture that stands before a municipality's name, or an empty text."""
    match = _PREFECTURE.match(plain(municipality))
    return match[0] if match else ""


def arabic_chome(town: str) -> str:
    """
    >>> arabic_chome("霞が関三丁目"), arabic_chome("京島２丁目")
    ('霞が関3丁目', '京島2丁目')
    """
    return _KANJI_CHOME.sub(_kanji_number, unicodedata.normalize("NFKC", town))


def romaji_key(text: str) -> str:
    """Drops what varies between spellings: macrons, long vowels, hyphens and m for n.

    >>> romaji_key("Shim-bashi"), romaji_key("Kyōjima"), romaji_key("kyoujima")
    ('shinbashi', 'kyojima', 'kyojima')
    """
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold()))
    return re.sub("m(?=[bpm])", "n", re.sub("(?<=o)[ou]+|(?<=u)u+", "", letters))
