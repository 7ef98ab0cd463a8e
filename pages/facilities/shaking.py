"""The tab of shaking alone: a list's places on the map, ranked by their chance."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.facilities import facilities
from hazard_core.answers.models import chosen_model, describe_model
from hazard_core.answers.return_period import level_text
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding
from hazard_core.ground_motion.measures import describe_level
from hazard_core.settings import SettingError
from pages.facilities.returned import (
    MAX_SPECTRA,
    bedrock_m_s,
    has_spectra,
)
from pages.facilities.showing import SLIDE_SIZE, list_map
from pages.kit import colours, parts
from pages.kit.export_links import file_links
from pages.kit.maps.blocks import shown_damage
from pages.kit.page import Slots, View
from pages.kit.sortable import Column, as_exhibit, sortable_table
from pages.kit.zone_words import zone_columns


def _whole(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:.0f}"


def _name(values: pd.Series) -> str:
    return values["name"] or T("Row {row}", row=values["row"])


def _columns(view: View, damage: BlockDamage, has_city_ranks: bool) -> list[Column]:
    settings = view.settings
    amplified = T("Amplification from Vs {vs30:g} m/s bedrock", vs30=bedrock_m_s(view))

    def named(values: pd.Series) -> list[Any]:
        block = damage.blocks.label(values["block"]) if values["block"] >= 0 else ""
        return [_name(values), html.Small(joined([block, values["note"]], " · "))]

    def ground(values: pd.Series) -> Any:
        if np.isnan(values["amplification"]):
            return "–"
        return parts.term(f"×{values['amplification']:.1f}", values["ground"])

    def level(values: pd.Series) -> Any:
        if np.isnan(values["level"]):
            return "–"
        return [level_text(settings.measure, values["level"]), html.Small(values["governing"])]

    columns = [
        Column("position", T("No."), lambda values: _whole(values["position"]), False),
        Column("name", T("Name"), named, False),
        Column("chance", T("Chance"), lambda values: percent(values["chance"])),
        Column("level", T("Once in {years:,.10g} years", years=settings.return_period), level),
        Column("amplification", amplified, ground),
        Column("rank", T("Our rank"), lambda values: _whole(values["rank"])),
        Column("city_rank", T("City's rank"), lambda values: _whole(values["city_rank"])),
    ]
    return columns if has_city_ranks else columns[:-1]


def update(view: View) -> Slots:
    settings = view.settings
    damage = shown_damage(view)
    found = facilities(view.workspace, settings, damage)
    table, level = found.table, describe_level(settings.measure, settings.focus_level)
    first = table.loc[table["chance"].fillna(-1).idxmax()]
    if np.isnan(first["chance"]):
        raise SettingError(T("This model has no data for any of these places."), "model")
    sentence = T(
        "chance of {level} or more in {period} at {name}, the highest in your list",
        level=level,
        period=settings.period,
        name=_name(first),
    )
    counted = T(
        "{count:,} of {total:,} rows of {name} have a result",
        count=int(table["chance"].count()),
        total=len(table),
        name=found.sites.file_name,
    )
    model = describe_model(chosen_model(view.workspace, settings), settings)
    ranks = T("{rank}: {range}", rank=T("Our rank"), range=parts.BASIS_LABELS[damage.damage_basis])
    context = joined([counted, model, ranks], " · ")
    title = T("Chance of {level} or more in {period}", level=level, period=settings.period)
    files: dict[str, str] = {
        "facilities.xlsx": T("Your list in Excel"),
        "facilities.csv": T("CSV for Excel"),
    }
    if len(table) <= MAX_SPECTRA and has_spectra(view):
        files["spectra.csv"] = T("Spectra")
    columns = _columns(view, damage, bool(table["city_rank"].count()))
    zones, not_loaded = zone_columns(table)
    named = table.assign(name=pd.Series(list(map(_name, table.to_dict("records"))), dtype=object))
    caution = T(
        "The chance is of shaking at the place; it says nothing of the building. Neighbours' "
        "chances differ by less than the error of their ground."
    )
    notes = [caution, *not_loaded, *found.notices, *damage.notices, damage.blocks.credit]
    top = as_exhibit(table, columns, settings, *SLIDE_SIZE, default="position")
    number = percent(first["chance"])
    return {
        "finding": Finding(
            sentence, context, (), [top], caution, notes, number=number, shows=["map"]
        ),
        **list_map(named, "chance", title, colours.PROBABILITY, percent),
        "exports": file_links(view, files),
        "facilities": sortable_table(table, [*columns, *zones], settings, "position"),
    }
