"""Losses as several pages show them."""

from collections.abc import Sequence

import numpy as np
from dash import html

from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.window_losses import WindowLosses
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import KeyFigure
from hazard_core.ground_motion.measures import class_label, jma_class
from hazard_core.losses.official import CALIBRATED, CALIBRATED_SCENARIO
from hazard_core.losses.quantities import QUANTITIES, Topic
from hazard_core.losses.wording import LABELS, count_text, range_text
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
    words = {"scenario": result.field.label, "place": result.place}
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
    is_drill = result.recorded and result.recorded.readings.is_drill
    case = T("Our estimate for {conditions}.", conditions=result.conditions.label)
    return joined([DRILL if is_drill else "", result.field.basis_line, case])


def official_label(result: ScenarioLosses) -> str:
    own = result.official_estimate
    return own.source.label if own else T("Official estimate")


def official_remarks(result: ScenarioLosses, name: str) -> list[str]:
    """One, or none."""
    if name not in result.official:
        return []
    return [T("{source}: {way}", source=official_label(result), way=official_text(result, name))]


def official_text(result: ScenarioLosses, name: str) -> str:
    """Whole, as it was published."""
    if name not in result.official:
        return "–"
    value = result.official[name]
    if QUANTITIES[name].share_of:
        return f"{100 * value:.1f}%"
    return count_text(name, value) if QUANTITIES[name].unit == "yen" else f"{value:,.0f}"


def ratio_texts(result: ScenarioLosses) -> dict[str, str]:
    """For every quantity, how far ours was from an official figure: here, or else in all Tokyo."""
    own = result.official_estimate
    here, in_tokyo = own.ratios(result.totals) if own else {}, result.ratios_in_tokyos_test
    texts: dict[str, str] = dict.fromkeys(QUANTITIES, T("not compared"))
    texts |= {k: T("{ratio} in all Tokyo", ratio=rounded(v)) for k, v in in_tokyo.items()}
    texts |= {key: rounded(ratio) for key, ratio in here.items()}
    is_fitted = result.key == CALIBRATED_SCENARIO and result.is_all_tokyo_in_view
    for key in CALIBRATED:
        if is_fitted or (key not in here and abs(in_tokyo.get(key, 0) - 1) < 0.02):
            texts[key] = T("{ratio} (calibrated)", ratio=texts[key])
    return texts


def scenario_figures(result: ScenarioLosses) -> list[KeyFigure]:
    figures, totals, ranges = [], result.totals_of(KEY_LOSSES), result.ranges_of(KEY_LOSSES)
    for name in KEY_LOSSES:
        remarks: list[str] = [T("10–90% range: {range}", range=range_text(name, ranges[name]))]
        remarks += official_remarks(result, name)
        figures.append(KeyFigure(count_text(name, totals[name]), LABELS[name], remarks))
    return figures


def expected_figures(result: WindowLosses) -> list[KeyFigure]:
    """Each says that it is a mean, so that none is taken for one earthquake's toll."""
    mean = [T("mean over {years:g} years", years=result.settings.years)]
    return [KeyFigure(count_text(n, result.expected[n]), LABELS[n], mean) for n in KEY_LOSSES]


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


def figure_tiles(figures: Sequence[KeyFigure]) -> html.Div:
    tiles = [
        html.Div([html.Strong(each.number), html.Span(each.label), *map(html.Small, each.remarks)])
        for each in figures
    ]
    return html.Div(tiles, className="key-figures")
