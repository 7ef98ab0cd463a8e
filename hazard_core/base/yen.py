"""Sums of money, as people write them."""

import re
import unicodedata

_NUMBER = r"\d+(?:\.\d+)?(?:e\+?\d{1,2})?"
_LARGE = {"兆": 1e12, "億": 1e8, "万": 1e4, "trillion": 1e12, "billion": 1e9, "million": 1e6}
_SMALL = {"千": 1e3, "百": 100, "十": 10, "": 1}
_UNIT = "|".join(_LARGE)
_PART = rf"(?:(?:{_NUMBER})?千)?(?:(?:{_NUMBER})?百)?(?:(?:{_NUMBER})?十)?(?:{_NUMBER})?"
_LONGEST = 40


def read_yen(text: str) -> float | None:
    """None if it is no sum in yen.

    >>> [read_yen(each) for each in ("1億2千万円", "1,200百万円", "¥2.5 billion", "1,000", "$5")]
    [120000000.0, 1200000000.0, 2500000000.0, 1000.0, None]
    """
    text = unicodedata.normalize("NFKC", text).lower().strip()
    text = re.sub(r"^[¥\\]|円$|yen|jpy|(?<=\d)[, ](?=\d{3}(?!\d))|(?<!\d)\s|\s(?!\d)", "", text)
    if len(text) > _LONGEST or not re.search(r"\d", text):
        return None
    *pieces, rest = re.split(f"({_UNIT})", text)
    parts, sizes = [*pieces[::2], rest], [*(_LARGE[unit] for unit in pieces[1::2]), 1]
    is_falling = sizes == sorted(set(sizes), reverse=True)
    if not (is_falling and all(parts[:-1]) and all(re.fullmatch(_PART, p) for p in parts)):
        return None
    return sum(
        float(number or 1) * _SMALL[unit] * size
        for part, size in zip(parts, sizes, strict=True)
        for number, unit in re.findall(f"({_NUMBER})?([千百十]?)", part)
        if number or unit
    )
