"""The story's first steps: how likely, which earthquakes, their shaking, and the tsunami."""

from dataclasses import replace

import numpy as np

from hazard_core.answers.comparison import compare_models
from hazard_core.answers.exposure import prefecture_in_view
from hazard_core.answers.models import chosen_model, describe_model
from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.site import site_hazard
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Bars, BarSeries, Finding, KeyFigure, Table
from hazard_core.ground_motion.measures import (
    HEADLINE_CLASSES,
    JMA_CLASSES,
    class_label,
    describe_level,
    jma_class,
)
from hazard_core.hazard.named_scenarios import planned_scenarios
from hazard_core.losses.wording import LABELS, count_text
from hazard_core.settings import SettingError, Settings
from pages.kit import losses
from pages.kit.colours import INTENSITY, SERIES
from pages.kit.findings.whole import with_exhibits
from pages.kit.glossary import class_meaning
from pages.kit.maps.event import event_map
from pages.kit.plan import BEFORE
from pages.kit.site_details import whose_figure
from pages.kit.tsunami import tsunami_finding, tsunami_map
from pages.story.telling import Story

_STRONG = "6 lower"


def _amid_the_people(story: Story) -> Settings:
    """At the block that is nearest to the middle of where they live."""
    exposed, rows, view = story.zones.exposed, story.zones.rows, story.view
    region = chosen_model(view.workspace, view.settings).region
    if not len(rows := rows[region.contains(exposed.points[rows])]):
        problem = T(
            "None of these blocks is inside the model's region ({region}).",
            region=region.description,
        )
        raise SettingError(problem, "model")
    points, people = exposed.points[rows], exposed.stock.residents[rows] + 1e-9
    lon, lat = (np.average(each, weights=people) for each in (points.lon, points.lat))
    middle = np.hypot(points.lon - lon, points.lat - lat).argmin()
    at = {"lon": round(points.lon[middle], 4), "lat": round(points.lat[middle], 4)}
    return story.view.settings.replace(**at, measure="jma", levels=(), level=None)


def chance(story: Story) -> Finding:
    workspace, settings = story.view.workspace, _amid_the_people(story)
    starts = {name: JMA_CLASSES[name] for name in HEADLINE_CLASSES}
    hazards = {n: site_hazard(workspace, settings.replace(level=v), [v]) for n, v in starts.items()}
    compared = {name: compare_models(workspace, own, False) for name, own in hazards.items()}
    hazard, own, other = hazards[_STRONG], compared[_STRONG].estimates[0], compared[_STRONG].beside
    model = describe_model(hazard.curve.model, settings)
    chances = {model: [each.estimates[0].chance for each in compared.values()]}
    sentence: str = T(
        "{chance} chance of {level} or more in {place} in {period}",
        chance=percent(own.chance),
        level=describe_level(settings.measure, starts[_STRONG]),
        place=story.zones.place,
        period=settings.period,
    )
    if other:
        chances[other.label] = [e.beside.chance if e.beside else np.nan for e in compared.values()]
        words = {"chance": percent(other.chance), "whose": whose_figure(other)}
        sentence = T("{sentence}, and {chance} {whose}", sentence=sentence, **words)
    series = [
        BarSeries(name, values, list(map(percent, values)), [colour])
        for (name, values), colour in zip(chances.items(), (SERIES[0], BEFORE), strict=False)
    ]
    names = [T("{name} or more", name=class_label(name)) for name in starts]
    title = T("Chance of this or more in {period}", period=settings.period)
    how = other and other.differs and T("This answers another question: {how}.", how=other.differs)
    return Finding(
        sentence,
        joined([class_meaning(_STRONG), compared[_STRONG].reason]),
        exhibits=[Bars(title, names, series, is_percent=True)],
        basis=joined([hazard.ground.label, hazard.ground.description], " · "),
        notes=[from_data(hazard.curve.model.description), *hazard.notices],
        warnings=[T("{title}: {remark}", title=other.label, remark=how)] if other and how else [],
    )


def _by_intensity(results: list[ScenarioLosses]) -> Bars:
    """For a place where none of them destroys a building."""
    values = [round(float(each.intensity[each.rows].max()), 2) for each in results]
    title, colours = T("Highest intensity"), list(map(INTENSITY.colour, values))
    series = BarSeries(title, values, list(map(losses.intensity_text, values)), colours)
    return Bars(title, [each.title for each in results], [series])


def earthquakes(story: Story) -> Finding:
    view, lead = story.view, story.lead
    totals = {each: each.totals_of(["destroyed", *losses.KEY_LOSSES]) for each in story.earthquakes}
    ranked = sorted(totals, key=lambda each: -totals[each]["destroyed"])
    worst, planned = ranked[0], planned_scenarios(prefecture_in_view(view.workspace, view.settings))
    words = {"scenario": worst.label, "place": worst.place}
    sentence = T("{scenario} would destroy most in {place}", **words)
    if is_slight := totals[worst]["destroyed"] < 0.5:
        sentence = T("In {place}, the shaking of no known earthquake destroys much", **words)
    texts = [
        joined(
            [
                count_text("destroyed", totals[each]["destroyed"]),
                T(
                    "({label}: {count})",
                    label=each.label_of("deaths"),
                    count=count_text("deaths", totals[each]["deaths"]),
                ),
            ]
        )
        for each in ranked
    ]
    colours = [SERIES[0] if each is lead else BEFORE for each in ranked]
    values = [round(totals[each]["destroyed"]) for each in ranked]
    bars = BarSeries(LABELS["destroyed"], values, texts, colours)
    why = T("What follows is for {scenario}.", scenario=lead.label)
    if lead.key in planned:
        why = T(
            "What follows is for {scenario}, which the prefecture plans for.",
            scenario=lead.label,
        )
    rows = [
        [each.title, *(count_text(key, totals[each][key]) for key in losses.KEY_LOSSES)]
        for each in ranked
    ]
    title = T("Buildings that would collapse or burn")
    by_sea = next((each for each in ranked if each.tsunami_warning), lead)
    return Finding(
        sentence,
        joined([*losses.case_lines(ranked)[:1], why]),
        exhibits=[
            _by_intensity(ranked) if is_slight else Bars(title, [e.title for e in ranked], [bars])
        ],
        details=[Table("", [T("Earthquake"), *map(by_sea.label_of, losses.KEY_LOSSES)], rows)],
        basis=T("They are chosen by their losses here. Some come only once in thousands of years."),
        warnings=[*filter(None, [by_sea.tsunami_warning]), *lead.slope_warnings * is_slight],
    )


def shaking(story: Story) -> Finding:
    lead = story.lead
    classes = np.array([jma_class(each) for each in lead.intensity[lead.rows].tolist()])
    people = lead.exposed.stock.residents[lead.rows] + 1e-9
    shares = {name: people[classes == name].sum() / people.sum() for name in set(classes.tolist())}
    usual = max(shares, key=shares.__getitem__)
    sentence = T(
        "{scenario}: {share} of the people of {place} would be shaken at intensity {name}",
        scenario=lead.label,
        share=percent(shares[usual]),
        place=lead.place,
        name=class_label(usual),
    )
    figures = [
        KeyFigure(
            percent(shares[name]), T("of residents at intensity {name}", name=class_label(name))
        )
        for name in sorted(shares, key=lambda each: -JMA_CLASSES.get(each, 0))[:4]
    ]
    context = joined([class_meaning(usual), lead.field.basis_line])
    basis = T("The median shaking. A real earthquake shakes some places a class harder or weaker.")
    own = Finding(sentence, context, figures, basis=basis, notes=lead.field.notices, shows=["map"])
    return with_exhibits(story.view, own, event_map(story.view, lead, "intensity"))


def tsunami(story: Story) -> Finding:
    own = replace(tsunami_finding(story.zones), shows=["map"])
    return with_exhibits(story.view, own, tsunami_map(story.view, story.zones))
