"""Turning components and figures into plain data in the reader's language."""

import html
import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from dash.development.base_component import Component
from dash.html import Span

from hazard_core.base.text import MESSAGES, Language, around_number, translate
from hazard_core.formats.exhibits import Table
from pages.kit.parts import Badge, Explained, Lead, Legend, drawn, term

_NOT_PROPS = {"available_properties", "available_wildcard_properties"}


def language_of(request: Mapping[str, Any]) -> Language:
    return "ja" if request.get("lang") == "ja" else "en"


@cache
def csv_words(kind: Literal["columns", "cells"]) -> dict[str, str]:
    """In Japanese, for the keys that a CSV file has in English."""
    return tomllib.loads((MESSAGES / f"{kind}_ja.toml").read_text("utf-8"))


def _in_order(lead: Lead, language: Language) -> list[Any]:
    own = (
        lead.sentence if isinstance(lead.sentence, Explained) else Explained(lead.sentence, "", "")
    )
    sentence, words = (translate(each, language) for each in (own.sentence, own.words))

    def explained(text: str) -> Span:
        before, found, after = text.partition(words) if words else (text, "", "")
        return Span([before, term(found, own.meaning), after] if found else text)

    before, after = around_number(sentence)
    number = Span(lead.number, className="big-number")
    return [explained(before), number, explained(after)] if before else [number, explained(after)]


def localise(value: Any, language: Language, escape: bool = False) -> Any:
    """`escape` is for Plotly, which reads tags in labels. Hover templates are ours: they stay."""
    if value is None or type(value) in (float, int, bool):
        return value
    if isinstance(value, str):
        text = translate(value, language)
        return html.escape(text, quote=False) if escape else text
    if isinstance(value, Lead):
        return localise(_in_order(value, language), language)
    if isinstance(value, Badge | Legend | Table):
        return localise(drawn(value), language)
    if isinstance(value, Component):
        # As `to_plotly_json`, which looks at every property that the element could have.
        given = vars(value).items()
        props = {
            key: localise(each, language)
            for key, each in given
            if key[0] != "_" and key not in _NOT_PROPS
        }
        return {"type": value._type, "namespace": value._namespace, "props": props}
    if isinstance(value, dict):
        return {k: localise(v, language, escape and k != "hovertemplate") for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [each if type(each) is float else localise(each, language, escape) for each in value]
    return value
