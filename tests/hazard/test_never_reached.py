"""A level that no source reaches has no mean and no shares."""

from hazard_core.answers.site import site_hazard
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from pages.kit import site_details

CURVE = "curve --model stein --levels 7 --ground bedrock --disaggregate 7"


def test_the_command_says_so(cli):
    printed = cli(CURVE).out
    assert "7 is never exceeded" in printed
    assert "mean" not in printed
    result = cli(CURVE, "--json")
    parts = result.json["disaggregation"]
    assert (parts["mean_magnitude"], parts["mean_distance_km"]) == (None, None)
    assert "never exceeded" in result.err


def test_the_page_gives_no_shares():
    settings = Settings(model="stein", ground="bedrock", level=7, levels=(7,))
    curve = site_hazard(Workspace(), settings).curve
    rows = site_details.sources_table(curve, settings, None).rows
    assert {row[-1] for row in rows} == {"–"}
    assert "No source" in str(site_details.origin(curve, settings)["detail"])
