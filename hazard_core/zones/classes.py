"""What a zone's label says: the depth of a tsunami, or the kind of a landslide."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from enum import IntFlag

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T, joined

_LENGTH = r"(\d+(?:\.\d+)?)(c?m)?"
_FROM, _BELOW, _TO = "以上|を?超える?|超|ormore", "未満|以下", "[~〜\\-‐–—−ー]|to|から|[,、・]"
_BETWEEN = re.compile(rf"{_LENGTH}(?:(?:{_FROM})(?:{_TO})?|{_TO}){_LENGTH}(?:{_BELOW})?")
_UNDER = re.compile(rf"(?:{_TO}|under|<=?){_LENGTH}(?:{_BELOW})?|{_LENGTH}(?:{_BELOW})")
_OVER = re.compile(rf"{_LENGTH}(?:(?:{_FROM})(?:{_TO})?|{_TO})|(?:over|>=?){_LENGTH}")
_DEEPEST_M = 100
_TOP_CLASS_SPAN, _SAMPLES = 1.5, 20  # "5 m or more" is taken to reach 7.5


@dataclass(frozen=True, order=True)
class Depth:
    low_m: float
    high_m: float  # infinite for the deepest class
    written: str = field(default="", compare=False)  # as the file has it

    @property
    def label(self) -> str:
        if math.isinf(self.high_m):
            return T("{low:g} m or more", low=self.low_m)
        if self.low_m == 0:
            return T("under {high:g} m", high=self.high_m)
        return T("{low:g} to {high:g} m", low=self.low_m, high=self.high_m)

    @property
    def samples_m(self) -> FloatArray:
        """Evenly through the class."""
        high_m = _TOP_CLASS_SPAN * self.low_m if math.isinf(self.high_m) else self.high_m
        return self.low_m + (high_m - self.low_m) * (np.arange(_SAMPLES) + 0.5) / _SAMPLES


def parse_depth(label: str) -> Depth | None:
    """None for what is not a range of depths. A bare number may be a rank, and is not guessed.

    >>> [parse_depth(each).label for each in ("０.３m以上 ～ 1m未満", "〜30cm未満", "5m～\\n")]
    ['0.3 to 1 m', 'under 0.3 m', '5 m or more']
    """
    text = re.sub(r"\s", "", unicodedata.normalize("NFKC", label)).casefold()
    text = text.replace("メートル", "m")
    lengths = re.findall(_LENGTH, text)
    if not (units := [unit for _, unit in lengths if unit]):
        return None
    ends = [float(n) / (100 if (unit or units[-1]) == "cm" else 1) for n, unit in lengths]
    if _UNDER.fullmatch(text):
        ends = [0.0, *ends]
    elif _OVER.fullmatch(text) and ends[0] > 0:
        ends = [*ends, math.inf]
    elif not _BETWEEN.fullmatch(text):
        return None
    return Depth(ends[0], ends[1], label.strip()) if ends[0] < min(ends[1], _DEEPEST_M) else None


class Slide(IntFlag):
    """Zones overlap, so a place may have several."""

    STEEP_SLOPE = 1
    DEBRIS_FLOW = 2
    LANDSLIDE = 4
    SPECIAL = 8  # 特別警戒区域, inside a warning zone


SLIDE_KINDS = {
    Slide.STEEP_SLOPE: T("steep slope"),
    Slide.DEBRIS_FLOW: T("debris flow"),
    Slide.LANDSLIDE: T("landslide"),
}
_SLIDE_WORDS = {
    Slide.STEEP_SLOPE: "1|.*(急傾斜|がけ|崖|steep).*",
    Slide.DEBRIS_FLOW: "2|.*(土石流|debris).*",
    Slide.LANDSLIDE: "3|.*(地すべり|地滑り?|地辷|landslide).*",
}


def parse_slide(kind: str, grade: str = "") -> Slide | None:
    """From MLIT's codes or their words. A zone that awaits designation counts as one."""
    kind, grade = (unicodedata.normalize("NFKC", each).strip().lower() for each in (kind, grade))
    found = [each for each, words in _SLIDE_WORDS.items() if re.fullmatch(words, kind)]
    is_special = re.fullmatch("[24]|.*(特別|special).*", grade)
    return found[0] | (Slide.SPECIAL if is_special else 0) if len(found) == 1 else None


def slide_label(value: int) -> str:
    kinds = joined([label for kind, label in SLIDE_KINDS.items() if value & kind], T(", "))
    if value & Slide.SPECIAL:
        return T("special warning zone ({kinds})", kinds=kinds)
    return T("warning zone ({kinds})", kinds=kinds)
