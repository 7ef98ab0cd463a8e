"""The button that offers an area's official data, wherever a page rests on our estimates."""

from typing import Any

from dash import html

from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.places.areas import OUTER_TOKYO, TOKYO, Area
from hazard_core.workspace import Workspace
from hazard_core.workspace.boundary_files import covering
from pages.kit.page import View
from pages.kit.parts import attributes


def official_data_button(view: View) -> html.Button | None:
    """`assets/js/controls/official.js` opens its dialog."""
    if not view.area.prefectures:
        return None
    opens = attributes(data_official_data=view.area.key)
    return html.Button(T("Get the official data for this area"), className="button", **opens)


@keep_latest(16)
def _rests_on_estimates(workspace: Workspace, area: Area) -> bool:
    files = workspace.of_kind("boundaries")
    has_survey = workspace.of_kind("survey") or TOKYO not in area.prefectures or area == OUTER_TOKYO
    has_blocks = has_survey and all(covering(files, [code]) for code in area.prefectures)
    return not (has_blocks and workspace.of_kind("ground"))


def offer(view: View) -> html.Button | None:
    try:
        return (
            official_data_button(view) if _rests_on_estimates(view.workspace, view.area) else None
        )
    except InputError:
        return None  # the page does not use the area, or says itself what is wrong with it


def with_offer(view: View, reason: str) -> html.P:
    children: list[Any] = [reason, " ", official_data_button(view)]
    return html.P(children, className="explanation")
