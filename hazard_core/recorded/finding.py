"""Which earthquakes a typed date, name or size may mean."""

import re
import unicodedata
from dataclasses import dataclass

import pandas as pd

from hazard_core.places.areas import PREFECTURES

_WELL_KNOWN = {
    "2011-03-11 14:46": r"tohoku( earthquake)?|東日本大震災|東北地方太平洋沖地震|3\.11",
    "2016-04-16 01:25": r"kumamoto( earthquake)?|熊本地震",
    "2004-10-23 17:56": r"chuetsu( earthquake)?|(新潟県)?中越地震",
    "1995-01-17 05:46": r"kobe( earthquake)?|阪神・?淡路大震災|兵庫県南部地震",
    "1923-09-01 11:58": r"great kanto( earthquake)?|関東大震災|関東地震",
}
_DATE = re.compile(
    r"(?<![\d.])((?:19|20)\d\d)(?:(?:[-/.年]\s*|(?=\d{4}))(\d\d?)(?:[-/.月]?\s*(\d\d?)日?"
    r"(?:[ t]?(\d\d?)[:時]?(\d\d)分?(?::?(\d\d))?)?)?月?|年)?"
)
_SIZE = re.compile(r"(?:m[jw]?|magnitude)\s*(>=?)?\s*(\d(?:\.\d)?)(\+|以上)?")
_PARTS = ("year", "month", "day", "hour", "minute", "second")


@dataclass(frozen=True)
class Wanted:
    time: tuple[int, ...]  # the year, and as many more parts as were given
    magnitudes: tuple[float, float] | None
    words: tuple[str, ...]

    @classmethod
    def typed(cls, query: str) -> "Wanted":
        """
        >>> Wanted.typed("2021年10月7日 M5.5+ 千葉")
        Wanted(time=(2021, 10, 7), magnitudes=(5.5, 10), words=('千葉',))
        """
        text = unicodedata.normalize("NFKC", query).casefold().strip()
        for time, names in _WELL_KNOWN.items():
            if re.fullmatch(rf"({time[:4]}年? ?)?({names})( {time[:4]})?", text):
                text = time
        size, magnitudes = _SIZE.search(text), None
        if size:
            top = 10 if size[1] or size[3] else float(size[2]) + (0 if "." in size[2] else 0.9)
            magnitudes = float(size[2]), top
        date = _DATE.search(text := _SIZE.sub(" ", text))
        parts = tuple(int(each) for each in date.groups() if each) if date else ()
        words = re.sub("の?地震|earthquake|[(),]", " ", _DATE.sub(" ", text)).split()
        return cls(parts, magnitudes, tuple(words))

    def among(self, events: pd.DataFrame) -> pd.DataFrame:
        """`events` has time, magnitude and name."""
        for name, value in zip(_PARTS, self.time, strict=False):
            events = events[getattr(events["time"].dt, name) == value]
        if self.magnitudes:
            low, high = self.magnitudes
            events = events[events["magnitude"].between(low - 0.01, high + 0.01)]
        in_japanese = {english.casefold(): name[:-1] for name, english in PREFECTURES.values()}
        for word in self.words:
            pattern = f"{re.escape(word)}|{re.escape(in_japanese.get(word, word))}"
            events = events[events["name"].astype(str).str.contains(pattern, case=False)]
        return events
