"""What every file that leaves carries: its settings, basis, credits and link."""

from collections.abc import Iterable
from datetime import date
from importlib.metadata import version

from hazard_core.answers.models import chosen_model, describe_model
from hazard_core.base.notices import without
from hazard_core.base.text import T, translate
from hazard_core.blocks.prefecture import CENSUS_CREDIT
from hazard_core.formats.workbook import Column, Link, Sheet
from hazard_core.settings import Settings
from pages.kit.page import View
from pages.kit.panel import as_text

CAVEAT = T(
    "A planning aid, not an official assessment. A low chance does not mean that a place is safe."
)
SOURCE_CREDITS = T(
    "GSHHG (LGPL); OpenStreetMap contributors (ODbL); GEM active faults (CC BY-SA 4.0); USGS "
    "Slab2; SRCMOD; JMA"
)
_PLACE_CREDITS = T("Place names: Geolonia (CC BY 4.0)")
_JSHIS_CREDIT = T("Ground and national model: J-SHIS, NIED")


def made_by() -> str:
    return T("Tokyo Hazard {version}, {date}", version=version("tokyo-hazard"), date=date.today())


def lasting_link(view: View, path: str) -> str:
    """With the start year, whose default moves on every New Year."""
    fixed = {"start": as_text(view.settings.start), "lang": view.settings.lang}
    return view.origin + view.link(
        path, bounds=None, edition=None, headers=None, present=None, slide=None, **fixed
    )


def credits(view: View) -> list[str]:
    sets = [part.blocks for part in view.blocks.sources]
    has_census = any(each.basis == "official" and not each.outlines_are_drawn for each in sets)
    own = [view.blocks.credit, *[CENSUS_CREDIT] * has_census]
    return [*own, _JSHIS_CREDIT, SOURCE_CREDITS, _PLACE_CREDITS]


def provenance(view: View, path: str, notes: Iterable[str]) -> list[tuple[str, str]]:
    """Each is a heading and its text."""
    settings, defaults = view.settings, Settings()
    changed = [
        f"{key}={as_text(value)}"
        for key, value in settings
        if value != getattr(defaults, key) and key not in ("lang", "uploads")
    ]
    own_credits = credits(view)
    return [
        (T("Made by"), made_by()),
        (T("Caution"), CAVEAT),
        (T("Source model"), describe_model(chosen_model(view.workspace, settings), settings)),
        (T("Window"), settings.period),
        (T("Other settings"), ", ".join(changed) or T("The defaults")),
        (T("Link"), Link(lasting_link(view, path))),
        *((T("Basis"), note) for note in without(dict.fromkeys(notes), own_credits)),
        *((T("Credit"), credit) for credit in own_credits),
    ]


def notes_sheet(view: View, path: str, notes: Iterable[str]) -> Sheet:
    headings, texts = zip(*provenance(view, path, notes), strict=True)
    columns = [Column(T("Item"), headings), Column(T("Note"), texts)]
    return Sheet(T("Notes"), T("Assumptions, data and credits"), "", columns)


def plain_provenance(view: View, path: str, notes: Iterable[str]) -> list[tuple[str, str]]:
    language = view.settings.lang or "en"
    pairs = provenance(view, path, notes)
    return [(str(heading), str(translate(text, language))) for heading, text in pairs]
