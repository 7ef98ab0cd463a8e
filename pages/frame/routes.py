"""Plain HTTP routes: health, status, geometry, exports, decks, templates and saved views."""

import codecs
import mimetypes
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import quote

import pandas as pd
from flask import Blueprint, Response, abort, request

from hazard_core.base.errors import InputError
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import translate
from hazard_core.formats.export import csv_pieces, json_bytes
from hazard_core.settings.saved_views import MAX_BYTES, parse_saved_views
from pages.frame.attachments import dated_name, ward_of, with_japanese_cells, with_japanese_headers
from pages.frame.documents import deck, deck_ward
from pages.frame.geography import geography_routes
from pages.frame.heavy_work import HeavyWork
from pages.frame.live import LiveSite
from pages.frame.official_data import may_fetch, official_data_routes
from pages.frame.status import status
from pages.kit.bodies import insist_on_stated_length, whole_body
from pages.kit.localise import language_of
from pages.kit.page import Page, View


def _attachment(name: str, content: bytes | Iterator[bytes]) -> Response:
    """`name` has only letters, digits and a few marks."""
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    named = f'filename="{name}"' if name.isascii() else f"filename*=UTF-8''{quote(name)}"
    return Response(content, mimetype=kind, headers={"Content-Disposition": f"attachment; {named}"})


def web_request() -> dict[str, Any]:
    language = request.args.get("lang") or request.accept_languages.best_match(["en", "ja"])
    bounds = request.args.get("bounds")
    return {
        "query": request.query_string.decode(errors="replace"),
        "lang": language,
        "origin": request.host_url.rstrip("/"),
        "bounds": bounds and bounds.split(","),
    }


def health() -> dict[str, str]:
    return {"status": "ok"}


def file_routes(live: LiveSite, heavy: HeavyWork) -> Blueprint:
    routes = Blueprint("files", __name__)
    exporters = {name: page for page in live.now.pages for name in page.exports}
    templates = {path.name: path for path in (BUILT_IN_DATA / "examples").iterdir()}

    def view(page: Page | None = None) -> View:
        # A link may carry another page's tab, which means nothing to a file.
        without_tabs = page and replace(page, tabs={})
        site = live.at(request.args.get("edition"))
        asked = site.current(web_request() | {"path": page.path if page else ""})
        return site.view(asked, without_tabs)

    routes.before_app_request(insist_on_stated_length)
    routes.add_url_rule("/healthz", view_func=health)
    routes.register_blueprint(geography_routes(view, heavy))
    routes.register_blueprint(official_data_routes(live))

    @routes.get("/status")
    def data_status() -> Response:
        language = language_of(web_request())
        record = {
            key: translate(value, language) for key, value in status(live, may_fetch()).items()
        }
        headers = {"Cache-Control": "no-store"}
        return Response(json_bytes(record), mimetype="application/json", headers=headers)

    @routes.get("/export/<name>")
    @heavy.for_a_file
    def export(name: str) -> Response:
        page = exporters.get(name) or abort(404)
        asked = view(page)
        content = page.exports[name](asked)
        # The user's own list keeps its own headers, and ours in it are translated already.
        is_our_table = name.endswith(".csv") and name != "facilities.csv"
        in_japanese = is_our_table and request.args.get("headers") == "ja"
        if isinstance(content, pd.DataFrame):
            content = csv_pieces(with_japanese_cells(content, asked) if in_japanese else content)
        if in_japanese:
            content = with_japanese_headers(content, name)
        ward, language = ward_of(page.path, asked), asked.settings.lang or "en"
        return _attachment(dated_name(name, ward, language), content)

    @routes.get("/templates/<name>")
    def template(name: str) -> Response:
        if name not in templates:
            abort(404)
        return _attachment(
            name, (codecs.BOM_UTF8 if name.endswith(".csv") else b"") + templates[name].read_bytes()
        )

    @routes.post("/views")
    def check_views() -> Response:
        """Nothing is stored: the browser keeps the views, once they are known to be sound."""
        name = request.args.get("name", "")[:60] or "views"
        views = parse_saved_views(whole_body(name, MAX_BYTES), name)
        return Response(views.model_dump_json(), mimetype="application/json")

    @routes.post("/deck")
    @heavy.for_a_file
    def slides() -> Response:
        """The body is a file of saved views."""
        saved, asked = parse_saved_views(whole_body("views", MAX_BYTES), "views"), web_request()
        site = live.at(request.args.get("edition"))
        content = deck(site, saved.views, language_of(asked), asked["origin"])
        name = "briefing.pptx" if len(saved.views) > 1 else "slide.pptx"
        return _attachment(
            dated_name(name, deck_ward(site, saved.views), language_of(asked)), content
        )

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(
            translate(error.message, language_of(web_request())), 400, mimetype="text/plain"
        )

    return routes
