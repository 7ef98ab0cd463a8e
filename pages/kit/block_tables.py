"""The blocks' headline and tables."""

import numpy as np
from dash import html

from hazard_core.answers.blocks import BlockDamage, official_ranks
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.losses.wording import count_text
from hazard_core.places.labels import municipality_label
from pages.kit import parts
from pages.kit.official_data import with_offer
from pages.kit.page import View
from pages.kit.parts import BASIS_LABELS


def rank_text(rank: int) -> str:
    return str(rank) if rank else "–"


def blocks_finding(damage: BlockDamage) -> Finding:
    settings, blocks, shown = damage.settings, damage.blocks, damage.shown_per_ha
    candidates = np.where(damage.in_view, shown, np.nan)
    basis = T("Data: {basis}", basis=parts.BASIS_LABELS[damage.basis])
    if damage.damage_basis == "official":
        basis = T("The city's own figures")
    elif damage.basis == "official":
        basis = T("Our figures, from official data")
    notes = [*damage.notices, blocks.credit]
    if np.isnan(candidates).all():
        context = joined([damage.shaking.description, basis], " · ")
        return Finding(T("No block here has a figure."), context, notes=notes)
    first = int(np.nanargmax(candidates))
    sentence = T(
        "heavily damaged buildings per hectare in {block}, the most of any block",
        block=blocks.label(first),
    )
    high = T(
        "{high:,} of {count:,} blocks in {place} have rank 4 or 5 on {scale}",
        scale=damage.scale_label,
        high=int((damage.rank(shown)[damage.in_view] >= 4).sum()),
        count=int(damage.in_view.sum()),
        place=damage.place,
    )
    facts = [high, damage.shaking.description, basis]
    if damage.shaking.curves == "survey":
        facts.insert(2, T("amounts as the survey's"))
    number, warnings = rounded(shown[first]), []
    if not blocks.can_name(np.array([first])):
        number, warnings = count_text("collapsed", damage.buildings(shown)), [NOT_NAMED]
        sentence = T("heavily damaged buildings in {place}", place=damage.place)
    if settings.rebuild_share and settings.stage == "after":
        sentence = T("{sentence}, after rebuilding", sentence=sentence)
    context = joined(facts, " · ")
    return Finding(sentence, context, notes=notes, warnings=warnings, number=number, shows=["map"])


def worst_blocks_table(
    view: View, damage: BlockDamage, count: int, among: np.ndarray | None = None
) -> html.Table | html.P:
    if not (table := worst_blocks(damage, count, among)):
        return with_offer(view, NOT_NAMED)
    return parts.table(table.headers, table.rows, table.numeric_from)


def worst_blocks(damage: BlockDamage, count: int, among: np.ndarray | None = None) -> Table | None:
    """None where they cannot be named."""
    blocks, worst = damage.blocks, damage.worst(count, among)
    if not blocks.can_name(worst):
        return None
    official = official_ranks(blocks, damage.survey).get("official_rank")
    rows = [
        [
            blocks.label(index),
            BASIS_LABELS[damage.damage_bases[index]],
            rounded(damage.damaged_per_ha[index]),
            rank_text(damage.ranks[index]),
        ]
        + ([] if official is None else [rank_text(official.fillna(0).iloc[index])])
        for index in worst
    ]
    headers = [T("Block"), T("Data"), T("Damaged/ha"), T("Our rank")]
    headers += [] if official is None else [T("City's rank")]
    return Table(T("Blocks with the most damage"), headers, rows, 2)


def totals_table(damage: BlockDamage) -> html.Table:
    totals = damage.municipality_totals()
    # Even the city's amounts become totals only through our areas and stock.
    own_rows = damage.blocks.rows_by_municipality
    rows = [
        [
            municipality_label(each.municipality),
            BASIS_LABELS[damage.count_bases[own_rows[each.municipality][0]]],
            f"{each.blocks:,}",
            f"{each.rank_4_or_5:,}",
            rounded(each.buildings),
            rounded(each.residents),
            rounded(each.damaged_buildings),
            rounded(each.buildings_saved),
            f"{each.blocks_not_counted:,}",
        ]
        for each in totals.itertuples()
    ]
    headers = [
        T("Municipality"),
        T("Data"),
        T("Blocks"),
        T("Rank 4 or 5"),
        T("Buildings"),
        T("Residents"),
        T("Damaged buildings"),
        T("Buildings saved"),
        T("Blocks without a position"),
    ]
    return parts.table(headers, rows, 2)
