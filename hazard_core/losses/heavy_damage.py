"""Each building class's chance of heavy damage in each block, on which the ranks rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.blocks.collapse import collapse_probability
from hazard_core.blocks.fragility import CLASS_KEYS, damage_probability, expected_damage_probability
from hazard_core.blocks.survey_scale import bent, survey_exponents
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.surface_intensity import expectation_weights
from hazard_core.losses.assets import KINDS, TINY
from hazard_core.losses.damage import shaking_damage
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.impact import Impact
from hazard_core.losses.window import covered, strongest_intensity
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.strongest import StrongestShaking

# "survey" is the paper's curves, bent to give the survey's amounts.
Curves = Literal["intensity", "paper", "survey"]
_SCALING_ROUNDS = 20
INTENSITY_PER_LN_PGV = 1.72 / np.log(10)  # Midorikawa et al. 1999


@dataclass(frozen=True, eq=False)
class DamageChances:
    """NaN for a block whose shaking is not known."""

    description: str
    damage_chances: FloatArray  # blocks by classes
    surface_pgv_cm_s: FloatArray | None  # None for a window, which has no single value
    intensity: FloatArray | None = None  # likewise
    curves: Curves = "paper"
    notices: Sequence[str] = ()


def in_one_event(
    exposed: ExposedBlocks, field: ShakingField, curves: Curves, ln_pgv_sigma: float
) -> DamageChances:
    """`ln_pgv_sigma` makes the field the median of lognormal shaking."""
    shaking, description = exposed.shaken(field), field.description
    if curves == "intensity":
        chances = collapse_probability(shaking.intensity, ln_pgv_sigma * INTENSITY_PER_LN_PGV)
    else:
        chances = damage_probability(shaking.pgv_cm_s, ln_pgv_sigma)
    if curves == "survey":
        chances = bent(chances, survey_exponents(exposed.blocks, exposed.stock))
    if ln_pgv_sigma:
        description = T(
            "{shaking}, lognormal with σ {sigma:g}", shaking=description, sigma=ln_pgv_sigma
        )
    return DamageChances(
        description, chances, shaking.pgv_cm_s, shaking.intensity, curves, field.notices
    )


@cache
def _collapse_weights() -> FloatArray:
    return expectation_weights(collapse_probability)


def in_window(
    exposed: ExposedBlocks, shaking: StrongestShaking, curves: Curves, description: str
) -> DamageChances:
    """Each building meets the window's strongest shaking, so it collapses once at most."""
    blocks = exposed.blocks
    chances = np.full((len(blocks), len(CLASS_KEYS)), np.nan)
    if curves == "intensity":
        rows, survival = strongest_intensity(exposed, shaking)
        chances[rows] = probability(survival) @ _collapse_weights()
    else:
        for rows, points in covered(exposed, shaking.model):
            chances[rows] = expected_damage_probability(
                *shaking.pgv_curves(points, blocks.amplification[rows])
            )
    return DamageChances(description, chances, None, None, curves)


def scaled_like(own: DamageChances, impact: Impact, remark: str) -> DamageChances:
    """The classes' odds are raised until each kind of building collapses as in the impact."""
    kinds, chances = np.array(KINDS), own.damage_chances
    wanted = np.column_stack(shaking_damage(impact).collapsed) + TINY
    for _ in range(_SCALING_ROUNDS):
        times = (wanted / ((chances * impact.assets.buildings) @ kinds.T + TINY)) @ kinds
        chances = chances * times / (1 + chances * (times - 1))
    description = T("{shaking}, scaled to the official estimate", shaking=own.description)
    return replace(
        own, description=description, damage_chances=chances, notices=[*own.notices, remark]
    )
