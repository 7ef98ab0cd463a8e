"""Some shaking of some blocks. Every quantity is a function of this."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.assets import Assets
from hazard_core.losses.conditions import Conditions
from hazard_core.shaking.shaking import Shaking

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Impact:
    """Losses = f(assets, shaking, conditions), for each formula f of `quantities`.

    The shaking has one value a block; or is cases by blocks; or is a column of levels that each
    block takes in turn. It has no NaN. A formula's result has that shape, in its own unit.

    >>> import numpy as np
    >>> from hazard_core.losses.damage import collapsed
    >>> houses = Assets.of_one_block(wood_1971_1980=100)
    >>> shaking = Shaking.of_intensity(np.array([6.48]))  # the median of their curve
    >>> collapsed(Impact(houses, shaking, Conditions())).round().tolist()
    [50.0]
    """

    assets: Assets
    shaking: Shaking
    conditions: Conditions
    done: dict[object, Any] = field(default_factory=dict)
    spared_intensity: FloatArray | None = None  # by block: what seismic design takes off

    @property
    def intensity(self) -> FloatArray:
        """As the buildings feel it. Their ground feels the shaking's own."""
        own, spared = self.shaking.intensity, self.spared_intensity
        return own if spared is None else own - spared

    def afresh(self) -> "Impact":
        """For a fit, which changes a constant."""
        return replace(self, done={})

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
