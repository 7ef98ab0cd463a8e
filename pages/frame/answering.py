"""The routes that fill a page.

The URL is the only state. `assets/js` writes each control's change to it and then asks for
the page's results, which arrive together, so that no two numbers on screen disagree. They come by
a plain route, because a Dash callback costs the browser more than the whole calculation.
"""

from contextlib import AbstractContextManager
from importlib.resources import files
from typing import Any

from flask import Blueprint, Response, abort, request

from hazard_core.answers.places import search_places, with_papers_cities
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.export import json_bytes
from hazard_core.places.areas import GREATER_TOKYO, prefecture_area
from hazard_core.places.matches import Match
from hazard_core.places.whereabouts import area_of
from hazard_core.settings import Settings
from pages.frame.heavy_work import HeavyWork
from pages.frame.live import LiveSite
from pages.frame.navigation import EVIDENCE
from pages.frame.requests import BROWSER_KEYS, Site
from pages.frame.scripts import YEAR_S
from pages.frame.shell import build_shell, failure
from pages.kit import parts
from pages.kit.export_links import print_button, slide_button
from pages.kit.figures.base import enlarged, is_figure
from pages.kit.findings.markup import finding_slots
from pages.kit.localise import language_of, localise
from pages.kit.official_data import offer
from pages.kit.page import Slots
from pages.kit.panel import as_text
from pages.kit.timing import timing_slots

_LIGHT_PAGES = ("", "briefing", "evidence", "outlook")
_FOR_SCRIPTS = ("map", "in-force", "options", "steps", "moved")


def answer(site: Site, asked: dict[str, Any]) -> tuple[Slots | None, Any]:
    """The page's slots, or None if it failed; and what to tell the user."""
    current = site.current(asked)
    try:
        page = site.page(current)
        view = site.view(current, page)
        slots = page.update(view)
        slots |= {name: each() for name, each in slots.items() if callable(each)}
    except InputError as error:
        return None, failure(site, current, error)
    if finding := slots.pop("finding", None):
        slots = finding_slots(finding) | slots
    own = [*slots.pop("more-exports", ()), *slots.get("exports", ())]
    slots["exports"] = [*[slide_button()] * bool(finding), *own, print_button()]
    if current is not asked:
        slots["moved"] = f"{current['path']}?{current['query']}"
    if "aperiodicity" in page.shared_controls and "timing" not in slots:
        timing = timing_slots(view)
        slots |= timing | {"in-force": slots.get("in-force", {}) | timing.get("in-force", {})}
    if "map" in slots and page.path not in EVIDENCE:  # those maps have no blocks or ground
        slots["official-data"] = offer(view)
    if view.settings.measure != "jma":  # an empty Level box shows the measure's usual level
        usual = {"level": as_text(view.settings.measure.focus_level)}
        slots["in-force"] = slots.get("in-force", {}) | usual
    unknown = [
        key[:30] for key in view.values if key not in (*Settings.model_fields, *BROWSER_KEYS)
    ]
    return slots, parts.notes(
        [T("Not a setting, so ignored: {keys}.", keys=", ".join(unknown))] if unknown else []
    )


def answer_record(site: Site, asked: dict[str, Any]) -> dict[str, Any]:
    """What `assets/js/results` and `assets/js/map` draw."""
    language, (filled, alert) = language_of(asked), answer(site, asked)
    contents = {**(filled or {}), "alert": alert}
    for_scripts = {name: localise(contents.pop(name, None), language) for name in _FOR_SCRIPTS}
    charts = {
        name: localise(enlarged(each) if asked.get("large") else each, language, escape=True)
        for name, each in contents.items()
        if is_figure(each)
    }
    slots = {
        name: localise(each, language) for name, each in contents.items() if name not in charts
    }
    outcome = {"edition": site.edition, "failed": filled is None}
    if site.path_of(asked) in ("scenario", "situation") or "scenario=recorded" in asked["query"]:
        outcome["news"] = site.workspace.feed.edition
    return {**outcome, "slots": slots, "charts": charts, **for_scripts}


def _json(record: Any) -> Response:
    headers = {"Cache-Control": "no-store"}
    return Response(json_bytes(record), mimetype="application/json", headers=headers)


def _opens(match: Match) -> dict[str, Any]:
    """The areas that hold it, the smallest first, and its municipality."""
    if not (found := area_of(match)):
        return {"areas": []}
    area, municipality = found
    wider = [GREATER_TOKYO.key] * (area in map(prefecture_area, GREATER_TOKYO.prefectures))
    return {"areas": [area.key, *wider], "municipality": municipality}


def answer_routes(live: LiveSite, heavy: HeavyWork) -> Blueprint:
    routes = Blueprint("answers", __name__)

    def read_request() -> tuple[Site, dict[str, Any]]:
        asked = request.get_json(silent=True)
        is_sound = isinstance(asked, dict) and all(
            isinstance(asked.get(key), str) for key in ("path", "query")
        )
        if asked is None or not is_sound:
            abort(400)
        return live.at(asked.get("edition")), asked

    def in_turn(site: Site, asked: dict[str, Any]) -> AbstractContextManager[None]:
        if site.path_of(asked) in _LIGHT_PAGES:
            return heavy.unless_light(asked["query"], is_page=True)
        return heavy.working(is_page=True)

    @routes.post("/page")
    def page_shell() -> Response:
        site, asked = read_request()
        with in_turn(site, asked):
            return _json(localise(build_shell(site, site.current(asked)), language_of(asked)))

    @routes.post("/answer")
    def page_answer() -> Response:
        site, asked = read_request()
        with in_turn(site, asked):
            return _json(answer_record(site, asked))

    @routes.get("/plotly.js")
    def charting() -> Response:
        script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
        headers = {"Cache-Control": f"max-age={YEAR_S}, immutable"}
        return Response(script, mimetype="text/javascript", headers=headers)

    @routes.get("/suggestions")
    def suggestions() -> Response:
        found = search_places(live.now.workspace, request.args.get("q", ""))
        if request.args.get("all_japan"):
            found = with_papers_cities(found, request.args.get("q", ""))
        record = {
            "matches": [match.as_record() | _opens(match) for match in found.matches],
            "ambiguous": found.is_ambiguous,
            "problem": found.problem or None,
        }
        return _json(localise(record, language_of(request.args)))

    return routes
