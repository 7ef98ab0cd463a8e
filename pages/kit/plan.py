"""A plan's finding, as the Plan tab and the story both tell it."""

from hazard_core.answers.plan import MEANS, ChosenPlan
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Bars, BarSeries, Finding, KeyFigure, Table
from hazard_core.losses.wording import count_text, yen_text
from pages.kit.colours import SERIES

BEFORE, AFTER = "#9aa5b1", SERIES[0]
MEASURES = {"rebuild": T("Rebuilding"), "retrofit": T("Retrofitting"), "breakers": T("Breakers")}
_COMPARED = ("deaths", "collapsed", "burned", "evacuees", "direct_loss_yen")
_SHORT_MEANS = {
    "resistant_share": T("Up to code (耐震化率)"),
    "breaker_share": T("Breakers (設置率)"),
}


def from_to(before: str, after: str) -> str:
    return T("{before} → {after}", before=before, after=after)


def before_and_after(plan: ChosenPlan) -> Bars:
    """Each bar is a share of today's, since people and yen have no common scale."""
    keys = _COMPARED[plan.is_of_one_block :]
    before, after = ([count_text(k, each[k]) for k in keys] for each in (plan.before, plan.after))
    cuts = [plan.cut_of(key) for key in keys]
    after = [
        T("{title} (−{cut})", title=text, cut=percent(cut)) if cut >= 0.001 else text
        for text, cut in zip(after, cuts, strict=True)
    ]
    series = [
        BarSeries(T("Before"), [1.0] * len(keys), before, [BEFORE]),
        BarSeries(T("After"), [1 - cut for cut in cuts], after, [AFTER]),
    ]
    return Bars(T("Losses before and after the work"), list(map(plan.label_of, keys)), series)


def means_bars(plan: ChosenPlan) -> Bars:
    stages = (T("Before"), plan.means(), BEFORE), (T("After"), plan.means(plan.work), AFTER)
    series = [
        BarSeries(name, [*own.values()], [percent(each) for each in own.values()], [colour])
        for name, own, colour in stages
    ]
    return Bars("", list(MEANS.values()), series, is_percent=True)


def work_texts(plan: ChosenPlan, years: int = 1) -> dict[str, str]:
    """Buildings a year, by measure, for those that are used."""
    counts = {name: each.sum() / years for name, each in plan.work._asdict().items()}
    return {MEASURES[name]: count_text("buildings", n) for name, n in counts.items() if n > 0}


def path_table(plan: ChosenPlan) -> Table:
    rows = [
        [
            T("Year {number}", number=row["year"]) if row["year"] else T("Now"),
            yen_text(row["spent_yen"]),
            count_text(plan.quantity, row[plan.quantity]),
            *(percent(row[key]) for key in MEANS),
        ]
        for row in plan.path().to_dict("records")
    ]
    headers = [T("By"), T("Spent"), plan.label_of(plan.quantity), *_SHORT_MEANS.values()]
    if plan.is_of_one_block and plan.quantity == "deaths":
        headers, *rows = ([*row[:2], *row[3:]] for row in (headers, *rows))
    return Table(T("Year by year, with the best buys first"), headers, rows)


def plan_finding(plan: ChosenPlan) -> Finding:
    today, then = plan.means(), plan.means(plan.work)
    mix = [T("{title}: {remark}", title=n, remark=text) for n, text in work_texts(plan).items()]
    figures = [
        KeyFigure(yen_text(plan.cost_yen), T("Cost"), [joined(mix, " · ")] * bool(mix)),
        *(KeyFigure(from_to(percent(today[k]), percent(then[k])), MEANS[k]) for k in MEANS),
    ]
    avoided = yen_text(plan.before["direct_loss_yen"] - plan.after["direct_loss_yen"])
    pays = T("It avoids {yen} of direct loss.", yen=avoided)
    return Finding(
        plan.sentence,
        joined([plan.basis, pays if plan.cost_yen else ""]),
        figures,
        [before_and_after(plan)],
        plan.notices[0],
        plan.notices,
        plan.warnings,
    )
