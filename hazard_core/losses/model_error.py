"""The loss model's own error, as real earthquakes' counts show it, and the ranges that follow."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hazard_core.base.arrays import FloatArray
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.losses.assets import TINY
from hazard_core.losses.quantities import QUANTITIES

ERROR_FILE = BUILT_IN_DATA / "model_error.csv"
QUANTILES = (0.1, 0.9)
DRAWS = 200
_WHOLE_NUMBERS = ("buildings", "people", "fires")


@cache
def _normals() -> FloatArray:
    """3 by `DRAWS`: a lattice, so that so few draws fill all three dimensions evenly."""
    return ndtri((np.outer([1, 59, 81], np.arange(DRAWS)) % DRAWS + 0.5) / DRAWS)


def intensity_shifts(sigma: float) -> FloatArray:
    """A column with one for each draw."""
    return (sigma * _normals()[0, :, None]).astype("f4")


@dataclass(frozen=True, eq=False)
class ModelError:
    """Three errors add to the scatter of shaking: a shift of intensity that is the same at every
    place, a lognormal factor for each kind of quantity, and the chance in a small count.

    >>> error = ModelError(0.0, {"buildings": 1.0})
    >>> ends = error.range_of("collapsed", 1e6, np.full(DRAWS, 1e6))
    >>> np.log(np.divide(ends, 1e6)).round(1).tolist()
    [-1.3, 1.3]
    """

    intensity_sigma: float
    ln_sigmas: dict[str, float]  # by `Quantity.errs_like`

    def range_of(
        self,
        key: str,
        figure: FloatArray | float,
        drawn: FloatArray,
        most: FloatArray | float = np.inf,
    ) -> tuple[FloatArray, FloatArray]:
        """`QUANTILES`, widened to hold the figure. `drawn` has `DRAWS` on its last axis, with their
        shifts. The factor acts on the odds, so that no draw passes `most`."""
        quantity, most = QUANTITIES[key], np.asarray(most)[..., None] + TINY
        # Days go with the root of what must be mended.
        sigma = self.ln_sigmas[quantity.errs_like] / (2 if quantity.unit == "days" else 1)
        more = drawn * np.exp(sigma * _normals()[1])
        drawn = more / np.maximum(1 + (more - drawn) / most, TINY)
        if quantity.unit in _WHOLE_NUMBERS:
            # A Poisson count's root has a sigma of a half.
            drawn = np.square(np.maximum(np.sqrt(drawn) + _normals()[2] / 2, 0)).round()
        low, high = np.quantile(np.minimum(drawn, most), QUANTILES, axis=-1)
        return np.minimum(low, figure), np.maximum(high, figure)


@cache
def fitted_error() -> ModelError:
    """Written by `scripts/fit_real_losses.py`."""
    sigmas = pd.read_csv(ERROR_FILE, index_col="of")["sigma"].to_dict()
    return ModelError(sigmas.pop("intensity"), {str(kind): each for kind, each in sigmas.items()})
