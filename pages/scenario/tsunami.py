"""The tsunami, as a case of its own on If it struck."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hazard_core.answers.zones import ZoneExposure, zone_exposure
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, joined
from hazard_core.workspace.zone_files import files_of_elsewhere
from pages.kit import parts
from pages.kit.colours import RANKS, stepped
from pages.kit.event_lists import Listing
from pages.kit.export_links import file_links, place_links
from pages.kit.listing import listed_csv, listed_slot, with_listing
from pages.kit.maps.districts import on_districts
from pages.kit.official_data import with_offer
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.tsunami import (
    TSUNAMI_LISTS,
    tsunami_context,
    tsunami_finding,
    tsunami_map,
    tsunami_sentence,
    usual_arrival,
)

CHOSEN, NOT_CHOSEN = "case=tsunami", "case!=tsunami"
_IN_ZONE_PER_HA = stepped((1, 5, 20, 50), RANKS)


def table_control(panel: Panel) -> Any:
    choice = panel.dropdown("flooded", {key: name for key, (name, _) in TSUNAMI_LISTS.items()})
    help_line = T("What the zone's people and buildings are summed by.")
    return panel.field("flooded", T("Table shows"), help_line, choice, when=CHOSEN)


def _listing(view: View, result: ZoneExposure) -> Listing:
    return TSUNAMI_LISTS[view.settings.flooded][1](result)


def _map(view: View, result: ZoneExposure) -> Slots:
    slots = tsunami_map(view, result)
    if view.settings.flooded != "districts" or (table := result.district_table()) is None:
        return slots
    name, per_ha = T("Residents in the zone, per hectare"), table["residents"] / table["area_ha"]
    slots["map-badge"] = parts.badge("estimated")
    return on_districts(slots, view, name, per_ha, _IN_ZONE_PER_HA)


def update(view: View) -> Slots:
    result = zone_exposure(view.workspace, view.settings)
    finding, slots = tsunami_finding(result), _map(view, result)
    if not result.tsunami:
        others = files_of_elsewhere(view.workspace, "tsunami", view.blocks, view.area.label)
        reasons = joined([*view.workspace.problems("tsunami"), *others])
        return slots | {"finding": finding, "listed": with_offer(view, reasons)}
    listing = _listing(view, result)
    finding = with_listing(view, finding, listing)
    return slots | {
        "finding": replace(finding, shows=["map"]),
        "in-force": usual_arrival(result),
        "listed": listed_slot(view, listing),
        "exports": [*file_links(view, {"tsunami.csv": T("This table as CSV")}), *place_links(view)],
    }


def table_csv(view: View) -> Iterator[bytes]:
    result = zone_exposure(view.workspace, view.settings)
    if not result.tsunami:
        raise InputError(tsunami_sentence(result))
    return listed_csv(view, _listing(view, result), T("Tsunami"), tsunami_context(result))
