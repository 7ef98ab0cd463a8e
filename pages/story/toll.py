"""The story's middle: the losses, where they fall, and what people then need."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.formats.exhibits import Bars, BarSeries, Finding, KeyFigure, Table
from hazard_core.losses.by_district import METHOD, NO_DISTRICT
from hazard_core.losses.wording import COLUMNS, LABELS, POWER_TRIPS, RANGES, count_text, range_text
from pages.kit import losses as kit
from pages.kit.colours import RANKS, SERIES
from pages.kit.findings.whole import with_exhibits
from pages.kit.maps.event import NAMES, event_map, scale_of
from pages.kit.plan import BEFORE
from pages.story.telling import Story

_DAMAGE = (
    "collapsed", "half_collapsed", "partly_damaged", "burned", "deaths", "injured", "evacuees",
    "direct_loss_yen", "debris_t",
)  # fmt: skip
_IN_SHELTERS = ("in_shelters_day_1", "in_shelters", "in_shelters_after_month")
_LISTED = 8


def _table(result: ScenarioLosses, keys: Sequence[str]) -> Table:
    totals, ranges, official = result.totals, result.ranges_of(keys), result.official_estimates
    rows = [[result.label_of(k), count_text(k, totals[k]), range_text(k, ranges[k])] for k in keys]
    headers = [T("Consequence"), result.estimate_label, T("8 times in 10")]
    for each in (own for own in official if set(keys) & set(own.figures)):
        headers.append(each.source.label)
        rows = [[*row, kit.official_text(each, k)] for row, k in zip(rows, keys, strict=True)]
    return Table("", headers, rows)


def losses(story: Story) -> Finding:
    lead, keys = story.lead, ("collapsed", "burned")
    ranges, official = lead.ranges_of(keys), next(iter(lead.official_estimates), None)

    def series(name: str, values: Sequence[float], colour: str) -> BarSeries:
        return BarSeries(
            name, [round(v) for v in values], list(map(count_text, keys, values)), [colour]
        )

    bars = [
        series(T("Low (10%)"), [ranges[key][0] for key in keys], "#b9d7ea"),
        series(lead.estimate_label, [lead.totals[key] for key in keys], SERIES[0]),
        series(T("High (90%)"), [ranges[key][1] for key in keys], "#073763"),
    ]
    if official and set(keys) & set(official.figures):
        values, texts = (
            [official.figures.get(k, np.nan) for k in keys],
            [kit.official_text(official, k) for k in keys],
        )
        bars.append(BarSeries(official.source.label, values, texts, [SERIES[4]]))
    own = kit.event_finding(lead)
    return replace(
        own,
        exhibits=[Bars(T("Buildings"), [COLUMNS[key] for key in keys], bars)],
        details=[_table(lead, _DAMAGE)],
        basis=RANGES,
        warnings=[*own.warnings, *lead.slope_warnings],
    )


def where(story: Story) -> Finding:
    """The list is in the map's own measure: by district, or else by block."""
    lead, blocks, districts = story.lead, story.lead.exposed.blocks, story.lead.district_table()
    per_ha = (lead.values("destroyed") / lead.exposed.stock.area_ha)[lead.rows]
    order = np.argsort(-per_ha, kind="stable")[:_LISTED]
    listed = [(blocks.label(lead.rows[n]), per_ha[n]) for n in order]
    can_name, basis = blocks.can_name(lead.rows[order]), ""
    if is_by_district := districts is not None and len(districts) > 1:
        assert districts is not None
        own = districts.drop(NO_DISTRICT).eval("per_ha = destroyed / area_ha")
        listed, basis = (
            own.nlargest(_LISTED, "per_ha")[["name", "per_ha"]].to_numpy().tolist(),
            METHOD,
        )
    words = {"place": lead.place, "name": listed[0][0], "count": rounded(listed[0][1])}
    sentence = T("Losses would be densest in {name}: {count} buildings a hectare", **words)
    names, values = zip(*listed, strict=True)
    colours = [scale_of("destroyed").colour(each) for each in values]
    series = BarSeries(
        NAMES["destroyed"], [round(each, 2) for each in values], list(map(rounded, values)), colours
    )
    exhibits, warnings = [Bars(NAMES["destroyed"], names, [series])], []
    if lead.totals["destroyed"] < 0.5:
        sentence, exhibits = T("No part of {place} would lose many buildings", **words), []
        warnings = lead.slope_warnings
    elif not (can_name or is_by_district):
        share = lead.totals["destroyed"] / lead.totals["buildings"]
        sentence = T(
            "{share} of the buildings of {place} would be lost", share=percent(share), **words
        )
        exhibits, warnings = [], [NOT_NAMED]
    elif not can_name:
        warnings = [T("Where people live within the city is estimated, so this order is rough.")]
    context = T("{title}: {remark}", title=lead.label, remark=kit.event_context(lead))
    finding = Finding(sentence, context, (), exhibits, basis, warnings=warnings, shows=["map"])
    return with_exhibits(
        story.view, finding, event_map(story.view, lead, "destroyed", is_by_district)
    )


def needs(story: Story) -> Finding:
    lead, supply = story.lead, story.lead.shelters
    totals, ranges = lead.totals, lead.ranges_of(kit.NEEDS)
    words = {"count": count_text("in_shelters", totals["in_shelters"]), "place": lead.place}
    sentence = T("{count} people in {place} would need a shelter", **words)
    if totals["in_shelters"] < 0.5:
        sentence = T("The shaking would send hardly anyone in {place} to a shelter", **words)
    bars = [
        (LABELS[key], totals[key], count_text(key, totals[key]), SERIES[0]) for key in _IN_SHELTERS
    ]
    warnings = [T("No list of shelters with capacities is loaded, so no shortfall is given.")]
    if supply and supply.has_capacities:
        places = f"{supply.places:,.0f}"
        sentence = T(
            "{count} people in {place} would need a shelter, for {places} places",
            places=places,
            **words,
        )
        colour = RANKS[3] if supply.places < supply.need else BEFORE
        bars, warnings = [*bars, (T("Places in the shelters"), supply.places, places, colour)], []
    names, values, texts, colours = zip(*bars, strict=True)
    figures = [
        KeyFigure(
            count_text(key, totals[key]),
            LABELS[key],
            [T("8 times in 10: {range}", range=range_text(key, ranges[key]))],
        )
        for key in ("in_shelters", "meals", "water_litres", "toilets")
    ]
    case = T("{title}: {remark}", title=lead.label, remark=kit.event_context(lead))
    title = T("People in shelters")
    return Finding(
        sentence,
        joined([case, supply.sentence if supply else ""]),
        figures,
        [
            Bars(
                title,
                names,
                [BarSeries(title, list(map(round, values)), texts, colours)],
            )
        ],
        notes=[*(supply.notices if supply else ()), *lead.shelter_notices, POWER_TRIPS],
        warnings=[
            *warnings,
            *[T("Those who flee a tsunami are not counted.")] * bool(lead.tsunami_warning),
        ],
        details=[_table(lead, kit.NEEDS)],
    )
