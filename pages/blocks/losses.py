"""The tab of expected losses in the window, and the chance of each size."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.window_losses import WindowLosses, window_losses
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding
from hazard_core.losses.wording import LABELS, count_text, yen_text
from hazard_core.places.labels import municipality_label
from hazard_core.settings import SettingError
from hazard_core.settings.losses import WITH_CURVES
from pages.kit import parts
from pages.kit.figures.base import Figure, blank, figure, line, log_axis, percent_axis, upright_mark
from pages.kit.losses import KEY_LOSSES, expected_figures, figure_tiles, yearly_loss_sentence
from pages.kit.page import Slots, View
from pages.kit.panel import Panel

_SHOWN_CHANCE = 0.1


def loss_controls(panel: Panel) -> list[Any]:
    shown = "tab=losses&municipality!="
    return [
        panel.field(
            "loss_of",
            T("Kind of loss"),
            T("What the chart counts."),
            panel.dropdown("loss_of", {name: LABELS[name] for name in WITH_CURVES}),
            when=shown,
        ),
        panel.field(
            "loss_size",
            T("Size of loss"),
            T("Gives the chance that one earthquake causes this many or more."),
            panel.entry("loss_size", T("at least")),
            when=shown,
        ),
    ]


def _curve(result: WindowLosses) -> tuple[str, Figure]:
    name, period = result.settings.loss_of, result.settings.period
    sizes, chances = result.curve(name)
    if np.isnan(chances).all():
        return T("Deaths are not given for a single block."), blank()
    size = result.settings.loss_size
    size = size or float(f"{sizes[np.abs(chances - _SHOWN_CHANCE).argmin()]:.1g}")
    sentence = T(
        "{quantity}: the chance of {size} or more in one earthquake in {period} is {chance}.",
        quantity=LABELS[name],
        size=yen_text(size, 12) if name == "direct_loss_yen" else f"{size:,.12g}",
        period=period,
        chance=percent(result.chance_of(name, np.array([size]))[0]),
    )
    chart = figure(
        [line(LABELS[name], sizes, np.where(chances > 0, chances, np.nan))],
        log_axis(LABELS[name], 1, sizes[-1]) | {"tickformat": ",~r"},
        percent_axis(T("Chance in {period}", period=period), 1e-3) | {"hoverformat": ".1%"},
        shapes=[upright_mark(size)],
    )
    return sentence, chart


def _by_municipality(result: WindowLosses) -> html.Table:
    rows = [
        [municipality_label(each["municipality"]), *(count_text(n, each[n]) for n in KEY_LOSSES)]
        for each in result.municipality_table().to_dict("records")
    ]
    return parts.table([T("Municipality"), *(LABELS[name] for name in KEY_LOSSES)], rows)


def _slide(title: str, result: WindowLosses, context: str) -> Finding:
    mean = T("A mean over many possible futures, most of them quiet: not one earthquake's toll.")
    basis = joined([yearly_loss_sentence(result), result.notices[0]])
    return Finding(
        joined([title, mean], T(". ")), context, expected_figures(result), [], basis, has_map=False
    )


def losses_tab(view: View) -> Slots:
    try:
        result = window_losses(view.workspace, view.settings)
    except SettingError as error:
        return {"losses": parts.problem(error.message)}
    title = T(
        "Expected losses in {place} in {period}",
        place=result.place,
        period=view.settings.period,
    )
    figures = expected_figures(result)
    yearly = yearly_loss_sentence(result)
    text = [html.H2([title, " ", parts.badge("estimated")]), figure_tiles(figures), html.P(yearly)]
    slots: Slots = {"losses": text, "loss-notes": parts.notes(result.notices[:6])}
    if not result.municipality:
        hint = parts.explanation(T("Choose a municipality for the chance of each size of loss."))
        slots["loss-table"] = [hint, _by_municipality(result)]
        return slots | {"slide": lambda: _slide(title, result, result.model_title)}
    sentence, slots["loss-chart"] = _curve(result)
    text.append(html.P(sentence))
    return slots | {"slide": lambda: _slide(title, result, sentence)}
