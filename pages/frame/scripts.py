"""Serving the browser's modules, under an address that changes whenever any of them does."""

from functools import cache

from flask import Blueprint, Response, send_from_directory

from hazard_core.base.cache import digest
from hazard_core.base.paths import SITE_ROOT

FOLDER = SITE_ROOT / "assets" / "js"
YEAR_S = 31_536_000


@cache
def _modules() -> dict[str, bytes]:
    return {p.relative_to(FOLDER).as_posix(): p.read_bytes() for p in sorted(FOLDER.rglob("*.js"))}


def module_address(prefix: str, name: str = "main.js") -> str:
    return f"{prefix}scripts/{digest(*_modules().values())[:10]}/{name}"


def preload_tags(prefix: str) -> str:
    """So that the browser asks for all at once, not one level of imports after another."""
    addresses = (module_address(prefix, name) for name in _modules())
    return "".join(f'<link rel="modulepreload" href="{each}">' for each in addresses)


def script_routes() -> Blueprint:
    routes = Blueprint("scripts", __name__)

    @routes.get("/scripts/<version>/<path:name>")
    def module(version: str, name: str) -> Response:
        return send_from_directory(FOLDER, name, mimetype="text/javascript", max_age=YEAR_S)

    return routes
