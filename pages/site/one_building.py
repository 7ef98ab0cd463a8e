"""The tab that asks of one building at this place what Facilities asks of a list."""

from typing import Any

from dash import html

from hazard_core.answers.portfolio import BASIS, one_building
from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.portfolio.classes import SEISMIC, STRUCTURES
from hazard_core.settings import SettingError
from pages.kit import parts
from pages.kit.building import figure_rows, figure_text, pml_sentence
from pages.kit.page import Slots, View
from pages.kit.panel import Panel

TAB = "building"


def controls(panel: Panel) -> list[Any]:
    missing = T("Where it is not known, the local mix is taken.")
    structure = panel.dropdown(
        "structure", {"": T("Not known")} | dict[str, str](STRUCTURES.items())
    )
    fields = [panel.field("structure", T("Structure"), missing, structure)]
    fields.append(panel.field("built", T("Year built"), missing, panel.entry("built")))
    floors = T("Over three, it is taken not to be of wood.")
    fields.append(panel.field("floors", T("Floors"), floors, panel.entry("floors")))
    seismic = panel.dropdown("seismic", {"": T("None stated")} | dict[str, str](SEISMIC.items()))
    fields.append(panel.field("seismic", T("Seismic design"), T("Its gain is assumed."), seismic))
    value = T("The cost of rebuilding, such as 3000万.")
    return [*fields, panel.field("value_yen", T("Value (yen)"), value, panel.entry("value_yen"))]


def detail(view: View, place: str) -> Slots:
    try:
        result = one_building(view.workspace, view.settings)
    except SettingError as error:
        return {"detail": parts.problem(error.message)}
    row, period = result.table().iloc[0], view.settings.period
    table = Table("", [T("In {period}", period=period), T("Our estimate")], figure_rows(row))
    notes = [each for each in result.notices if each != result.left_out][:3]
    context = joined([place, result.model_title, row["note"]], " · ")
    sentence, pml = pml_sentence(row["name"]), figure_text(row, "pml")
    finding = Finding(sentence, context, exhibits=[table], basis=BASIS, notes=notes, number=pml)
    return {"detail": [table, html.P(row["note"]), parts.notes(notes)], "finding": finding}
