"""The tabs of the Blocks page: one block's card, and what the stock rests on."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.block_notices import NO_OFFICIAL_RANKS
from hazard_core.answers.blocks import BlockDamage, official_ranks
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent, rounded
from hazard_core.blocks.block_set import GET_OFFICIAL_DATA, one_basis
from hazard_core.blocks.fragility import BUILDING_CLASSES
from hazard_core.ground.amplification import GROUND_CLASSES, SURVEY_BEDROCK_VS30_M_S
from hazard_core.ground_motion.measures import class_label, jma_class
from hazard_core.places.areas import is_surveyed
from pages.blocks.figures import fragility_figure
from pages.kit import parts
from pages.kit.block_tables import rank_text
from pages.kit.maps.blocks import CITY_RANKS
from pages.kit.page import Slots, View

STOCK_NOTES = {
    "counted": "",
    "inferred": T("Buildings are estimated from Tokyo's totals and the survey, not counted."),
    "estimated": T("Buildings are estimated, not counted."),
    "mixed": T("Buildings are estimated, except where an inventory counts them."),
}


def _shaking_text(damage: BlockDamage, index: int) -> str:
    pgv_cm_s, intensity = damage.shaking.surface_pgv_cm_s, damage.shaking.intensity
    if pgv_cm_s is None or intensity is None or np.isnan(pgv_cm_s[index]):
        return damage.shaking.description
    return T(
        "PGV {pgv} cm/s at the surface, about intensity {name}",
        pgv=rounded(pgv_cm_s[index]),
        name=class_label(jma_class(float(intensity[index]))),
    )


def _count(value: float) -> str:
    return rounded(value) if value >= 10 else f"{value:.0f}"


def _stock_facts(damage: BlockDamage, rows: np.ndarray) -> list[tuple[str, Any]]:
    stock = damage.stock
    counts = stock.buildings[rows].sum(axis=0)
    buildings = T(
        "{count}, of which {old} are wooden from 1980 or before",
        count=_count(counts.sum()),
        old=_count(counts[:2].sum()),
    )
    people = T(
        "{night} by night, {day} by day",
        night=_count(stock.residents[rows].sum()),
        day=_count(stock.daytime[rows].sum()),
    )
    given = damage.blocks.table.reindex(columns=["residents", "daytime"]).iloc[rows]
    counted = one_basis(damage.count_bases[rows])
    return [
        (T("Buildings"), [buildings, " ", parts.badge(counted)]),
        (
            T("People"),
            [people, " ", parts.badge(counted if given.notna().all(axis=None) else "estimated")],
        ),
    ]


def _rank_fact(damage: BlockDamage, index: int) -> str:
    rank = damage.ranks[index]
    if damage.baseline is None or damage.baseline.ranks[index] == rank:
        return rank_text(rank)
    return T(
        "{rank} ({baseline} at the baseline)", rank=rank, baseline=damage.baseline.ranks[index]
    )


def stock(view: View, damage: BlockDamage) -> Slots:
    place = damage.place
    text = [
        html.H3(T("In {place}", place=place)),
        parts.facts(*_stock_facts(damage, np.flatnonzero(damage.in_view))),
        *map(parts.explanation, damage.stock.notices),
    ]
    return {"stock": text}


def block_card(view: View, damage: BlockDamage) -> Slots:
    """The block selected last, or else the most damaged, if that can be named."""
    blocks, worst = damage.blocks, damage.worst(1)
    index = [
        int(np.argmax(damage.in_view)),
        *(worst if blocks.can_name(worst) else ()),
        *damage.selected,
    ][-1]
    own, official = (
        blocks.table.iloc[index],
        official_ranks(blocks, view.workspace.survey).iloc[index],
    )
    unclassed = T("As stated") if blocks.counted[index] else T("Estimated for each place")
    ground = GROUND_CLASSES[own["ground_class"]].label if own["ground_class"] else unclassed
    facts = [
        (
            T("Ground"),
            T(
                "{ground}, PGV ×{value:.3g} from the survey's Vs {vs30:g} m/s bedrock",
                ground=ground,
                value=own["amplification"],
                vs30=SURVEY_BEDROCK_VS30_M_S,
            ),
        ),
        *_stock_facts(damage, np.array([index])),
        (T("Shaking"), _shaking_text(damage, index)),
        (T("Damaged/ha"), rounded(damage.damaged_per_ha[index])),
        (
            T("Our rank"),
            T("{rank}, on {scale}", rank=_rank_fact(damage, index), scale=damage.scale_label),
        ),
    ]
    facts += [
        (label, str(official[key]))
        for key, label in CITY_RANKS.items()
        if pd.notna(official.get(key))
    ]
    if own["unmapped_reason"]:
        facts.append((T("Not on the map"), own["unmapped_reason"]))
    densities, chances = damage.buildings_per_ha[index], damage.shaking.damage_chances[index]
    rows = [
        [from_data(each.label), rounded(density), percent(chance), rounded(density * chance)]
        for each, density, chance in zip(BUILDING_CLASSES, densities, chances, strict=True)
    ]
    summary: list[Any] = [
        html.H3([blocks.label(index), " ", parts.drawn(parts.badge(damage.damage_bases[index]))]),
        parts.facts(*facts),
    ]
    if not is_surveyed(blocks.codes[index]):
        summary.append(parts.explanation(NO_OFFICIAL_RANKS))
    elif official.empty:
        summary.append(parts.explanation(GET_OFFICIAL_DATA))
    headers = [T("Class"), T("Buildings/ha"), T("Chance of heavy damage"), T("Damaged/ha")]
    classes = [parts.table(headers, rows), parts.explanation(STOCK_NOTES[blocks.stock])]
    return {
        "block-facts": summary,
        "block-classes": classes,
        "fragility": fragility_figure(damage, index),
    }
