"""The map as a PNG, with its title, legend and basis, so that it cannot travel without them."""

import numpy as np

from hazard_core.answers.hazard_map import HazardMap
from hazard_core.base.text import Language, T
from hazard_core.formats.captioned_map import captioned_map
from hazard_core.formats.map_canvas import SEA, Canvas, Frame
from hazard_core.places.land import land
from pages.kit.colours import NO_VALUE
from pages.kit.maps.component import box_of
from pages.kit.maps.raster import class_grid, legend_entries, scale_of

_ASPECT = 1.2


def map_png(result: HazardMap, language: Language) -> bytes:
    scale, values = scale_of(result), result.layer.values
    west, south, east, north = box_of(result.cells.bounds)
    canvas = Canvas(Frame.around((west, south, east, north), _ASPECT, margin=0), SEA)
    canvas.fill([land()], ["#ffffff"])
    classes = class_grid(result.cells, values, scale).astype(np.intp)
    canvas.cells(classes, (west, south, east, north), [*scale.colours, NO_VALUE])
    canvas.stroke([land()], "#444444", 1)
    extent = T(
        "The picture spans longitude {west:.3f} to {east:.3f} and latitude {south:.3f} to "
        "{north:.3f}, and is {km:,.1f} km wide.",
        **dict(zip(("west", "south", "east", "north"), canvas.frame.box, strict=True)),
        km=canvas.frame.width_km,
    )
    caveat = T("A planning aid, not an official assessment. Coastline: GSHHG.")
    notes = [result.basis, *result.notes, extent, caveat]
    return captioned_map(canvas, result.layer.title, legend_entries(scale, values), notes, language)
