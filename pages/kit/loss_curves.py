"""An event loss table as pages show it: its curve, and the earthquakes that drive it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hazard_core.answers.scenario import MOVE_KEYS
from hazard_core.answers.window_losses import opening
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent
from hazard_core.losses.drivers import Driver, Earthquake
from hazard_core.settings import Settings
from hazard_core.sources.government import government_notes
from pages.kit import parts
from pages.kit.figures.base import Figure, axis, dots, figure, line, steady_range
from pages.kit.page import View


def curve_years(settings: Settings) -> FloatArray:
    return np.union1d(np.geomspace(10, 5000, 60), settings.return_periods)


def yen_unit(largest_yen: float) -> tuple[float, str]:
    if largest_yen < 2e9:
        return 1e6, T("Direct loss (¥ million)")
    if largest_yen < 2e12:
        return 1e9, T("Direct loss (¥ billion)")
    return 1e12, T("Direct loss (¥ trillion)")


def return_period_curve(
    title: str, years: FloatArray, sizes: FloatArray, settings: Settings
) -> Figure:
    is_listed = np.isin(years, settings.return_periods)
    marked = dots(title, years[is_listed], sizes[is_listed], 1, hoverinfo="skip")
    x = axis(T("Return period (years)"), type="log", dtick=1, tickformat=",~r", hoverformat=",.2r")
    y = axis(title, range=steady_range(sizes.max()), tickformat=",~r", hoverformat=",.2r")
    return figure([line(title, years, sizes), marked], x, y, showlegend=False)


def _typical(view: View, earthquake: Earthquake, path: str, tab: str | None) -> Any:
    settings, words = opening(earthquake), {"magnitude": earthquake.magnitude_mw}
    label: str = T("Mw {magnitude:.1f}, {depth:.0f} km deep", depth=earthquake.depth_km, **words)
    if settings is None:
        return label
    unset = dict.fromkeys(("view", "selected", "loss_of", "loss_size", *MOVE_KEYS))
    label = earthquake.named.label if earthquake.named else label
    return parts.view_link(label, view.link(path, tab=tab, **unset, **settings))


def drivers_table(
    view: View, found: Sequence[Driver], path: str, tab: str | None = None
) -> list[Any]:
    """Each links to its earthquake on that page and tab. Empty if there are none."""
    if not found:
        return []
    rows = [
        [from_data(d.source), _typical(view, d.typical, path, tab), percent(d.share)] for d in found
    ]
    how = T(
        "A click opens that earthquake at its median shaking. Much of its share here comes from "
        "the times that it shakes harder than that."
    )
    return [
        parts.table([T("Source"), T("A typical one"), T("Share of the yearly loss")], rows, 2),
        parts.explanation(joined([*government_notes(found[0].source), how])),
    ]
