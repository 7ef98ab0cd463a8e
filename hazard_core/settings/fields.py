"""Field types that accept text as it comes from a URL or a command line."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator

from hazard_core.readers.numbers import tidy_number


def _tidy(value: Any) -> Any:
    return tidy_number(value) if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def split_at(separator: str) -> BeforeValidator:
    def split(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = value.replace("，", ",").replace("、", ",") if separator == "," else value
        return tuple(part.strip() for part in text.split(separator) if part.strip())

    return BeforeValidator(split)


def _none_for(word: str) -> Callable[[Any], Any]:
    return lambda value: None if _lower(value) == word else value


Number = Annotated[float, BeforeValidator(_tidy)]
Whole = Annotated[int, BeforeValidator(_tidy)]
Word = BeforeValidator(_lower)
Commas = split_at(",")
OwnIsNone = BeforeValidator(_none_for("own"))
