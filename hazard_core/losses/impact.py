"""Some shaking of some blocks. Every quantity is a function of this."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.exposure import Exposure

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Impact:
    """`intensity` has one value a block; or is cases by blocks; or is a column of levels that each
    block takes in turn. It has no NaN."""

    exposure: Exposure
    intensity: FloatArray
    conditions: Conditions
    done: dict[object, Any] = field(default_factory=dict)

    def under(self, conditions: Conditions) -> "Impact":
        """What the shaking alone decides is not worked out again."""
        kept = {key: value for key, value in self.done.items() if key in _OF_SHAKING_ALONE}
        return replace(self, conditions=conditions, done=kept)


Formula = Callable[[Impact], Result]
_OF_SHAKING_ALONE: set[object] = set()


def stage(function: Formula[Result]) -> Formula[Result]:
    """A step that several quantities share. It is worked out once for an impact."""

    @wraps(function)
    def once(impact: Impact) -> Result:
        if function not in impact.done:
            impact.done[function] = function(impact)
        return impact.done[function]

    return once


def shaking_stage(function: Formula[Result]) -> Formula[Result]:
    """A `stage` that reads no conditions."""
    _OF_SHAKING_ALONE.add(function)
    return stage(function)


def ramp(values: FloatArray, low: float, high: float) -> FloatArray:
    """From 0 to 1."""
    return ((values - low) / (high - low)).clip(0, 1)
