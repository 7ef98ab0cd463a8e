"""Headlines at the edges of their values, and what each page makes of every setting."""

import re

import pytest

from hazard_core.answers.network import network_risk
from hazard_core.api import Settings, Workspace, site_hazard
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.places.base_map import border_lines, city_names, municipality_names
from pages.frame.answering import answer_record
from pages.frame.menu import PAGES
from pages.frame.requests import Site

SITE = Site(PAGES, Workspace().with_file("sites", BUILT_IN_DATA / "examples/sites.csv"), "/")
BROKEN = re.compile(
    r"\bnan\b|\binf\b|no data chance|about fewer|\b1 (years|buildings)|\[#\]|[{}]|データなしです"
)


def words(content):
    if isinstance(content, dict):
        return words(content["props"].get("children")) + " "
    return "".join(map(words, content)) if isinstance(content, list) else str(content or "")


def slots(view, language="en", bounds=None):
    path, _, query = view.partition("?")
    asked = {"path": f"/{path}", "query": query, "lang": language, "bounds": bounds}
    return {name: words(each) for name, each in answer_record(SITE, asked)["slots"].items()}


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize(
    "view",
    [
        "?level=8", "?level=0.5&years=1", "?model=observed&lon=139.82&lat=35.717", "?years=500",
        "?tab=return-period&return_period=1", "?tab=return-period&model=stein&return_period=1",
        "?tab=return-period&model=bayesian&return_period=100000", "?measure=sa(10)&level=100",
        "observed?lon=139.82&lat=35.717", "bayesian?years=1", "outlook?years=500", "history",
        "history?tab=frequency&years=1", "check", "facilities?level=8", "facilities?model=observed",
        "blocks?shaking=uniform&pgv=1", "blocks?tab=budget&municipality=墨田区&budget_yen=1",
        "blocks?rebuild_share=1", "scenario?moved_magnitude=5&moved_lon=141&moved_lat=35",
        "scenario?moved_magnitude=5.6&municipality=墨田区",
        "network?years=1&off=area,interplate,trend",
        "map?show=return-period&model=stein&return_period=1",
        "report?model=observed&lon=139.82&lat=35.717",
    ],
)  # fmt: skip
def test_a_headline_reads_as_a_sentence_at_the_edges(view, language):
    shown = slots(view, language)
    assert shown["headline"].strip() and not shown["alert"]
    assert not BROKEN.search(shown["headline"] + shown.get("detail", "") + shown.get("cell", ""))


def test_no_model_is_said_to_agree_with_itself():
    detail = slots("?model=national&aperiodicity=0.5&tab=others")["detail"]
    assert "above “Kanto, present day”" in detail and "agree" not in detail


def test_the_fault_beside_the_slider_is_the_one_that_matters():
    assert slots("?lon=138.6&lat=35.1")["timing"].strip().startswith("Nankai Trough")
    assert slots("?lon=139.66&lat=35.24")["timing"].split()[0] in ("Kitatake", "Takeyama")


def test_a_reports_main_sources_are_those_with_most_of_the_hazard():
    shares = [
        float(each)
        for each in re.findall(r"% ([\d.]+)% ", slots("report?lon=139.815&lat=35.71")["sources"])
    ]
    assert len(shares) == 3 and sum(shares) > 70 and min(shares) > 1


def test_the_range_on_estimated_ground_is_the_curve_on_such_ground():
    hazard = site_hazard(Workspace(), Settings(start=2027), [4.5 + step / 8 for step in range(17)])
    low, high = hazard.ground_range(5.5)
    assert low < hazard.curve.probability[8] < high
    assert site_hazard(Workspace(), Settings(ground="bedrock")).ground_range(5.5) is None


def test_the_highest_place_is_on_the_screen():
    """Just west of the lowland, which the cells reach beyond the view."""
    headline = slots("map", bounds=[139.745, 35.722, 139.765, 35.735])["headline"]
    assert re.search(r", (Bunkyo|Kita|Taito|Arakawa|Toshima), the highest", headline)


def test_cities_are_named_before_their_wards():
    cities = {name.english: name for name in city_names()}
    wards = [name for name in municipality_names() if name.english == "Midori-ku"]
    assert len(wards) == 4  # of Yokohama, Sagamihara, Chiba and Saitama
    assert all(
        cities["Yokohama"].from_zoom < ward.from_zoom < cities["Yokohama"].to_zoom for ward in wards
    )


def test_the_border_along_the_tama_is_drawn_once():
    lines, between = border_lines()
    assert (13, 14) in between and len(between) == len(lines["prefectures"])
    along = {
        tuple(p)
        for line, pair in zip(lines["prefectures"], between, strict=True)
        if pair == (13, 14)
        for p in line
    }
    assert (
        sum(tuple(p) in along for line in lines["municipalities"] for p in line) < len(along) / 20
    )


# Values that are not the defaults, for every group of settings at once.
UNUSUAL = (
    "model=national&years=47&start=2031&aperiodicity=0.41&process=lognormal&off=crust&measure=pgv&level=45"
    "&ground_type=lowland-3&municipality=足立区&time=morning&season=summer&wind=3&breakers=0.3&first_aid=0.5"
    "&scenario=taisho&moved_magnitude=8.1&return_period=1234&building=tower&spectral_equation=zhao-2006"
    "&rebuild_share=0.2&budget_yen=3e9&aim=lives&shaking_sigma=0.2&lon=139.8&lat=35.75&sort=-name&from_row=2"
)


@pytest.mark.parametrize(("path", "tab"), [(p.path, tab) for p in PAGES for tab in p.tabs or [""]])
def test_every_page_takes_settings_that_are_not_the_defaults(path, tab):
    shown = slots(f"{path}?{UNUSUAL}&tab={tab}")
    assert not shown["alert"] and Settings().period not in shown.get("headline", "")


@pytest.mark.parametrize(
    "name", ["spectrum", "map", "blocks", "scenario", "measures", "pipe-cells"]
)
def test_a_japanese_csv_has_no_english_cell(client, name):
    text = client.get(f"/export/{name}.csv?lang=ja&headers=ja&municipality=墨田区").text
    assert re.findall("[a-z]{4,}", text) == []


def test_years_may_be_typed_with_their_unit():
    assert Settings.parse({"return_period": "４７５年", "years": "50 years"}).model_dump(
        include={"return_period", "years"}
    ) == {"return_period": 475, "years": 50}


def test_the_second_figure_says_that_it_is_fixed_and_partial_replacement_has_its_flip():
    assert "fixed as published" in slots("?model=national&aperiodicity=0.5")["comparison"]
    assert "fixed as published" not in slots("?model=national")["comparison"]
    flips = network_risk(Workspace(), Settings()).break_evens()
    cost = flips.at["replacement_myen_per_km", "partial-replacement"]
    assert cost > flips.at["replacement_myen_per_km", "replacement"]
    at_it = network_risk(Workspace(), Settings(replacement_myen_per_km=cost)).appraisal.measures
    assert at_it[-1].ratio == pytest.approx(1, abs=0.01)
