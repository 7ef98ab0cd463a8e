"""Decks of saved views, for the routes and for the command line."""

import math
from collections.abc import Mapping, Sequence
from urllib.parse import parse_qsl, urlencode

from hazard_core.base.errors import InputError
from hazard_core.base.text import Language, T, from_data, joined
from hazard_core.settings.saved_views import SavedView
from pages.frame.attachments import ward_of
from pages.frame.requests import Site
from pages.kit.findings.files import deck_of
from pages.kit.findings.whole import finding_of
from pages.kit.page import Page, View

MAX_SLIDES = 40
_PICTURE_PX = (900, 580)  # of the map whose zoom a saved view holds


def _bounds(values: Mapping[str, str]) -> list[float] | list[str] | None:
    if "bounds" in values:
        return values["bounds"].split(",")
    try:
        lon, lat, zoom = map(float, values.get("view", "").split(","))
        degrees_per_px = 360 / 256 / 2**zoom
        east, north = (degrees_per_px * px / 2 for px in _PICTURE_PX)
        north *= math.cos(math.radians(lat))
    except (ValueError, ArithmeticError):
        return None
    return [lon - east, lat - north, lon + east, lat + north]


def _opened(site: Site, saved: SavedView, language: Language, origin: str) -> tuple[Page, View]:
    values = dict(parse_qsl(saved.query)) | {"lang": language}
    request = {"path": site.prefix + saved.page, "query": urlencode(values), "origin": origin}
    page = site.page(request := site.current(request))
    return page, site.view(request | {"bounds": _bounds(values)}, page)


def deck_ward(site: Site, views: Sequence[SavedView]) -> str:
    """The municipality that every view is about, or an empty text."""
    try:
        opened = (_opened(site, saved, "en", "") for saved in views)
        wards = {ward_of(page.path, view) for page, view in opened}
    except InputError:
        return ""  # the slide that has the fault says so
    return wards.pop() if len(wards) == 1 else ""


def deck(site: Site, views: Sequence[SavedView], language: Language, origin: str) -> bytes:
    """One view is one slide."""
    if not 0 < len(views) <= MAX_SLIDES:
        raise InputError("A deck takes from 1 to {limit} views.", limit=MAX_SLIDES)
    title = T("Earthquake hazard briefing")
    if ward := deck_ward(site, views):
        title = T("Earthquakes in {place}: the losses to expect, and what to do", place=ward)
    findings = []
    for number, saved in enumerate(views, start=1):
        try:
            findings.append(
                finding_of(*_opened(site, saved, language, origin), from_data(saved.title))
            )
        except InputError as error:
            which = T("View {number}:", number=number)
            raise InputError(joined([which, error.message])) from None
    return deck_of(title, findings, language)
