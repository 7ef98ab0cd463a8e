"""Every page's contents, without a browser."""

import re

import pytest

from hazard_core.formats.export import json_bytes
from hazard_core.workspace import Workspace
from pages.facilities import page as facilities
from pages.frame.answering import answer
from pages.frame.menu import PAGES
from pages.frame.requests import Site
from pages.frame.shell import build_shell
from pages.kit.localise import localise

VIEWS = [(page.path, f"tab={tab}" if tab else "") for page in PAGES for tab in page.tabs or [""]]
VIEWS += [
    ("map", f"show={show}")
    for show in ("level", "amplification", "family", "scenario", "difference")
]
VIEWS += [(path, "tab=losses&municipality=足立区") for path in ("blocks", "report", "scenario")]
VIEWS += [
    ("scenario", f"listed={key}") for key in ("damage", "outages", "needs", "shelters", "gas")
]
VIEWS += [(path, "area=kanagawa") for path in ("map", "network")]
VIEWS += [(path, "area=outer-tokyo") for path in ("map", "blocks", "scenario", "report")]
VIEWS += [("scenario", "scenario=recorded"), ("blocks", "shaking=scenario&scenario=recorded")]
VIEWS += [("facilities", f"example_list=1&tab={tab}") for tab in facilities.PAGE.tabs]
VIEWS += [("buildings", "example_list=1"), ("scenario", "area=greater-tokyo&estimate=official")]
# Citations, units and the names of things that are typed.
LATIN_IN_JAPANESE = re.compile(r"`.*?`|https?\S+|--data DIR|[A-Z][\w&. -]*\(\d{4}\)")


def shown(value):
    """The text that a reader sees in a localised component or figure."""
    if isinstance(value, list):
        return [text for each in value for text in shown(each)]
    if isinstance(value, dict):
        keys = (
            "props",
            "children",
            "label",
            "options",
            "data",
            "layout",
            "xaxis",
            "yaxis",
            "title",
            "text",
        )
        named = [value["name"]] if "name" in value and "x" in value else []
        return named + [text for key in keys for text in shown(value.get(key))]
    return [value] if isinstance(value, str) else []


def page_text(workspace, path, query, language="en"):
    site, request = (
        Site(PAGES, workspace, "/"),
        {"path": f"/{path}", "query": query, "lang": language},
    )
    slots, alert = answer(site, request)
    parts = localise([list((slots or {}).values()), alert, build_shell(site, request)[0]], language)
    json_bytes(parts)
    return slots is not None, shown(parts)


@pytest.mark.parametrize("with_data", [False, True])
@pytest.mark.parametrize(("path", "query"), VIEWS)
def test_every_view_answers_in_japanese(request, with_data, path, query):
    workspace = request.getfixturevalue("official") if with_data else Workspace()
    answered, texts = page_text(workspace, path, query, "ja")
    assert answered, texts
    english = [
        text
        for text in texts
        if re.search(
            r"\b[A-Za-z]{2,} [a-z]{3,}\b|\bnan\b",
            LATIN_IN_JAPANESE.sub("", text).replace("dyne", ""),
        )
    ]
    assert english == []


@pytest.mark.parametrize("model", Workspace().model_names())
@pytest.mark.parametrize(
    "view", ["?tab=origin&band=1", "?tab=record", "map?show=level", "blocks?", "report?", "check?"]
)
def test_every_model_works_on_the_shared_pages(model, view):
    path, query = view.split("?")
    answered, texts = page_text(Workspace(), path, f"{query}&model={model}")
    assert answered, texts


def test_one_quantity_has_one_value_on_every_page():
    query = "lon=139.8&lat=35.7&years=45&start=2030"
    site, on_map, report = (
        page_text(Workspace(), path, query)[1] for path in ("", "map", "report")
    )
    chance = site[site.index(" or more here in 2030–2074") - 3]
    assert re.fullmatch(r"\d\d%", chance)
    assert chance in report
    assert any(f": {chance} chance of intensity 6 lower" in text for text in on_map)
