"""A count of people in a cell that may hold words, and other numbers."""

import re
import unicodedata

from hazard_core.base.errors import InputError

_NUMBER = r"\d{1,3}(?:,\d{3})+(?![\d.])|\d+(?:\.\d+)?"
_PEOPLE, _AREA = r"(?:人|名|people|persons?)", r"(?:m2|平米|平方メートル)"
_PER = r"(?:/|[あ当]たり|に?つき|に|per)"
# Numbers that count something else: rates, areas, dates, rooms and footnotes.
_OTHER_THINGS = re.compile(
    rf"[\d.]+ ?{_PEOPLE} ?{_PER} ?[\d.]* ?{_AREA}|[\d.]+ ?{_AREA} ?{_PER} ?[\d.]* ?{_PEOPLE}"
    rf"|1 ?{_PEOPLE} ?[\d.]+ ?{_AREA}(?! ?{_PER})"
    rf"|[\d,.]+ ?(?:{_AREA}|[年月日階号室棟%]|教室|世帯|f\b)|[※*注第]\d+"
)
_INDOORS = re.compile(rf"(?:屋内|室内)\D{{0,3}}({_NUMBER})")
_TOTAL = re.compile(rf"(?:計|total)\D{{0,3}}({_NUMBER})")
_WHOLE_CELL = re.compile(rf"(?:約|最大)? ?(?:{_NUMBER}) ?(?:$|{_PEOPLE}|\()|.*\d ?{_PEOPLE}", re.S)


def read_people(cell: str) -> float:
    """Of several, the one that is said to be indoors or the total, or that is the others' sum.

    >>> cells = "2,054人", "200人2.0㎡あたり1人", "屋内191人／屋外0人", "800（体育館300、校舎500）"
    >>> [read_people(cell) for cell in cells]
    [2054.0, 200.0, 191.0, 800.0]
    """
    text = unicodedata.normalize("NFKC", cell[:300]).casefold().strip()
    text = re.sub(r"^(\d) (?=\d{3}\b)|^(\d\d) (?=0\d\d\b)", r"\1\2", text)  # thousands, spaced
    text = _OTHER_THINGS.sub(" ", text).strip(" \n:、,")
    labelled = _INDOORS.findall(text) or _TOTAL.findall(text)
    numbers = [float(each.replace(",", "")) for each in labelled or re.findall(_NUMBER, text)]
    if len(numbers) > 1 and (len(numbers) == 2 or 2 * max(numbers) != sum(numbers)):
        raise InputError("holds several numbers; leave one")
    is_count = numbers and (labelled or len(numbers) > 1 or _WHOLE_CELL.match(text))
    if not is_count or max(numbers) % 1:
        raise InputError("is no number of people")
    return max(numbers)
