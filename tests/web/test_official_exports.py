"""What changes how a figure reads must leave with it."""

import io

import openpyxl
import pytest


@pytest.mark.parametrize(
    "name", ["scenario.csv", "scenario-blocks.csv", "scenario-table.csv", "workbook.xlsx"]
)
@pytest.mark.parametrize(
    ("estimate", "words"), [("official", "Scaled to the official"), ("ours", "ours are far from")]
)
def test_every_export_names_the_choice_or_the_warning(client, name, estimate, words):
    query = f"area=kanagawa&scenario=taisho&municipality=逗子市&estimate={estimate}"
    content = client.get(f"/export/{name}?{query}").data
    if name.endswith("xlsx"):
        sheets = openpyxl.load_workbook(io.BytesIO(content)).worksheets
        content = repr([list(each.values) for each in sheets]).encode()
    assert words in content.decode()
