"""A tsunami's figures and tables, as If it struck, its slide and the workbook show them."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from hazard_core.answers.zones import ZoneExposure
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import KeyFigure
from hazard_core.losses.tsunami import CAMPAIGN_SHARE, LOW_CASE_SHARE
from hazard_core.losses.wording import count_text
from hazard_core.places.labels import municipality_label
from pages.kit.event_lists import Listing, count_column, district_listing, text_column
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


def tsunami_context(result: ZoneExposure) -> str:
    if not result.tsunami:
        return result.height_sentence
    return joined([result.case_line, *result.warnings])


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
