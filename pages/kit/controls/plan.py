"""The sliders of a plan that the story has too."""

from dash import html

from hazard_core.base.text import T
from pages.kit.panel import Panel


def cut_control(panel: Panel, when: str) -> html.Fieldset:
    help_line = T("50 is to halve them.")
    return panel.field(
        "cut", T("Cut by (%)"), help_line, panel.slider("cut", 5, scale=100), when=when
    )


def plan_years_control(panel: Panel, when: str) -> html.Fieldset:
    help_line = T("The same sum is spent each year.")
    slider = panel.slider("plan_years", 1)
    return panel.field("plan_years", T("Within (years)"), help_line, slider, when=when)
