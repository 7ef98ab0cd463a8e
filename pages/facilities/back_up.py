"""The chance that one earthquake hits the head office and another place."""

from typing import Any

from hazard_core.answers.portfolio import Portfolio, portfolio
from hazard_core.answers.portfolio_choices import back_up_map
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.ground_motion.measures import describe_level
from pages.facilities import showing
from pages.kit import colours
from pages.kit.maps import raster
from pages.kit.maps.component import box_of
from pages.kit.maps.shapes import mark
from pages.kit.page import Slots, View
from pages.kit.panel import Panel
from pages.kit.sortable import Column, as_exhibit, sortable_table

_SCALE = colours.stepped((0.001, 0.005, 0.01, 0.03, 0.1), colours.PROBABILITY.colours, "%", 100)
_OF_SHAKING = T("The chance is of shaking at both places; it says nothing of the buildings.")


def controls(panel: Panel, names: dict[str, str]) -> list[Any]:
    choice = panel.dropdown("head_office", names, fallback=next(iter(names), ""))
    help_line = T("The place that needs a back-up.")
    return [panel.field("head_office", T("Head office"), help_line, choice, when="tab=back-up")]


def head_office_row(result: Portfolio) -> int:
    """The first that has a result, unless one is named."""
    name = result.settings.head_office
    return result.listed.row_named(name, "head_office") if name else int(result.listed.rows.min())


def both_title(result: Portfolio, head: int) -> str:
    return T(
        "Chance that one earthquake in {period} brings {level} or more here and to {name}",
        period=result.settings.period,
        level=describe_level(result.settings.measure, result.level),
        name=result.listed.stated[head].name,
    )


def update(view: View) -> Slots:
    result, settings = portfolio(view.workspace, view.settings), view.settings
    listed, head = result.listed, head_office_row(result)
    points, chances = listed.sites.points, result.chances_with(head)
    table = result.table().assign(
        chance_both=chances, km=points[head : head + 1].distances_km(points)[0]
    )
    table = table.reset_index().sort_values("chance_both", kind="stable")
    others = table[table["index"] != head]
    safest = int(others["index"].iloc[0]) if others["chance_both"].count() else head
    other = listed.row_named(settings.facility, "facility") if settings.facility else safest
    sentence = T(
        "chance that one earthquake in {period} brings {level} or more to both {first} and "
        "{second}",
        period=settings.period,
        level=describe_level(settings.measure, result.level),
        first=listed.stated[head].name,
        second=listed.stated[other].name,
    )
    alone = T("At the head office alone it is {chance}.", chance=percent(chances[head]))
    figures = [
        Column("km", T("Distance (km)"), lambda row: f"{row['km']:,.0f}".replace("nan", "–")),
        Column("chance_both", T("Both are hit"), lambda row: percent(row["chance_both"])),
    ]
    slots = showing.list_map(others, "chance_both", both_title(result, head), _SCALE, percent)
    cells, anywhere = back_up_map(result, head)
    slots["map"] |= {
        "image": raster.overlay(cells, anywhere, _SCALE, percent),
        "fit": box_of(cells.bounds),
    }
    own = listed.stated[head].name
    slots["map"]["shapes"].append(mark(points.lon[head], points.lat[head], [own], "★", radius=11))
    columns = [showing.name_column(result), *figures]
    about = joined([alone, _OF_SHAKING, showing.context(result)])
    first = as_exhibit(others, columns, settings, *showing.SLIDE_SIZE)
    return slots | {
        "finding": showing.finding(result, percent(chances[other]), sentence, about, first),
        "facilities": sortable_table(others, columns, settings, "", showing.PAGE_ROWS),
        "exports": showing.exports(view.stating(head_office=listed.keys[head])),
        "in-force": {"head_office": listed.keys[head], "facility": listed.keys[other]},
    }
