"""What the tabs of Facilities share: the map of the list, its table's cells, and the exports."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import html

from hazard_core.answers.portfolio import BASIS, Portfolio
from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.portfolio.classes import description
from pages.kit import parts
from pages.kit.building import FIGURES, figure_text
from pages.kit.colours import Scale
from pages.kit.export_links import file_links, sheet_link
from pages.kit.maps.shapes import mark
from pages.kit.page import Slots, View
from pages.kit.sortable import Column

PAGE_ROWS, SLIDE_SIZE = 30, (8, 4)  # the last is rows and columns
_MAX_MARKS, _MAX_NAMED = 10_000, 1000


def list_map(
    table: pd.DataFrame, key: str, title: str, scale: Scale, text: Callable[[float], str]
) -> Slots:
    """`table` has name, lon and lat. The highest values of `key` are drawn on top."""
    shown = table.dropna(subset=key).sort_values(key).tail(_MAX_MARKS)
    look: dict[str, Any] = {
        "radius": 6 if len(shown) < 300 else 3.5,
        "weight": 0.7,
        "fillOpacity": 1,
    }
    rows = list(shown[["lon", "lat", "name", key]].itertuples(index=False, name=None))
    marks = [
        mark(lon, lat, [name, text(value)], fillColor=scale.colours[n], **look)
        for (lon, lat, name, value), n in zip(rows, scale.classes(shown[key]), strict=True)
    ]
    corners = shown[["lon", "lat"]]
    box = [*(corners.min() - 0.01), *(corners.max() + 0.01)] if len(shown) else None
    names = [list(each[:3]) for each in rows[::-1][:_MAX_NAMED]]
    return {
        "map": {"shapes": marks, "names": names, "fit": box, "click": "none"},
        "map-legend": parts.legend(title, zip(scale.colours, scale.labels, strict=True)),
    }


def name_column(result: Portfolio, **also_sets: str) -> Column:
    """For a table with the column `index`. A click chooses that building."""
    listed = result.listed

    def cell(row: Any) -> list[Any]:
        own, index = listed.stated[row["index"]], row["index"]
        sets = parts.attributes(data_set=urlencode({"facility": listed.keys[index], **also_sets}))
        name = (
            own.name if index in listed.reasons else html.Button(own.name, className="link", **sets)
        )
        return [name, html.Small(joined([*description(own), listed.assumed(index)], " · "))]

    return Column("name", T("Name"), cell, False)


def figure_column(key: str, header: str = "") -> Column:
    return Column(key, header or FIGURES[key][0], lambda row: figure_text(row, key))


def context(result: Portfolio) -> str:
    listed = result.listed
    name = T("A made-up example") if listed.is_example else listed.sites.file_name
    own = joined([name, result.model_title, result.settings.period, T("Our estimate")], " · ")
    return joined([own, result.left_out], " · ")


def finding(result: Portfolio, number: str, sentence: str, about: str, *exhibits: Table) -> Finding:
    return Finding(
        sentence, about, (), exhibits, BASIS, result.notices, number=number, shows=["map"]
    )


def exports(view: View, facility: str | None = None) -> list[html.A]:
    label = T("This building's sheet") if facility else T("A sheet for each building")
    sheets = view.link(
        "buildings", tab=None, view=None, sort=None, from_row=None, facility=facility
    )
    return [*file_links(view, {"portfolio.xlsx": T("Excel workbook")}), sheet_link(label, sheets)]
