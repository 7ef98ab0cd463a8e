"""What a slide or a printed page is made of, before either is laid out."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, NamedTuple

from hazard_core.base.text import Language, led_by, translate

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class KeyFigure:
    number: str
    label: str
    remarks: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric_from: int = 1


@dataclass(frozen=True)
class BarSeries:
    """`texts` are the values as a reader sees them. `colours` has one for all, or one a bar."""

    name: str
    values: Sequence[float]
    texts: Sequence[str]
    colours: Sequence[str]


@dataclass(frozen=True)
class Bars:
    title: str
    categories: Sequence[str]
    series: Sequence[BarSeries]
    is_percent: bool = False


@dataclass(frozen=True)
class Line:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    is_dotted: bool = False  # points that no line joins


@dataclass(frozen=True)
class Axis:
    title: str
    span: tuple[float, float] | None = None
    is_log: bool = False
    number_format: str = "General"  # as Excel spells it


@dataclass(frozen=True)
class Lines:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Line]


@dataclass(frozen=True)
class Label:
    """Its middle, as fractions of the picture from the top left."""

    text: str
    across: float
    down: float


class Key(NamedTuple):
    colour: str
    label: str


@dataclass(frozen=True)
class MapPicture:
    """The picture holds no letter, so that drawing it needs no font."""

    title: str
    draw_png: Callable[[], bytes]
    aspect: float
    labels: Sequence[Label]
    keys: Sequence[Key]


Exhibit = Table | Bars | Lines | MapPicture


@dataclass(frozen=True)
class Finding:
    """An answer, as the page, the slide, the sheet and the Word chapter all render it.

    `context`, `warnings` and `basis` always stand beside the numbers; `notes` may stand apart.
    """

    sentence: str
    context: str = ""
    figures: Sequence[KeyFigure] = ()
    exhibits: Sequence[Exhibit] = ()
    basis: str = ""
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()  # what changes how a figure reads
    number: str = ""  # which the sentence opens with, in English
    shows: Sequence[str] = ()  # its page's map and charts, by name; they go before `exhibits`
    details: Sequence[Table] = ()  # for paper, where there is room
    topic: str = ""
    title: str = ""  # the presenter's own
    credits: Sequence[str] = ()
    link: str = ""

    @property
    def statement(self) -> str:
        return led_by(self.number, self.sentence) if self.number else self.sentence


def width_em(text: str) -> float:
    """Roughly, in a sans-serif font."""
    return sum(1 if unicodedata.east_asian_width(each) in "WF" else 0.54 for each in text)


def in_language(value: Any, language: Language) -> Any:
    """With every text translated, and without the characters that XML cannot hold."""
    if isinstance(value, str):
        return _NOT_IN_XML.sub(" ", translate(value, language))
    if is_dataclass(value) and not isinstance(value, type):
        parts = {each.name: getattr(value, each.name) for each in fields(value)}
        return replace(value, **in_language(parts, language))
    if isinstance(value, dict):
        return {key: in_language(each, language) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [in_language(each, language) for each in value]
    return value
