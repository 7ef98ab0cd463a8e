"""A tsunami's figures and tables, as If it struck, its slide and the workbook show them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.zones import ZoneExposure
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import Finding, KeyFigure
from hazard_core.losses.tsunami import CAMPAIGN_SHARE, LOW_CASE_SHARE
from hazard_core.losses.wording import count_text
from hazard_core.places.labels import municipality_label
from hazard_core.zones.zones import Zones
from pages.kit.event_lists import Listing, count_column, district_listing, text_column
from pages.kit.maps.blocks import extent_of
from pages.kit.maps.zones import zone_map
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.sortable import Column

_HEADERS = {
    "residents": T("Residents"),
    "daytime_people": T("People by day"),
    "buildings": T("Buildings"),
    "collapsed": T("Collapsed"),
    "deaths": T("Deaths"),
}
_COUNTS = [count_column(*each) for each in _HEADERS.items()]
_LISTED = {"shelters": T("Shelters"), "facilities": T("Facilities")}


def tsunami_sentence(result: ZoneExposure) -> str:
    if not result.tsunami:
        return T("No tsunami zones are loaded for {place}", place=result.place)
    if not (totals := result.tsunami.totals)["area_km2"]:
        return T("The tsunami zones that are loaded do not reach {place}", place=result.place)
    return T(
        "The largest tsunami would flood {area} km² of {place}, where {residents} people live",
        area=rounded(totals["area_km2"]),
        place=result.place,
        residents=count_text("residents", totals["residents"]),
    )


def tsunami_figures(result: ZoneExposure) -> list[KeyFigure]:
    if not (own := result.tsunami):
        return []
    other = CAMPAIGN_SHARE if own.leave_at_once < CAMPAIGN_SHARE else LOW_CASE_SHARE
    if_others = T(
        "If {share:.0%} leave at once: {deaths}",
        share=other,
        deaths=count_text("deaths", own.deaths_with(other).sum()),
    )
    labels = {
        "residents": T("Residents in the zone"),
        "buildings": T("Buildings in the zone"),
        "collapsed": T("Buildings collapsed"),
        "deaths": T("Deaths by tsunami"),
    }
    return [
        KeyFigure(count_text(key, own.totals[key]), label, [if_others] * (key == "deaths"))
        for key, label in labels.items()
    ]


def tsunami_controls(panel: Panel, when: str) -> list[Any]:
    return [
        panel.field(
            "leave_at_once",
            T("Leave at once (%)"),
            T("The government takes 20 where few are aware, and 70 after a campaign."),
            panel.slider("leave_at_once", 1, scale=100),
            when=when,
        ),
        panel.field(
            "arrival_min",
            T("The water comes after (minutes)"),
            T("5 to 10 in Sagami Bay, and 25 to 45 in Tokyo Bay. The zones do not say."),
            panel.slider("arrival_min", 1, (1, 60), fallback=20),
            when=when,
        ),
    ]


def tsunami_finding(result: ZoneExposure) -> Finding:
    notes = [*result.notices, result.exposed.blocks.credit]
    if not result.tsunami:
        safe = T("That does not mean that it is safe. The prefecture's map has the zones.")
        return Finding(
            tsunami_sentence(result), result.height_sentence, notes=notes, warnings=[safe]
        )
    figures, warnings = tsunami_figures(result), result.warnings
    return Finding(
        tsunami_sentence(result), result.case_line, figures, notes=notes, warnings=warnings
    )


def tsunami_context(result: ZoneExposure) -> str:
    return joined([result.case_line, *result.warnings])


def tsunami_map(view: View, result: ZoneExposure) -> Slots:
    blocks, own = result.exposed.blocks, result.tsunami
    wet = own.by_block().query("area_km2 > 0").index if own else result.rows
    box = extent_of(blocks, np.isin(np.arange(len(blocks)), wet if len(wet) else result.rows))
    return zone_map(view, own.zones if own else Zones("tsunami", ()), box)


def usual_arrival(result: ZoneExposure) -> dict[str, float]:
    """For its slider, while that is unset."""
    times = result.tsunami.arrivals_min if result.tsunami else np.zeros(0)
    return {"arrival_min": float(np.median(times))} if len(times) else {}


def _by_depth(result: ZoneExposure) -> Listing:
    assert result.tsunami
    table = result.depth_table().drop(columns=["depth", "from_m", "to_m"])
    names = [*(each.label for each in result.tsunami.zones.depths), T("Total")]
    table = pd.concat([table, table.sum().to_frame().T], ignore_index=True)

    def whole(key: str) -> Column:
        return Column(key, _LISTED[key], lambda row: f"{row[key]:,.0f}")

    columns = [text_column("name", T("Depth")), *_COUNTS, *map(whole, table.filter(_LISTED))]
    fixed = [replace(each, is_sortable=False) for each in columns]
    return Listing(table.assign(name=pd.Series(names, dtype=object)), fixed)


def _by_municipality(result: ZoneExposure) -> Listing:
    table = result.municipality_table()
    names = pd.Series(list(map(municipality_label, table["municipality"])), dtype=object)
    return Listing(table.assign(name=names), [text_column("name", T("Municipality")), *_COUNTS])


TSUNAMI_LISTS: dict[str, tuple[str, Callable[[ZoneExposure], Listing]]] = {
    "depths": (T("By depth"), _by_depth),
    "places": (T("Municipalities"), _by_municipality),
    "districts": (
        T("My city's districts"),
        lambda result: district_listing(result.district_table(), _COUNTS),
    ),
}
