"""A ward's Excel workbook: its losses, blocks, lists and budget, and a sheet of notes."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.budget import PLAN_COLUMNS, row_label
from hazard_core.answers.earthquakes_here import earthquakes_to_plan_for
from hazard_core.answers.plan import chosen_plan
from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.site_list import site_list_hazard
from hazard_core.answers.window_losses import WindowLosses, return_period_table, window_losses
from hazard_core.answers.zones import zone_exposure
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Table
from hazard_core.formats.workbook import CHANCE_FORMAT, Column, Sheet, workbook
from hazard_core.ground.amplification import SURVEY_BEDROCK_VS30_M_S
from hazard_core.ground_motion.measures import describe_level
from hazard_core.losses.by_district import METHOD
from hazard_core.losses.quantities import DEATH_KEYS, QUANTITIES
from hazard_core.losses.wording import LABELS, RANGES, count_text
from hazard_core.places.labels import bilingual, municipality_label, town_romaji
from hazard_core.places.sites import SiteList
from hazard_core.settings import SettingError
from pages.kit.event_lists import LISTS
from pages.kit.losses import case_lines, event_context, ratio_texts, return_period_label
from pages.kit.maps.blocks import CITY_RANKS, shown_damage
from pages.kit.page import View
from pages.kit.parts import BASIS_LABELS
from pages.kit.provenance import CAVEAT, notes_sheet
from pages.kit.sortable import as_exhibit
from pages.kit.tsunami import TSUNAMI_LISTS, tsunami_context, tsunami_sentence

_COUNT, _FIGURE = "#,##0", "[>=100]#,##0;General"
_BY_DISTRICT = (
    "collapsed", "half_collapsed", "burned", "deaths", "injured", "evacuees", "in_shelters",
    "direct_loss_yen",
)  # fmt: skip
_GUESSED = T("Who lives in each block is our guess, so do not act on their order.")


def expected_losses(view: View) -> WindowLosses | None:
    """None under a model that gives no losses."""
    try:
        return window_losses(view.workspace, view.settings)
    except SettingError as error:
        if error.keys != ("model",):
            raise
    return None


def warnings_of(results: Sequence[ScenarioLosses]) -> list[str]:
    """Each names its earthquake."""
    return [
        T("{title}: {remark}", title=each.label, remark=note)
        for each in results
        for note in each.warnings
    ]


def notices_of(results: Sequence[ScenarioLosses]) -> list[str]:
    """Without what `case_lines` and `warnings_of` say."""
    said = {line for each in results for line in (*each.warnings, each.estimate_line)}
    return [note for each in results for note in each.notices if note not in said]


def _told(name: str, value: float | None) -> float | str | None:
    """As the page tells it: two figures, or "fewer than". A share is in percent."""
    if value is None:
        return None
    if QUANTITIES[name].share_of or QUANTITIES[name].unit == "yen":
        return float(f"{_in_unit(name, value):.2g}")
    text = count_text(name, value)
    return float(text.replace(",", "")) if text[0].isdigit() else text


def _in_unit(name: str, value: float) -> float:
    return round(100 * value, 1) if QUANTITIES[name].share_of else value


def _label(name: str, words: str = "") -> str:
    unit = {"share": "%", "yen": T("yen")}.get(QUANTITIES[name].unit)
    words = words or LABELS[name]
    return T("{label} ({unit})", label=words, unit=unit) if unit else words


def _loss_sheet(
    view: View, results: Sequence[ScenarioLosses], title: str
) -> tuple[Sheet, list[str]]:
    rows: list[tuple[object, ...]] = []
    for result in results:
        ratios = ratio_texts(result)
        for name in result.told(LABELS):
            ours = (result.totals[name], *result.ranges.get(name, (None, None)))
            official = _in_unit(name, result.official[name]) if name in result.official else None
            told = (_told(name, each) for each in ours)
            rows.append(
                (result.title, _label(name, result.label_of(name)), *told, official, ratios[name])
            )
    notes = [*case_lines(results), *warnings_of(results), *notices_of(results)]
    if expected := expected_losses(view):
        case, blank = T("Expected losses in {period}", period=view.settings.period), (None,) * 4
        means = expected.expected.items()
        rows += [
            (case, _label(n, expected.label_of(n)), _told(n, mean), *blank) for n, mean in means
        ]
        yearly = _told("direct_loss_yen", expected.yearly_loss_yen)
        rows.append((T("Expected loss a year"), _label("direct_loss_yen"), yearly, *blank))
        for each in return_period_table(expected).to_dict("records"):
            period = return_period_label(each.pop("return_period_years"))
            rows += [
                (period, _label(n, expected.label_of(n)), _told(n, size), *blank)
                for n, size in each.items()
            ]
        notes += expected.notices
    headers = [
        T("Earthquake"),
        T("Consequence"),
        T("Estimate") if any(each.scaled_to for each in results) else T("Our estimate"),
        T("Low (10%)"),
        T("High (90%)"),
        T("Official estimate"),
        T("Ours ÷ official"),
    ]
    cells = zip(headers, zip(*rows, strict=True), ["", "", *[_FIGURE] * 4, ""], strict=True)
    remark = joined([*case_lines(results), *warnings_of(results), RANGES])
    return Sheet(T("Losses"), title, remark, [Column(*each) for each in cells], 2), notes


def _cell(text: str) -> float | str:
    return float(text.replace(",", "")) if re.fullmatch(r"[\d,]+(\.\d+)?", text) else text


def _table_sheet(name: str, title: str, remark: str, table: Table) -> Sheet:
    names, *others = zip(*table.rows, strict=True)
    columns = [Column(table.headers[0], names)]
    for header, cells in zip(table.headers[1:], others, strict=True):
        columns.append(Column(header, list(map(_cell, cells)), _FIGURE))
    return Sheet(name, title, remark, columns, 1)


def _list_sheets(view: View, result: ScenarioLosses) -> Iterator[Sheet]:
    """The first earthquake's lists, as If it struck shows them."""
    names = {"shelters": T("Shelters"), "facilities": T("Facilities")}
    names |= {} if result.municipality else {"places": T("Municipalities")}
    names |= {"gas": T("Gas pipes")} if result.recorded or view.settings.listed == "gas" else {}
    for key, name in names.items():
        if len((listing := LISTS[key](result)).frame):
            table = as_exhibit(listing.frame, listing.columns, view.settings)
            remark = joined([listing.remark, event_context(result), *result.warnings])
            yield _table_sheet(name, result.label, remark, table)


def _district_sheets(view: View, results: Sequence[ScenarioLosses], title: str) -> Iterator[Sheet]:
    """Each earthquake, the window and the tsunami. Counts are not rounded, so that they add up."""
    if (first := results[0].district_table()) is None:
        return
    cases: list[tuple[str, Any, Any]] = [(e.title, e.district_table(), e.label_of) for e in results]
    if expected := expected_losses(view):
        window = T("Expected losses in {period}", period=view.settings.period)
        cases.append((window, expected.district_table(), expected.label_of))
    flooded = zone_exposure(view.workspace, view.settings)
    cases.append((T("Tsunami"), flooded.district_table(), lambda key: LABELS[key]))

    def column(header: str, key: str, table: pd.DataFrame) -> Column:
        values = table[key].reindex(first.index, fill_value=0).tolist()
        cells = (
            _told(key, n) if key in DEATH_KEYS else round(n, 2) for n in [*values, sum(values)]
        )
        return Column(header, list(cells), _COUNT)

    columns = [Column(T("Districts"), [*first["name"], T("Total")])]
    columns += [
        column(T("Residents"), "residents", first),
        column(T("Buildings"), "buildings", first),
    ]
    for case, table, label_of in cases:
        for key in [] if table is None else table.filter(_BY_DISTRICT):
            header = T("{title}: {remark}", title=case, remark=_label(str(key), label_of(str(key))))
            columns.append(column(header, str(key), table))
    remark: str = joined([METHOD, *case_lines(results), *warnings_of(results)])
    if flooded.tsunami:
        remark = joined(
            [remark, T("{title}: {remark}", title=T("Tsunami"), remark=tsunami_context(flooded))]
        )
    yield Sheet(T("Districts"), title, remark, columns, 1)


def _tsunami_sheets(view: View) -> tuple[list[Sheet], list[str]]:
    if not (result := zone_exposure(view.workspace, view.settings)).tsunami:
        return [], []
    listing = TSUNAMI_LISTS["depths"][1](result)
    table = as_exhibit(listing.frame, listing.columns, view.settings)
    sheet = _table_sheet(T("Tsunami"), tsunami_sentence(result), tsunami_context(result), table)
    return [sheet], result.notices


def _plan_sheets(view: View) -> tuple[list[Sheet], list[str]]:
    try:
        plan = chosen_plan(view.workspace, view.settings)
    except SettingError as error:
        return [], [error.message]
    if not (plan.cost_yen and (budget := plan.budget)):
        return [], [plan.sentence]
    table = budget.table
    columns = [Column(T("Block"), [row_label(budget, row) for row in table.index])]
    columns += [Column(label, table[key].tolist(), _COUNT) for key, label in PLAN_COLUMNS.items()]
    remark = joined([plan.basis, *plan.warnings, "" if budget.can_name_blocks else _GUESSED])
    return [Sheet(T("Budget"), plan.sentence, remark, columns, 1)], [budget.lives, *plan.notices]


def _chances(view: View, damage: BlockDamage) -> tuple[Column, list[str]]:
    settings, points = view.settings, damage.blocks.points[damage.in_view]
    level = describe_level(settings.measure, settings.focus_level)
    header = T("Chance of {level} or more in {period}", level=level, period=settings.period)
    sites = SiteList(
        Points(points.lon, points.lat), None, list(range(1, len(points) + 1)), T("Blocks")
    )
    if not sites.is_placed.any():
        return Column(header, [None] * len(sites), CHANCE_FORMAT), []
    at_level = settings.replace(levels=(settings.focus_level,))
    curves = site_list_hazard(view.workspace, at_level, sites)
    notes = [T("A block's chance is that at its middle."), *curves.notices]
    return Column(header, curves.probability[:, 0].round(4).tolist(), CHANCE_FORMAT), notes


def _block_sheet(
    view: View, damage: BlockDamage, results: Sequence[ScenarioLosses], title: str
) -> tuple[Sheet, list[str]]:
    table, (chances, notes) = damage.table(view.workspace.survey), _chances(view, damage)

    def numbers(header: str, values: pd.Series | np.ndarray, look: str = _COUNT) -> Column:
        return Column(header, pd.Series(values).astype(float).round(3).tolist(), look)

    pairs = list(zip(table["municipality"], table["town"], strict=True))
    columns = [
        Column(T("Municipality"), [municipality_label(name) for name, _ in pairs]),
        Column(
            T("Town"), [bilingual(f"{town_romaji(*pair)} {pair[1]}", pair[1]) for pair in pairs]
        ),
        numbers(T("Our rank"), table["rank"]),
        *(numbers(label, table[key]) for key, label in CITY_RANKS.items() if key in table),
        numbers(T("Damaged/ha"), table["damaged_per_ha"], "0.0#"),
        Column(T("Data"), [BASIS_LABELS[each] for each in table["damage_basis"]]),
        chances,
        numbers(
            T("Amplification from Vs {vs30:g} m/s bedrock", vs30=SURVEY_BEDROCK_VS30_M_S),
            table["amplification"],
            "0.0",
        ),
        numbers(T("Buildings"), table["buildings"]),
        numbers(T("Residents"), table["residents"]),
    ]
    for result in results:
        header = T("Collapsed or burned in {scenario}", scenario=result.title)
        columns.append(numbers(header, result.values("destroyed")[damage.in_view]))
    order = np.argsort(-table["damaged_per_ha"].to_numpy(float), kind="stable")
    columns = [Column(c.header, [c.cells[at] for at in order], c.number_format) for c in columns]
    remark = T(
        "Damage is under {shaking}, and our ranks are on {scale}.",
        shaking=damage.shaking.description,
        scale=damage.scale_label,
    )
    guessed = "" if damage.blocks.can_name(damage.worst(1)) else _GUESSED
    return Sheet(T("Blocks"), title, joined([remark, guessed, CAVEAT]), columns, 2), notes


def ward_workbook(view: View) -> bytes:
    """For the chosen municipality, or else all of them, with today's buildings."""
    (budget, budget_notes), view = _plan_sheets(view), view.with_settings(rebuild_share=0)
    damage, results = shown_damage(view), earthquakes_to_plan_for(view.workspace, view.settings)
    title = T("Earthquake hazard report: {place}", place=damage.place)
    losses, loss_notes = _loss_sheet(view, results, title)
    blocks, block_notes = _block_sheet(view, damage, results, title)
    tsunami, tsunami_notes = _tsunami_sheets(view)
    notes = [*loss_notes, *damage.notices, *block_notes, *budget_notes, *tsunami_notes]
    sheets = [losses, blocks, *_list_sheets(view, results[0]), *budget, *tsunami]
    sheets += _district_sheets(view, results, title)
    return workbook(
        title, [*sheets, notes_sheet(view, "blocks", notes)], view.settings.lang or "en"
    )
