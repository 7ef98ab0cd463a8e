"""How readily the ground liquefies, and how much of it does."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.ground.areas import GroundAreas
from hazard_core.ground.fill import is_recent_fill
from hazard_core.ground.ground_map import ESTIMATED, ORIGINS, GroundMap, GroundSample, assumed_class

CLASSES = ("none", "very-low", "low", "moderate", "high", "very-high", "recent-fill")
_NONE, _VERY_LOW, _LOW, _MODERATE, _HIGH, _VERY_HIGH, RECENT_FILL = range(len(CLASSES))
_UNKNOWN = -1
BASES = ("landform", "ground-class", "amplification", "assumed", "outline")
BASIS_LABELS = {
    "landform": T("J-SHIS's landforms"),
    "ground-class": T("an estimate from each block's ground class"),
    "amplification": T("an estimate from amplification"),
    "assumed": T("an assumed ground type, for want of data"),
    "outline": T("an estimated outline of recent fill"),
}
NOTE = T(
    "Liquefaction follows curves in intensity after Matsuoka et al. (2011), moved for the length "
    "of shaking by Youd et al.'s (2001) factor of magnitude, neither checked against its "
    "source. That of recent fill is fitted to Chiba's coast in 2011. The others, and the damage on "
    "them, are our assumptions. Fill in old ponds and rivers is not known."
)

# By class: the curve of the chance that any of a 250 m cell liquefies. "High" is between the curves
# of levees and of deltas, since a ground class does not tell them apart.
_FILL_MEAN = 5.49  # fitted by `scripts/fit_fill.py`
MEANS = np.array([99, 9.873, 7.231, 7.906, 7.3, 6.960, _FILL_MEAN], "f4")
_SIGMAS = np.array([1, 1.197, 0.628, 0.933, 0.82, 0.761, 0.761], "f4")
_FACTOR_EXPONENT, _FACTOR_RANGE_MW, _CURVES_MW = 2.56, (5.5, 8.5), 7.5

# The rest are assumptions.
SHARE_OF_A_CELL = np.array([*[0.2] * RECENT_FILL, 0.6], "f4")  # by class, when any liquefies
_FROM_INTENSITY = np.array([*[5.0] * RECENT_FILL, 4.5], "f4")  # old lowland held in 2011
_LANDFORMS = {
    _NONE: (*range(1, 10), 21),  # mountains, hills, volcanoes, terraces and rock shore
    _LOW: (10, 11),  # valley bottom, alluvial fan
    _MODERATE: (13, 16, 17),  # back marsh, bars, dunes
    _HIGH: (12, 15, 18, 19, 22, 23),  # levee, delta, between dunes, drained land, riverbeds
    _VERY_HIGH: (14, 20),  # abandoned channel, filled land
}
_BY_JCODE = np.array(
    [next((k for k, own in _LANDFORMS.items() if code in own), _UNKNOWN) for code in range(256)]
)
_BY_GROUND_CLASS = {
    "mountain": _NONE, "hill": _NONE, "upland-1": _NONE, "upland-2": _NONE,
    "valley-1": _VERY_LOW, "valley-2": _LOW, "valley-3": _LOW, "lowland-1": _LOW,
    "lowland-2": _HIGH, "lowland-3": _HIGH, "lowland-4": _HIGH, "lowland-5": _HIGH,
}  # fmt: skip
# From the survey's bedrock. Below the first, Kanto's ground is mostly terrace.
_MODERATE_AND_HIGH_FROM = (2.1, 2.3)


@dataclass(frozen=True, eq=False)
class Susceptibility:
    """By place."""

    level: IntArray  # into CLASSES
    basis: IntArray  # into BASES

    def __len__(self) -> int:
        return len(self.level)

    def __getitem__(self, which: slice | np.ndarray) -> "Susceptibility":
        return Susceptibility(self.level[which], self.basis[which])

    def shares(self, weights: FloatArray | None = None) -> dict[str, float]:
        """By basis."""
        sums = np.bincount(self.basis, weights, len(BASES))
        return {name: float(n / sums.sum()) for name, n in zip(BASES, sums, strict=True) if n}


def basis_note(shares: dict[str, float]) -> str:
    bases = (
        T("{origin} ({share})", origin=BASIS_LABELS[name], share=percent(share))
        for name, share in shares.items()
    )
    return T("Susceptibility to liquefaction rests on {bases}.", bases=joined(bases, T("; ")))


def _landforms(ground: GroundMap, points: Points) -> IntArray:
    """J-SHIS's codes, and 0 where there is none of land."""
    codes = np.zeros(len(points), np.intp)
    for grid in ground.grids:
        open_ = np.flatnonzero(codes == 0)
        codes[open_] = grid.landform_at(points[open_])
        codes[_BY_JCODE[codes] == _UNKNOWN] = 0
    return codes


def _by_ground_class(blocks: GroundAreas) -> IntArray:
    return blocks.table["ground_class"].map(_BY_GROUND_CLASS).fillna(_UNKNOWN).to_numpy(np.intp)


def _by_amplification(from_survey_bedrock: FloatArray) -> IntArray:
    step = np.digitize(from_survey_bedrock, _MODERATE_AND_HIGH_FROM)
    return np.array([_NONE, _MODERATE, _HIGH])[step]


def _first_known(points: Points, landforms: IntArray, *levels: IntArray) -> Susceptibility:
    """`levels` follow the landform in the order of BASES. Recent fill comes before any."""
    stacked = np.array([_BY_JCODE[landforms], *levels], dtype=np.int8)
    basis = (stacked != _UNKNOWN).argmax(axis=0)
    level, is_fill = stacked[basis, np.arange(len(basis))], is_recent_fill(points, landforms)
    level[is_fill], basis[is_fill & (landforms == 0)] = RECENT_FILL, BASES.index("outline")
    return Susceptibility(level, basis.astype(np.int8))


def susceptibility(
    ground: GroundMap,
    points: Points,
    ground_type: str = ESTIMATED,
    sample: GroundSample | None = None,
) -> Susceptibility:
    """From the landform, else the block's ground class, else the amplification. A caller that has
    sampled the ground at these points may pass its `sample`."""
    sample = ground.sample(points, ground_type) if sample is None else sample
    landforms, by_class = _landforms(ground, points), np.full(len(points), _UNKNOWN)
    open_ = np.flatnonzero((landforms == 0) & sample.has_data)
    for blocks in ground.block_sets:
        # As for amplification, the fitted ground is a better estimate than estimated blocks.
        if blocks.basis != "estimated" or ground_type != ESTIMATED:
            index = blocks.containing(points[open_])
            by_class[open_[index >= 0]] = _by_ground_class(blocks)[index[index >= 0]]
            open_ = open_[index < 0]
    is_assumed = sample.origin == ORIGINS.index("assumed")
    return _first_known(
        points,
        landforms,
        by_class,
        np.where(is_assumed, _UNKNOWN, _by_amplification(sample.from_survey_bedrock)),
        np.full(len(points), _BY_GROUND_CLASS[assumed_class(ground_type)]),
    )


@keep_latest(4)
def of_blocks(ground: GroundMap, blocks: GroundAreas) -> Susceptibility:
    """Every block: the landform at its point if it has one, else its class or amplification."""
    landforms = np.zeros(len(blocks), np.intp)
    placed = np.flatnonzero(np.isfinite(blocks.table["lon"].to_numpy(float)))
    landforms[placed] = _landforms(ground, blocks.points[placed])
    return _first_known(
        blocks.points, landforms, _by_ground_class(blocks), _by_amplification(blocks.amplification)
    )


def chance_in_cell(
    level: IntArray, intensity: FloatArray, magnitude_mw: FloatArray | float
) -> FloatArray:
    """That any of a 250 m cell liquefies: Φ((I′ − μ)/σ), faded in from 5 to 6, or on
    recent fill from 4.5 to 5.5.

    Long shaking acts as (Mw/7.5)^2.56 times the acceleration, so I′ = I + 2·2.56·log(Mw/7.5).
    `level` is into `CLASSES`, and the three broadcast.

    >>> chance_in_cell(np.array(_VERY_HIGH), np.array([6.96]), 7.5).round(2).tolist()
    [0.5]
    """
    longer = np.log10(np.clip(magnitude_mw, *_FACTOR_RANGE_MW) / _CURVES_MW)
    as_long = intensity + (2 * _FACTOR_EXPONENT * longer).astype(intensity.dtype)
    faded = (as_long - _FROM_INTENSITY[level]).clip(0, 1)
    return ndtr((as_long - MEANS[level]) / _SIGMAS[level]) * faded
