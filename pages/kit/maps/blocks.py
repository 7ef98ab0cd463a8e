"""Blocks on the map: their outlines, sent once, and their ranks, sent on every change."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import shapely
from dash import html

from hazard_core.answers.block_notices import NO_OFFICIAL_RANKS
from hazard_core.answers.blocks import BlockDamage, block_damage, official_ranks
from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.blocks.block_set import GET_OFFICIAL_DATA, BlockSet
from hazard_core.formats.export import geojson
from hazard_core.intensity.model import TITLES
from hazard_core.places.borders import municipal_areas
from pages.kit import parts
from pages.kit.colours import NO_VALUE, RANKS, Scale
from pages.kit.page import Slots, View
from pages.kit.parts import BASIS_LABELS, Badge, legend

_TOLERANCE_DEGREES = 2e-5
_SEAM_DEGREES = 1.5e-4  # closes the slivers between simplified neighbours
_NO_CHANGE = 4  # added to a change of rank, which makes it one digit
_CHANGES = (
    ("#2166ac", T("down 2 or more")),
    ("#92c5de", T("down 1")),
    ("#ecebe6", T("same rank")),
    ("#f4a582", T("up 1")),
    ("#b2182b", T("up 2 or more")),
)
_RANK_LABELS = [T("1 (least)"), T("2"), T("3"), T("4"), T("5 (most)")]


@dataclass(frozen=True)
class Layer:
    label: str
    official_column: str = ""


LAYERS = {
    "ours": Layer(T("Our rank")),
    "change": Layer(T("Change of our rank")),
    "city-collapse": Layer(T("City's collapse rank"), "official_rank"),
    "city-fire": Layer(T("City's fire rank"), "official_fire_rank"),
    "city-total": Layer(T("City's total rank"), "official_total_rank"),
}
CITY_RANKS = {each.official_column: each.label for each in LAYERS.values() if each.official_column}


@lru_cache(maxsize=4)
def outlines_json(blocks: BlockSet, survey: BlockSet | None) -> bytes:
    """Every block in order, mapped or not, and the municipalities' borders."""
    columns = ["municipality", "town", "amplification"]
    table = blocks.table[columns].join(official_ranks(blocks, survey))
    table["romaji"] = [str(blocks.label(row)) for row in range(len(blocks))]
    merged = [
        shapely.union_all(blocks.geometry[rows]) for rows in blocks.rows_by_municipality.values()
    ]
    closed = shapely.buffer(merged, _SEAM_DEGREES, join_style="mitre", mitre_limit=2)
    rings = shapely.get_exterior_ring(shapely.get_parts(shapely.simplify(closed, _SEAM_DEGREES)))
    borders = [shapely.get_coordinates(ring).round(5).tolist() for ring in rings]
    loaded = set(blocks.codes.tolist())
    covered = Counter(code // 1000 for code in municipal_areas() if code in loaded)
    in_all = Counter(code // 1000 for code in municipal_areas())
    whole = [code for code, count in covered.items() if count > in_all[code] / 2]
    about = {"borders": borders, "prefectures": whole}
    return geojson(table, shapely.simplify(blocks.geometry, _TOLERANCE_DEGREES), about)


def _digits(values: np.ndarray) -> str:
    return (values.astype(np.uint8) + ord("0")).tobytes().decode()


def shown_damage(view: View) -> BlockDamage:
    """A model without bedrock shaking cannot drive the blocks, so they get the uniform one."""
    settings = view.settings.model_copy(update={"area": view.area.key})
    if settings.model not in TITLES or settings.shaking == "uniform":
        return block_damage(view.workspace, settings)
    damage = block_damage(view.workspace, settings.replace(shaking="uniform"))
    damage.notices.insert(0, T("This model has no bedrock shaking, so blocks get the uniform one."))
    return damage


def _city_ranks(view: View, blocks: BlockSet) -> np.ndarray | None:
    """Those of the chosen layer, if it is the city's and they are loaded. 0 is unknown."""
    if not (column := LAYERS[view.settings.rank_layer].official_column):
        return None
    ranks = official_ranks(blocks, view.workspace.survey).get(column)
    return None if ranks is None else ranks.fillna(0).to_numpy(int)


def _outlines_address(view: View) -> str:
    return view.files_link("geo/blocks.json", area=view.area.key)


def scaled_block_layer(
    view: View, name: str, values: FloatArray, scale: Scale, in_view: BoolArray
) -> dict[str, Any]:
    """Any quantity, in place of the ranks."""
    return {
        "url": _outlines_address(view),
        "fills": _digits(scale.classes(values)),
        "inView": _digits(in_view),
        "selected": [],
        "colours": [*scale.colours, NO_VALUE],
        "labels": [*scale.labels, T("no data")],
        "name": name,
    }


def block_layer(view: View, damage: BlockDamage, damaged_per_ha: FloatArray) -> dict[str, Any]:
    blocks = damage.blocks
    ranks, changes = damage.rank(damaged_per_ha), damage.rank_changes(damaged_per_ha)
    fills, colours = _city_ranks(view, blocks), list(RANKS)
    if view.settings.rank_layer == "change":
        fills, colours = np.where(ranks, changes.clip(-2, 2) + 3, 0), [c for c, _ in _CHANGES]
    return {
        "url": _outlines_address(view),
        "ranks": _digits(ranks),
        "changes": _digits(changes + _NO_CHANGE) if changes.any() else None,
        "fills": None if fills is None else _digits(fills),
        "values": damaged_per_ha.astype(np.float32),
        "inView": _digits(damage.in_view),
        "selected": damage.selected,
        "colours": [NO_VALUE, *colours],
        "bases": [
            {"before": end, "label": BASIS_LABELS[damage.damage_bases[end - 1]]}
            for end in accumulate(len(part.rows) for part in blocks.sources)
        ],
        "words": {
            "rank": T("Our rank"),
            "damage": T("Damaged/ha"),
            "change": T("Change"),
            "city": CITY_RANKS,
            "basis": T("Data"),
            "tiny": T("under 0.001"),
        },
    }


def extent(damage: BlockDamage) -> list[float] | None:
    return extent_of(damage.blocks, damage.in_view)


def extent_of(blocks: BlockSet, in_view: BoolArray) -> list[float] | None:
    shown = in_view & blocks.mapped
    if in_view.all() or not shown.any():
        return list(blocks.bounds) if shown.any() else None
    return (
        shapely.total_bounds(blocks.geometry[shown]) + 0.001 * np.array([-1, -1, 1, 1])
    ).tolist()


def moved_sentence(damage: BlockDamage, damaged_per_ha: FloatArray) -> str | None:
    """None where there is nothing to have moved from."""
    up, down = damage.moved(damaged_per_ha)
    place = damage.place
    if damage.baseline is None:
        if damaged_per_ha is damage.damaged_per_ha:
            return None
        against = T("the ranks before rebuilding")
    elif np.array_equal(damaged_per_ha, damage.baseline.damaged_per_ha, equal_nan=True):
        return T("This is the baseline that moves of rank are counted from.")
    elif damage.settings.shaking == "uniform":
        against = T("the baseline (30 cm/s)")
    else:
        against = T("the 30-year baseline")
    return T(
        "Against {baseline}, {up:,} block(s) in {place} moved up and {down:,} down.",
        baseline=against,
        up=up,
        down=down,
        place=place,
    )


def _own_legend(damage: BlockDamage) -> tuple[str, list[str]]:
    shaking = damage.shaking.description
    if damage.lines_per_ha is None:
        title = T("Rank by the survey's fixed shares of blocks, under {shaking}", shaking=shaking)
        return title, list(_RANK_LABELS)
    lines = [rounded(each) for each in damage.lines_per_ha]
    ranges = [
        T("below {line}", line=lines[0]),
        *(joined(pair, "–") for pair in pairwise(lines)),
        T("{line} and above", line=lines[-1]),
    ]
    return (
        T(
            "Rank on {scale}: heavily damaged buildings per hectare, under {shaking}",
            scale=damage.scale_label,
            shaking=shaking,
        ),
        [T("{rank}: {range}", rank=rank, range=text) for rank, text in enumerate(ranges, 1)],
    )


def _badge(view: View, blocks: BlockSet, basis: str, words: str) -> Badge:
    if blocks.outlines_are_drawn and (
        blocks.basis not in ("estimated", "mixed") or basis == "official"
    ):
        words = T("{basis}; estimated outlines", basis=words)
    return Badge(words, basis, view.link("data", tab=None))


def _city_key(view: View, blocks: BlockSet, ranks: np.ndarray) -> Slots:
    name = LAYERS[view.settings.rank_layer].label
    entries = list(zip(RANKS, _RANK_LABELS, strict=True))
    if not ranks[blocks.mapped].all():
        entries.append((NO_VALUE, T("no data")))
    title = T("{rank}, as Tokyo published it", rank=name)
    return {
        "map-legend": legend(title, entries),
        "map-badge": _badge(view, blocks, "official", name),
    }


def block_key(view: View, damage: BlockDamage, damaged_per_ha: FloatArray | None = None) -> Slots:
    """The legend, and the badge that says what the blocks rest on."""
    blocks, layer = damage.blocks, view.settings.rank_layer
    if (city_ranks := _city_ranks(view, blocks)) is not None:
        return _city_key(view, blocks, city_ranks)
    shown = damage.damaged_per_ha if damaged_per_ha is None else damaged_per_ha
    title, labels = _own_legend(damage)
    entries, remarks = list(zip(RANKS, labels, strict=True)), []
    sentence = moved_sentence(damage, shown)
    if layer == "change":
        title = T("Change of our rank, under {shaking}", shaking=damage.shaking.description)
        entries = list(_CHANGES)
        sentence = sentence or T("This rank rule has no baseline, so only rebuilding moves blocks.")
    elif layer != "ours" and damage.is_beyond_tokyo:
        remarks.append(parts.problem(NO_OFFICIAL_RANKS))
    elif layer != "ours":
        missing = T(
            "This rank of the city's is not loaded, so the map shows ours. {get_official_data}",
            get_official_data=GET_OFFICIAL_DATA,
        )
        remarks.append(parts.problem(missing))
    if (damage.ranks[blocks.mapped] == 0).any():
        entries.append((NO_VALUE, T("no data")))
    if sentence:
        words: list[Any] = [sentence]
        if layer == "change" or any(damage.moved(shown)):
            label, query = (
                (T("Show ranks"), "") if layer == "change" else (T("Show which"), "change")
            )
            sets = parts.attributes(data_set=f"rank_layer={query}")
            words += [" ", html.Button(label, className="button", **sets)]
        remarks.append(html.Div(words, className="explanation moved"))
    badge: str = {
        "estimated": T("Estimated blocks: not the city's ranks"),
        "inventory": T("Your inventory"),
        "official": T("Our ranks, from official data"),
        "mixed": T("Our ranks, partly from estimated blocks"),
    }[damage.basis]
    if damage.basis == "estimated" and damage.is_beyond_tokyo:
        badge = T("Our estimate, on Tokyo's scale: no official rank exists here")
    if damage.damage_basis == "official" and layer != "change":
        badge = LAYERS["city-collapse"].label
    return {
        "map-legend": [*legend(title, entries), *remarks],
        "map-badge": _badge(view, blocks, damage.damage_basis, badge),
    }
