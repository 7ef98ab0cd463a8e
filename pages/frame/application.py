"""Assembling the Dash app."""

import contextlib
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

from dash import Dash, dcc, html
from flask import Flask, Response, request

from hazard_core.base.errors import InputError
from hazard_core.base.paths import SITE_ROOT
from hazard_core.workspace import Workspace
from hazard_core.workspace.uploads import MAX_UPLOAD_BYTES, remove_old_uploads
from pages.frame.answering import answer_routes
from pages.frame.api import api_routes
from pages.frame.callbacks import add_callbacks
from pages.frame.compression import compress_once
from pages.frame.heavy_work import BusyError, HeavyWork, busy_response
from pages.frame.live import LiveSite
from pages.frame.proxy import trust_proxy
from pages.frame.requests import Site
from pages.frame.routes import file_routes, health
from pages.frame.scripts import YEAR_S, script_routes, script_tags
from pages.frame.uploads import upload_routes
from pages.frame.warming import prepare_national_model, warm
from pages.kit.page import Page
from pages.kit.tiles import default_tiles, tile_sources

_STORES = ("ready", "route", "spec")


class _Dashboard(Dash):
    def interpolate_index(self, **parts: str) -> str:  # type: ignore[override]
        """Without the scripts for old browsers and for Dash's own table, which no page has."""
        parts["scripts"] = re.sub(
            r"<script[^>]*/(polyfill@|dash_table/)[^>]*></script>", "", parts["scripts"]
        )
        return str(super().interpolate_index(**parts))


def _url_prefix() -> str:
    steps = os.environ.get("TOKYO_HAZARD_URL_PREFIX", "").strip("/")
    if not re.fullmatch(r"[\w./~-]*", steps, re.ASCII):
        raise InputError(
            "TOKYO_HAZARD_URL_PREFIX must be a path such as /hazard/, not {value!r}.", value=steps
        )
    return f"/{steps}/" if steps else "/"


def _add_security_headers(app: Dash) -> None:
    tiles = (urlsplit(each["url"].replace("{s}", "*")) for each in tile_sources().values())
    policy = [
        "default-src 'self'",
        f"script-src 'self' {' '.join(app.csp_hashes())}",
        "style-src 'self' 'unsafe-inline'",
        f"img-src 'self' data: blob: "
        f"{' '.join(f'{url.scheme}://{url.netloc}' for url in tiles if url.netloc)}",
        "font-src 'self' data:",
        "object-src 'none'",
        "base-uri 'self'",
        "frame-ancestors 'self'",
    ]
    headers = {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "SAMEORIGIN",
        # The URL holds upload tokens, which a tile server must not see.
        "Referrer-Policy": "strict-origin",
    }

    @app.server.after_request
    def add(response: Response) -> Response:
        response.headers.update(headers)
        return response


def _keep_versioned_assets(response: Response) -> Response:
    """Dash puts a file's time in its address. Compression changes its ETag, so asking whether it
    has changed would only send it again."""
    if "/assets/" in request.path and "m" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={YEAR_S}"
    return response


def create_app(pages: Sequence[Page], workspace: Workspace, follow: Path | None = None) -> Dash:
    """With `follow`, the app takes up what changes in that folder while it runs."""
    default_tiles()  # a bad choice stops the start, not each page
    site = Site(pages, workspace, _url_prefix())
    live = LiveSite(site, follow, warm, prepare_national_model)
    server = Flask("tokyo-hazard", static_folder=None)
    server.extensions["live-site"] = live
    server.before_request(live.start)
    server.config.update(
        MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES,
        COMPRESS_ALGORITHM="gzip",
        COMPRESS_LEVEL=1,
        COMPRESS_STREAMING_ENDPOINT_CONDITIONAL=["_dash_assets.static"],
    )
    app = _Dashboard(
        "tokyo-hazard",
        server=server,  # type: ignore[arg-type]
        assets_folder=str(SITE_ROOT / "assets"),
        assets_path_ignore=["js"],
        url_base_pathname=site.prefix,
        title="Tokyo Hazard",
        update_title="",
        compress=True,
        suppress_callback_exceptions=True,
    )
    app.layout = html.Div(
        [html.Div(id="progress"), html.Div(id="shell"), *(dcc.Store(id=name) for name in _STORES)]
    )
    app.index_string = app.index_string.replace(
        "{%renderer%}", "{%renderer%}" + script_tags(site.prefix)
    )
    add_callbacks(app, site.prefix)
    heavy = server.extensions["heavy-work"] = HeavyWork()
    server.register_error_handler(BusyError, busy_response)
    server.after_request(_keep_versioned_assets)
    server.after_request(compress_once)
    server.register_blueprint(script_routes(), url_prefix=site.prefix.rstrip("/"))
    server.register_blueprint(upload_routes(live, heavy), url_prefix=site.prefix.rstrip("/"))
    server.register_blueprint(answer_routes(live, heavy), url_prefix=site.prefix.rstrip("/"))
    server.register_blueprint(file_routes(live, heavy), url_prefix=site.prefix.rstrip("/"))
    server.register_blueprint(api_routes(live, heavy), url_prefix=f"{site.prefix}api/v1")
    if site.prefix != "/":
        server.add_url_rule("/healthz", view_func=health)
    _add_security_headers(app)
    trust_proxy(server)

    # The national model's tables take too long for a start, and are made in the background.
    warm(replace(site, workspace=workspace.without("national-model")))
    with contextlib.suppress(OSError):
        remove_old_uploads()
    return app
