"""What a list's cells say of a building. A cell that cannot be settled raises `InputError`."""

import re
import unicodedata
from datetime import date
from typing import Literal

from hazard_core.base.errors import InputError
from hazard_core.base.yen import read_yen
from hazard_core.formats.counts import read_people

Structure = Literal["wood", "light-steel", "steel", "concrete", "other"]
Seismic = Literal["retrofitted", "grade-1", "grade-2", "grade-3", "damped", "isolated"]
OTHER_CURRENCY = re.compile(
    r"[$€£₩]|ドル|ユーロ|人民元|(?<![a-z])(usd|eur|gbp|cny|krw|aud|sgd)(?![a-z])"
)

_UNKNOWN = re.compile(r"[-‐–—―ー?/]*|不明|不詳|未確認|調査中|未定|unknown|n/?a|null|nan")
_NOTHING = re.compile(
    r"なし|無し?|no(ne)?|false|0|×|未実施|未|非該当|耐震|耐震構造|[新旧]耐震(基準)?"
)
_YES = re.compile(r"あり|有り?|yes|true|1|[○〇◯●✓]|済み?|実施済み?")
_LETTERS = r"(?<![a-z])(?:{})(?![a-z])"
# The longer names come first, and are taken out of the text as they are found.
_STRUCTURES: tuple[tuple[Structure, str], ...] = (
    ("other", r"(コンクリート)?ブロック|れんが|レンガ|煉瓦|石造|その他|masonry|brick|other"),
    ("concrete", r"鉄骨・?鉄筋(コンクリート)?|steel[ -]?reinforced( concrete)?"),
    ("light-steel", r"軽量(鉄骨|s)|軽鉄|light[ _-]?(gauge )?steel|" + _LETTERS.format("lg?s")),
    ("concrete", r"鉄筋|コンクリート|concrete|" + _LETTERS.format("[sw]?rc|h?pc")),
    ("steel", r"鉄骨|鋼|steel|" + _LETTERS.format("s|cft")),
    ("wood", r"木|wood|timber|2[x×]4|ツーバイ|" + _LETTERS.format("w")),
    ("other", _LETTERS.format("cb")),
)
_OED_CODES: tuple[tuple[range, Structure | None], ...] = (
    (range(5000, 5001), None),
    (range(5050, 5100), "wood"),
    (range(5100, 5150), "other"),
    (range(5150, 5200), "concrete"),
    (range(5201, 5202), "light-steel"),
    (range(5208, 5209), "concrete"),
    (range(5200, 5250), "steel"),
)
_SEISMIC: dict[Seismic, str] = {
    "isolated": r"免震|isolat",
    "grade-3": r"(等級|grade)[ -]?3|^3(\.0)?級?$",
    "grade-2": r"(等級|grade)[ -]?2|^2(\.0)?級?$",
    "damped": r"制[震振]|damp",
    "retrofitted": r"補強(?!コンクリート|cb)|改修|retrofit",
    "grade-1": r"(等級|grade)[ -]?1|^1(\.0)?級?$|新耐震",
}
_DENIED = re.compile(r"(非|未|not |non-?|no )\s?(免震|制[震振]|補強|改修|base|isolat|damp|retro)")
_NOT_YET = re.compile(r"(免震|制[震振]|補強|改修).{0,3}(なし|無|未|予定|中$|不要)")
# The year before each era's first, and its last.
_ERAS = {
    "明m": (1867, 45),
    "大t": (1911, 15),
    "昭s": (1925, 64),
    "平h": (1988, 31),
    "令r": (2018, 99),
}
_MONTH = r"(?:\.0+|年度?|(?:年|[./-])(\d{1,2})月?(?:[./-]?\d{1,2}日?)?(?:t?\d\d:[\d:]+)?)?"
_OLDEST_YEAR, _YEARS_AHEAD, _MOST_FLOORS = 1600, 10, 100


def folded(cell: str) -> str:
    """Empty where the cell says that it is not known."""
    text = unicodedata.normalize("NFKC", cell).strip().lower()
    return "" if _UNKNOWN.fullmatch(text) else text


def seismic_named(cell: str) -> Seismic | None:
    """In any text, such as a structure's."""
    text = folded(cell)
    if _DENIED.search(text) or _NOT_YET.search(text):
        return None
    return next((name for name, words in _SEISMIC.items() if re.search(words, text)), None)


def read_seismic(cell: str) -> Seismic | None:
    """
    >>> [read_seismic(each) for each in ("免震", "耐震等級３", "2", "免震なし", "")]
    ['isolated', 'grade-3', 'grade-2', None, None]
    """
    text, found = folded(cell), seismic_named(cell)
    if (
        found
        or not text
        or _NOTHING.fullmatch(text)
        or _DENIED.search(text)
        or _NOT_YET.search(text)
    ):
        return found
    raise InputError("is no seismic grade; write 1, 2, 3, 免震, 制震 or 補強済")


def read_yes(cell: str) -> bool:
    """For a column whose title names the measure."""
    return bool(_YES.fullmatch(folded(cell))) or read_seismic(cell) is not None


def read_structure(cell: str) -> Structure | None:
    """Of "RC造一部S造" the main one counts.

    >>> [read_structure(each) for each in ("ＲＣ造", "SRC", "鉄骨", "木造2階建", "5201", "免震")]
    ['concrete', 'concrete', 'steel', 'wood', 'light-steel', None]
    """
    text, found = re.split(r"一部|partly", folded(cell))[0], set[Structure]()
    if code := re.fullmatch(r"(5\d{3})(\.0)?", text):
        for codes, name in _OED_CODES:
            if int(code[1]) in codes:
                return name
    if text.startswith("非木"):
        raise InputError("does not say whether it is steel or concrete")
    for name, words in _STRUCTURES:
        text, count = re.subn(words, " ", text)
        found |= {name} if count else set()
    if len(found) > 1:
        raise InputError("names several structures; give the main one")
    if found or not folded(cell) or seismic_named(cell) in ("isolated", "damped"):
        return next(iter(found), None)
    raise InputError("is no structure; write wood, light steel, steel, RC or SRC")


def read_built(cell: str) -> tuple[int, int] | None:
    """The year and the month, which is 0 if it is not given.

    >>> [read_built(each) for each in ("昭和55年", "S55.3", "1980年3月", "平成元年", "1980/3/1")]
    [(1980, 0), (1980, 3), (1980, 3), (1989, 0), (1980, 3)]
    """
    text = re.sub(r"\s|\(.*\)|西暦|(築|竣工|建築)$", "", folded(cell)).replace("元", "1")
    if text in ("", "0", "0.0"):
        return None
    text = re.sub(r"^(\d{4})([01]\d)(\d\d)?$", r"\1/\2", text)
    text = re.sub(r"(\d\d?)(\d\d:\d\d)", r"\1t\2", text)
    year, month = 0, ""
    if found := re.fullmatch(rf"(\d{{4}}){_MONTH}", text):
        year, month = int(found[1]), found[2]
    elif found := re.fullmatch(rf"([明大昭平令mtshr])[治正和成.]?(\d\d?){_MONTH}", text):
        before, last = next(span for letters, span in _ERAS.items() if found[1] in letters)
        year, month = (before + int(found[2])) * (1 <= int(found[2]) <= last), found[3]
    if not _OLDEST_YEAR <= year <= date.today().year + _YEARS_AHEAD or int(month or 0) > 12:
        raise InputError("is no year; write it as 1980, 昭和55年 or S55")
    return year, int(month or 0)


def read_floors(cell: str) -> int | None:
    """Above the ground.

    >>> [read_floors(each) for each in ("3", "地下1階地上12階", "B2/8F", "平屋", "0")]
    [3, 12, 8, 1, None]
    """
    text = re.sub(r"平[屋家]", "1", folded(cell))
    text = re.sub(
        r"(地下|塔屋|b|ph)\s?\d+[階f]?|地上|[階建てf]|loors?|stor[a-z]+|[\s/・,、()]", " ", text
    ).strip()
    if text in ("0", "0.0") or not folded(cell):
        return None
    if not re.fullmatch(r"\d{1,3}(\.0)?", text) or not 0 < float(text) <= _MOST_FLOORS:
        raise InputError("is no number of floors")
    return int(float(text))


def read_value(cell: str, title_unit_yen: float = 1) -> float | None:
    """In yen. A cell that has a unit of its own passes over its title's."""
    if not (text := folded(cell)):
        return None
    if OTHER_CURRENCY.search(text):
        raise InputError("is not in yen; convert it first")
    if re.fullmatch(r"\d{3}\s+[1-9]\d\d", text):
        raise InputError("holds several numbers; leave one")
    if (yen := read_yen(text)) is None:
        raise InputError("is no sum in yen")
    return yen if re.search(r"[^\d\s.,e+¥\\]", text) else yen * title_unit_yen


def require_yen(cell: str) -> None:
    if folded(cell) not in ("", "jpy", "yen", "円", "日本円", "¥"):
        raise InputError("is not in yen; convert it first")


def read_staff(cell: str) -> float | None:
    if re.fullmatch(r"\d{1,7}\.\d+", text := folded(cell)):  # in full-time equivalents
        return float(text)
    return read_people(cell) if text else None
