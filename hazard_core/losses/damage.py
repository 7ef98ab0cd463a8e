"""Buildings that shaking, liquefaction or slopes collapse or damage, before any fire."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray
from hazard_core.blocks.collapse import collapse_probability, half_or_worse_probability
from hazard_core.ground.liquefaction import RECENT_FILL
from hazard_core.losses import slopes
from hazard_core.losses.assets import KINDS, TINY, Assets, Pair
from hazard_core.losses.impact import Impact, shaking_stage
from hazard_core.losses.liquefaction import liquefied_share

# Of the houses on liquefied ground: on old ground (assumed), and on recent fill (Chiba, 2011).
_LIQUEFIED_COLLAPSE, _LIQUEFIED_HALF_OR_WORSE = (0.1, 267 / 20_752), (0.25, 8_008 / 20_752)
AS_OFTEN_AS_HOUSES = 1.0, 0.5  # by kind of building. Assumed: many of the others have piles.
PARTLY_CURVE = np.array([5.69, 0.27], "f4")  # mean and sigma; by `scripts/fit_real_losses.py`
_LOWEST, _STEP = 4.0, 0.02
_LEVELS = np.arange(_LOWEST, 7.81, _STEP)
_tables: WeakKeyDictionary[Assets, FloatArray] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Damage:
    """Buildings."""

    collapsed: Pair
    half_or_worse: Pair

    def shares(self, assets: Assets) -> list[tuple[FloatArray, FloatArray]]:
        """For each kind of building: the share collapsed, and the share half-collapsed or worse."""
        kinds = zip(self.collapsed, self.half_or_worse, assets.standing, strict=True)
        return [(down / standing, hit / standing) for down, hit, standing in kinds]


def _counted(buildings: FloatArray, chances: FloatArray) -> Pair:
    """Both are blocks by classes. Chances that are levels by 1 by classes give levels by blocks."""
    if chances.ndim == 3:
        return [chances[:, 0, kind] @ buildings[:, kind].T for kind in KINDS]
    return [(chances * buildings) @ kind for kind in KINDS]


def _by_shaking(assets: Assets, intensity: FloatArray) -> Damage:
    if intensity.ndim == 2 and intensity.shape[1] > 1:
        return _looked_up(assets, intensity)
    collapse = collapse_probability(intensity)
    half_or_worse = half_or_worse_probability(intensity, collapse)
    return Damage(_counted(assets.buildings, collapse), _counted(assets.buildings, half_or_worse))


def _by_level(assets: Assets) -> FloatArray:
    if assets not in _tables:
        own = _by_shaking(assets, _LEVELS[:, None])
        table = np.array([*own.collapsed, *own.half_or_worse], assets.buildings.dtype)
        _tables[assets] = table.transpose(0, 2, 1).reshape(4, -1)
    return _tables[assets]


def _looked_up(assets: Assets, intensity: FloatArray) -> Damage:
    """At the nearest of `_LEVELS`, which is far quicker for many cases."""
    level = np.clip((intensity - _LOWEST) / _STEP + 0.5, 0, len(_LEVELS) - 1).astype(np.intp)
    found = _by_level(assets).take(level + len(_LEVELS) * np.arange(len(assets)), axis=1)
    return Damage([*found[:2]], [*found[2:]])


@shaking_stage
def shaking_damage(impact: Impact) -> Damage:
    assets, own = impact.assets, _by_shaking(impact.assets, impact.intensity)
    if not assets.factors.size:
        return own
    kinds = zip(own.collapsed, own.half_or_worse, assets.standing, strict=True)
    down, hit = [], []
    for fallen, half_or_worse, standing in kinds:
        down.append(assets.scaled("collapsed", fallen, standing))
        half = (half_or_worse - fallen) / np.maximum(standing - fallen, TINY)
        hit.append(down[-1] + (standing - down[-1]) * assets.scaled("half_collapsed", half, 1))
    return Damage(down, hit)


def _with_more(
    assets: Assets,
    before: Damage,
    collapsing: FloatArray,
    half_or_worse: FloatArray,
    by_kind: tuple[float, float] = (1, 1),
) -> Damage:
    """A further peril takes those shares of what is left."""

    def added(key: str, counts: Pair, share: FloatArray) -> Pair:
        share, kinds = (
            assets.scaled(key, share, 1),
            zip(counts, by_kind, assets.standing, strict=True),
        )
        return [count + (standing - count) * (often * share) for count, often, standing in kinds]

    down = added("collapsed", before.collapsed, collapsing)
    hit = added("half_collapsed", before.half_or_worse, half_or_worse)
    return Damage(down, [np.maximum(*each) for each in zip(down, hit, strict=True)])


@shaking_stage
def _with_liquefaction(impact: Impact) -> Damage:
    is_fill = impact.assets.liquefaction_class == RECENT_FILL
    down, hit = (
        liquefied_share(impact) * np.where(is_fill, *np.array(shares[::-1], "f4"))
        for shares in (_LIQUEFIED_COLLAPSE, _LIQUEFIED_HALF_OR_WORSE)
    )
    return _with_more(impact.assets, shaking_damage(impact), down, hit, AS_OFTEN_AS_HOUSES)


@shaking_stage
def damage(impact: Impact) -> Damage:
    """By shaking, then liquefaction, then slopes."""
    if not impact.assets.on_slopes.any():
        return _with_liquefaction(impact)
    share = slopes.collapsing_share(impact)
    half_or_worse = share * (1 + slopes.HALF_PER_COLLAPSE)
    return _with_more(impact.assets, _with_liquefaction(impact), share, half_or_worse)


@shaking_stage
def lightly_damaged(impact: Impact) -> Pair:
    """Less than half-collapsed (一部損壊), before any fire."""
    shaken = ndtr((impact.intensity - PARTLY_CURVE[0]) / PARTLY_CURVE[1])
    share = 1 - (1 - shaken) * (1 - liquefied_share(impact))
    kinds = zip(damage(impact).half_or_worse, impact.assets.standing, strict=True)
    return [np.maximum(standing - hit, 0) * share for hit, standing in kinds]


@shaking_stage
def collapsed(impact: Impact) -> FloatArray:
    return np.add(*damage(impact).collapsed)


def collapsed_by_liquefaction(impact: Impact) -> FloatArray:
    return np.add(*_with_liquefaction(impact).collapsed) - np.add(*shaking_damage(impact).collapsed)


@shaking_stage
def lost_to_slopes(impact: Impact) -> Pair:
    kinds = zip(damage(impact).collapsed, _with_liquefaction(impact).collapsed, strict=True)
    return [after - before for after, before in kinds]


def collapsed_by_slopes(impact: Impact) -> FloatArray:
    return np.add(*lost_to_slopes(impact))
