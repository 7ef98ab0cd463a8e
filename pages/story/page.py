"""The story, live: one step on the screen, with the sliders that move it."""

from dataclasses import replace
from typing import Any

from hazard_core.base.text import T
from pages.kit.controls.plan import cut_control, plan_years_control
from pages.kit.export_links import place_links, story_links
from pages.kit.findings.markup import section
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import row, slot
from pages.kit.tsunami import tsunami_controls, usual_arrival
from pages.story.steps import STEPS, steps_of, story_chapter, story_deck, told
from pages.story.telling import Story

TABS = {key: topic for key, (topic, _) in STEPS.items()}


def layout(view: View, panel: Panel) -> list[Any]:
    window = T("The exposure window: how many years ahead to look.")
    sliders = [
        panel.field(
            "years", T("Window (years)"), window, panel.slider("years", 1), when="tab=chance"
        ),
        *tsunami_controls(panel, "tab=tsunami"),
        cut_control(panel, "tab=plan|decision&goal=target"),
        plan_years_control(panel, "tab=plan|decision"),
    ]
    return [panel.tabs(TABS), slot("story"), row(*sliders, class_name="tools inline under-story")]


def update(view: View) -> Slots:
    story = Story(replace(view, bounds=None))
    finding = told(story, str(view.settings.tab))
    return {
        "finding": finding,
        "story": lambda: section(finding),
        "steps": [{"tab": key, "title": TABS[key]} for key in steps_of(story)],
        "in-force": {"goal": view.settings.plan_goal, **usual_arrival(story.zones)},
        "exports": [*story_links(view), *place_links(view, with_story=False)],
    }


PAGE = Page(
    "story",
    T("A city's story"),
    (),
    layout,
    update,
    TABS,
    {"story.pptx": story_deck, "chapter.docx": story_chapter},
)
