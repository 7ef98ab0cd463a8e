"""The map's answer in words: where in view the figure is highest."""

from typing import Any

import numpy as np

from hazard_core.answers.hazard_map import HazardMap
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.ground_motion.measures import class_label, jma_class
from hazard_core.places.labels import place_label
from pages.kit import parts
from pages.kit.maps.raster import hidden_cells


def value_text(result: HazardMap, value: float) -> str:
    quantity, measure = result.layer.quantity, result.settings.measure
    if not np.isfinite(value):
        return T("no value")
    if quantity == "level" and measure == "jma":
        return class_label(jma_class(value))
    if quantity == "level":
        return T("{value} {unit}", value=rounded(value), unit=measure.unit)
    if quantity == "difference":
        return T(
            "{points} pt",
            points=f"{100 * value:+.1f}" if abs(value) < 0.1 else f"{100 * value:+.0f}",
        )
    if quantity == "family":
        return result.layer.categories[int(value)]
    return percent(value) if quantity == "probability" else f"×{value:.1f}"


def map_headline(result: HazardMap) -> list[Any]:
    layer, centres = result.layer, result.cells.centres
    drawn = np.flatnonzero(np.isfinite(layer.values) & ~hidden_cells(result.cells))
    if len(drawn) == 0:
        return parts.headline(T("no value"), layer.title, result.basis)
    values = layer.values[drawn]
    if layer.quantity == "family":
        most = value_text(result, float(np.bincount(values.astype(int)).argmax()))
        sentence = T("{title}: mostly {family}", title=layer.title, family=most)
        return parts.headline("", sentence, result.basis)
    top = drawn[np.abs(values).argmax()]
    place = place_label(float(centres.lon[top]), float(centres.lat[top]))
    sentence = T("{place}, the highest anywhere on this map", place=place)
    if layer.quantity == "difference":
        sentence = T("{place}, the largest difference on this map", place=place)
    low, high = (value_text(result, each) for each in np.quantile(values, [0.1, 0.9]))
    usual = T("most places have {low} to {high}", low=low, high=high)
    context = joined([layer.title, usual if low != high else "", result.basis], " · ")
    return parts.headline(value_text(result, layer.values[top]), sentence, context)
