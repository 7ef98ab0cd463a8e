"""A 16:9 deck, and where each part of a finding goes on its slide."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Inches, Pt

from hazard_core.base.text import Language, T, joined
from hazard_core.formats.exhibits import Finding, KeyFigure, MapPicture, in_language
from hazard_core.formats.slides.panels import add_exhibit, add_figure, figure_height_in
from hazard_core.formats.slides.text import (
    ACCENT,
    INK,
    MUTED,
    Area,
    add_text,
    fitting_size,
    height_in,
    line_count,
    without_margins,
    write,
)

_WIDTH_IN, _HEIGHT_IN = 13.333, 7.5
_TOPIC, _TITLE = Area(0.55, 0.16, 12.23, 0.24), Area(0.55, 0.42, 12.23, 0.5)
_BODY, _FOOT = Area(0.55, 1.0, 12.23, 5.75), Area(0.55, 6.8, 10.6, 0.55)
_LINK = Area(11.25, 6.9, 1.53, 0.4)
_COVER_TITLE, _COVER_TEXT = Area(1, 1.7, 11.33, 1.7), Area(1, 3.6, 11.33, 2.6)
_MAP_IN, _FIGURES_IN, _GAP_IN = 6.9, 3.0, 0.35
_TITLE_PT, _CONTEXT_PT, _WARNING_PT, _LIST_PT = 24, 14, 12, 12
_WARNING = "#8a3b00"
_COVER, _LIST, _TITLE_ONLY = 0, 1, 5  # among the layouts of python-pptx's template
_MAX_LINK_LENGTH = 2079  # Office's


def _place(shape: Any, area: Area) -> None:
    shape.left, shape.top, shape.width, shape.height = area.lengths


def _restyle(deck: Any) -> None:
    """The template is 4:3, in Office's colours of 2007."""
    stretch = Inches(_WIDTH_IN) / deck.slide_width
    deck.slide_width, deck.slide_height = Inches(_WIDTH_IN), Inches(_HEIGHT_IN)
    master = deck.slide_master
    for shape in master.placeholders:
        shape.left, shape.width = round(stretch * shape.left), round(stretch * shape.width)
    for shape, area in zip(master.placeholders, (_TITLE, _BODY), strict=False):
        _place(shape, area)
    cover = deck.slide_layouts[_COVER]
    for shape, area in zip(cover.placeholders, (_COVER_TITLE, _COVER_TEXT), strict=False):
        _place(shape, area)
    (style,) = master._element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style[-1].set("sz", "2600")
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = theme.blob.decode().replace("4F81BD", ACCENT[1:].upper())
    xml = xml.replace('<a:ea typeface=""/>', '<a:ea typeface="Yu Gothic"/>')
    xml = re.sub('script="Jpan" typeface="[^"]*"', 'script="Jpan" typeface="Yu Gothic"', xml)
    theme._blob = xml.replace('latin typeface="Calibri"', 'latin typeface="Arial"').encode()


def _fill(shape: Any, area: Area, texts: Sequence[str], largest_pt: int, **look: Any) -> None:
    anchor = MSO_ANCHOR.BOTTOM if look.get("bold") else MSO_ANCHOR.TOP
    frame = without_margins(shape.text_frame, anchor)
    write(frame, texts, fitting_size(texts, area, largest_pt), **look)


def _add_figures(shapes: Any, area: Area, figures: Sequence[KeyFigure], per_row: int) -> Area:
    """Returns what is left of the area."""
    for first in range(0, len(figures), per_row):
        row = figures[first : first + per_row]
        strip, area = area.cut(max(map(figure_height_in, row)) + 0.12)
        places = strip.columns(min(per_row, len(figures)), 0.2)
        for place, figure in zip(places, row, strict=False):
            add_figure(shapes, place, figure)
    return area


def _add_body(shapes: Any, area: Area, finding: Finding) -> None:
    """One exhibit is large, with the figures in a column beside it. Of two, a map has the left."""
    exhibits, figures, per_row = list(finding.exhibits), finding.figures, 4
    is_tall_enough = sum(figure_height_in(each) + 0.12 for each in figures) <= area.height + 0.12
    if len(exhibits) == 1 and figures and is_tall_enough:
        column, area = area.split(_FIGURES_IN, _GAP_IN)
        _add_figures(shapes, column, figures, 1)
        figures = ()
    elif len(exhibits) > 1 and isinstance(exhibits[0], MapPicture):
        (left, area), per_row = area.split(_MAP_IN, _GAP_IN), 2
        add_exhibit(shapes, left, exhibits.pop(0))
    area = _add_figures(shapes, area, figures, per_row)
    for place, exhibit in zip(area.columns(len(exhibits) or 1, _GAP_IN), exhibits, strict=False):
        add_exhibit(shapes, place, exhibit)


def _add_lines(shapes: Any, area: Area, text: str, size_pt: int, colour: str) -> Area:
    """Returns what is left of the area."""
    if not text:
        return area
    strip, rest = area.cut(min(height_in([text], area.width, size_pt), 0.9) + 0.06)
    add_text(shapes, strip, [text], size_pt, colour=colour)
    return rest


class Deck:
    """`caveat` stands at the foot of every finding."""

    def __init__(self, title: str, author: str, caveat: str, language: Language) -> None:
        self._deck, self._caveat, self._language = Presentation(), caveat, language
        _restyle(self._deck)
        about = self._deck.core_properties
        about.title, about.author = self._words(title)[:255], self._words(author)
        about.last_modified_by, about.comments, about.language = about.author, "", language
        about.created = about.modified = datetime.now(UTC)

    def _words(self, value: Any) -> Any:
        return in_language(value, self._language)

    def _slide(
        self, layout: int, title: str, area: Area = _TITLE, largest_pt: int = _TITLE_PT
    ) -> Any:
        slide = self._deck.slides.add_slide(self._deck.slide_layouts[layout])
        _place(slide.shapes.title, area)
        _fill(slide.shapes.title, area, [title], largest_pt, colour=INK, bold=True)
        return slide

    def add_cover(self, title: str, lines: Sequence[str]) -> None:
        slide = self._slide(_COVER, self._words(title), _COVER_TITLE, 40)
        _fill(slide.placeholders[1], _COVER_TEXT, self._words(lines), 18, colour=MUTED)

    def add_finding(self, finding: Finding) -> None:
        credits = joined(dict.fromkeys(finding.credits), T("; "))
        foot = self._words([joined([finding.basis, self._caveat]), credits])
        statement = self._words(finding.statement)
        finding = self._words(finding)
        title, warnings = finding.title or statement, " ".join(finding.warnings)
        more_in = 0.4 * (line_count(title, _TITLE.width, _TITLE_PT) > 1)
        slide = self._slide(_TITLE_ONLY, title, _TITLE._replace(height=_TITLE.height + more_in))
        shapes, area = slide.shapes, _BODY.cut(more_in)[1]
        if finding.topic:
            add_text(shapes, _TOPIC, [finding.topic], _WARNING_PT, colour=ACCENT, bold=True)
        area = _add_lines(shapes, area, statement if finding.title else "", 18, INK)
        area = _add_lines(shapes, area, finding.context, _CONTEXT_PT, MUTED)
        area = _add_lines(shapes, area, warnings, _WARNING_PT, _WARNING)
        _add_body(shapes, area.cut(0.08)[1], finding)
        add_text(shapes, _FOOT, list(filter(None, foot)), 8, MSO_ANCHOR.BOTTOM, colour=MUTED)
        if 0 < len(finding.link) <= _MAX_LINK_LENGTH:
            words = [self._words(T("Open this view"))]
            box = add_text(shapes, _LINK, words, 11, MSO_ANCHOR.BOTTOM, align=PP_ALIGN.RIGHT)
            box.text_frame.paragraphs[0].runs[0].hyperlink.address = finding.link
        notes = [statement, finding.context, warnings, *finding.notes, *foot, finding.link]
        slide.notes_slide.notes_text_frame.text = "\n".join(dict.fromkeys(filter(None, notes)))

    def add_list(self, title: str, lines: Sequence[str]) -> None:
        """On as many slides as it needs."""
        area = _BODY._replace(top=_BODY.top + 0.1, height=6.0)
        pages: list[list[str]] = [[]]
        for line in dict.fromkeys(self._words(lines)):
            page = [*pages[-1], line]
            if pages[-1] and height_in(page, area.width - 0.4, _LIST_PT) + 0.06 * len(page) > 6:
                pages.append([])
            pages[-1].append(line)
        for page in pages:
            body = self._slide(_LIST, self._words(title)).placeholders[1]
            _place(body, area)
            write(without_margins(body.text_frame), page, _LIST_PT)
            for paragraph in body.text_frame.paragraphs:
                paragraph.space_before = Pt(4)

    def content(self) -> bytes:
        tag = "ja-JP" if self._language == "ja" else "en-GB"
        for slide in self._deck.slides:
            for run in slide._element.xpath(".//a:rPr"):
                run.set("lang", tag)  # decides the kanji's shapes, and where lines may break
        content = io.BytesIO()
        self._deck.save(content)
        return content.getvalue()
