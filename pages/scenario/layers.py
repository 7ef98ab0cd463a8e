"""What the blocks' colours can stand for in one earthquake."""

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.losses.event import EventLosses
from hazard_core.losses.quantities import MAPPED
from pages.kit import colours
from pages.kit.colours import RANKS, Scale, stepped

NAMES = {"intensity": T("Median intensity")} | {
    key: each.layer.label for key, each in MAPPED.items() if each.layer
}


def shown_layer(result: EventLosses, key: str) -> tuple[str, FloatArray, Scale]:
    """Its name, each block's value, and their scale."""
    quantity = MAPPED.get(key)
    if quantity is None or quantity.layer is None:
        return NAMES[key], result.intensity, colours.INTENSITY
    values, breaks = result.by_quantity[quantity.key], quantity.layer.breaks
    if quantity.adds_up:
        return NAMES[key], values / result.exposed.stock.area_ha, stepped(breaks, RANKS)
    return NAMES[key], values, stepped(breaks, RANKS, "%", 100)
