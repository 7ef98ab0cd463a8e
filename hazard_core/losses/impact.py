"""What shaking and fire do to the buildings. Every quantity is a function of this."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.ground.liquefaction import liquefied_share
from hazard_core.losses import fire
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.damage import Damage, damage
from hazard_core.losses.exposure import Exposure

_DEBRIS_T, _HALF_COLLAPSE_DEBRIS = 161.0, 0.2


@dataclass(frozen=True, eq=False)
class Impact:
    """`intensity` is shaped as `damage` takes it.
    No building is counted twice: one that collapses and burns is collapsed."""

    exposure: Exposure
    intensity: FloatArray
    conditions: Conditions
    pgv_cm_s: FloatArray | None = None
    magnitude_mw: float | None = None

    @cached_property
    def damage(self) -> Damage:
        return damage(self.exposure, self.intensity)

    @cached_property
    def burned_share(self) -> FloatArray:
        return fire.burned_share(self.exposure, self.intensity, self.conditions)


def collapsed(impact: Impact) -> FloatArray:
    return np.add(*impact.damage.collapsed)


def half_collapsed(impact: Impact) -> FloatArray:
    return (np.add(*impact.damage.half_or_worse) - collapsed(impact)) * (1 - impact.burned_share)


def burned(impact: Impact) -> FloatArray:
    return (impact.exposure.all_buildings - collapsed(impact)) * impact.burned_share


def debris_t(impact: Impact) -> FloatArray:
    destroyed = collapsed(impact) + burned(impact)
    return _DEBRIS_T * (destroyed + _HALF_COLLAPSE_DEBRIS * half_collapsed(impact))


def liquefied(impact: Impact) -> FloatArray:
    """The share of each block's ground. NaN without a PGV and a magnitude."""
    if impact.pgv_cm_s is None or impact.magnitude_mw is None:
        return np.full(len(impact.exposure), np.nan)
    classes = impact.exposure.liquefaction_class
    return liquefied_share(classes, impact.pgv_cm_s, impact.magnitude_mw)
