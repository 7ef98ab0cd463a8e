"""Findings as a deck or a Word chapter. The libraries load late: most workers never need them."""

from collections.abc import Sequence

from hazard_core.base.text import Language, T
from hazard_core.formats.exhibits import Finding
from pages.kit.provenance import CAVEAT, made_by

NOTES_TITLE = T("Assumptions, data and credits")


def notes_of(findings: Sequence[Finding]) -> list[str]:
    """Without what stands beside a figure already."""
    said = {text for each in findings for text in (*each.warnings, each.context, each.basis, "")}
    notes = [note for each in findings for note in each.notes]
    notes += [credit for each in findings for credit in each.credits]
    return [note for note in dict.fromkeys(notes) if note not in said]


def deck_of(title: str, findings: Sequence[Finding], language: Language) -> bytes:
    """One finding is one slide. Several also get a cover, and their notes at the end."""
    from hazard_core.formats.slides.deck import Deck

    slides = Deck(title, T("Tokyo Hazard"), CAVEAT, language)
    if len(findings) > 1:
        slides.add_cover(title, [made_by(), CAVEAT])
    for finding in findings:
        slides.add_finding(finding)
    if len(findings) > 1:
        slides.add_list(NOTES_TITLE, notes_of(findings))
    return slides.content()


def chapter_of(title: str, findings: Sequence[Finding], language: Language) -> bytes:
    from hazard_core.formats.chapter import Chapter

    chapter = Chapter(title, [made_by(), CAVEAT], T("Tokyo Hazard"), language)
    for finding in findings:
        chapter.add_finding(finding)
    chapter.add_list(NOTES_TITLE, [*notes_of(findings), findings[0].link])
    return chapter.content()
