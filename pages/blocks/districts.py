"""The blocks' damage and expected losses, summed by a city's own districts."""

import pandas as pd

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.exposure import district_sums
from hazard_core.answers.window_losses import window_losses
from hazard_core.base.text import T
from hazard_core.losses.wording import COLUMNS
from pages.kit import parts
from pages.kit.colours import RANKS, stepped
from pages.kit.event_lists import Listing, count_column, district_listing
from pages.kit.listing import listed_slot, with_listing
from pages.kit.maps.districts import on_districts
from pages.kit.page import Slots, View

_DAMAGED_PER_HA = (0.1, 0.3, 1, 3)


def _sums(view: View, damage: BlockDamage) -> tuple[pd.DataFrame | None, Listing]:
    stock = damage.stock
    headers: dict[str, str] = {"damaged": T("Damaged buildings")}
    own = pd.DataFrame({"damaged": damage.shown_per_ha * stock.area_ha}).assign(
        buildings=stock.all_buildings, residents=stock.residents
    )
    sums = district_sums(view.workspace, damage.blocks)
    if sums and damage.settings.shaking == "hazard":
        expected = window_losses(view.workspace, damage.settings)
        own = own.join(pd.DataFrame(expected.by_block, expected.rows)[["burned", "deaths"]])
        headers |= {"burned": COLUMNS["burned"], "deaths": expected.label_of("deaths")}
    headers |= {"buildings": T("Buildings"), "residents": T("Residents")}
    table = sums.of(own[damage.in_view]) if sums else None
    return table, district_listing(table, [count_column(*each) for each in headers.items()])


def by_district(view: View, damage: BlockDamage, slots: Slots) -> Slots:
    """The page's slots, with the districts in the tab of totals and on the map."""
    table, listing = _sums(view, damage)
    slots = slots | {"totals": listed_slot(view, listing)}
    if table is None:
        return slots
    name = T(
        "Heavily damaged buildings per hectare, under {shaking}", shaking=damage.shaking.description
    )
    per_ha, scale = table["damaged"] / table["area_ha"], stepped(_DAMAGED_PER_HA, RANKS)
    slots = on_districts(slots, view, name, per_ha, scale)
    slots["map"] |= {"click": "none"}
    finding = with_listing(view, slots["finding"], listing)
    return slots | {"map-badge": parts.badge("estimated"), "finding": finding}
