"""What every validated record shares: frozen, no unknown keys, no NaN."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetPydanticSchema
from pydantic_core import core_schema

from hazard_core.base.numbers import parse_number, tidy_number
from hazard_core.base.text import T

Positive = Annotated[float, Field(gt=0)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Magnitude = Annotated[float, Field(ge=0, le=10)]
DepthKm = Annotated[float, Field(ge=0, le=700)]
Strike = Annotated[float, Field(ge=0, le=360)]
Dip = Annotated[float, Field(ge=0, le=90)]

Basis = Literal["official", "inventory", "published", "fitted", "estimated"]
Tectonic = Literal["crustal", "interface", "slab"]
# The national maps treat the shaking of the two differently, whatever the tectonic type.
Category = Literal["plate", "land"]
Correction = Literal["north-east", "south-west"]
MagnitudeScale = Literal["mj", "mw"]
Process = Literal["poisson", "bpt", "lognormal"]


def describe_range(low: float, high: float) -> str:
    if high == math.inf:
        return T("{low:g} or more", low=low)
    return T("from {low:g} to {high:g}", low=low, high=high)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def about(default: Any, description: str) -> Any:
    """A field's default, with the words that the command's help and OpenAPI give for it."""
    return Field(default, description=description)


def _tidy(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = tidy_number(value)
    return text.replace(",", "") if "," in text and parse_number(text, ".") is not None else text


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def split_at(separator: str) -> BeforeValidator:
    def split(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = value.replace("，", ",").replace("、", ",") if separator == "," else value
        return tuple(part.strip() for part in text.split(separator) if part.strip())

    return BeforeValidator(split)


def one_of(*words: str) -> GetPydanticSchema:
    """As a `Literal`, for words that come from a table."""
    return GetPydanticSchema(lambda *_: core_schema.literal_schema(list(words)))


def _none_for(word: str) -> Callable[[Any], Any]:
    return lambda value: None if _lower(value) == word else value


# These accept text as it comes from a URL or a command line.
Number = Annotated[float, BeforeValidator(_tidy)]
Whole = Annotated[int, BeforeValidator(_tidy)]
Word = BeforeValidator(_lower)
Commas = split_at(",")
OwnIsNone = BeforeValidator(_none_for("own"))
