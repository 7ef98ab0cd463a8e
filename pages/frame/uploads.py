"""The route that takes a file. Its token goes into the visitor's URL, and nowhere else."""

from dataclasses import replace
from typing import Any, cast

from flask import Blueprint, request

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, translate
from hazard_core.formats.files import require_size
from hazard_core.network import assumptions
from hazard_core.places.shelters import gives_capacities
from hazard_core.recorded.reports import Telegrams
from hazard_core.workspace import Workspace, uploads
from hazard_core.workspace.files import DataFile, Kind
from hazard_core.workspace.shelter_files import shelter_lists
from pages.frame.heavy_work import HeavyWork
from pages.frame.live import LiveSite
from pages.kit.bodies import receiving, whole_body
from pages.kit.localise import language_of
from pages.kit.panel import as_text

_MOST_REPORTS = 3


def _assumptions_as_settings(name: str, size_bytes: int) -> dict[str, str]:
    """Assumptions are not stored: they go into the URL, as if each had been typed."""
    require_size(name, size_bytes, assumptions.MAX_FILE_BYTES)
    loaded = assumptions.parse_assumptions(whole_body(name, assumptions.MAX_FILE_BYTES), name)
    return {key: as_text(value, ";") for key, value in loaded}


def _understood(workspace: Workspace, file: DataFile) -> list[str]:
    """Its rows, columns and units, what was left out, and what it does to the shelters."""
    lines = [T("{name} is read.", name=file.path.name), *file.understood, *file.notices]
    if isinstance(telegrams := file.contents(), Telegrams):
        lines[1:1] = [
            T("{label}: {count:,} station(s).", label=each.report.label, count=len(each.stations))
            for each in telegrams[:_MOST_REPORTS]
        ]
    is_of_shelters = file.kind == "sites" and gives_capacities(file.contents())
    if is_of_shelters:
        lines.append(T("It has a column of capacities, so it is the list of shelters too."))
    if is_of_shelters or file.kind == "shelters":
        lists = shelter_lists(workspace)
        lines += [
            *(notice for each in lists.in_use[:1] for notice in each.notices),
            *lists.warnings,
        ]
    return list(dict.fromkeys(lines))


def upload_routes(live: LiveSite, heavy: HeavyWork) -> Blueprint:
    routes = Blueprint("uploads", __name__)

    @routes.post("/uploads/<kind>")
    def receive(kind: str) -> dict[str, Any]:
        """The body is the file. The answer is the link's new settings, and what was read."""
        # Another site's form cannot send this type.
        if request.mimetype != "application/octet-stream":
            raise InputError("Send the file as application/octet-stream.")
        name = request.args.get("name", "")
        # The browser holds back a file that is too large, and sends only its size.
        size_bytes = max(request.content_length or 0, request.args.get("size", 0, type=int))
        if kind == "assumptions":
            return {"settings": _assumptions_as_settings(name[-60:], size_bytes)}
        require_size(name[-60:], size_bytes, uploads.MAX_UPLOAD_BYTES)
        held = [*filter(None, request.args.get("uploads", "").split(","))]
        with heavy.place(), receiving(name[-60:], uploads.MAX_UPLOAD_BYTES):
            token = uploads.store_upload(cast(Kind, kind), name, request.stream, heavy.turn)
            tokens = uploads.with_upload(held, token)
            with heavy.turn():
                files = uploads.usable_uploads(tokens)
                own = live.now.workspace
                lines = _understood(replace(own, files=(*own.files, *files)), files[-1])
        read = [translate(line, language_of(request.args)) for line in lines]
        return {"settings": {"uploads": ",".join(tokens)}, "read": read}

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> tuple[dict[str, str], int]:
        return {"problem": translate(error.message, language_of(request.args))}, 400

    return routes
