"""Joins the fitted ground to the city's survey, whose classes lie a little off J-SHIS's values."""

from dataclasses import dataclass

import numpy as np
import scipy

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.ground.fitted import fade
from hazard_core.places.mesh import Mesh

FEATHER_MESH = Mesh(250)
REACH_CELLS = 8


@dataclass(frozen=True, eq=False)
class Feather:
    """A difference that is known in some cells, carried outwards and fading to nothing."""

    columns: range
    rows: range
    values: FloatArray  # south first

    @classmethod
    def spreading(cls, columns: range, rows: range, difference: FloatArray) -> "Feather":
        """`difference` is NaN where unknown, which includes a rim of `REACH_CELLS`."""
        unknown = np.isnan(difference)
        if unknown.all():
            return cls(columns, rows, np.zeros(difference.shape))
        cells_away, nearest = scipy.ndimage.distance_transform_edt(unknown, return_indices=True)
        carried = difference[tuple(nearest)]
        # Blurred with distance, so that one block's value does not run outwards as a stripe.
        blurred = scipy.ndimage.gaussian_filter(carried, REACH_CELLS / 4)
        values = blurred + (carried - blurred) * fade((cells_away - 1) / (REACH_CELLS / 4))
        return cls(columns, rows, values * fade(cells_away / REACH_CELLS))

    def at(self, points: Points) -> FloatArray:
        row = points.lat / FEATHER_MESH.height_degrees - 0.5 - self.rows.start
        column = points.lon / FEATHER_MESH.width_degrees - 0.5 - self.columns.start
        return scipy.ndimage.map_coordinates(self.values, [row, column], order=1)
