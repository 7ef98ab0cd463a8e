"""Spreading totals of buildings and people over blocks, by the evidence of the survey's amounts.

The exponents are our assumptions. None was set from a damage estimate.
"""

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.blocks.fragility import CLASS_KEYS

# Tokyo's published counts, in the groups that it publishes, and the classes that make up each.
GROUPS: dict[str, tuple[int, dict[str, float]]] = {
    "wood_to1971": (161_228 + 205_193, {"wood_to1970": 1}),
    "wood_1972_1980": (326_445, {"wood_1971_1980": 1}),
    "wood_1981_1990": (280_275, {"wood_1981_1990": 1}),
    "wood_1991_2000": (334_004, {"wood_1991_2000": 1}),
    "wood_from2001": (664_899, {"wood_from2001": 1}),
    "other_to1971": (53_739, {"rc_to1970": 1, "steel_to1970": 1}),
    "other_1972_1980": (
        124_193,
        {"light_steel_to1980": 3, "rc_1971_1980": 5, "steel_1971_1980": 6},
    ),
    "other_from1981": (654_605, {"light_steel_from1981": 1, "rc_from1981": 2, "steel_from1981": 2}),
}
GROUP_TOTALS = np.array([total for total, _ in GROUPS.values()], float)
GROUP_IS_WOOD = np.array([key.startswith("wood") for key in GROUPS])
CLASS_SHARES = np.array(
    [
        [parts.get(key, 0) / sum(parts.values()) for key in CLASS_KEYS]
        for _, parts in GROUPS.values()
    ]
)
MAX_BUILDINGS_PER_HA = 110.0  # 90 m² of land each, streets included
MAX_RESIDENTS_PER_HA = 600.0  # for the stand-in only: the census may count more
PEOPLE_PER_HOUSEHOLD = 2.0
AT_HOME_BY_DAY = 0.4
_HALF_OF_LAST_DIGIT = 0.005  # the survey rounds its amounts to 0.01
_MAX_RESIDENTS_PER_BUILDING = 500
_AGE_EXPONENTS = np.array([2.5, 1.5, 0, -1, -1.5, 1.5, 1, -0.3])
_RAKING_ROUNDS = 40


def collapsing_share(amplification: FloatArray) -> FloatArray:
    """The survey's collapse amount over Tokyo's real stock: 4.4% at an amplification of 1.6, and
    16% at 2.9."""
    return 0.044 * (np.clip(amplification, 1, 3) / 1.6) ** 2.2


def equivalent_per_ha(collapse_per_ha: FloatArray, amplification: FloatArray) -> FloatArray:
    """The density of average buildings that would give the survey's collapse amount."""
    return np.maximum(collapse_per_ha, _HALF_OF_LAST_DIGIT / 2) / collapsing_share(amplification)


def equivalent_of(buildings_per_ha: FloatArray) -> FloatArray:
    """The equivalent density from which `first_guess` would take that many buildings.

    >>> equivalent = equivalent_of(np.array([5.0, 80.0]))
    >>> (equivalent / _frailty(equivalent)).round(6).tolist()
    [5.0, 80.0]
    """
    return np.maximum(buildings_per_ha * 0.5**0.25, 40 * (buildings_per_ha / 40) ** (4 / 3))


def _frailty(equivalent: FloatArray) -> FloatArray:
    """A high amount means both more buildings and older ones. This is the part due to age."""
    return np.maximum(equivalent / 40, 0.5) ** 0.25


def _fire_ratio(equivalent: FloatArray, fire_per_ha: FloatArray) -> FloatArray:
    """Near 1 among houses, and near 0.1 where nothing burns."""
    return np.minimum(0.1 + fire_per_ha / (0.01 * equivalent), 10)


def workplace_weights(
    equivalent: FloatArray, fire_per_ha: FloatArray, area_ha: FloatArray
) -> FloatArray:
    """Work and school are on built-up land, and most of all where it does not burn."""
    built_up_ha = np.minimum(area_ha, 40) * np.sqrt(np.minimum(equivalent / 10, 1))
    return built_up_ha / np.sqrt(_fire_ratio(equivalent, fire_per_ha))


def first_guess(
    equivalent: FloatArray,
    fire_per_ha: FloatArray,
    area_ha: FloatArray,
    households: FloatArray,
    daytime: FloatArray,
) -> FloatArray:
    """Blocks by `GROUPS`. People do not add houses: many to a building mean flats or offices."""
    frailty, residents = _frailty(equivalent), households * PEOPLE_PER_HOUSEHOLD
    counts = np.maximum(equivalent / frailty * area_ha, residents / _MAX_RESIDENTS_PER_BUILDING)
    crowding = np.maximum(np.maximum(residents, daytime) / counts, 3)
    wood_odds = 11 * crowding**-0.9 * _fire_ratio(equivalent, fire_per_ha) ** 0.15
    ages = GROUP_TOTALS * frailty[:, None] ** _AGE_EXPONENTS
    wood, other = ages * GROUP_IS_WOOD, ages * ~GROUP_IS_WOOD
    shares = wood * (wood_odds / wood.sum(axis=1))[:, None] + other / other.sum(axis=1)[:, None]
    return shares * (counts / (1 + wood_odds))[:, None]


def scaled_to(total: float, weights: FloatArray, limits: FloatArray) -> FloatArray:
    """In proportion to `weights`, with what passes a limit shared among the rest."""
    full = np.zeros(len(weights), bool)
    while (free := weights[~full].sum()) > 0:
        values = np.where(full, limits, weights * (total - limits[full].sum()) / free)
        if not (values > limits).any():
            return values
        full |= values > limits
    return np.where(full, limits, 0)


def raked(guess: FloatArray, row_totals: FloatArray, column_totals: FloatArray) -> FloatArray:
    """Iterative proportional fitting. If the two sets of totals disagree, the rows' hold."""
    counts = guess.copy()
    for _ in range(_RAKING_ROUNDS):
        counts *= column_totals / counts.sum(axis=0)
        counts *= (row_totals / counts.sum(axis=1))[:, None]
    return counts
