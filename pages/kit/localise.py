"""Turning components and figures into plain data in the reader's language."""

import html
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash.development.base_component import Component

from hazard_core.base.text import Language, translate
from pages.kit.parts import term


@dataclass(frozen=True)
class Explained:
    """A sentence in which `words` are a term. Where they stand depends on the language."""

    sentence: str
    words: str
    meaning: str


def language_of(request: Mapping[str, Any]) -> Language:
    return "ja" if request.get("lang") == "ja" else "en"


def localise(value: Any, language: Language, escape: bool = False) -> Any:
    """`escape` is for Plotly, which reads tags in labels. Hover templates are ours: they stay."""
    if value is None or type(value) in (float, int, bool):
        return value
    if isinstance(value, str):
        text = translate(value, language)
        return html.escape(text, quote=False) if escape else text
    if isinstance(value, Explained):
        sentence, words = (translate(each, language) for each in (value.sentence, value.words))
        before, found, after = sentence.partition(words)
        return localise([before, term(found, value.meaning), after], language)
    if isinstance(value, Component):
        return localise(value.to_plotly_json(), language)
    if isinstance(value, dict):
        return {k: localise(v, language, escape and k != "hovertemplate") for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [localise(each, language, escape) for each in value]
    return value
