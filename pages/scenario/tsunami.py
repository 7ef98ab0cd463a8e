"""The tsunami, as a case of its own on If it struck."""

from typing import Any

import numpy as np

from hazard_core.answers.zones import ZoneExposure, zone_exposure
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Finding
from hazard_core.workspace.zone_files import files_of_elsewhere
from hazard_core.zones.zones import Zones
from pages.kit import parts
from pages.kit.colours import RANKS, stepped
from pages.kit.event_lists import Listing
from pages.kit.export_links import ward_downloads
from pages.kit.listing import listed_csv, listed_exhibits, listed_slot
from pages.kit.losses import figure_tiles
from pages.kit.maps.blocks import extent_of
from pages.kit.maps.districts import on_districts
from pages.kit.maps.zones import zone_map
from pages.kit.official_data import with_offer
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.tsunami import TSUNAMI_LISTS, tsunami_context, tsunami_figures, tsunami_sentence

CHOSEN, NOT_CHOSEN = "case=tsunami", "case!=tsunami"
_IN_ZONE_PER_HA = stepped((1, 5, 20, 50), RANKS)


def controls(panel: Panel) -> list[Any]:
    return [
        panel.field(
            "leave_at_once",
            T("Leave at once (%)"),
            T("The government takes 20 where few are aware, and 70 after a campaign."),
            panel.slider("leave_at_once", 1, scale=100),
            when=CHOSEN,
        ),
        panel.field(
            "arrival_min",
            T("The water comes after (minutes)"),
            T("5 to 10 in Sagami Bay, and 25 to 45 in Tokyo Bay. The zones do not say."),
            panel.slider("arrival_min", 1, (1, 60), fallback=20),
            when=CHOSEN,
        ),
    ]


def table_control(panel: Panel) -> Any:
    choice = panel.dropdown("flooded", {key: name for key, (name, _) in TSUNAMI_LISTS.items()})
    help_line = T("What the zone's people and buildings are summed by.")
    return panel.field("flooded", T("Table shows"), help_line, choice, when=CHOSEN)


def _listing(view: View, result: ZoneExposure) -> Listing:
    return TSUNAMI_LISTS[view.settings.flooded][1](result)


def _map(view: View, result: ZoneExposure) -> Slots:
    blocks, own = result.exposed.blocks, result.tsunami
    wet = own.by_block().query("area_km2 > 0").index if own else result.rows
    box = extent_of(blocks, np.isin(np.arange(len(blocks)), wet if len(wet) else result.rows))
    slots = zone_map(view, own.zones if own else Zones("tsunami", ()), box)
    if view.settings.flooded != "districts" or (table := result.district_table()) is None:
        return slots
    name, per_ha = T("Residents in the zone, per hectare"), table["residents"] / table["area_ha"]
    slots["map-badge"] = parts.badge("estimated")
    return on_districts(slots, view, name, per_ha, _IN_ZONE_PER_HA)


def update(view: View) -> Slots:
    result = zone_exposure(view.workspace, view.settings)
    sentence, context = tsunami_sentence(result), tsunami_context(result)
    slots = _map(view, result) | {
        "headline": parts.headline("", sentence, context),
        "key-figures": figure_tiles(tsunami_figures(result)),
        "notes": parts.notes([*result.notices, result.exposed.blocks.credit]),
        "exports": None,
    }
    if not (own := result.tsunami):
        others = files_of_elsewhere(view.workspace, "tsunami", view.blocks, view.area.label)
        hint = T("That does not mean that it is safe. The prefecture's map has the zones.")
        return slots | {
            "listed": with_offer(
                view, joined([*view.workspace.problems("tsunami"), *others, hint])
            ),
            "slide": lambda: Finding(sentence, joined([context, hint])),
        }
    listing, exports = _listing(view, result), ward_downloads(view, with_report=False)
    table_link = T("This table as CSV"), view.export_link("tsunami.csv")
    exports.children += parts.downloads(table_link).children
    usual = {"arrival_min": float(np.median(own.arrivals_min))} if len(own.arrivals_min) else {}
    return slots | {
        "in-force": usual,
        "listed": listed_slot(view, listing),
        "exports": exports,
        "slide": lambda: Finding(
            sentence, context, tsunami_figures(result), listed_exhibits("", listing), listing.remark
        ),
    }


def table_csv(view: View) -> bytes:
    result = zone_exposure(view.workspace, view.settings)
    if not result.tsunami:
        raise InputError(tsunami_sentence(result))
    return listed_csv(view, _listing(view, result), T("Tsunami"), tsunami_context(result))
