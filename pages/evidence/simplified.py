"""The survey paper's simplified method: a regression, scored on blocks left out of its fit."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent
from hazard_core.blocks.block_set import one_basis
from hazard_core.blocks.fragility import BUILDING_CLASSES
from hazard_core.blocks.regression import PUBLISHED, VARIABLES, Regression
from hazard_core.formats.exhibits import Finding
from pages.kit import parts
from pages.kit.controls.blocks import block_shaking_controls, example_control, fragility_control
from pages.kit.controls.places import place_controls
from pages.kit.figures.base import Figure, axis, blank, dots, figure, line
from pages.kit.maps.blocks import shown_damage
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot

_MAX_DOTS = 1500


def layout(view: View, panel: Panel) -> list[Any]:
    controls = [
        place_controls(view, panel, T("All"), T("Whose blocks are fitted.")),
        *block_shaking_controls(view.workspace, panel, with_ranks=False),
        fragility_control(panel),
        example_control(panel),
    ]
    return [
        slot("headline", "headline"),
        row(
            card(None, chart("regression-chart"), row(*controls, class_name="tools")),
            card(None, slot("regression"), slot("coefficients")),
        ),
    ]


def _confusion_table(confusion: np.ndarray) -> html.Table:
    rows = [
        [
            str(rank + 1),
            *(
                html.Strong(f"{n:,}") if rank == column else f"{n:,}"
                for column, n in enumerate(counts)
            ),
        ]
        for rank, counts in enumerate(confusion)
    ]
    return parts.table([T("Rigorous rank ↓ predicted →"), *"12345"], rows)


def _figure(result: Regression) -> Figure:
    some = slice(None, None, 1 + len(result.rigorous) // _MAX_DOTS)
    names = {"pooled": T("One fit"), "split": T("Split at amplification 2.0")}
    traces = [
        dots(name, result.rigorous[some], result.predicted[key][some], series, 4)
        for series, (key, name) in enumerate(names.items())
    ]
    top = float(result.rigorous.max())
    traces.append(line(T("Equal"), [0, top], [0, top], line={"color": "#17212b", "width": 1}))
    return figure(
        traces,
        axis(T("Rigorous (buildings/ha)"), hoverformat=".2r"),
        axis(T("Predicted (buildings/ha)"), hoverformat=".2r"),
    )


def _coefficient_table(result: Regression) -> html.Table:
    labels = {each.key: from_data(each.label) for each in BUILDING_CLASSES}
    labels |= {"amplification": T("Amplification"), "intercept": T("Intercept")}

    def cell(value: float | None) -> str:
        return "–" if value is None else f"{value:.3g}"

    fitted = [
        result.fits[name].coefficients if name in result.fits else {}
        for name in ("pooled", "soft", "firm")
    ]
    rows = [
        [
            labels[key],
            *(cell(each.get(key)) for each in fitted),
            *map(cell, PUBLISHED.get(key, (None, None))),
        ]
        for key in (*VARIABLES, "intercept")
    ]
    return parts.table(
        [T("Variable"), T("One fit"), T("Soft"), T("Firm"), T("Paper, soft"), T("Paper, firm")],
        rows,
    )


def update(view: View) -> Slots:
    damage = shown_damage(view)
    try:
        result = damage.regression()
    except InputError as error:
        unset = dict.fromkeys(("area", "selected", "municipality"))
        example = view.link("simplified", example="1", **unset)
        return {
            "finding": Finding(T("The simplified method needs counts of buildings"), error.message),
            "regression": parts.view_link(T("Use the example inventory"), example, "button"),
            "regression-chart": blank(),
        }
    split, pooled = (
        percent(result.rank_agreement(result.held_out[name])) for name in ("split", "pooled")
    )
    sentence = T(
        "On blocks left out of the fit, the split regression gives the rigorous rank for "
        "{split}, and the single one for {pooled}.",
        split=split,
        pooled=pooled,
    )
    caveat = T(
        "Soft ground has an amplification of 2.0 or more. A dash is a variable that was dropped. "
        "The paper's Table 2 is as printed: it gives no unit of area, and the same intercept twice."
    )
    basis = parts.BASIS_LABELS[one_basis(damage.count_bases[damage.blocks.counted])]
    context = joined([damage.shaking.description, T("Data: {basis}", basis=basis)], " · ")
    return {
        "finding": Finding(sentence, context, notes=[caveat], shows=["regression-chart"]),
        "regression": _confusion_table(result.confusion(result.held_out["split"])),
        "coefficients": [_coefficient_table(result), parts.explanation(caveat)],
        "regression-chart": _figure(result),
    }


PAGE = Page(
    "simplified",
    T("Simplified method"),
    ("years", "start", "aperiodicity", "process", "model", "off"),
    layout,
    update,
)
