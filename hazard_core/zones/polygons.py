"""A file's polygons, batch by batch, with a count of those that are faulty."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.cells import listed
from hazard_core.formats.large_layers import layer_batches
from hazard_core.formats.layers import in_degrees
from hazard_core.zones.strips import crossings_in

_MOST_CROSSINGS = 40_000_000  # several times those of the largest official file
_MOST_CROSSINGS_OF_ONE = 4_000_000


@dataclass
class Faults:
    """Features, by their numbers in the file."""

    left_out: list[int] = field(default_factory=list)
    crossed: list[int] = field(default_factory=list)

    def notices(self, name: str) -> tuple[str, ...]:
        left_out = T(
            "{name}: {count:,} feature(s) are broken or are not polygons, and are left out: "
            "no. {numbers}.",
            name=name,
            count=len(self.left_out),
            numbers=listed([*map(str, self.left_out[:20])], 5),
        )
        crossed = T(
            "{name}: {count:,} polygon(s) cross themselves, and are read as what they enclose: "
            "no. {numbers}.",
            name=name,
            count=len(self.crossed),
            numbers=listed([*map(str, self.crossed[:20])], 5),
        )
        return (left_out,) * bool(self.left_out) + (crossed,) * bool(self.crossed)


def polygons_in(
    path: Path, max_features: int, faults: Faults
) -> Iterator[tuple[pd.DataFrame, np.ndarray]]:
    """Fields, indexed by feature number, and shapes in degrees."""
    count, crossings = 0, 0.0
    for layer in layer_batches(path, max_features):
        shapes, numbers = in_degrees(layer, path.name, mends=False), layer.fields.index
        is_area = (shapely.get_dimensions(shapes) == 2) & ~shapely.is_empty(shapes)
        is_valid = shapely.is_valid(shapes)
        is_area[~is_valid] &= shapely.area(shapely.convex_hull(shapes[~is_valid])) > 0
        faults.left_out += numbers[~is_area].tolist()
        faults.crossed += numbers[is_area & ~is_valid].tolist()
        if not is_area.any():
            continue
        sizes = crossings_in(shapes[is_area])
        count, crossings = count + len(sizes), crossings + sizes.sum()
        if crossings > _MOST_CROSSINGS or sizes.max() > _MOST_CROSSINGS_OF_ONE:
            raise InputError("{name} covers too much. Give one prefecture a file.", name=path.name)
        yield layer.fields[is_area], shapes[is_area]
    if not count:
        raise InputError("{name} has no polygon that can be read.", name=path.name)
