"""The one hand-off from an earthquake to whatever it damages."""

from dataclasses import dataclass, replace

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.schema import Category
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import (
    FUJIMOTO,
    JMA,
    LOWER_OF_BOTH,
    PGV,
    SI_PER_PGV,
    IntensityRule,
    pgv_from_intensity,
)

# The default model's rules, which link the two measures wherever no source model says otherwise.
RULES: dict[Category, IntensityRule] = {"plate": LOWER_OF_BOTH, "land": FUJIMOTO}
# For shaking that comes without one, as a hazard curve's does. Liquefaction takes it as it is.
USUAL_MAGNITUDE_MW = 7.5
_LN_PGV_PER_UNIT = 1.3  # of intensity: within a tenth of either rule, from 5 to 6.5


@dataclass(frozen=True, eq=False)
class Shaking:
    """Intensity and PGV at the surface, with the size and type of their earthquake.

    Both come from one variable, by the rule of the earthquake's type: I = 2.68 + 1.72·log PGV for
    a plate's, and I = 2.002 + 2.603·log PGV − 0.213·log² PGV for one on land. So nothing
    downstream converts one into the other. Arrays are by place, or cases by places, and NaN where
    the shaking is not known. The magnitude is a number, or a column with one for each case.

    >>> plate, land = (Shaking.of_intensity(np.array([6.0]), category=c) for c in RULES)
    >>> plate.pgv_cm_s.round().tolist(), land.pgv_cm_s.round().tolist()
    ([85.0], [63.0])
    """

    intensity: FloatArray  # JMA's instrumental scale
    sigma: FloatArray  # of the smooth intensity, without the scatter from street to street
    pgv_cm_s: FloatArray
    ln_pgv_sigma: FloatArray  # likewise
    magnitude_mw: FloatArray | float = USUAL_MAGNITUDE_MW
    category: Category = "plate"

    @classmethod
    def of_intensity(
        cls,
        intensity: FloatArray,
        sigma: FloatArray | float = 0.0,
        magnitude_mw: float = USUAL_MAGNITUDE_MW,
        category: Category = "plate",
        rule: IntensityRule | None = None,
    ) -> "Shaking":
        """Where intensity alone was measured or mapped."""
        low, median, high = (
            pgv_from_intensity(intensity + step * sigma, rule or RULES[category])
            for step in (-1, 0, 1)
        )
        sigmas = sigma + 0 * intensity, np.log(high / low) / 2
        return cls(intensity, sigmas[0], median, sigmas[1], magnitude_mw, category)

    @classmethod
    def of_variable(
        cls,
        motion: GroundMotion,
        at_surface: FloatArray,
        magnitude_mw: FloatArray | float = USUAL_MAGNITUDE_MW,
        category: Category = "plate",
    ) -> "Shaking":
        """From known values of the equation's own variable, which leave no scatter."""
        intensity, pgv_cm_s = (motion.levels(each, at_surface, category) for each in (JMA, PGV))
        none: np.ndarray = np.broadcast_to(np.float32(0), intensity.shape)
        return cls(intensity, none, pgv_cm_s, none, magnitude_mw, category)

    @property
    def si_cm_s(self) -> FloatArray:
        return SI_PER_PGV * self.pgv_cm_s

    @property
    def by_place(self) -> FloatArray:
        """The four arrays, stacked."""
        return np.array([self.intensity, self.sigma, self.pgv_cm_s, self.ln_pgv_sigma])

    def with_places(self, by_place: FloatArray) -> "Shaking":
        """The same earthquake, with other values of `by_place`."""
        intensity, sigma, pgv_cm_s, ln_pgv_sigma = by_place
        return Shaking(intensity, sigma, pgv_cm_s, ln_pgv_sigma, self.magnitude_mw, self.category)

    def __getitem__(self, places: np.ndarray | slice) -> "Shaking":
        return self.with_places(self.by_place[..., places])

    def scattered(self, sigmas: FloatArray, shift: FloatArray | float = 0.0) -> "Shaking":
        """A case for each row of `sigmas`, which is cases by places. `shift` is of intensity."""
        return replace(
            self,
            intensity=self.intensity + self.sigma * sigmas + shift,
            pgv_cm_s=self.pgv_cm_s * np.exp(self.ln_pgv_sigma * sigmas + _LN_PGV_PER_UNIT * shift),
        )

    def still_where_unknown(self) -> "Shaking":
        return self.with_places(np.nan_to_num(self.by_place))
