"""Prints the mean of recent fill's curve, fitted to the homes on liquefied ground in 2011."""

import numpy as np
from scipy.optimize import minimize_scalar

from hazard_core.answers.scenario_losses import recorded_losses
from hazard_core.base.arrays import FloatArray
from hazard_core.ground.liquefaction import MEANS, RECENT_FILL
from hazard_core.losses.assets import dot
from hazard_core.losses.damage import AS_OFTEN_AS_HOUSES
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

# The land ministry's counts: Urayasu, Narashino, Chiba, Funabashi, Tokyo and Kanagawa.
HOMES = {"12227": 8700, "12216": 3916, "1210": 1190, "12204": 824, "13": 56, "14": 71}
_COUNTS, _PREFECTURES = np.array([*HOMES.values()]), [int(code[:2]) for code in HOMES]


def homes_on_liquefied_ground(mean: float) -> FloatArray:
    MEANS[RECENT_FILL] = mean
    result = recorded_losses(Workspace(), Settings(recorded="2011-03-11", area="greater-tokyo"))
    homes = result.liquefaction * dot(result.exposed.exposure.standing, AS_OFTEN_AS_HOUSES)
    codes = result.exposed.blocks.codes.astype(str)
    return np.array([homes[np.char.startswith(codes, place)].sum() for place in HOMES])


def fitted_mean(is_used: np.ndarray) -> float:
    """By prefecture, and in square roots, as suits counts."""

    def misfit(mean: float) -> float:
        both = homes_on_liquefied_ground(mean), _COUNTS
        ours, real = (np.bincount(_PREFECTURES, each * is_used) for each in both)
        return np.square(np.sqrt(ours) - np.sqrt(real)).sum()

    return minimize_scalar(misfit, bounds=(4, 8), options={"xatol": 2e-3}).x


if __name__ == "__main__":
    print(f"_FILL_MEAN = {fitted_mean(np.ones(len(HOMES), bool)):.2f}")
    for number, (place, count) in enumerate(HOMES.items()):
        ours = homes_on_liquefied_ground(fitted_mean(np.arange(len(HOMES)) != number))[number]
        print(f"{place}, left out: {ours:,.0f} homes for {count:,}")
