"""Upload boxes, and the route to which `upload.js` sends their files. A stored file's
token goes into the visitor's URL, and nowhere else."""

from typing import Any, Literal, cast

from dash import html
from flask import Blueprint, request

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, translate
from hazard_core.formats.files import require_size
from hazard_core.network import assumptions
from hazard_core.workspace import uploads
from hazard_core.workspace.files import Kind
from hazard_core.workspace.workspace import BLOCK_KINDS
from pages.kit.bodies import receiving, whole_body
from pages.kit.localise import language_of
from pages.kit.panel import as_text
from pages.kit.parts import attributes

# The settings that a new file outdates, or calls for.
_ALSO_SETS: dict[str, str] = dict.fromkeys(BLOCK_KINDS, "selected=&municipality=&view=") | {
    "readings": "scenario=recorded&recorded=",
    "grid": "scenario=grid",
    "sites": "example_list=&head_office=&facility=&from_row=",
}


def upload_box(kind: Kind | Literal["assumptions"], label: str = T("Upload…")) -> html.Div:
    """Plain HTML, so it may stand in a layout or in a slot."""
    marks = attributes(
        data_kind=kind,
        data_also_sets=_ALSO_SETS.get(kind),
        data_several="1" if kind in uploads.COMBINED_KINDS else None,
        data_limit_bytes=uploads.MAX_UPLOAD_BYTES,
        data_sending=T("Sending the file…"),
        data_reading=T("Reading the file…"),
        data_failed=T("The file did not reach the server. Try again."),
    )
    children = [html.Button(label, className="button"), html.Div(className="upload-state")]
    return html.Div(children, id=f"upload-{kind}", className="upload", **marks)


def _assumptions_as_settings(name: str, size_bytes: int) -> dict[str, str]:
    """Assumptions are not stored: they go into the URL, as if each had been typed."""
    require_size(name, size_bytes, assumptions.MAX_FILE_BYTES)
    loaded = assumptions.parse_assumptions(whole_body(name, assumptions.MAX_FILE_BYTES), name)
    return {key: as_text(value, ";") for key, value in loaded}


def upload_routes() -> Blueprint:
    routes = Blueprint("uploads", __name__)

    @routes.post("/uploads/<kind>")
    def receive(kind: str) -> dict[str, Any]:
        """The body is the file. The answer is the settings that the link must now hold."""
        # Another site's form cannot send this type.
        if request.mimetype != "application/octet-stream":
            raise InputError("Send the file as application/octet-stream.")
        name = request.args.get("name", "")
        # The browser holds back a file that is too large, and sends only its size.
        size_bytes = max(request.content_length or 0, request.args.get("size", 0, type=int))
        if kind == "assumptions":
            return {"settings": _assumptions_as_settings(name[-60:], size_bytes)}
        require_size(name[-60:], size_bytes, uploads.MAX_UPLOAD_BYTES)
        with receiving(name[-60:], uploads.MAX_UPLOAD_BYTES):
            token = uploads.store_upload(cast(Kind, kind), name, request.stream)
        held = filter(None, request.args.get("uploads", "").split(","))
        return {"settings": {"uploads": ",".join(uploads.with_upload(held, token))}}

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> tuple[dict[str, str], int]:
        return {"problem": translate(error.message, language_of(request.args))}, 400

    return routes
