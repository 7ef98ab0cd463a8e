"""The user's own list, with our columns added."""

import re

import numpy as np
import pandas as pd

from hazard_core.answers.facilities import facilities, listed_sites
from hazard_core.answers.models import chosen_model, describe_model
from hazard_core.answers.site_list import site_list_spectra, with_own_columns
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, translate
from hazard_core.formats.export import csv_for_excel
from hazard_core.formats.workbook import CHANCE_FORMAT, Column, Sheet, workbook
from hazard_core.ground_motion.measures import describe_level
from hazard_core.sources.model import SourceModel
from pages.kit.maps.blocks import shown_damage
from pages.kit.page import View
from pages.kit.provenance import CAVEAT, notes_sheet
from pages.kit.zone_words import KEYS

MAX_SPECTRA = 300  # sites; the command has no limit
# Codes with a leading zero, and those too long for a float, stay text.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]{1,15})?")


def bedrock_m_s(view: View) -> float:
    model = chosen_model(view.workspace, view.settings)
    return model.ground_motion.bedrock_vs30_m_s if isinstance(model, SourceModel) else 600


def _returned(view: View) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The table, the number formats of its last columns, and notes."""
    settings, damage = view.settings, shown_damage(view)
    found, language = facilities(view.workspace, settings, damage), settings.lang or "en"
    table, level = found.table, describe_level(settings.measure, settings.focus_level)
    model = describe_model(chosen_model(view.workspace, settings), settings)
    chance = T("Chance of {level} or more in {period}", level=level, period=settings.period)
    blocks = [damage.blocks.label(index) if index >= 0 else "" for index in table["block"]]
    measure, levels = settings.measure, table["level"].map(lambda each: float(f"{each:.3g}"))
    if measure == "jma":
        levels = np.floor(10 * table["level"]) / 10  # as the page and JMA cut it
    at_return_period = T(
        "{measure} once in {years:,.10g} years",
        measure=T("{measure} ({unit})", measure=measure.label, unit=measure.unit)
        if measure.unit
        else measure.label,
        years=settings.return_period,
    )
    added = {
        chance: (table["chance"].round(4), CHANCE_FORMAT),
        T("Position by chance"): (table["position"], "0"),
        at_return_period: (levels, "0.0" if settings.measure == "jma" else "General"),
        T("Governing earthquake"): (table["governing"], ""),
        T("Amplification from Vs {vs30:g} m/s bedrock", vs30=bedrock_m_s(view)): (
            table["amplification"].round(2),
            "0.0",
        ),
        T("Ground data"): (table["ground"], ""),
        T("Block"): (blocks, ""),
        T("Our rank (estimated)"): (table["rank"], "0"),
        T("City's collapse rank"): (table["city_rank"], "0"),
        T("Longitude used"): (table["lon"], "0.00000"),
        T("Latitude used"): (table["lat"], "0.00000"),
        T("Source model"): ([model] * len(table), ""),
        T("Note"): (table["note"], ""),
        **{name: (table[key], "") for key, name in KEYS.items()},
    }
    ours = pd.DataFrame(
        {
            translate(title, language): [translate(cell, language) for cell in cells]
            for title, (cells, _) in added.items()
        }
    )
    notes = [*found.notices, *damage.notices, damage.blocks.credit]
    if not found.sites.own_columns:
        notes.insert(0, T("The file is too large for its own columns to be kept."))
    formats = [number_format for _, number_format in added.values()]
    return with_own_columns(ours, found.sites, ours_first=False), formats, notes


def own_column(title: str, cells: list[str]) -> Column:
    if any(cells) and all(_PLAIN_NUMBER.fullmatch(cell) for cell in cells if cell):
        return Column(title, [float(cell) if cell else None for cell in cells], "General")
    return Column(title, cells)


def returned_workbook(view: View) -> bytes:
    table, formats, notes = _returned(view)
    titles, own = list(table.columns), len(table.columns) - len(formats)
    columns = [own_column(title, table[title].tolist()) for title in titles[:own]]
    columns += [Column(t, table[t].tolist(), f) for t, f in zip(titles[own:], formats, strict=True)]
    title = T("Facilities")
    sheets = [Sheet(title, title, CAVEAT, columns, 1), notes_sheet(view, "facilities", notes)]
    return workbook(title, sheets, view.settings.lang or "en")


def returned_csv(view: View) -> bytes:
    return csv_for_excel(_returned(view)[0])


def has_spectra(view: View) -> bool:
    model = chosen_model(view.workspace, view.settings)
    return isinstance(model, SourceModel) and bool(
        model.period_range_s or view.settings.spectral_equation
    )


def spectra_csv(view: View) -> pd.DataFrame:
    settings, sites = view.settings, listed_sites(view.workspace)
    if len(sites) > MAX_SPECTRA:
        raise InputError(
            "Spectra are given here for up to {limit:,} sites. For more, use "
            "`tokyo-hazard spectrum --sites`.",
            limit=MAX_SPECTRA,
        )
    table, _ = site_list_spectra(view.workspace, settings, sites)
    about = {key: getattr(settings, key) for key in ("return_period", "ground", "model")}
    return table.assign(**about, period=settings.period)
