"""A ward's Excel workbook: its losses, its blocks, and a sheet of notes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.answers.site_list import site_list_hazard
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.formats.workbook import CHANCE_FORMAT, Column, Sheet, workbook
from hazard_core.ground_motion.measures import describe_level
from hazard_core.losses.conditions import HOURS
from hazard_core.losses.wording import LABELS, count_text
from hazard_core.places.labels import bilingual, municipality_label, town_romaji
from hazard_core.places.sites import SiteList
from pages.kit.maps.blocks import CITY_RANKS, shown_damage
from pages.kit.page import View
from pages.kit.parts import BASIS_LABELS
from pages.kit.provenance import CAVEAT, notes_sheet
from pages.report.ward import expected_losses, planned_losses

_COUNT = "#,##0"


def _told(name: str, value: float) -> float | str:
    """As the page tells it: two figures, or "fewer than"."""
    text = count_text(name, value)
    return float(text.replace(",", "")) if text[0].isdigit() else text


def _loss_sheet(
    view: View, results: Sequence[ScenarioLosses], title: str
) -> tuple[Sheet, list[str]]:
    rows: list[tuple[object, ...]] = [
        (
            result.scenario.label,
            label,
            *(_told(name, each) for each in (result.totals[name], *result.ranges[name])),
            result.official.get(name),
        )
        for result in results
        for name, label in LABELS.items()
    ]
    notes = [note for result in results for note in result.notices]
    if expected := expected_losses(view):
        case = T("Expected losses in {period}", period=view.settings.period)
        rows += [
            (case, LABELS[n], _told(n, expected.expected[n]), None, None, None) for n in LABELS
        ]
        notes += expected.notices
    headers = [
        T("Earthquake"),
        T("Consequence"),
        T("Our estimate"),
        T("Low (10%)"),
        T("High (90%)"),
    ]
    formats = ["", "", *[_COUNT] * 4]
    cells = zip([*headers, T("Official estimate")], zip(*rows, strict=True), formats, strict=True)
    hour = T("Our estimate for {hour} in winter", hour=HOURS[view.settings.time].label)
    return Sheet(T("Losses"), title, hour, [Column(*each) for each in cells], 2), notes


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
        numbers(T("Amplification"), table["amplification"], "0.0"),
        numbers(T("Buildings"), table["buildings"]),
        numbers(T("Residents"), table["residents"]),
    ]
    for result in results:
        header = T("Collapsed or burned in {scenario}", scenario=result.scenario.label)
        columns.append(numbers(header, result.by_block.by_name()["destroyed"][damage.in_view]))
    order = np.argsort(-table["damaged_per_ha"].to_numpy(float), kind="stable")
    columns = [Column(c.header, [c.cells[at] for at in order], c.number_format) for c in columns]
    remark = T("Damage and our ranks are under {shaking}.", shaking=damage.shaking.description)
    return Sheet(T("Blocks"), title, joined([remark, CAVEAT]), columns, 2), notes


def ward_workbook(view: View) -> bytes:
    """For the chosen municipality, or else all of them, with today's buildings."""
    view = view.with_settings(rebuild_share=0)
    damage, results = shown_damage(view), planned_losses(view)
    title = T("Earthquake hazard report: {place}", place=damage.place)
    losses, loss_notes = _loss_sheet(view, results, title)
    blocks, block_notes = _block_sheet(view, damage, results, title)
    notes = notes_sheet(view, "blocks", [*loss_notes, *damage.notices, *block_notes])
    return workbook(title, [losses, blocks, notes], view.settings.lang or "en")
