"""Programs and files made with a release keep working. Never edit `released/` to pass."""

import json
from pathlib import Path

import pytest

from hazard_core.api import (
    Settings,
    Workspace,
    block_damage,
    recorded_losses,
    scenario_losses,
    site_hazard,
)
from hazard_core.base.geometry import Points
from hazard_core.network.assumptions import read_assumptions
from hazard_core.settings.saved_views import parse_saved_views
from pages.frame.answering import answer
from pages.frame.menu import PAGES
from pages.frame.requests import Site
from tests.project.interface import describe

RELEASED = Path(__file__).parent / "released"
INTERFACES = {
    "0a784c7": "interface.json",
    "e472dcf": "interface-e472dcf.json",
    "636708f": "interface-636708f.json",
}
RESULTS = json.loads((RELEASED / "results.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def today():
    return describe()


@pytest.fixture(params=INTERFACES)
def promised(request):
    return json.loads((RELEASED / INTERFACES[request.param]).read_text("utf-8"))


def still_takes(now, then):
    """The old parameters come first and in order, and every new one is optional."""
    old_ones = all(new in (old, f"{old}=") for new, old in zip(now, then, strict=False))
    return old_ones and len(now) >= len(then) and all(n.endswith("=") for n in now[len(then) :])


def test_no_name_is_gone(today, promised):
    for group, names in promised["names"].items():
        assert set(names) - set(today["names"][group]) == set(), group


def test_functions_and_methods_take_the_same_arguments(today, promised):
    groups = [(today["functions"], promised["functions"])]
    groups += [(today["members"][name], each) for name, each in promised["members"].items()]
    for now, then in groups:
        assert set(then) - set(now) == set()
        assert [
            name for name in then if then[name] and not still_takes(now[name], then[name])
        ] == []


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_model_file_of_each_version_gives_the_same_curve(version):
    workspace, name = Workspace().with_model_file(RELEASED / f"model-{version}.toml")
    curve = site_hazard(workspace, Settings(model=name, start=2026, ground_type="upland-1")).curve
    assert curve.probability == pytest.approx(RESULTS["model"], rel=1e-4)


def test_an_inventory_gives_the_same_damage():
    workspace = Workspace().with_file("inventory", RELEASED / "inventory.csv")
    damage = block_damage(workspace, Settings(shaking="uniform", pgv=40))
    assert damage.damaged_per_ha == pytest.approx(RESULTS["inventory"], rel=1e-9)


def test_assumptions_of_version_1_open_whole():
    own = dict(read_assumptions(RELEASED / "assumptions-1.toml"))
    assert (
        json.loads(json.dumps({key: own[key] for key in RESULTS["assumptions"]}))
        == RESULTS["assumptions"]
    )


def test_assumptions_of_version_2_open():
    own = read_assumptions(RELEASED / "assumptions-2.toml")
    assert (own.fire_myen, own.damage_function) == (3000, "ala")


def test_saved_views_of_version_1_open():
    site = Site(PAGES, Workspace(), "/")
    for view in parse_saved_views((RELEASED / "views-1.json").read_bytes(), "views").views:
        slots, alert = answer(site, {"path": f"/{view.page}", "query": view.query})
        assert (slots is not None, alert) == (True, None), view.title


def in_sumida(kind, scenario="south-central", losses=scenario_losses):
    workspace = Workspace().with_file(kind, RELEASED / f"{kind}.csv")
    return losses(workspace, Settings(scenario=scenario, municipality="墨田区"))


def test_a_table_of_shelters_opens_whole():
    capacities = in_sumida("shelters").shelters.table.set_index("name")["capacity"]
    assert len(capacities) == 3
    assert capacities.dropna().to_dict() == {"見本第一小学校": 1200, "見本第二中学校": 2050}


def test_a_table_of_readings_opens_whole():
    stations = in_sumida("readings", losses=recorded_losses).recorded.readings.stations
    assert stations["low"].tolist()[:3] == pytest.approx([6.1, 6.0, 5.6], abs=0.051)
    assert len(stations) == len((RELEASED / "readings.csv").read_text("utf-8").splitlines()) - 2


def test_a_grid_opens_whole():
    corners = Points.at([139.781, 139.856], [35.679, 35.704])  # in 53394612 and 53394648
    assert in_sumida("grid", "grid").field.grid.at(corners) == pytest.approx([5.83, 6.22])


def test_a_table_of_official_figures_opens_whole():
    assert in_sumida("official").official == {
        "collapsed": 5000, "burned": 4000, "deaths": 300, "evacuees": 120_000, "without_water": 0.5,
    }  # fmt: skip
