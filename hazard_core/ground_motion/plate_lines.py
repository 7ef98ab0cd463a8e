"""The trench and volcanic fronts from which corrections for anomalous intensity are measured."""

from functools import lru_cache
from typing import Literal

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points, signed_distance_to_line_km

Line = Literal["trench", "north-east front", "south-west front"]
FRONT_REACH_KM = 75.0
_VERTICES = {
    "trench": np.array([
        (143.50, 24.00), (143.00, 29.00), (141.90, 33.80), (142.40, 35.80), (143.25, 36.55),
        (143.80, 37.70), (144.20, 39.20), (144.30, 40.10), (144.65, 41.00), (146.80, 42.00),
        (153.00, 45.50),
    ]),
    "north-east front": np.array([
        (141.6, 24.0), (140.2, 31.0), (139.7, 34.1), (138.7, 36.1), (140.1, 37.2), (141.0, 39.3),
        (141.2, 42.6), (145.0, 43.6), (146.9, 44.3), (150.0, 45.9),
    ]),
    "south-west front": np.array([
        (122.0, 24.5), (124.0, 24.5), (128.3, 27.9), (129.7, 29.5), (130.8, 31.5), (131.6, 33.4),
        (132.0, 34.9), (133.7, 35.3), (134.9, 35.3), (136.9, 36.2),
    ]),
}  # fmt: skip


@lru_cache(maxsize=8)
def from_line_km(sites: Points, line: Line) -> FloatArray:
    """A column, positive on the ocean's side."""
    return signed_distance_to_line_km(sites, _VERTICES[line])[:, None]
