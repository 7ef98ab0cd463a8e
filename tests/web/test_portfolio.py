"""A list of buildings has the same figures on the page, in its files, and by every route."""

import io

import openpyxl
import pytest
from pptx import Presentation

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.wording import percent
from hazard_core.losses.wording import yen_text
from hazard_core.workspace.uploads import store_upload
from tests.web.test_documents import deck_of, texts
from tests.web.test_wording import slots

EXAMPLE = BUILT_IN_DATA / "examples" / "buildings.csv"


def test_the_page_the_route_the_sheet_and_the_workbook_give_the_commands_figures(client, cli):
    record = cli("portfolio --json --years 50 --with Warehouse", EXAMPLE).json
    query = f"uploads={store_upload('sites', 'b.csv', EXAMPLE.read_bytes())}&years=50"
    served = client.get(f"/api/v1/portfolio?{query}&with=Warehouse").json
    assert (served["buildings"], served["loss_yen"]) == (record["buildings"], record["loss_yen"])
    first, headline = record["buildings"][0], slots(f"facilities?{query}")["headline"]
    assert yen_text(record["annual_loss_yen"]) in headline
    assert yen_text(record["loss_yen"][record["return_periods"].index(475)]) in headline
    paired = slots(f"facilities?{query}&tab=back-up&head_office=Warehouse&facility=Head office")
    assert percent(first["chance_both"]) in paired["headline"]
    assert percent(first["pml"]) in slots(f"buildings?{query}&facility=Head office")["sheets"]
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/export/portfolio.xlsx?{query}").data))
    titles, cells = book.worksheets[0].iter_rows(min_row=3, max_row=4, values_only=True)
    row = dict(zip(titles, cells, strict=True))
    assert (row["structure"], row["value"], row["Value used (yen)"]) == ("SRC造", "85億円", 8.5e9)
    assert row["Loss a year"] == float(f"{first['annual_loss_yen']:.2g}")


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize(
    "text",
    [
        "name,lon,lat,構造\n<b>=甲</b>,139.8,35.7,木造\n",
        "lon,lat,value\n139.8,35.7,1億\n135,34,2億\n139.5,35.5,\n",
    ],
)
def test_every_tab_and_file_answers_for_an_odd_list(client, text, language):
    query = f"uploads={store_upload('sites', 'b.csv', text.encode())}"
    for tab in ("losses", "earthquakes&scenario=recorded", "back-up", "building", "shaking"):
        own = slots(f"facilities?{query}&tab={tab}", language)
        assert not own["alert"].strip() and "nan" not in " ".join(own.values()).lower().split()
    assert "nan" not in slots(f"buildings?{query}", language)["sheets"].lower().split()
    assert client.get(f"/export/portfolio.xlsx?{query}&lang={language}").status_code == 200


def test_a_list_with_a_faulty_cell_still_gives_its_shaking():
    text = "name,lon,lat,建築年\nA,139.8,35.7,むかし\n"
    query = f"uploads={store_upload('sites', 'b.csv', text.encode())}"
    own = slots(f"facilities?{query}")
    assert "chance of intensity" in own["headline"] and "row 2, column 建築年" in own["headline"]
    assert "row 2, column 建築年" in slots(f"facilities?{query}&tab=losses")["alert"]


def test_each_tab_makes_a_slide(client):
    tabs = ("losses", "earthquakes", "back-up", "building")
    views = [{"title": "", "page": "facilities", "query": f"example_list=1&tab={t}"} for t in tabs]
    slides = list(Presentation(io.BytesIO(deck_of(client, views).data)).slides)[1 : 1 + len(tabs)]
    assert all("Head office" in "".join(texts(slide)) for slide in slides)
