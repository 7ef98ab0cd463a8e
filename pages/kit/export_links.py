"""The links of the Export menu, which every page has in its header."""

from collections.abc import Mapping

from dash import html

from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.base.text import T
from hazard_core.places.areas import DEFAULT_AREA
from pages.kit import parts
from pages.kit.page import View


def slide_button() -> html.Button:
    """`assets/js/briefing` sends the view in the address bar, so this works on any page."""
    action = parts.attributes(data_action="download-slide")
    return html.Button(T("This view as a slide"), className="button", **action)


def print_button() -> html.Button:
    action = parts.attributes(data_action="print")
    return html.Button(T("Print or save as PDF"), className="button", **action)


def file_links(view: View, labels: Mapping[str, str]) -> list[html.A]:
    """By the names of the files."""
    return [
        html.A(label, href=view.export_link(name), className="button")
        for name, label in labels.items()
    ]


def sheet_link(label: str, href: str) -> html.A:
    return parts.view_link(label, href, "button")


def situation_link(view: View, result: ScenarioLosses) -> str:
    """It names its earthquake and report, so that the next telegram changes no sheet unsaid."""
    own: dict[str, str | None] = {"drill": "1"}
    if result.recorded:
        sent = result.recorded.readings.reported_at
        reported = f"{sent:%Y-%m-%d %H:%M:%S}" if sent else None
        own = {"recorded": result.recorded.key, "reported": reported}
    return view.link("situation", scenario=view.settings.scenario, view=None, **own)


def place_links(view: View, with_story: bool = True) -> list[html.A]:
    """For the chosen municipality, or else its area."""
    links = file_links(view, {"workbook.xlsx": T("Excel workbook")})
    if not (with_story and view.settings.municipality):
        return links
    return [*links, *story_links(view)]


def story_links(view: View) -> list[html.A]:
    labels = {"story.pptx": T("The story in PowerPoint"), "chapter.docx": T("The story in Word")}
    on_paper = view.link("report", tab=None, view=None, lon=None, lat=None)
    has_sheets = view.settings.municipality or view.area != DEFAULT_AREA
    return [
        *file_links(view, labels),
        *[sheet_link(T("Report to print"), on_paper)] * bool(has_sheets),
    ]
