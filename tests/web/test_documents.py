"""Decks, workbooks and GIS files, each read back by another program than the one that wrote it."""

import io
import json
import re
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from pptx import Presentation

from pages.frame.menu import PAGES

BOUNDS = "bounds=139.7,35.6,139.74,35.63"


def texts(slide):
    return slide._element.xpath(".//a:t/text()")


def deck_of(client, views, language="en"):
    body = json.dumps({"format_version": 1, "views": views})
    return client.post(f"/deck?lang={language}", data=body)


@pytest.mark.parametrize("path", [page.path for page in PAGES])
def test_every_page_makes_a_slide_in_japanese(client, path):
    response = deck_of(client, [{"title": "<b>=1+1", "page": path}], "ja")
    (slide,) = Presentation(io.BytesIO(response.data)).slides
    assert slide.shapes.title.text == "<b>=1+1"
    assert "公的な評価ではありません" in "".join(texts(slide))
    words = re.sub("`.*?`", "", "|".join(texts(slide)))
    assert not re.search(r"\b[a-z]{3,} [a-z]{3,}\b", words)
    assert f"http://localhost/{path}?" in slide.notes_slide.notes_text_frame.text


def test_a_slides_chart_holds_the_curve(client, cli):
    (slide,) = Presentation(io.BytesIO(deck_of(client, [{"title": "", "page": ""}]).data)).slides
    (chart,) = (shape.chart for shape in slide.shapes if getattr(shape, "has_chart", False))
    (chance,) = cli("curve --json --levels 5.5").json["probability"]
    assert pytest.approx(chance, rel=1e-3) in list(chart.plots[0].series[0].values)
    assert slide._element.xpath(".//p:pic")


@pytest.mark.parametrize(
    ("page", "window"), [("", "2030–2079"), ("map", "2030–2079"), ("outlook", "next 50 years")]
)
def test_a_slides_chart_names_its_window(client, page, window):
    deck = deck_of(client, [{"title": "", "page": page, "query": "years=50&start=2030"}])
    (slide,) = Presentation(io.BytesIO(deck.data)).slides
    (chart,) = (shape.chart for shape in slide.shapes if getattr(shape, "has_chart", False))
    assert window in chart.value_axis.axis_title.text_frame.text


def test_a_faulty_view_is_named(client):
    views = [{"title": "", "page": "briefing"}, {"title": "", "page": "", "query": "years=x"}]
    response = deck_of(client, views)
    assert (response.status_code, response.text[:13]) == (400, "View 2: years")


def test_the_commands_make_a_wards_deck_and_workbook(cli, tmp_path):
    for command, name in (("deck", "d.pptx"), ("workbook", "w.xlsx")):
        options = "--municipality adachi --link https://example.org/hazard/ --out"
        assert cli(f"{command} {options}", tmp_path / name).status == 0
    slides = list(Presentation(tmp_path / "d.pptx").slides)
    assert all("Adachi" in "".join(texts(slide)) for slide in slides[1:8])
    losses, blocks, _, notes = openpyxl.load_workbook(tmp_path / "w.xlsx").worksheets
    record = cli("scenario south-central --municipality 足立区 --json").json
    assert [cell.value for cell in losses[4]][2:6:3] == [
        float(f"{record['collapsed']:.2g}"),
        11_952,
    ]
    assert blocks.max_row - 3 == len(cli("blocks --municipality 足立区 --csv").table)
    assert "death" not in " ".join(cell.value for cell in blocks[3]).lower()
    assert dict(notes.iter_rows(min_row=4, values_only=True))["Link"].startswith(
        "https://example.org/hazard/blocks?municipality="
    )


def test_the_gis_files_hold_the_maps_cells_in_place(client, tmp_path):
    table = pd.read_csv(io.BytesIO(client.get(f"/export/map.csv?{BOUNDS}").data))
    image = Image.open(io.BytesIO(client.get(f"/export/map.tif?{BOUNDS}").data))
    (width, height, _), (*_, west, north, _) = image.tag_v2[33550], image.tag_v2[33922]
    columns, rows = (table["lon"] - west) // width, (north - table["lat"]) // height
    values = np.array(image)[rows.astype(int), columns.astype(int)]
    assert values == pytest.approx(table["probability"], rel=1e-6)
    assert "http://localhost/map?" in image.tag_v2[42112]
    (path := tmp_path / "m.gpkg").write_bytes(client.get(f"/export/map.gpkg?{BOUNDS}").data)
    cells = geopandas.read_file(path, layer="cells")
    assert cells.contains(geopandas.GeoSeries.from_xy(table["lon"], table["lat"], crs=4326)).all()
    assert "Credit" in set(geopandas.read_file(path, layer="notes")["item"])


def test_a_city_outside_tokyo_gets_its_own_earthquakes_in_the_workbook_and_deck(cli, tmp_path):
    for command, name in (("workbook", "city.xlsx"), ("deck", "city.pptx")):
        result = cli(f"{command} --area chiba --municipality 千葉市 --out", tmp_path / name)
        assert result.status == 0, result.err
        with zipfile.ZipFile(tmp_path / name) as book:
            text = b"".join(map(book.read, book.namelist()))
        assert b"Under north-west Chiba" in text and b"eastern Tama" not in text
        assert (b"No official rank" if command == "workbook" else b"No block is named") in text
