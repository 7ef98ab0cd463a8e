"""Losses and stock against the official figures, without and with a folder of its data."""

import sys

import numpy as np

from benchmarks.measuring import finish, report
from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.api import Settings, Workspace, scenario_losses
from hazard_core.hazard.named_scenarios import TOKYO_FOUR
from hazard_core.losses.official import CALIBRATED_SCENARIO, official_table

# The prefectures' own counts of about 2008. Kanagawa's is recalled.
BUILDINGS = {"saitama": 2.39e6, "kanagawa": 2.4e6, "ibaraki": 1.63e6}
WARDS = ("足立区", "大田区", "世田谷区")
_WARD_LIMITS = {"collapsed": 2.0, "deaths": 2.0}
_LIMITS = dict.fromkeys(("collapsed", "burned", "deaths", "evacuees"), 1.7)
_LIMITS |= {"direct_loss_yen": 1.5, "without_water": 1.5, "injured": 2.0}
# Tokyo's cases with more breakers and first aid: ignitions, burned and deaths by fire.
_READIER = ((0.25, 0.6, (372, 39_573, 807)), (0.5, 0.9, (160, 14_067, 293)))


def compare(workspace: Workspace, basis: str) -> None:
    cases = [(key, None) for key in TOKYO_FOUR] + [(CALIBRATED_SCENARIO, ward) for ward in WARDS]
    for key, ward in cases:
        result = scenario_losses(workspace, Settings(scenario=key, municipality=ward))
        limits = _WARD_LIMITS if ward else _LIMITS
        for name in (each for each in limits if each in result.official):
            ours, tokyos = result.totals[name], result.official[name]
            shown = f"{basis}, {ward or key}, {name}: {ours / tokyos:.2f} times"
            report(shown, max(ours / tokyos, tokyos / ours), "× off", at_most=limits[name])
    for breakers, first_aid, counts in _READIER:
        case = Settings(scenario=CALIBRATED_SCENARIO, breakers=breakers, first_aid=first_aid)
        result = scenario_losses(workspace, case)
        # Tokyo's burned buildings include those that had collapsed.
        fallen_share = result.values("collapsed") / result.exposed.exposure.all_buildings
        burned = np.nansum(result.values("burned") / (1 - fallen_share))
        own = result.totals["ignitions"], burned, result.totals["deaths_by_fire"]
        for name, ratio in zip(
            ("ignitions", "burned", "deaths by fire"), np.divide(own, counts), strict=True
        ):
            shown = f"{basis}, breakers in {breakers:.0%}, {name}: {ratio:.2f} times"
            report(shown, max(ratio, 1 / ratio), "× off", at_most=1.5)


def compare_prefectures(workspace: Workspace, basis: str) -> None:
    def run(area: str, scenario: str = CALIBRATED_SCENARIO) -> ScenarioLosses:
        return scenario_losses(workspace, Settings(scenario=scenario, area=area))

    for area, count in BUILDINGS.items():
        error = run(area).totals["buildings"] / count - 1
        report(
            f"{basis}, {area}, buildings: {1 + error:.2f} times", abs(error), "off", at_most=0.25
        )
    ours = run("greater-tokyo").prefecture_table().set_index("code")["destroyed"]
    theirs = official_table().query("source == 'cabinet-2025' and quantity == 'destroyed'")
    counts = theirs.set_index("place")["value"][ours.index]
    for code, ratio in (ours / ours.sum() / (counts / counts.sum())).items():
        shown = f"{basis}, prefecture {code}, share of destroyed: {ratio:.2f} times"
        report(shown, max(ratio, 1 / ratio), "× off", at_most=2)
    for area, scenario in (("kanagawa", "taisho"), ("chiba", "chiba-northwest")):
        result = run(area, scenario)
        for name, count in result.official.items():
            report(f"{basis}, {area}, {scenario}, {name}", result.totals[name] / count, "×")


if __name__ == "__main__":
    for each in (compare, compare_prefectures):
        each(Workspace(), "Built in")
        if len(sys.argv) > 1:
            each(Workspace.open(sys.argv[1]), "Official")
    finish()
