"""The tables of one earthquake. The page, its slide, its files and the reports all take these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.scenario_losses import ScenarioLosses, by_need
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.losses.by_district import METHOD, NO_DISTRICT
from hazard_core.losses.quantities import TOPICS, Topic
from hazard_core.losses.wording import COLUMNS, LABELS, POWER_TRIPS, count_text, range_text
from hazard_core.places.labels import municipality_label
from hazard_core.workspace.shelter_files import shelter_lists
from pages.kit import colours, losses
from pages.kit.maps.event import MAX_MARKS, SHORT, dot
from pages.kit.maps.shapes import Shape
from pages.kit.parts import attributes
from pages.kit.sortable import Column

_MOST_HARMED = T("To inspect first: those with most buildings lost or half-collapsed.")
NAMES: dict[str, str] = {
    "places": T("Municipalities"),
    "blocks": T("Blocks"),
    "districts": T("My city's districts"),
    **{str(key): label for key, label in TOPICS.items()},
    "shelters": T("Shelters: need against places"),
    "facilities": T("My facilities"),
    "gas": T("Gas pipes"),
}
_MOST_BLOCKS = 100


@dataclass(frozen=True, eq=False)
class Listing:
    """`frame` is in its usual order. It is empty where a file is lacking, and `remark` says so."""

    frame: pd.DataFrame
    columns: Sequence[Column] = ()
    remark: str = ""
    marks: Callable[[], list[Shape]] = field(default=list)
    notes: Sequence[str] = ()
    can_be_cut: bool = True  # its first rows can stand alone, on a slide or a sheet
    lacks_data: bool = False  # which the official data would bring


def count_column(key: str, label: str = "") -> Column:
    return Column(key, label or LABELS[key], lambda row: count_text(key, row[key]))


def text_column(key: str, label: str, is_numeric: bool = False) -> Column:
    return Column(key, label, lambda row: row[key], is_numeric)


def _intensity(key: str, label: str) -> Column:
    return Column(key, label, lambda row: losses.intensity_text(row[key]))


def _texts(values: Sequence[str]) -> pd.Series:
    """As objects, so that they can still be translated."""
    return pd.Series(values, dtype=object)


def _main_counts(result: ScenarioLosses) -> list[Column]:
    return [
        count_column(*each) for each in (COLUMNS | {"deaths": result.label_of("deaths")}).items()
    ]


def district_listing(table: pd.DataFrame | None, columns: Sequence[Column]) -> Listing:
    """`table` is from `DistrictSums`. The first of `columns` orders it."""
    if table is None:
        hint = T(
            "No districts are loaded. Upload any polygons with names, or get school districts."
        )
        return Listing(pd.DataFrame(), remark=hint, lacks_data=True)
    own = table.drop(NO_DISTRICT).sort_values(columns[0].key, ascending=False, kind="stable")
    whole = table.drop(columns="name").sum().to_frame().T.assign(name=_texts([T("Total")]))
    frame = pd.concat([own, table.loc[[NO_DISTRICT]], whole], ignore_index=True)
    return Listing(frame, [text_column("name", T("Districts")), *columns], METHOD)


def _districts(result: ScenarioLosses) -> Listing:
    columns = [*_main_counts(result), count_column("residents", T("Residents"))]
    return district_listing(result.district_table(), columns)


def _places(result: ScenarioLosses) -> Listing:
    def link(row: pd.Series) -> html.Button:
        is_chosen = row["municipality"] == result.municipality
        sets = attributes(
            data_set=f"municipality={'' if is_chosen else quote(row['municipality'])}"
        )
        return html.Button(row["name"], className=f"link {'picked' * is_chosen}", **sets)

    table = result.municipality_table(keys=[*COLUMNS, "seriously_injured"])
    columns = [
        Column("name", T("Municipality"), link, False),
        *_main_counts(result),
    ]
    remark = ""
    if result.recorded:
        table = by_need(table)
        columns.insert(1, _intensity("highest_intensity", T("Highest intensity")))
        remark = T("In the order in which help should go: by the dead and the seriously injured.")
    else:
        table = table.sort_values("collapsed", ascending=False, kind="stable", ignore_index=True)
    names = _texts([municipality_label(each) for each in table["municipality"]])
    return Listing(table.assign(name=names), columns, remark)


def _blocks(result: ScenarioLosses) -> Listing:
    rows = result.worst_blocks(_MOST_BLOCKS)
    if not (can_name := result.can_name_blocks):
        rows = np.sort(rows)
    headers = COLUMNS | {"half_collapsed": T("Half-collapsed")}
    keys = ("collapsed", "half_collapsed", "burned", "evacuees")
    table = pd.DataFrame({key: result.values(key)[rows] for key in keys}).assign(
        name=_texts([result.exposed.blocks.label(row) for row in rows]),
        intensity=result.intensity[rows],
    )
    columns = [text_column("name", T("Block")), _intensity("intensity", T("Intensity"))]
    columns += [count_column(key, headers[key]) for key in keys]
    if can_name:
        return Listing(table, columns, _MOST_HARMED)
    remark = T(
        "These are in no order of need: who lives in each is our guess until the census's small "
        "areas are loaded."
    )
    return Listing(table, columns, remark, can_be_cut=False, lacks_data=True)


def _topic(topic: Topic, result: ScenarioLosses) -> Listing:
    keys = result.told(losses.keys_of(topic))
    totals, ranges, ratios = result.totals, result.ranges_of(keys), losses.ratio_texts(result)
    cells = {
        "name": [result.label_of(key) for key in keys],
        "ours": [count_text(key, totals[key]) for key in keys],
        "range": [range_text(key, ranges[key]) for key in keys],
        "ratio": [ratios[key] for key in keys],
    }
    headers: dict[str, str] = {
        "name": T("Consequence"),
        "ours": result.estimate_label,
        "range": T("8 times in 10"),
    }
    for number, own in enumerate(result.official_estimates):
        if set(keys) & set(own.figures):
            name = "official" + "_" * number
            cells[name] = [losses.official_text(own, key) for key in keys]
            headers[name] = own.source.label
    headers["ratio"] = T("Ours ÷ official")
    columns = [
        replace(text_column(key, label, key != "name"), is_sortable=False)
        for key, label in headers.items()
    ]
    table = pd.DataFrame({key: _texts(each) for key, each in cells.items()})
    return Listing(table, columns, POWER_TRIPS if topic == "outages" else "")


def _shelters(result: ScenarioLosses) -> Listing:
    passed_over = shelter_lists(result.workspace).warnings
    if result.shelters is None:
        hint = T("Upload a list of shelters with their capacities, such as 想定収容人数.")
        return Listing(pd.DataFrame(), remark=joined([*passed_over, hint]), lacks_data=True)
    table = result.shelters.table

    def places(row: pd.Series) -> str:
        return T("unknown") if np.isnan(row["capacity"]) else f"{row['capacity']:,.0f}"

    def short(row: pd.Series) -> str:
        return "0" if row["short"] < 0.5 else count_text("short", row["short"])

    def marks() -> list[Shape]:
        return [
            dot(
                row,
                [
                    row["name"],
                    T(
                        "Need {need}; places {places}",
                        need=count_text("need", row["need"]),
                        places=places(row),
                    ),
                ],
                SHORT.colour(row["short"] / max(row["need"], 1)),
                7,
                color="#fff",
                weight=2,
            )
            for row in table.head(MAX_MARKS).to_dict("records")[::-1]
        ]

    columns = [
        text_column("name", T("Shelter")),
        count_column("need", T("People who need it")),
        Column("capacity", T("Places"), places),
        Column("short", T("Short by"), short),
    ]
    columns = columns if result.shelters.has_capacities else columns[:2]
    remark = joined([result.shelters.sentence, *passed_over])
    return Listing(table, columns, remark, marks, result.shelters.notices)


def _facilities(result: ScenarioLosses) -> Listing:
    if (found := result.facilities()) is None:
        return Listing(pd.DataFrame(), remark=T("Upload a list of places, by address or position."))
    pairs = zip(found["name"], found["row"], strict=True)
    table = found.assign(name=_texts([name or T("Row {row}", row=row) for name, row in pairs]))

    def value(row: pd.Series) -> str:
        return "–" if np.isnan(row["sigma"]) else f"{row['intensity']:.1f} ± {row['sigma']:.1f}"

    def marks() -> list[Shape]:
        return [
            dot(row, [row["name"], value(row)], colours.INTENSITY.colour(row["intensity"]), 7)
            for row in table.dropna(subset="intensity").head(MAX_MARKS).to_dict("records")[::-1]
        ]

    columns = [
        text_column("name", T("Name")),
        _intensity("intensity", T("Intensity")),
        Column("sigma", T("Instrumental, ± σ"), value, is_sortable=False),
    ]
    remark = T("The shaking estimated at each place. It says nothing of the building.")
    return Listing(table, columns, remark, marks)


def _gas(result: ScenarioLosses) -> Listing:
    whole, table = result.gas_districts(), result.gas_districts(in_view=True)
    in_all = T(
        "Over the whole network of {km:,.0f} km: {breaks} pipe break(s).",
        km=max(whole["length_km"].sum(), 1),
        breaks=count_text("breaks", whole["breaks"].sum()),
    )
    here = T(
        "In its {km:,.0f} km in {place}: {breaks}, and {count:,} of {total:,} districts past the "
        "shut-off SI of {threshold:g} cm/s.",
        km=max(table["length_km"].sum(), 1),
        place=result.place,
        breaks=count_text("breaks", table["breaks"].sum()),
        count=int(table["is_shut_off"].sum()),
        total=len(table),
        threshold=result.conditions.gas.threshold_cm_s,
    )
    if table.empty:
        here, table = T("None of it is in {place}.", place=result.place), whole
    basis = "" if result.workspace.of_kind("pipes") else T("The network is our estimate.")

    def state(row: Any) -> str:
        return T("shut off") if row["is_shut_off"] else T("supplied")

    def marks() -> list[Shape]:
        shut = table[table["is_shut_off"]].head(MAX_MARKS).to_dict("records")
        return [dot(row, [row["name"], state(row)], colours.INK) for row in shut]

    columns = [
        text_column("name", T("District")),
        Column("si_cm_s", T("SI (cm/s)"), lambda row: rounded(row["si_cm_s"])),
        count_column("breaks", T("Breaks")),
        Column("is_shut_off", T("Supply"), state),
    ]
    return Listing(table, columns, joined([in_all, here, basis]), marks)


LISTS: dict[str, Callable[[ScenarioLosses], Listing]] = {
    "places": _places,
    "blocks": _blocks,
    "districts": _districts,
    **{topic: partial(_topic, topic) for topic in TOPICS},
    "shelters": _shelters,
    "facilities": _facilities,
    "gas": _gas,
}
