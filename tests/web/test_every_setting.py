"""Each setting goes to a view that uses it: at its limits, with every choice, and as nonsense."""

import json
import math
import re
from functools import cache
from pathlib import Path
from typing import Literal, get_args, get_origin

import numpy as np
import pytest

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.formats.export import json_bytes
from hazard_core.network.assumptions import Assumptions
from hazard_core.settings import Settings, limits_of
from hazard_core.settings.saved_views import SavedView
from hazard_core.workspace import Workspace
from pages.frame.answering import answer_record
from pages.frame.documents import deck
from pages.frame.menu import PAGES
from pages.frame.requests import Site
from tests.building import written
from tests.web.renderings import in_office_file, on_screen

WARD = "municipality=墨田区"
TSUNAMI = "scenario?area=kanagawa&municipality=藤沢市&case=tsunami"
SENSORS, FEED = "scenario?scenario=recorded&listed=damage", "situation?recorded=latest"
USED_ON = {
    "?": "lon lat model off years start aperiodicity process measure level ground ground_type tab",
    "?tab=origin": "band families pins",
    "?tab=return-period": "building periods return_period spectral_equation",
    "map?model=stein": "show layers",
    "map?model=stein&show=level": "chance",
    "map?model=stein&show=difference": "vs_model vs_process vs_years vs_start vs_ground",
    "map?model=stein&show=difference&vs_process=own": "vs_aperiodicity",
    "blocks?": "shaking fragility rank_layer ranks mix example area municipality selected search",
    "blocks?shaking=uniform": "pgv shaking_sigma",
    f"blocks?{WARD}&tab=plan&rebuild_share=0.5": "rebuild rebuild_share stage",
    f"blocks?{WARD}&tab=plan": "goal quantity cut plan_years",
    f"blocks?{WARD}&tab=plan&goal=sum&shaking=scenario": (
        "budget budget_yen aim measures rebuild_yen retrofit_yen breaker_yen"
    ),
    f"blocks?{WARD}&tab=losses": "loss_of loss_size return_periods",
    "scenario?": (
        "scenario time season wind breakers first_aid shown listed sort "
        "moved_lon moved_lat moved_depth moved_magnitude"
    ),
    "scenario?listed=needs": "estimate shelter_floor",
    "scenario?listed=blocks": "from_row",
    "scenario?area=kanagawa&municipality=藤沢市": "case",
    TSUNAMI: "leave_at_once arrival_min flooded",
    "scenario?scenario=custom": "quake_lon quake_lat quake_depth quake_magnitude quake_type",
    "scenario?scenario=recorded": "recorded",
    "situation?": "drill",
    SENSORS: "occurred",
    FEED: "reported",
    "?tab=building": "structure built floors seismic value_yen",
    "facilities?": "example_list",
    "facilities?example_list=1": "event_share correlation_km",
    "facilities?example_list=1&tab=back-up": "head_office",
    "facilities?example_list=1&tab=building": "facility change",
    "facilities?example_list=1&tab=building&change=move": "moved_to",
    "network?": "counting " + " ".join(Assumptions.model_fields),
    "network?damage_function=custom": "damage_coefficient damage_onset_cm_s damage_exponent",
    "network?damage_function=hazus": "break_share",
    "outlook?": "ages loss slip slip_rate",
    "history?": "catalogue decluster",
    "history?tab=frequency": "region",
    "history?tab=moment": "sixth replaces",
    "history?tab=locate": "attenuation",
    "observed?": "law cells",
    "bayesian?": "combination zone_rates smooth fit_from fit_to",
    "bayesian?tab=decay": "epicentral",
    "check?": "main_shocks",
}
VIEW_OF = {key: view for view, keys in USED_ON.items() for key in keys.split()}
# The browser applies the first two, and tests/web/test_routes.py sends the others.
NOT_IN_AN_ANSWER = {"lang", "tiles", "uploads", "levels"}
NEEDS_FILES = {"catalogue", "fit_from", "fit_to", "epicentral", "main_shocks"}
# For those whose type gives no limits or choices, or whose limits are all refused.
EXAMPLES = {
    "lon": ["139.5"],
    "lat": ["35.9"],
    "model": ["stein"],
    "off": ["faults"],
    "measure": ["pgv", "sa(10)"],
    "level": ["6"],
    "ground_type": ["mountain"],
    "tab": ["origin"],
    "pins": ["139.6,35.45,kanto", "0,0,stein"],
    "periods": ["0.1,10"],
    "vs_model": ["kanto"],
    "mix": ["1" + ",0" * 13, "0," * 13 + "1e9"],
    "area": ["outer-tokyo"],
    "municipality": ["八丈町", "13107"],
    "selected": ["墨田区 京島二丁目"],
    "rebuild": ["none", "wood_to1970"],
    "head_office": ["Warehouse", "#4"],
    "facility": ["Sumida office"],
    "moved_to": ["高崎駅"],
    "loss_of": ["deaths"],
    "return_periods": ["50,1000"],
    "scenario": ["taisho"],
    "shown": ["collapsed", "shelters"],
    "search": ["京島1", "Kyojima"],
    "sort": ["deaths"],
    "from_row": ["30"],
    "moved_lon": ["139.9"],
    "moved_lat": ["35.9"],
    "quake_lon": ["139.5"],
    "quake_lat": ["35.9"],
    "recorded": ["2011-03-11", "2005-07-23"],
    "occurred": ["2026/6/1 10:00"],
    "reported": ["2030-06-01 09:00"],
    "materials": ["steel,1", "steel,0;cast_iron,100"],
    "ages": ["1,1900,1920"],
    "region": ["139,35;140,35;140,36", "0,0;0,0;0,0"],
    "replaces": ["new"],
    "fit_from": ["1950"],
    "fit_to": ["1990"],
}
NONSENSE = ("<b>x</b>", "-1", "1e999", "1,2;3")
WAYS_OUT = ("Undo that setting", "Start again", "Go on without it")


def choices(annotation):
    if get_origin(annotation) is Literal:
        return [str(each) for each in get_args(annotation)]
    if annotation is bool:
        return ["1"]
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def sound_values(key):
    limits = [f"{each:.10g}" for each in limits_of(key) if math.isfinite(each)]
    return [*EXAMPLES.get(key, []), *limits, *choices(Settings.model_fields[key].annotation)]


def asking(view, **values):
    path, query = view.split("?")
    values = dict(each.split("=") for each in query.split("&") if each) | values
    return {"path": f"/{path}", "query": "&".join(map("=".join, values.items()))}


def drawn(workspace, view, **values):
    """The answer as it is sent, but for its links, which repeat the query; None if refused."""
    asked = asking(view, **values)
    record = answer_record(Site(PAGES, workspace, "/"), asked)
    text = re.sub(r'"(href|url|data-[\w-]+)":"[^"]*"', '"":0', json_bytes(record).decode())
    if record["failed"]:
        assert any(words in text for words in WAYS_OUT)
        return None
    assert not re.search(r"[ \"¥](-?inf|nan)[ \"%]", text), asked
    return text


unchanged = cache(drawn)


def assert_that_its_slide_says_what_it_says(workspace, view, text, **values):
    asked, slots = asking(view, **values), json.loads(text)["slots"]
    saved = SavedView(title="", page=asked["path"][1:], query=asked["query"])
    slide = in_office_file(deck(Site(PAGES, workspace, "/"), [saved], "en", ""))
    tiles = (slots.get("key-figures") or {"props": {"children": []}})["props"]["children"]
    if not view.startswith("?tab="):  # those tabs have findings of their own, below the headline
        assert on_screen(np.ravel(slots["headline"])[0]).strip() in slide
    assert all(on_screen(each["props"]["children"][0]) in slide for each in tiles)
    assert all(each in slide for each in re.findall('"([^"]+)","className":"warning"', text))


def test_every_setting_has_a_view():
    assert set(VIEW_OF) == set(Settings.model_fields) - NOT_IN_AN_ANSWER


@pytest.mark.parametrize("key", VIEW_OF)
@pytest.mark.usefixtures("blank_maps")
def test_a_setting_changes_its_view_and_its_slide_and_no_value_crashes_it(key, request, tmp_path):
    workspace = request.getfixturevalue("official") if key in NEEDS_FILES else Workspace()
    if key == "total_liquefaction":
        pipes = "lon,lat,length_km,material,liquefaction\n139.8,35.7,5,steel,total\n"
        workspace = workspace.with_file("pipes", written(tmp_path / "pipes.csv", pipes))
    if VIEW_OF[key] == TSUNAMI:
        workspace = workspace.with_file("tsunami", BUILT_IN_DATA / "examples/tsunami.geojson")
    if VIEW_OF[key] == SENSORS:
        workspace = workspace.with_file("readings", BUILT_IN_DATA / "examples/readings.csv")
    if VIEW_OF[key] == FEED:
        workspace = Workspace.open(Path(__file__).parents[1] / "cases/first_hour/same-day")
    view, before = VIEW_OF[key], unchanged(workspace, VIEW_OF[key])
    after = {value: drawn(workspace, view, **{key: value}) for value in sound_values(key)}
    changed = [value for value, text in after.items() if text not in (before, None)]
    assert before and changed
    assert_that_its_slide_says_what_it_says(workspace, view, after[changed[0]], **{key: changed[0]})
    for value in NONSENSE:
        drawn(workspace, VIEW_OF[key], **{key: value})
