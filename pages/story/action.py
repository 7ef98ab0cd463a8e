"""The story's end: the plan, and what the council is asked."""

from dataclasses import replace

from hazard_core.answers.plan import ChosenPlan
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Finding, KeyFigure
from hazard_core.losses.wording import RANGES, count_text, yen_text
from pages.kit.plan import from_to, means_bars, path_table, plan_finding, work_texts
from pages.story.telling import Story


def plan(story: Story) -> Finding:
    own, lead = story.plan, story.lead
    finding = replace(plan_finding(own), details=[path_table(own)] * bool(own.cost_yen))
    if own.settings.shaking == "scenario" or own.is_of_one_block:
        return finding
    if not (after := own.in_earthquake(lead)):
        return finding
    deaths = from_to(*(count_text("deaths", each["deaths"]) for each in (lead.totals, after)))
    figure = KeyFigure(deaths, lead.label_of("deaths"), [lead.label])
    return replace(finding, figures=[*finding.figures, figure])


def _asked(own: ChosenPlan) -> str:
    return T(
        "The council is asked to commit {yearly} a year for {years} years, to cut {what} by {cut}",
        yearly=yen_text(own.cost_yen / own.settings.plan_years),
        years=own.settings.plan_years,
        what=own.what,
        cut=percent(own.cut_of(own.quantity)),
    )


def _beside_official(story: Story) -> str:
    lead = story.lead
    official = lead.official_estimate
    if lead.scaled_to or not official or not (ratios := official.ratios(lead.totals)):
        return lead.estimate_line if lead.scaled_to else ""
    told = [
        T(
            "{title}: {remark}",
            title=lead.label_of(key),
            remark=T("{ratio}×", ratio=rounded(ratios[key])),
        )
        for key in ("collapsed", "burned", "deaths")
        if key in ratios
    ]
    words = {"source": official.source.label, "ratios": joined(told, T("; "))}
    return T("Ours against {source}: {ratios}.", **words) if told else ""


def decision(story: Story) -> Finding:
    own, bars = story.plan, means_bars(story.plan)
    trust = [
        T("Trust these figures to compare places and measures, and read any one as a rough guide."),
        RANGES,
        _beside_official(story),
    ]
    warnings = list(
        dict.fromkeys([*own.warnings, *story.lead.warnings, *story.lead.slope_warnings])
    )
    if own.is_negligible or not own.cost_yen:
        sentence = T("The council is asked to note these estimates. No plan of work is proposed")
        today = replace(bars, series=[replace(bars.series[0], name=T("Now"))])
        return Finding(sentence, joined(trust), (), [today], warnings=warnings)
    figures = [
        KeyFigure(count, T("{title}: buildings a year", title=measure))
        for measure, count in work_texts(own, own.settings.plan_years).items()
    ]
    basis = T("Before it is adopted, put in the city's own counts of buildings and its own prices.")
    return Finding(_asked(own), joined(trust), figures, [bars], basis, warnings=warnings)
