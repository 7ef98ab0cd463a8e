"""The buttons that take a view out of the browser. The Report page registers the workbook."""

from dash import html

from hazard_core.base.text import T
from pages.kit import parts
from pages.kit.page import View


def slide_button() -> html.Button:
    """`assets/js/briefing` sends the view in the address bar, so this works on any page."""
    action = parts.attributes(data_action="download-slide")
    return html.Button(T("This view as a slide"), className="button", **action)


def ward_downloads(view: View, with_report: bool = True) -> html.P:
    """For the chosen municipality, or else all of them."""
    buttons = [
        slide_button(),
        html.A(T("Excel workbook"), href=view.export_link("workbook.xlsx"), className="button"),
    ]
    if view.settings.municipality and with_report:
        report = view.link("report", tab=None, view=None)
        buttons.append(parts.view_link(T("Report to print"), report, "button"))
    return html.P(buttons, className="downloads")
