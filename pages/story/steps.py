"""The story's steps in order, and its files."""

from collections.abc import Callable
from dataclasses import replace

from hazard_core.base.text import T
from hazard_core.formats.exhibits import Finding
from hazard_core.settings import SettingError
from pages.kit.findings.files import chapter_of, deck_of
from pages.kit.page import View
from pages.kit.provenance import credits, lasting_link
from pages.story import action, threat, toll
from pages.story.telling import Story

STEPS: dict[str, tuple[str, Callable[[Story], Finding]]] = {
    "chance": (T("How likely"), threat.chance),
    "earthquakes": (T("Which earthquakes"), threat.earthquakes),
    "shaking": (T("The shaking"), threat.shaking),
    "tsunami": (T("The tsunami"), threat.tsunami),
    "losses": (T("The losses"), toll.losses),
    "where": (T("Where"), toll.where),
    "needs": (T("The needs"), toll.needs),
    "plan": (T("The plan"), action.plan),
    "decision": (T("To decide"), action.decision),
}


def steps_of(story: Story) -> list[str]:
    return [key for key in STEPS if key != "tsunami" or story.has_tsunami]


def told(story: Story, step: str) -> Finding:
    (topic, tell), view = STEPS[step], story.view
    try:
        finding = tell(story)
    except SettingError as error:  # a model may give chances and no losses
        if error.keys != ("model",):
            raise
        finding = Finding(error.message)
    link = lasting_link(view.stating(tab=step), "story")
    return replace(finding, topic=topic, credits=credits(view), link=link)


def story_of(view: View) -> tuple[str, list[Finding]]:
    """Its title and findings. Its maps show the whole place, wherever a page's was moved to."""
    story = Story(replace(view, bounds=None))
    title = T(
        "Earthquakes in {place}: the losses to expect, and what to do", place=story.zones.place
    )
    return title, [told(story, step) for step in steps_of(story)]


def story_deck(view: View) -> bytes:
    return deck_of(*story_of(view), view.settings.lang or "en")


def story_chapter(view: View) -> bytes:
    return chapter_of(*story_of(view), view.settings.lang or "en")
