"""The small picture beside the aperiodicity slider: when one fault is likely to break next."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.timing import TRIED_APERIODICITIES, FaultClock, site_timing
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent
from hazard_core.intensity.model import TITLES
from hazard_core.sources.government import government_notes
from pages.kit import parts
from pages.kit.page import Slots, View

_STEPS = 40


def _picture(clock: FaultClock, years: float) -> html.Div:
    """Plain boxes: a chart library would cost more than the rest of a slider's move."""
    span_years = max(2 * clock.interval_years, 1.1 * (clock.elapsed_years + years))
    heights = clock.density(np.linspace(0, span_years, _STEPS + 1))
    corners = [
        f"{100 * step / (_STEPS - 1):.1f}% {100 - 96 * height / heights.max():.0f}%"
        for step, height in enumerate(heights.tolist())
    ]
    window = {
        "left": f"{100 * max(clock.elapsed_years, 0) / span_years:.1f}%",
        "width": f"{100 * years / span_years:.1f}%",
    }
    words = T(
        "When its next earthquake is likely, counted from the last one {elapsed:,.0f} years ago. "
        "The mean interval is {interval:,.0f} years. The orange band is your window.",
        elapsed=clock.elapsed_years,
        interval=clock.interval_years,
    )
    shape = html.Div(style={"clipPath": f"polygon(0 100%,{','.join(corners)},100% 100%)"})
    return html.Div(
        [shape, html.Span(style=window)],
        className="clock",
        role="img",
        tabIndex=0,
        **parts.attributes(data_tip=words, aria_label=words),
    )


def clock_slots(clock: FaultClock, years: float, effect: Any = "") -> Slots:
    name = from_data(clock.name)
    chance: Any = T("{chance} in the window", chance=percent(clock.chance))
    for note in government_notes(clock.name):
        chance = parts.term(chance, note)
    if clock.process == "poisson":
        effect = T("Its rate is steady for now.")
    lines: list[Any] = [html.Strong(name, title=name), html.Span(chance), html.Span(effect)]
    return {
        "timing": [_picture(clock, years), html.P(lines)],
        "in-force": {"aperiodicity": round(clock.aperiodicity, 2)},
    }


def _effect(low: float, high: float) -> str:
    ends = {"low": percent(low), "high": percent(high)}
    if ends["low"] == ends["high"]:
        return T("Barely moves the answer")
    return T("Moves the answer: {low}–{high}", **ends)


def timing_slots(view: View, site_log_survival: float | None = None) -> Slots:
    """With the site's own result, it also says how far the slider can move that."""
    if view.settings.model in TITLES or view.settings.process == "poisson":
        return {"timing": None}
    try:
        timing = site_timing(view.workspace, view.settings)
        if timing is None:
            return {"timing": html.P(T("No effect: all these sources have steady rates."))}
        effect: Any = ""
        if site_log_survival is not None:
            low, high = timing.answer_range(site_log_survival)
            tip = T(
                "The chance at this site, over aperiodicities from {lowest:g} to {highest:g}.",
                lowest=min(TRIED_APERIODICITIES),
                highest=max(TRIED_APERIODICITIES),
            )
            effect = parts.term(_effect(low, high), tip)
        return clock_slots(timing.clock, view.settings.years, effect)
    except InputError:
        return {"timing": None}  # a page of blocks or pipes does not need the site to be valid
