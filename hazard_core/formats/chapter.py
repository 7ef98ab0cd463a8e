"""Findings as a Word document: real headings, tables and charts, so that all can be edited."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Mm, Pt, RGBColor
from pptx import Presentation

from hazard_core.base.text import Language, T
from hazard_core.formats.captioned_map import lettered_png
from hazard_core.formats.exhibits import (
    Bars,
    Exhibit,
    Finding,
    Lines,
    MapPicture,
    Table,
    in_language,
)
from hazard_core.formats.slides.charts import add_bars, add_lines
from hazard_core.formats.slides.text import ACCENT, INK, MUTED, Area

_WIDTH_IN, _BAR_IN = 6.5, 0.27
_CHART = (
    '<w:drawing {namespaces}><wp:inline><wp:extent cx="{width}" cy="{height}"/>'
    '<wp:docPr id="{number}" name="Chart {number}"/><a:graphic><a:graphicData '
    'uri="http://schemas.openxmlformats.org/drawingml/2006/chart"><c:chart r:id="{link}"/>'
    "</a:graphicData></a:graphic></wp:inline></w:drawing>"
)


def _colour(text: str) -> RGBColor:
    return RGBColor.from_string(text.removeprefix("#").upper())


class Chapter:
    def __init__(self, title: str, lines: Sequence[str], author: str, language: Language) -> None:
        self._document, self._language = docx.Document(), language
        self._restyle()
        about = self._document.core_properties
        about.title, about.author = self._words(title)[:255], self._words(author)
        about.last_modified_by, about.comments, about.language = about.author, "", language
        about.created = about.modified = datetime.now(UTC)
        self._document.add_heading(self._words(title), 0)
        for line in lines:
            self._paragraph(line, "Basis")

    def _restyle(self) -> None:
        page, styles = self._document.sections[0], self._document.styles
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(22)
        for name in ("Finding", "Context", "Warning", "Basis"):
            styles.add_style(name, styles["Normal"].type).base_style = styles["Normal"]
        looks = {
            "Normal": (10.5, INK), "Title": (20, INK), "Heading 1": (14, ACCENT),
            "Caption": (10, INK), "Finding": (12, INK), "Warning": (10, "#8a3b00"),
            "Basis": (9, MUTED), "List Bullet": (9, INK),
        }  # fmt: skip
        for name, (size_pt, colour) in looks.items():
            font, fonts = (
                styles[name].font,
                styles[name].element.get_or_add_rPr().get_or_add_rFonts(),
            )
            fonts.attrib.clear()  # the theme's would go before ours
            font.name, font.size, font.color.rgb = "Arial", Pt(size_pt), _colour(colour)
            fonts.set(qn("w:eastAsia"), "Yu Gothic")
            styles[name].paragraph_format.space_after = Pt(4)
        styles["Finding"].font.bold = True
        for name in ("Finding", "Context", "Warning", "Caption"):  # each stays with its picture
            styles[name].paragraph_format.keep_with_next = True
        for tag in styles.element.xpath("w:docDefaults//w:lang"):
            tag.set(qn("w:eastAsia"), "ja-JP")

    def _words(self, value: Any) -> Any:
        return in_language(value, self._language)

    def _paragraph(self, text: str, style: str) -> None:
        if text:
            self._document.add_paragraph(self._words(text), style)

    def _table(self, table: Table) -> None:
        grid = self._document.add_table(
            1 + len(table.rows), len(table.headers), "Light List Accent 1"
        )
        for row, texts in zip(grid.rows, [table.headers, *table.rows], strict=True):
            for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                (paragraph,) = cell.paragraphs
                run = paragraph.add_run(self._words(text))
                run.font.size, paragraph.paragraph_format.space_after = Pt(9), 0
                if texts is table.headers:
                    run.font.color.rgb, paragraph.paragraph_format.keep_with_next = (
                        _colour("ffffff"),
                        True,
                    )
                if place >= table.numeric_from:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        self._document.add_paragraph(style="Basis")

    def _map(self, picture: MapPicture) -> None:
        png = io.BytesIO(lettered_png(picture, self._language))
        shape = self._document.add_picture(png, Inches(_WIDTH_IN))
        shape._inline.docPr.set("descr", self._words(picture.title))
        self._document.paragraphs[-1].paragraph_format.keep_with_next = True
        legend = self._document.add_paragraph(style="Basis")
        for colour, label in picture.keys:
            legend.add_run("■").font.color.rgb = _colour(colour)
            legend.add_run(f"\u00a0{self._words(label)}  ")

    def _chart(self, chart: Bars | Lines) -> None:
        """Word and PowerPoint have one format of chart, and only python-pptx writes it."""
        deck, own = Presentation(), self._words(chart)
        shapes, area = (
            deck.slides.add_slide(deck.slide_layouts[6]).shapes,
            Area(0, 0, _WIDTH_IN, 3.4),
        )
        if isinstance(own, Bars):
            area = area._replace(height=0.9 + _BAR_IN * len(own.categories) * len(own.series))
            add_bars(shapes, area, own)
        else:
            add_lines(shapes, area, own)
        made, package = shapes[0].chart.part, self._document.part.package
        name = package.next_partname("/word/charts/chart%d.xml")
        part = Part(name, CONTENT_TYPE.DML_CHART, made.blob, package)
        book = package.next_partname("/word/embeddings/data%d.xlsx")
        data = Part(book, CONTENT_TYPE.SML_SHEET, made.chart_workbook.xlsx_part.blob, package)
        part.load_rel(RELATIONSHIP_TYPE.PACKAGE, data, next(iter(made.rels)))
        drawing = _CHART.format(
            namespaces=nsdecls("w", "wp", "a", "c", "r"),
            width=Inches(area.width),
            height=Inches(area.height),
            number=self._document.part.next_id,
            link=self._document.part.relate_to(part, RELATIONSHIP_TYPE.CHART),
        )
        self._document.add_paragraph().add_run()._r.append(parse_xml(drawing))

    def _exhibit(self, exhibit: Exhibit) -> None:
        self._paragraph(exhibit.title, "Caption")
        if isinstance(exhibit, Table):
            self._table(exhibit)
        elif isinstance(exhibit, MapPicture):
            self._map(exhibit)
        else:
            self._chart(exhibit)

    def add_finding(self, finding: Finding) -> None:
        self._document.add_heading(self._words(finding.topic), 1)
        self._paragraph(finding.statement, "Finding")
        self._paragraph(finding.context, "Context")
        for warning in finding.warnings:
            self._paragraph(warning, "Warning")
        for exhibit in finding.exhibits:
            self._exhibit(exhibit)
        if own := self._words(finding.figures):
            rows = [[each.label, each.number, " · ".join(each.remarks)] for each in own]
            count = 2 + any(each.remarks for each in own)
            headers = [T("Item"), T("Estimate"), T("Note")][:count]
            self._table(Table("", headers, [row[:count] for row in rows]))
        for table in finding.details:
            self._exhibit(table)
        self._paragraph(finding.basis, "Basis")

    def add_list(self, title: str, lines: Sequence[str]) -> None:
        self._document.add_heading(self._words(title), 1)
        for line in dict.fromkeys(self._words(lines)):
            self._paragraph(line, "List Bullet")

    def content(self) -> bytes:
        content = io.BytesIO()
        self._document.save(content)
        return content.getvalue()
