"""Fragility curves, and the ranks before and after rebuilding."""

import numpy as np

from hazard_core.answers.blocks import BlockDamage
from hazard_core.base.text import T, from_data
from hazard_core.blocks.collapse import collapse_probability
from hazard_core.blocks.fragility import BUILDING_CLASSES, damage_probability
from hazard_core.blocks.survey_scale import bent, survey_exponents
from hazard_core.formats.exhibits import Bars, BarSeries
from hazard_core.losses.heavy_damage import INTENSITY_PER_LN_PGV
from pages.kit.figures.base import Figure, axis, figure, line, upright_mark
from pages.kit.plan import AFTER, BEFORE


def fragility_figure(damage: BlockDamage, index: int) -> Figure:
    """All 14 curves; those of the five classes that add most to this block's damage are named."""
    shaking, settings = damage.shaking, damage.settings
    sigma = 0 if settings.shaking == "hazard" else settings.shaking_sigma
    if shaking.curves == "intensity":
        levels, own = np.linspace(5, 7.5, 51), shaking.intensity
        chances = collapse_probability(levels, sigma * INTENSITY_PER_LN_PGV)
        x = axis(T("Instrumental intensity"), hoverformat=".1f")
    else:
        levels, own = np.linspace(1, 250, 64), shaking.surface_pgv_cm_s
        chances = damage_probability(levels, sigma)
        x = axis(T("Surface PGV (cm/s)"), hoverformat=".0f")
    if shaking.curves == "survey":
        chances = bent(chances, survey_exponents(damage.blocks, damage.stock)[[index]])
    order = np.argsort(
        -np.nan_to_num(damage.buildings_per_ha[index] * damage.shaking.damage_chances[index]),
        kind="stable",
    )
    traces = []
    for place, each in enumerate(order):
        trace = line(from_data(BUILDING_CLASSES[each].label), levels, chances[:, each], place)
        faint = {"line": {"color": "#c5cad0", "width": 1}, "showlegend": False}
        traces.append(trace | faint if place >= 5 else trace)
    marks = (
        [upright_mark(float(own[index]), T("this block"))]
        if own is not None and np.isfinite(own[index])
        else []
    )
    y = axis(T("Chance of heavy damage"), tickformat=".0%", range=[0, 1])
    return figure(traces, x, y, shapes=marks)


def rank_counts(damage: BlockDamage) -> Bars:
    series = []
    stages = {T("Before"): damage.damaged_per_ha, T("After"): damage.after_per_ha}
    for (name, per_ha), colour in zip(stages.items(), (BEFORE, AFTER), strict=True):
        counts = np.bincount(damage.rank(per_ha)[damage.in_view], minlength=6)[:0:-1].tolist()
        series.append(BarSeries(name, counts, [f"{each:,}" for each in counts], [colour]))
    ranks = [T("Rank {rank}", rank=rank) for rank in range(5, 0, -1)]
    return Bars(T("Blocks"), ranks, series)
