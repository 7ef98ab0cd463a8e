"""Serving the browser's modules, under an address that changes whenever any of them does."""

from functools import cache

from flask import Blueprint, Response, abort

from hazard_core.base.cache import digest
from hazard_core.base.paths import SITE_ROOT

FOLDER = SITE_ROOT / "assets" / "js"
YEAR_S = 31_536_000


@cache
def _modules() -> dict[str, bytes]:
    return {p.relative_to(FOLDER).as_posix(): p.read_bytes() for p in sorted(FOLDER.rglob("*.js"))}


def module_address(prefix: str, name: str = "main.js") -> str:
    return f"{prefix}scripts/{digest(*_modules().values())[:10]}/{name}"


def script_tags(prefix: str) -> str:
    """So that the browser asks for all at once, not one level of imports after another."""
    modules = (f'<link rel="modulepreload" href="{module_address(prefix, n)}">' for n in _modules())
    of_dropdowns = (
        f'<link rel="preload" as="script" href="{prefix}_dash-component-suites/dash/dcc/{name}">'
        for name in ("async-datepicker.js", "async-dropdown.js")
    )
    main = f'<script type="module" async src="{module_address(prefix)}"></script>'
    return "".join([*modules, main, *of_dropdowns])


def script_routes() -> Blueprint:
    routes = Blueprint("scripts", __name__)

    @routes.get("/scripts/<version>/<path:name>")
    def module(version: str, name: str) -> Response:
        headers = {"Cache-Control": f"public, max-age={YEAR_S}"}
        return Response(_modules().get(name) or abort(404), 200, headers, "text/javascript")

    return routes
