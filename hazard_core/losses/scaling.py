"""Factors that bring our losses to official figures, and keep our pattern from block to block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.losses.assets import SCALED, TINY
from hazard_core.losses.impact import Impact
from hazard_core.losses.quantities import QUANTITIES, value_of

_MOST_ROUNDS, _CLOSE_ENOUGH = 40, 5e-4
_LONGEST_STEP, _LARGEST_FACTOR = 3.0, 1e3
_DAMPING = 0.7  # one quantity moves the next, so whole steps overshoot


@dataclass(frozen=True, eq=False)
class Target:
    """One place's figures, by quantity."""

    is_inside: BoolArray  # by block
    figures: dict[str, float]

    def levers(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Each figure that can be met, with the quantities of `SCALED` whose factors meet it."""
        wholes = (QUANTITIES[key] for key in self.figures if QUANTITIES[key].parts)
        sums = {each.key: tuple(p for p in each.parts if p in SCALED) for each in wholes}
        # Published parts need not add up, and the sum counts for more.
        sums = {
            key: tuple(p for p in own if p not in self.figures) or own[:1]
            for key, own in sums.items()
        }
        taken = {part for own in sums.values() for part in own}
        yield from ((key, (key,)) for key in self.figures if key in SCALED and key not in taken)
        yield from sums.items()


def factors_for(impact: Impact, targets: Sequence[Target]) -> FloatArray:
    """Blocks by `SCALED`, from the assets' own. A place comes before any that holds it, and the
    rest of that one makes up the difference. What follows from a scaled quantity moves with it."""
    assets, shape = impact.assets, (len(impact.assets), len(SCALED))
    factors = assets.factors.copy() if assets.factors.size else np.ones(shape)
    is_free, aims = np.ones(shape, bool), []
    for target in targets:
        for key, parts in target.levers():
            is_own = is_free & np.outer(target.is_inside, np.isin(SCALED, parts))
            is_free &= ~is_own
            weights = target.is_inside * getattr(assets, QUANTITIES[key].share_of, 1.0)
            whole = weights.sum() if QUANTITIES[key].share_of else 1
            aims.append((key, parts, is_own, weights, target.figures[key] * whole))
    for _ in range(_MOST_ROUNDS):
        now = replace(impact, assets=replace(assets, factors=factors.copy()), done={})
        expected = {key: value_of(key, now).copy() for key in {p for aim in aims for p in aim[1]}}
        for key, parts, is_own, weights, wanted in aims:
            masks = {part: is_own[:, SCALED.index(part)] for part in parts}
            own = sum(expected[part] @ (weights * mask) for part, mask in masks.items())
            every = QUANTITIES[key].parts or (key,)
            values = (expected[p] if p in expected else value_of(p, now) for p in every)
            total = sum(each @ weights for each in values)
            step = np.clip(1 + (wanted - total) / (own + TINY), 1 / _LONGEST_STEP, _LONGEST_STEP)
            factors[is_own] *= step**_DAMPING
            for part, mask in masks.items():  # so that the next aim does not mend the same gap
                expected[part][mask] *= step
        factors = factors.clip(1 / _LARGEST_FACTOR, _LARGEST_FACTOR)
        if np.allclose(factors, now.assets.factors, _CLOSE_ENOUGH, 0):
            break
    return factors
