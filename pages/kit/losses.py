"""Losses as several pages show them."""

from collections.abc import Sequence

import numpy as np
from dash import html

from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.window_losses import WindowLosses
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import Finding, KeyFigure
from hazard_core.ground_motion.measures import class_label, jma_class
from hazard_core.losses.official import CALIBRATED, CALIBRATED_SCENARIO, Official
from hazard_core.losses.quantities import QUANTITIES, Topic
from hazard_core.losses.wording import count_text, range_text
from hazard_core.places.areas import TOKYO, prefecture_area
from hazard_core.shaking.recorded import DRILL
from pages.kit import parts

KEY_LOSSES = ("collapsed", "burned", "deaths", "evacuees")
NEEDS = (
    "in_shelters", "aged_evacuees", "stranded", "without_water", "without_power", "meals",
    "water_litres", "toilets", "blankets", "floor_m2",
)  # fmt: skip


def keys_of(topic: Topic) -> list[str]:
    return [key for key, each in QUANTITIES.items() if each.topic == topic]


def intensity_text(intensity: float) -> str:
    return "–" if np.isnan(intensity) else class_label(jma_class(intensity))


def _buildings(count: float) -> str:
    if count < 0.5:
        return T("hardly any building")
    if count < 1.5:
        return T("about one building")
    return T("about {count} buildings", count=count_text("collapsed", count))


def event_sentence(result: ScenarioLosses) -> str:
    """Fire is far less certain than collapse, so the two are never added here."""
    totals = result.totals_of(("collapsed", "burned"))
    words = {"scenario": result.label, "place": result.place}
    if max(totals["collapsed"], totals["burned"]) < 0.5:
        return T("{scenario}: the shaking destroys hardly any building in {place}", **words)
    words |= {key: _buildings(totals[key]) for key in ("collapsed", "burned")}
    if result.recorded:
        return T(
            "{scenario}: in {place}, this shaking is estimated to collapse {collapsed} and burn "
            "{burned}",
            **words,
        )
    return T("{scenario}: in {place}, {collapsed} would collapse and {burned} burn", **words)


def event_context(result: ScenarioLosses) -> str:
    return joined([DRILL if result.is_drill else "", result.field.basis_line, result.estimate_line])


def official_text(own: Official, name: str) -> str:
    """Whole, as it was published."""
    if name == "deaths" and own.deaths_with_tsunami:
        return T("{count:,.0f} with tsunami", count=own.deaths_with_tsunami)
    if name not in own.figures:
        return "–"
    value = own.figures[name]
    if QUANTITIES[name].share_of:
        return f"{100 * value:.1f}%"
    return count_text(name, value) if QUANTITIES[name].unit == "yen" else f"{value:,.0f}"


def official_remarks(result: ScenarioLosses, name: str) -> list[str]:
    """One for each government that gives this figure."""
    texts = ((each, official_text(each, name)) for each in result.official_estimates)
    return [
        T("{source}: {way}", source=e.source.label, way=text) for e, text in texts if text != "–"
    ]


def ratio_texts(result: ScenarioLosses) -> dict[str, str]:
    """For every quantity, how far ours was from an official figure: here, or else in the place
    around, or else in all Tokyo. A moved earthquake has none."""
    texts: dict[str, str] = dict.fromkeys(QUANTITIES, T("not compared"))
    own = result.official_estimate
    here = own.ratios(result.totals) if own else {}
    if result.scaled_to or (result.rupture and result.scenario.changed_from):
        return texts | {key: rounded(ratio) for key, ratio in here.items()}
    around = [(place.label, ratios) for place, _, ratios in result.ratios_around if not place.name]
    in_tokyo, tokyo = result.ratios_in_tokyos_test, prefecture_area(TOKYO).label
    wider = [(tokyo, in_tokyo), *(around if len(around) == 1 else [])]
    nearest = {key: (place, ratio) for place, ratios in wider for key, ratio in ratios.items()}
    for key, (place, ratio) in nearest.items():
        texts[key] = T("{ratio} in all {place}", ratio=rounded(ratio), place=place)
    texts |= {key: rounded(ratio) for key, ratio in here.items()}
    is_fitted = result.key == CALIBRATED_SCENARIO and result.is_all_tokyo_in_view
    for key in set(CALIBRATED) & set(nearest):
        place, ratio = nearest[key]
        if is_fitted or (key not in here and place == tokyo and abs(ratio - 1) < 0.02):
            texts[key] = T("{ratio} (calibrated)", ratio=texts[key])
    return texts


def scenario_figures(result: ScenarioLosses) -> list[KeyFigure]:
    figures, totals, ranges = [], result.totals_of(KEY_LOSSES), result.ranges_of(KEY_LOSSES)
    for name in KEY_LOSSES:
        remarks: list[str] = [T("8 times in 10: {range}", range=range_text(name, ranges[name]))]
        remarks += official_remarks(result, name)
        figures.append(KeyFigure(count_text(name, totals[name]), result.label_of(name), remarks))
    return figures


def expected_figures(result: WindowLosses) -> list[KeyFigure]:
    """Each says that it is a mean, so that none is taken for one earthquake's toll."""
    mean = [T("mean over {years:g} years", years=result.settings.years)]
    return [
        KeyFigure(count_text(n, result.expected[n]), result.label_of(n), mean) for n in KEY_LOSSES
    ]


def yearly_loss_sentence(result: WindowLosses) -> str:
    return T(
        "Counting every earthquake, the direct loss averages {yen} a year.",
        yen=count_text("direct_loss_yen", result.yearly_loss_yen),
    )


def return_period_label(years: float) -> str:
    return T("Once in {years:,g} years", years=years)


def simulating(place: str, share_done: float) -> html.P:
    text = T("Simulating the earthquakes that may strike {place}…", place=place)
    return parts.progress(text, share_done)


def event_finding(result: ScenarioLosses) -> Finding:
    """What every page, sheet and file says of one earthquake."""
    is_moved = result.rupture and result.scenario.changed_from
    return Finding(
        event_sentence(result),
        event_context(result),
        scenario_figures(result),
        notes=[*result.notices, result.exposed.blocks.credit],
        warnings=[*(result.scenario.notices if is_moved else []), *result.warnings],
    )


def case_lines(results: Sequence[ScenarioLosses]) -> list[str]:
    """One line if all have the same hour and scaling, and else one for each."""
    lines = [event_context(each) for each in results]
    if len(set(lines)) == 1:
        return lines[:1]
    pairs = zip(results, lines, strict=True)
    return [T("{title}: {remark}", title=each.label, remark=line) for each, line in pairs]
