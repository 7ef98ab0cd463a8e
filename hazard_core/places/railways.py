"""MLIT's railways (N02), which replace the base map's straight lines between stations."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.large_layers import layer_batches
from hazard_core.formats.layers import field, in_degrees
from hazard_core.places.land import land

CREDIT = T("Railways: 国土数値情報 (MLIT)")
_MAX_FEATURES, _SIMPLER_DEGREES = 200_000, 5e-5
_RUN_BY_A_CITY = "3"  # N02_002


@dataclass(frozen=True, eq=False)
class Railways:
    lines: dict[str, list[Any]]  # `railways` and `subways`, each a list of lists of lon and lat

    def __len__(self) -> int:
        return sum(map(len, self.lines.values()))


def read_railways(path: Path) -> Railways:
    """Those on the shipped map. Stations, which the same zip holds, are left out."""
    found: dict[str, list[Any]] = {"railways": [], "subways": []}
    for layer in layer_batches(path, _MAX_FEATURES):
        shapes = in_degrees(layer, path.name)
        kind, owner, station = (field(layer.fields, f"N02_00{n}") for n in (2, 4, 5))
        is_used = shapely.intersects(shapes, shapely.box(*land().bounds))
        is_used &= shapely.get_dimensions(shapes) == 1
        is_used &= True if station is None else (station == "").to_numpy()
        is_subway = np.zeros(len(shapes), bool)
        if kind is not None and owner is not None:
            is_subway = ((kind == _RUN_BY_A_CITY) | owner.str.contains("地下鉄")).to_numpy(bool)
        found["subways"] += [*shapely.get_parts(shapes[is_used & is_subway])]
        found["railways"] += [*shapely.get_parts(shapes[is_used & ~is_subway])]
    if not any(found.values()):
        raise InputError("{name} has no railway in or near Kanto.", name=path.name)

    def corners(lines: list[Any]) -> list[Any]:
        merged = shapely.line_merge(shapely.MultiLineString(lines)).simplify(_SIMPLER_DEGREES)
        parts = shapely.get_parts(merged) if lines else []
        return [shapely.get_coordinates(each).round(5).tolist() for each in parts]

    return Railways({name: corners(lines) for name, lines in found.items()})
