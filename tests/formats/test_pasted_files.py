"""Model files, assumptions and saved views as people type and paste them."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.errors import InputError
from hazard_core.formats.documents import parse_json, parse_toml
from hazard_core.places.sites import read_sites
from hazard_core.settings.saved_views import parse_saved_views
from hazard_core.sources.model_files import read_model
from tests.building import written

MODEL = (Path(__file__).parents[1] / "project" / "released" / "model-2.toml").read_text()


@pytest.mark.parametrize(
    "text",
    [
        f"```toml\n{MODEL}```\n",
        MODEL.replace(" = ", "\u3000=\u00a0"),
        MODEL.replace("format_version = 2", 'format_version = "2"'),
    ],
    ids=["fenced", "wide spaces", "quoted version"],
)
def test_a_pasted_model_is_the_clean_one(text, tmp_path):
    assert text != MODEL
    pasted, clean = written(tmp_path / "a.toml", text), written(tmp_path / "b.toml", MODEL)
    assert read_model(pasted).model_dump() == read_model(clean).model_dump()


@given(st.text("a\u3000\u00a0\"'#\\\n "))
def test_a_text_keeps_its_own_spaces(words):
    quoted = json.dumps(words, ensure_ascii=False)
    toml = f"# it's\nkey\u3000=\u3000{quoted}\nother\u00a0= 'a\u3000\"b'"
    assert parse_toml(toml.encode(), "f", 1) == {"key": words, "other": 'a\u3000"b'}
    assert parse_json(f'{{"key":\u3000{quoted}}}'.encode(), "f", 1) == {"key": words}


def test_an_unknown_kind_is_told_the_known_ones(tmp_path):
    path = written(tmp_path / "a.toml", MODEL.replace('kind = "area"', 'kind = "zone"'))
    with pytest.raises(InputError, match="'Background': 'zone' is not one of 'area'"):
        read_model(path)


def test_faulty_json_is_told_its_line():
    with pytest.raises(InputError, match=r"views\.json is not valid JSON.*line 3"):
        parse_saved_views(b'{"format_version": 1,\n"views": [],\n"a" 1}', "views.json")


def test_a_fenced_table_keeps_its_rows_and_their_numbers(tmp_path):
    sites = read_sites(written(tmp_path / "s.csv", "```csv\nlon,lat\n139.8,35.7\n```\n"))
    assert (sites.points.lon.tolist(), list(sites.row_numbers)) == ([139.8], [3])
