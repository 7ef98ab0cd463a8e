"""Text that a reader sees. It is English, and remembers enough to be translated when shown.

Results are cached and shared between visitors, so nothing is translated until it leaves.
"""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from typing import Any, Literal

from hazard_core.base.paths import BUILT_IN_DATA

Language = Literal["en", "ja"]
MESSAGES = BUILT_IN_DATA / "messages"
NUMBER_PLACE = "[#]"
_ONE_YEARS = re.compile(r"(?<![\d.,])1 years\b")


class Text(str):
    """Joining or slicing gives a plain, untranslatable `str`: nest with `T` or `joined` instead."""

    template: str = ""
    values: dict[str, Any] | None = None
    parts: tuple[str, ...] | None = None


def T(template: str, /, **values: Any) -> Text:
    """`template` is a key of the message files, with `str.format` fields for `values`."""
    english = template.format(**values) if values else template
    text = Text(_ONE_YEARS.sub("1 year", english) if "} years" in template else english)
    text.template, text.values = template, values or None
    return text


def from_data(words: str) -> Text:
    """A name or note from a data file: translated if it is one of ours, else left as it is."""
    return words if isinstance(words, Text) else T(words)


def joined(parts: Iterable[str], separator: str = " ") -> Text:
    kept = tuple(part for part in parts if part)
    text = Text(separator.join(kept))
    text.template, text.parts = separator, kept
    return text


def led_by(number: str, sentence: str) -> Text:
    """A sentence that opens with its number in English. A translation puts it at `NUMBER_PLACE`."""
    text = joined([number, sentence])
    text.template = NUMBER_PLACE if number else " "
    return text


def to_plain(value: Any) -> Any:
    """For JSON, so that a stored text can still be translated. `from_plain` undoes it."""
    if isinstance(value, list):
        return [to_plain(each) for each in value]
    if not isinstance(value, Text):
        return value
    if value.parts is not None:
        return {"template": value.template, "parts": to_plain([*value.parts])}
    values = {name: to_plain(each) for name, each in (value.values or {}).items()}
    return {"template": value.template, "values": values}


def from_plain(plain: Any) -> Any:
    if isinstance(plain, list):
        return [from_plain(each) for each in plain]
    if not isinstance(plain, dict):
        return plain
    if "parts" in plain:
        return joined(from_plain(plain["parts"]), plain["template"])
    return T(plain["template"], **{name: from_plain(v) for name, v in plain["values"].items()})


@cache
def messages(language: Language) -> dict[str, str]:
    found: dict[str, str] = {}
    for path in sorted(MESSAGES.glob(f"{language}/*.toml")):
        found |= tomllib.loads(path.read_text(encoding="utf-8"))
    return found


def around_number(sentence: str) -> tuple[str, str]:
    """What stands before and after the number of a translated `led_by` sentence."""
    before, marked, after = sentence.partition(NUMBER_PLACE)
    return (before, after) if marked else ("", f" {sentence}")


def translate(text: Any, language: Language) -> Any:
    """Anything but a `Text` comes back unchanged."""
    if not isinstance(text, Text):
        return text
    if language == "en":
        return str(text)
    if text.template == NUMBER_PLACE and text.parts:
        number, sentence = (translate(part, language) for part in text.parts)
        before, after = around_number(sentence)
        return f"{before}{number}{after}"
    template = messages(language).get(text.template, text.template)
    if text.parts is not None:
        return template.join(translate(part, language) for part in text.parts)
    if text.values is None:
        return str(template)
    return template.format(**{name: translate(v, language) for name, v in text.values.items()})
