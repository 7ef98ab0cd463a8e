"""Text on a slide, at a size that fits its box."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Inches, Length, Pt

from hazard_core.formats.exhibits import width_em

INK, MUTED, ACCENT, RULE = "#17212b", "#525d69", "#0b5394", "#d9dee3"
LINE_HEIGHT = 1.25
_SMALLEST_PT = 7
_USABLE_SHARE = 0.95  # of a line, since words do not fill it


class Area(NamedTuple):
    """In inches."""

    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> tuple[Length, ...]:
        return tuple(map(Inches, self))

    def cut(self, height: float) -> tuple["Area", "Area"]:
        """A strip off the top, and the rest."""
        rest = self._replace(top=self.top + height, height=self.height - height)
        return self._replace(height=height), rest

    def split(self, width: float, gap: float) -> tuple["Area", "Area"]:
        """A column off the left, and the rest."""
        rest = self._replace(left=self.left + width + gap, width=self.width - width - gap)
        return self._replace(width=width), rest

    def columns(self, count: int, gap: float) -> list["Area"]:
        width = (self.width - gap * (count - 1)) / count
        return [
            self._replace(left=self.left + n * (width + gap), width=width) for n in range(count)
        ]


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour.removeprefix("#"))


def line_count(text: str, width_in: float, size_pt: float) -> int:
    return max(1, math.ceil(width_em(text) * size_pt / (72 * width_in * _USABLE_SHARE)))


def height_in(texts: Sequence[str], width_in: float, size_pt: float) -> float:
    return sum(line_count(each, width_in, size_pt) for each in texts) * size_pt * LINE_HEIGHT / 72


def fitting_size(texts: Sequence[str], area: Area, largest_pt: int) -> int:
    """PowerPoint shrinks text only once it is edited, so the size is chosen here."""
    sizes = range(largest_pt, _SMALLEST_PT, -1)
    return next((s for s in sizes if height_in(texts, area.width, s) <= area.height), _SMALLEST_PT)


def write(
    frame: Any,
    texts: Sequence[str],
    size_pt: float,
    colour: str = INK,
    bold: bool = False,
    align: PP_ALIGN = PP_ALIGN.LEFT,
) -> None:
    for number, text in enumerate(texts):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.alignment = align
        run = paragraph.add_run()
        run.text = text
        run.font.size, run.font.bold, run.font.color.rgb = Pt(size_pt), bold, rgb(colour)


def without_margins(frame: Any, anchor: MSO_ANCHOR = MSO_ANCHOR.TOP) -> Any:
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, anchor
    return frame


def add_text(
    shapes: Any,
    area: Area,
    texts: Sequence[str],
    largest_pt: int,
    anchor: MSO_ANCHOR = MSO_ANCHOR.TOP,
    **look: Any,
) -> Any:
    box = shapes.add_textbox(*area.lengths)
    size_pt = fitting_size(texts, area, largest_pt)
    write(without_margins(box.text_frame, anchor), texts, size_pt, **look)
    return box


def describe(shape: Any, words: str) -> None:
    """The alternative text that a screen reader speaks."""
    shape._element.xpath(".//p:cNvPr")[0].set("descr", words)
