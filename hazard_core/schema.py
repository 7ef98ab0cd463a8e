"""What every validated record shares: frozen, no unknown keys, no NaN."""

import math
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from hazard_core.text import T

Positive = Annotated[float, Field(gt=0)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Magnitude = Annotated[float, Field(ge=0, le=10)]
DepthKm = Annotated[float, Field(ge=0, le=700)]

Basis = Literal["official", "inventory", "published", "fitted", "estimated"]
Tectonic = Literal["crustal", "interface", "slab"]
MagnitudeScale = Literal["mj", "mw"]
Measure = Literal["jma", "pgv", "pga", "si"]
Process = Literal["poisson", "bpt", "lognormal"]


def describe_range(low: float, high: float) -> str:
    if high == math.inf:
        return T("{low:g} or more", low=low)
    return T("from {low:g} to {high:g}", low=low, high=high)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
