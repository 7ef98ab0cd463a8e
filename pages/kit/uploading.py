"""Upload boxes. `upload.js` sends their files to `pages/frame/uploads.py`."""

from typing import Literal

from dash import html

from hazard_core.base.text import T
from hazard_core.workspace import uploads
from hazard_core.workspace.files import Kind
from hazard_core.workspace.workspace import BLOCK_KINDS
from pages.kit.parts import attributes

# The settings that a new file outdates, or calls for.
_ALSO_SETS: dict[str, str] = dict.fromkeys(BLOCK_KINDS, "selected=&municipality=&view=") | {
    "readings": "scenario=recorded&recorded=&reported=&occurred=&drill=&time=&season=&wind=",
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
