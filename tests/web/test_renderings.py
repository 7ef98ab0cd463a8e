"""Every rendering equals the screen, and the screen equals the answer."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pptx import Presentation

from hazard_core.api import Settings, Workspace, chosen_plan, scenario_losses
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.wording import percent
from hazard_core.losses.wording import count_text, yen_text
from hazard_core.questions import QUESTIONS
from hazard_core.settings import query_values
from hazard_core.workspace.uploads import store_upload
from pages.story.steps import STEPS
from tests.web.renderings import answer_of, in_office_file, on_screen, slide_of

WARD = "municipality=墨田区"
# Each changes the figures, and together they set all that the documents take.
CHANGES = [
    "",
    "budget_yen=50億&model=national&years=50",
    "goal=sum&aim=lives&measures=retrofit&retrofit_yen=1e6&start=2040&off=faults&aperiodicity=0.1",
    "shaking=hazard&process=poisson&cut=0.8&plan_years=5&rebuild_yen=1e7&breaker_yen=1e4",
    "season=summer&time=noon&wind=2&breakers=0.3&first_aid=0.6&shelter_floor=2",
    "scenario=taisho&estimate=official&quantity=destroyed&rebuild=wood_to1970",
    "scenario=tama-east&moved_lon=139.8&moved_lat=35.7&moved_depth=60&moved_magnitude=7",
    "scenario=custom&quake_lon=139.9&quake_lat=35.7&quake_depth=20&quake_magnitude=7&quake_type=slab",
    "rebuild_share=0.5",
]
ELSEWHERE = {"area", "municipality", "lang", "leave_at_once", "arrival_min"}  # the tests below


def test_the_changes_cover_every_setting_of_the_documents():
    assert {key for query in CHANGES for key in query_values(query)} == (
        set(QUESTIONS["documents"]) - ELSEWHERE
    )


@pytest.mark.usefixtures("blank_maps")
@pytest.mark.parametrize("change", CHANGES)
def test_the_story_is_the_same_live_as_a_deck_on_paper_and_in_word(client, change):
    query = f"{WARD}&{change}"
    settings = Settings.parse(query_values(query))
    plan = chosen_plan(Workspace(), settings)
    named = settings if "scenario=" in change else settings.replace(scenario="south-central")
    totals = scenario_losses(Workspace(), named).totals
    expected = {
        "chance": [settings.period],
        "losses": [count_text(key, totals[key]) for key in ("collapsed", "burned", "evacuees")],
        "needs": [count_text(key, totals[key]) for key in ("in_shelters", "meals")],
        "plan": [yen_text(plan.cost_yen), percent(plan.means(plan.work)["resistant_share"])],
        "decision": [yen_text(plan.cost_yen / settings.plan_years)],
    }
    renderings = [
        in_office_file(client.get(f"/export/story.pptx?{query}").data),
        in_office_file(client.get(f"/export/chapter.docx?{query}").data),
        on_screen(answer_of(client, f"report?{query}")["slots"]["story"]),
    ]
    for step in set(STEPS) - {"tsunami"}:
        slots = answer_of(client, f"story?{query}&tab={step}")["slots"]
        assert all(words in on_screen(slots["story"]) for words in expected.get(step, ()))
        title, context = slots["headline"]
        beside = [on_screen(part) for part in context["props"]["children"]]
        for words in (on_screen(title), *beside, *expected.get(step, ())):
            assert all(words.strip() in each for each in renderings), (step, words)
    on_its_tab = on_screen(answer_of(client, f"blocks?{query}&tab=plan")["slots"]["headline"][0])
    assert on_its_tab.strip() == plan.sentence and all(plan.sentence in each for each in renderings)
    assert not re.search("`|tokyo-hazard |change (a|the) setting|recalled", "".join(renderings))


@pytest.mark.usefixtures("blank_maps")
def test_a_coastal_citys_story_has_its_own_earthquakes_and_its_tsunami(client):
    zones = (BUILT_IN_DATA / "examples/tsunami.geojson").read_bytes()
    city = "area=kanagawa&municipality=藤沢市&lang=ja&leave_at_once=0.7&arrival_min=25"
    dry, wet = (
        in_office_file(client.get(f"/export/chapter.docx?{city}&uploads={token}").data)
        for token in ("", store_upload("tsunami", "zones.geojson", zones))
    )
    assert "藤沢市の被害が最も大きいのは1703年" in dry and "死者（津波を除く）" in dry
    assert "11.5 m" in dry and "町丁目名は挙げません" in dry and "浸水し" not in dry
    assert "70%がすぐ避難" in wet and "25 分後" in wet


def only_slide(client, view):
    (slide,) = Presentation(io.BytesIO(slide_of(client, view))).slides
    tables = [each.table for each in slide.shapes if getattr(each, "has_table", False)]
    charts = [each.chart for each in slide.shapes if getattr(each, "has_chart", False)]
    rows = [[[cell.text for cell in row.cells] for row in table.rows] for table in tables]
    return slide, rows, charts


def screen_rows(slot):
    table = next(each for each in slot if isinstance(each, dict) and each["type"] == "Table")
    rows = (
        row for part in table["props"]["children"] for row in np.ravel(part["props"]["children"])
    )
    return [[on_screen(cell) for cell in row["props"]["children"]] for row in rows]


@pytest.mark.usefixtures("blank_maps")
def test_a_slide_has_the_screens_rows_in_the_screens_order(client):
    needs = "scenario?listed=needs"
    assert only_slide(client, needs)[1] == [
        screen_rows(answer_of(client, needs)["slots"]["listed"])
    ]
    for key, header in (("burned", "Burned"), ("evacuees", "Evacuees")):
        view = f"scenario?sort=-{key}"
        shown = screen_rows(answer_of(client, view)["slots"]["listed"])
        (rows,) = only_slide(client, view)[1]
        assert [row[0] for row in rows] == [row[0] for row in shown[:7]] and header in rows[0]
        table = pd.read_csv(io.BytesIO(client.get(f"/export/scenario-table.csv?sort=-{key}").data))
        assert table.iloc[:, 0].tolist() == [row[0] for row in shown[1:]]


@pytest.mark.usefixtures("blank_maps")
def test_a_slide_has_every_pinned_curve(client):
    pins = "139.6,35.45,kanto;140.1,35.6,kanto;139.65,35.86,national"
    (chart,) = only_slide(client, f"?tab=pins&pins={pins}")[2]
    drawn = answer_of(client, f"?tab=pins&pins={pins}")["charts"]["pins-chart"]["data"]
    assert [each.name for each in chart.plots[0].series] == [each["name"] for each in drawn]
    assert len(drawn) == 4


def test_a_moved_earthquakes_slide_has_its_star(client):
    def white_pixels(view):
        slide = only_slide(client, f"scenario?{WARD}&scenario=tama-east&{view}")[0]
        (link,) = slide._element.xpath(".//a:blip/@r:embed")
        picture = Image.open(io.BytesIO(slide.part.related_part(link).blob))
        return int((np.array(picture)[:-60] == 255).all(axis=2).sum())

    assert white_pixels("moved_lon=139.95&moved_lat=35.6") > 200 > white_pixels("")


@pytest.mark.usefixtures("blank_maps")
@pytest.mark.parametrize(
    ("view", "title", "table_count"),
    [
        ("network?tab=measures", "pay", 1),
        ("network?tab=sensitivity", "pay", 1),
        ("evidence?", "Trust these figures", 0),
        ("bayesian?", "chance of intensity", 0),
    ],
)
def test_a_slide_has_its_verdict_values_and_chart(client, view, title, table_count):
    slide, tables, (chart,) = only_slide(client, view)
    shown = on_screen(answer_of(client, view)["slots"])
    assert title in slide.shapes.title.text and slide.shapes.title.text in shown
    assert len(tables) == table_count and any(chart.plots[0].series[0].values)
    assert all(cell in shown for table in tables for row in table[1:] for cell in row)


def test_the_spectrums_file_has_all_three_lines(client):
    lines = answer_of(client, "?tab=return-period")["charts"]["spectrum-chart"]["data"]
    table = pd.read_csv(io.BytesIO(client.get("/export/spectrum.csv").data))
    for line, column in zip(lines, ("sa_g", "law_sa_g", "national_sa_g"), strict=True):
        assert table[column].tolist() == pytest.approx(line["y"], rel=1e-4)


def test_the_maps_files_have_only_the_cells_on_screen(client):
    highest = on_screen(answer_of(client, "map?")["slots"]["headline"][0]).split()[0]
    grid = np.array(Image.open(io.BytesIO(client.get("/export/map.tif").data)))
    table = pd.read_csv(io.BytesIO(client.get("/export/map.csv").data))
    assert percent(float(np.nanmax(grid))) == percent(table["probability"].max()) == highest
    assert (grid >= 0).sum() == table["probability"].count()


@pytest.mark.usefixtures("blank_maps")
def test_a_report_is_of_one_place(client):
    whole = on_screen(answer_of(client, "report?area=chiba")["slots"])
    assert "Earthquakes in Chiba" in whole and "Marunouchi" not in whole
    site = on_screen(answer_of(client, "report?area=chiba&lon=139.767&lat=35.681")["slots"])
    assert "Marunouchi" in site and "Chiba:" not in site


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("blocks?tab=budget", "/blocks?tab=plan&goal=sum"),
        ("blocks?tab=rebuild&rebuild_share=0.5", "/blocks?rebuild_share=0.5&tab=plan&goal=share"),
        ("blocks?tab=regression&example=1", "/simplified?example=1"),
        ("report?tab=needs", "/story?tab=needs"),
    ],
)
def test_an_old_link_opens_its_new_tab(client, old, new):
    before, now = answer_of(client, old), answer_of(client, new[1:])
    assert before["moved"] == new and before["slots"]["headline"] == now["slots"]["headline"]


def test_ranks_say_which_scale_they_are_on(client):
    city = "blocks?area=kanagawa&municipality=藤沢市"
    window, taisho = (
        answer_of(client, view)["slots"]
        for view in (city, f"{city}&shaking=scenario&scenario=taisho")
    )
    for name in ("headline", "map-legend"):
        assert "the 30-year scale" in on_screen(window[name])
        assert "the survey's scale" in on_screen(taisho[name])


def test_the_list_of_earthquakes_starts_with_the_places_own_and_has_no_twins(client):
    def keys(place):
        return [e["value"] for e in answer_of(client, f"scenario?{place}")["options"]["scenario"]]

    assert keys("area=kanagawa&municipality=藤沢市")[:2] == ["1703", "taisho"]
    assert "tachikawa" in keys("municipality=立川市")[:2]
    assert not [key for key in keys("") if "1923" in key or "Sagami" in key or "Tachikawa" in key]
