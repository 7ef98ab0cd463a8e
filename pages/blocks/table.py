"""The table of blocks, which has the map's own figures."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.blocks import BlockDamage, official_ranks
from hazard_core.base.text import T
from hazard_core.base.wording import rounded
from hazard_core.blocks.block_set import BlockSet
from hazard_core.formats.exhibits import Table
from hazard_core.places.names import town_key
from hazard_core.settings import Settings
from pages.kit.block_tables import rank_text, worst_blocks
from pages.kit.parts import BASIS_LABELS, attributes
from pages.kit.sortable import Column, as_exhibit, place_in_order, sortable_table

_PAGE_ROWS, _ON_A_SLIDE = 30, 8


@lru_cache(maxsize=2)
def _labels(blocks: BlockSet) -> pd.Series:
    return pd.Series([blocks.label(row) for row in range(len(blocks))], dtype=object)


@lru_cache(maxsize=2)
def _searched_texts(blocks: BlockSet) -> pd.Series:
    names = zip(blocks.table["municipality"], blocks.table["town"], _labels(blocks), strict=True)
    return pd.Series([f"{city} {town_key(town)} {label.casefold()}" for city, town, label in names])


def _frame(damage: BlockDamage, settings: Settings) -> pd.DataFrame:
    """The most damaged first. 1丁目, １丁目 and 一丁目 all find the same town."""
    blocks, shown = damage.blocks, damage.shown_per_ha
    city = official_ranks(blocks, damage.survey).reindex(columns=["official_rank"])
    frame = pd.DataFrame({"block": np.arange(len(blocks)), "damage": shown}).assign(
        rank=np.where(ranks := damage.rank(shown), ranks, np.nan),
        change=damage.rank_changes(shown),
        official=city["official_rank"].to_numpy(float, na_value=np.nan),
        basis=damage.damage_bases,
    )
    if (settings.sort or "").removeprefix("-") == "name":
        frame["name"] = _labels(blocks)
    is_listed = damage.in_view.copy()
    for word in re.findall(r"\S+", settings.search):
        texts = _searched_texts(blocks).str
        is_listed &= texts.contains(word, regex=False) | texts.contains(town_key(word), regex=False)
    return frame[is_listed].sort_values("damage", ascending=False, kind="stable")


def _signed(change: int) -> str:
    return f"{'▲ +' if change > 0 else '▼ −'}{abs(change)}" if change else ""


def _columns(damage: BlockDamage, frame: pd.DataFrame) -> list[Column]:
    blocks, selected = damage.blocks, set(damage.selected)

    def name(row: Any) -> html.Button:
        at = row["block"]
        own = attributes(data_block=blocks.names[at].strip())
        return html.Button(blocks.label(at), className=f"link {'picked' * (at in selected)}", **own)

    def ranks(key: str, header: str) -> Column:
        return Column(key, header, lambda row: rank_text(int(np.nan_to_num(row[key]))))

    change = Column("change", T("Change"), lambda row: _signed(row["change"]))
    return [
        Column("name", T("Block"), name, False),
        Column("damage", T("Damaged/ha"), lambda row: rounded(row["damage"])),
        ranks("rank", T("Our rank")),
        *[change] * bool(frame["change"].any()),
        *[ranks("official", T("City's rank"))] * bool(frame["official"].count()),
        Column("basis", T("Data"), lambda row: BASIS_LABELS[row["basis"]], False),
    ]


def block_table(damage: BlockDamage, settings: Settings) -> tuple[list[Any], Table | None]:
    """For the screen, and for a slide. Unless a page is chosen, it is the selected block's."""
    frame = _frame(damage, settings)
    columns = _columns(damage, frame)
    by_change = settings.rank_layer == "change" and frame["change"].any()
    order = "-change" if by_change else "-damage"
    on_a_slide = worst_blocks(damage, _ON_A_SLIDE)
    if on_a_slide and (settings.sort or settings.search or by_change):
        on_a_slide = as_exhibit(frame, columns, settings, _ON_A_SLIDE, 4, order)
    if len(damage.selected) and "from_row" not in settings.model_fields_set and not by_change:
        place = place_in_order(frame, columns, settings, order, damage.selected[-1])
        settings = settings.model_copy(update={"from_row": place + 1})
    return sortable_table(frame, columns, settings, order, _PAGE_ROWS), on_a_slide
