"""One earthquake on the map: the blocks' colours, and its rupture or its stations."""

from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.scenario_losses import ScenarioLosses
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.losses.quantities import MAPPED
from hazard_core.shaking.recorded import RecordedField
from hazard_core.sources.faults import FaultSource
from pages.kit import colours, parts
from pages.kit.colours import NO_VALUE, RANKS, Scale, stepped
from pages.kit.losses import intensity_text
from pages.kit.maps.blocks import extent_of, scaled_block_layer
from pages.kit.maps.districts import on_districts
from pages.kit.maps.raster import legend_entries
from pages.kit.maps.shapes import Shape, mark, scenario_shapes
from pages.kit.maps.zones import zone_map
from pages.kit.page import Slots, View

NAMES = {
    "intensity": T("Median intensity"),
    **{key: each.layer.label for key, each in MAPPED.items() if each.layer},
    "shelters": T("Share who find no place in their shelter"),
    "landslide": T("Landslide zones"),
}
SHORT = stepped((0.01, 0.25, 0.5, 0.75), RANKS, "%", 100)
MAX_MARKS = 4000
_AROUND_DEGREES = 0.3


def scale_of(key: str) -> Scale:
    """Of one of `MAPPED`."""
    quantity = MAPPED[key]
    assert quantity.layer
    breaks = quantity.layer.breaks
    return stepped(breaks, RANKS) if quantity.adds_up else stepped(breaks, RANKS, "%", 100)


def _layer(result: ScenarioLosses, key: str) -> tuple[FloatArray, Scale]:
    if key == "shelters":
        return result.shelters.short_share if result.shelters else np.nan * result.intensity, SHORT
    if (quantity := MAPPED.get(key)) is None:
        return result.intensity, colours.INTENSITY
    values = result.values(quantity.key)
    return values / result.exposed.stock.area_ha if quantity.adds_up else values, scale_of(key)


def dot(row: dict[str, Any], tip: list[str], colour: str, radius: float = 5, **look: Any) -> Shape:
    look = {"weight": 1} | look
    return mark(
        row["lon"],
        row["lat"],
        tip,
        fillColor=colour,
        fillOpacity=1,
        radius=radius,
        **look,
    )


def _station(row: dict[str, Any], radius: float) -> Shape:
    name = T("Mean of {count} station(s)", count=row["count"]) if "count" in row else row["name"]
    if row["is_absurd"]:
        return dot(row, [name, T("Left out as impossible")], NO_VALUE, radius)
    if np.isinf(row["high"]):
        return dot(row, [name, T("Silent: thought to be 5 lower or more")], "#fff", radius)
    middle = (row["low"] + row["high"]) / 2
    tip = [name, T("intensity {name}", name=intensity_text(middle))]
    return dot(row, tip, colours.INTENSITY.colour(middle), radius)


def _stations(field: RecordedField, box: list[float] | None) -> list[Shape]:
    """Those around the box, with the strongest on top."""
    table: pd.DataFrame = field.readings.stations.assign(is_absurd=field.conditioned.is_absurd)
    if box:
        west, south, east, north = box + _AROUND_DEGREES * np.array([-1, -1, 1, 1])
        table = table[table["lon"].between(west, east) & table["lat"].between(south, north)]
    shown = table.sort_values("low").tail(MAX_MARKS).to_dict("records")
    return [_station(row, 5 if len(shown) < 150 else 3) for row in shown]


def _by_district(view: View, result: ScenarioLosses, shown: str, slots: Slots) -> Slots:
    """Only a count can be summed, so any other layer stays by block."""
    quantity = MAPPED.get(shown)
    if not (quantity and quantity.adds_up) or (table := result.district_table()) is None:
        return slots
    per_ha = table[quantity.key] / table["area_ha"]
    return on_districts(slots, view, NAMES[shown], per_ha, scale_of(shown))


def event_map(view: View, result: ScenarioLosses, shown: str, by_district: bool = False) -> Slots:
    """Nothing on it can be moved."""
    blocks, (values, scale) = result.exposed.blocks, _layer(result, shown)
    in_view = blocks.in_municipality(result.municipality)
    box, shapes, remarks = extent_of(blocks, in_view), [], []
    if shown == "landslide":
        return zone_map(view, result.exposed.landslide, box)
    if result.recorded:
        shapes = _stations(result.recorded, box)
        remarks = [parts.explanation(T("The dots are the readings, in JMA's colours."))]
    elif result.rupture and isinstance(result.scenario.source, FaultSource):
        shapes = scenario_shapes(result.scenario)
    layer = scaled_block_layer(view, NAMES[shown], values, scale, in_view)
    entries = legend_entries(scale, values[blocks.mapped & in_view])
    is_drill = result.recorded and result.recorded.readings.is_drill
    slots = {
        "map": {"blocks": layer, "shapes": shapes, "click": "none", "fit": box},
        "map-legend": [*parts.legend(NAMES[shown], entries), *remarks],
        "map-badge": [parts.badge("estimated"), *([" ", parts.badge("drill")] if is_drill else [])],
    }
    return _by_district(view, result, shown, slots) if by_district else slots
