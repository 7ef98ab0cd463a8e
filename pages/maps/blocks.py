"""Blocks on the map: their outlines, sent once, and their ranks, sent on every change."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import shapely
from dash import html

from hazard_core.answers.blocks import BlockDamage, block_damage, official_ranks
from hazard_core.arrays import FloatArray
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.ranks import THRESHOLDS_PER_HA
from hazard_core.export import geojson
from hazard_core.intensity.model import TITLES
from hazard_core.text import T
from pages.colours import NO_VALUE, RANKS, stepped
from pages.page import Slots, View
from pages.parts import BASIS_LABELS, legend

_TOLERANCE_DEGREES = 2e-5
_SEAM_DEGREES = 1.5e-4  # closes the slivers between simplified neighbours


@lru_cache(maxsize=4)
def outlines_json(blocks: BlockSet, survey: BlockSet | None) -> bytes:
    """Every block in order, mapped or not, and the municipalities' borders."""
    columns = ["municipality", "town", "amplification"]
    table = blocks.table[columns].assign(
        official_rank=official_ranks(blocks, survey).get("official_rank", pd.NA)
    )
    groups = blocks.table[blocks.mapped].groupby("municipality")["geometry"]
    merged = [shapely.union_all(each.to_numpy()) for _, each in groups]
    closed = shapely.buffer(merged, _SEAM_DEGREES, join_style="mitre", mitre_limit=2)
    rings = shapely.get_exterior_ring(shapely.get_parts(shapely.simplify(closed, _SEAM_DEGREES)))
    borders = [shapely.get_coordinates(ring).round(5).tolist() for ring in rings]
    return geojson(
        table, shapely.simplify(blocks.geometry, _TOLERANCE_DEGREES), {"borders": borders}
    )


def _digits(values: np.ndarray) -> str:
    return (values.astype(np.uint8) + ord("0")).tobytes().decode()


def shown_damage(view: View) -> BlockDamage:
    """A model without bedrock shaking cannot drive the blocks, so they get the uniform one."""
    if view.settings.model not in TITLES or view.settings.shaking == "uniform":
        return block_damage(view.workspace, view.settings)
    damage = block_damage(view.workspace, view.settings.replace(shaking="uniform"))
    damage.notices.insert(0, T("This model has no bedrock shaking, so blocks get the uniform one."))
    return damage


def block_layer(view: View, damage: BlockDamage, damaged_per_ha: FloatArray) -> dict[str, Any]:
    blocks, values = damage.blocks, view.values
    address = View(view.workspace, view.settings, {}, view.prefix).link(
        "geo/blocks.json", uploads=values.get("uploads"), example=values.get("example")
    )
    return {
        "url": address,
        "ranks": _digits(damage.rank(damaged_per_ha)),
        "values": damaged_per_ha.astype(np.float32),
        "inView": _digits(damage.in_view),
        "selected": damage.selected,
        "colours": [NO_VALUE, *RANKS],
        "basis": BASIS_LABELS[blocks.basis],
        "words": {
            "rank": T("Our rank"),
            "damage": T("Damaged/ha"),
            "official": T("City's rank"),
            "basis": T("Data"),
            "tiny": T("under 0.001"),
        },
    }


def extent(damage: BlockDamage) -> list[float] | None:
    shown = damage.in_view & damage.blocks.mapped
    if shown.all() or not shown.any():
        return list(damage.blocks.bounds) if shown.any() else None
    lon, lat = damage.blocks.points.lon[shown], damage.blocks.points.lat[shown]
    return [lon.min() - 0.004, lat.min() - 0.004, lon.max() + 0.004, lat.max() + 0.004]


def block_key(view: View, damage: BlockDamage) -> Slots:
    """The legend, and the badge that says what the blocks rest on."""
    blocks = damage.blocks
    if damage.settings.rank_rule == "thresholds":
        ranges = stepped(tuple(round(each, 1) for each in THRESHOLDS_PER_HA)).labels
        labels = [
            T("{rank}: {range}", rank=rank, range=text) for rank, text in enumerate(ranges, 1)
        ]
        title = T(
            "Rank by heavily damaged buildings per hectare, under {shaking}",
            shaking=damage.shaking.description,
        )
    else:
        labels = [T("1 (least)"), T("2"), T("3"), T("4"), T("5 (most)")]
        title = T(
            "Rank by the survey's fixed shares of blocks, under {shaking}",
            shaking=damage.shaking.description,
        )
    entries = list(zip(RANKS, labels, strict=True))
    if (damage.ranks[blocks.mapped] == 0).any():
        entries.append((NO_VALUE, T("no data")))
    settings = damage.settings
    is_reference = (
        settings.shaking,
        settings.pgv,
        settings.rank_rule,
        settings.shaking_sigma,
        settings.rebuild_share,
    ) == ("uniform", 30, "shares", 0, 0)
    words = {
        "estimated": T("Estimated blocks: not the city's ranks"),
        "inventory": T("Your inventory"),
        "official": T("Official ranks") if is_reference else T("Our ranks, from official data"),
    }[blocks.basis]
    if blocks.outlines_are_drawn and blocks.basis != "estimated":
        words = T("{basis}; estimated outlines", basis=words)
    href = view.link("data", tab=None)
    label = html.A(words, href=href, className=f"view-link badge {blocks.basis}")
    return {"map-legend": legend(title, entries), "map-badge": label}
