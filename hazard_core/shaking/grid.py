"""Shaking that somebody else has mapped."""

from dataclasses import dataclass

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.intensity.grids import IntensityGrid
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.rupture import RuptureField
from hazard_core.shaking.shaking import Shaking

_SIGMA = 0.25  # assumed: about that of a strong earthquake's equation


@dataclass(frozen=True, eq=False)
class GridField(ShakingField):
    """The grid holds the ground already. Outside it there is the rupture that it maps, if any.
    Without one, it is taken for a plate earthquake of the usual magnitude."""

    grid: IntensityGrid
    outside: RuptureField | None = None

    @property
    def label(self) -> str:
        return self.outside.label if self.outside else T("Your grid, {name}", name=self.grid.name)

    @property
    def may_raise_tsunami(self) -> bool:
        return self.outside.may_raise_tsunami if self.outside else True

    @property
    def notices(self) -> list[str]:
        notice = T(
            "The shaking is that of {name}. The losses are our estimates.", name=self.grid.name
        )
        beyond = [T("Outside that grid it is our own.")] if self.outside else []
        return [notice, *beyond, *self.grid.notices]

    def at(self, points: Points, amplification: FloatArray) -> Shaking:
        mapped = self.grid.at(points).astype(float)
        if self.outside is None:
            return Shaking.of_intensity(mapped, _SIGMA)
        ours = self.outside.at(points, amplification)
        intensity = np.where(np.isnan(mapped), ours.intensity, mapped)
        return Shaking.of_intensity(
            intensity, _SIGMA, self.outside.scenario.magnitude_mw, ours.category
        )
