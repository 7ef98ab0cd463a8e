"""A drawn map with its title, legend and notes around it, as one PNG."""

import contextlib
import io
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from hazard_core.base.text import Language, translate
from hazard_core.formats.exhibits import MapPicture
from hazard_core.formats.map_canvas import Canvas

_JAPANESE_FONTS = (
    *("ipaexg.ttf", "ipag.ttf", "NotoSansCJK-Regular.ttc", "NotoSansCJKjp-Regular.otf"),
    *("ヒラギノ角ゴシック W3.ttc", "Hiragino Sans GB.ttc", "YuGothR.ttc", "meiryo.ttc"),
)
_LATIN_FONTS = ("DejaVuSans.ttf", "Arial.ttf", "arial.ttf")
# Pillow's own font, the last resort, has little more than ASCII.
_IN_ASCII = str.maketrans(
    {"–": "-", "−": "-", "—": "-", "≥": ">=", "≤": "<=", "×": "x", "·": "|", "’": "'", "±": "+/-"}
)
_MARGIN_PX, _LEGEND_PX, _SWATCH_PX = 30, 330, 24
_TITLE_PX, _KEY_PX, _NOTE_PX, _LEADING = 26, 19, 16, 1.4
_INK = "#17212b"
_WORD = re.compile(r"[!-˿]+ *|.[、。）]*", re.DOTALL)  # Japanese may break after any letter


def _installed(names: Sequence[str]) -> ImageFont.FreeTypeFont | None:
    for name in names:
        with contextlib.suppress(OSError):
            return ImageFont.truetype(name)
    return None


class _Lettering:
    """In English where the machine has no Japanese font."""

    def __init__(self, language: Language) -> None:
        japanese = _installed(_JAPANESE_FONTS)
        self._language: Language = language if japanese else "en"
        self._font = japanese or _installed(_LATIN_FONTS)

    def font(self, size_px: int) -> Any:
        if self._font:
            return self._font.font_variant(size=size_px)
        return ImageFont.load_default(size_px)

    def lines(self, text: str, size_px: int, width_px: int) -> list[str]:
        words, font, lines = translate(text, self._language), self.font(size_px), [""]
        if not self._font:
            plain = unicodedata.normalize("NFKD", words.translate(_IN_ASCII))
            words = "".join(each for each in plain if not unicodedata.combining(each))
        for word in _WORD.findall(words.replace("\n", " ")):
            if lines[-1] and font.getlength(lines[-1] + word.rstrip()) > width_px:
                lines.append("")
            lines[-1] += word
        return lines


def _height_px(lines: Sequence[str], size_px: int) -> int:
    return round(len(lines) * size_px * _LEADING)


def captioned_map(
    canvas: Canvas,
    title: str,
    keys: Sequence[tuple[str, str]],
    notes: Sequence[str],
    language: Language,
) -> bytes:
    """A key is a colour and its label. The picture grows to hold all of the text."""
    drawn, lettering = canvas.image(), _Lettering(language)
    width = drawn.width + _LEGEND_PX
    heading = lettering.lines(title, _TITLE_PX, width)
    labels = [lettering.lines(text, _KEY_PX, _LEGEND_PX - 3 * _SWATCH_PX) for _, text in keys]
    foot = [line for note in notes for line in lettering.lines(note, _NOTE_PX, width)]
    map_top = _MARGIN_PX + _height_px(heading, _TITLE_PX) + _MARGIN_PX // 2
    key_heights = [_height_px(label, _KEY_PX) + 8 for label in labels]
    foot_top = map_top + max(drawn.height, sum(key_heights)) + _MARGIN_PX // 2
    size = width + 2 * _MARGIN_PX, foot_top + _height_px(foot, _NOTE_PX) + _MARGIN_PX
    page = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(page)

    def write(lines: Sequence[str], left: int, top: int, size_px: int) -> None:
        font = lettering.font(size_px)
        for number, line in enumerate(lines):
            pen.text((left, top + number * size_px * _LEADING), line, _INK, font)

    write(heading, _MARGIN_PX, _MARGIN_PX, _TITLE_PX)
    page.paste(drawn, (_MARGIN_PX, map_top))
    left, top = _MARGIN_PX + drawn.width + _SWATCH_PX, map_top
    for (colour, _), label, height in zip(keys, labels, key_heights, strict=True):
        pen.rectangle((left, top, left + _SWATCH_PX, top + _SWATCH_PX), colour, "#666666")
        write(label, left + _SWATCH_PX + 10, top, _KEY_PX)
        top += height
    write(foot, _MARGIN_PX, foot_top, _NOTE_PX)
    content = io.BytesIO()
    page.save(content, "png", compress_level=4)
    return content.getvalue()


def lettered_png(picture: MapPicture, language: Language) -> bytes:
    """With its names drawn on it, for a document that cannot lay text over a picture."""
    image, lettering = Image.open(io.BytesIO(picture.draw_png())), _Lettering(language)
    pen, font, content = ImageDraw.Draw(image), lettering.font(_KEY_PX + 3), io.BytesIO()
    for label in picture.labels:
        at = label.across * image.width, label.down * image.height
        (words,) = lettering.lines(label.text, _KEY_PX, 10_000)
        pen.text(at, words, _INK, font, "mm", stroke_width=3, stroke_fill="white")
    image.save(content, "png", compress_level=4)
    return content.getvalue()
