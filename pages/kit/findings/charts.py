"""A page's Plotly figure, as a chart that a deck can hold."""

from dataclasses import replace
from typing import Any

from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import Axis, Bars, BarSeries, Line, Lines
from hazard_core.ground_motion.measures import JMA_CLASSES
from hazard_core.settings import Settings
from pages.kit.colours import INK
from pages.kit.figures.base import Figure


def _title(axis: dict[str, Any]) -> str:
    title: str = axis.get("title", {}).get("text", "")
    # An editable chart has plain numbers where ours names the classes.
    names = dict(zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=False))
    if (start := JMA_CLASSES["6 lower"]) in names:
        return T("{title} ({value:g} begins {name})", title=title, value=start, name=names[start])
    return title


def _is_percent(axis: dict[str, Any]) -> bool:
    return "%" in axis.get("tickformat", "") + "".join(axis.get("ticktext", ())[:1])


def _axis(axis: dict[str, Any], values: list[float]) -> Axis:
    is_log = axis.get("type") == "log"
    low, high = axis.get("range") or (min(values), max(values))
    if is_log and "range" in axis:
        low, high = 10 ** round(low), 10 ** round(high + 0.4)
    number_format = ("0.0#%" if is_log else "0%") if _is_percent(axis) else "General"
    is_tidy = "range" in axis or (not is_log and low * 2 % 1 == 0 and high * 2 % 1 == 0)
    return Axis(
        _title(axis), (low, high) if is_tidy and low < high else None, is_log, number_format
    )


def _line(trace: dict[str, Any]) -> Line:
    pairs = [pair for pair in zip(trace["x"], trace["y"], strict=True) if None not in pair]
    colour = trace.get("line", trace.get("marker", {})).get("color")
    is_plain = isinstance(colour, str) and colour.startswith("#") and len(colour) == 7
    x, y = ([pair[at] for pair in pairs] for at in (0, 1))
    return Line(trace["name"], x, y, colour if is_plain else INK, trace["mode"] == "markers")


def _bars(traces: list[dict[str, Any]], layout: dict[str, Any]) -> Bars:
    names, sizes = ("y", "x") if traces[0].get("orientation") == "h" else ("x", "y")
    is_percent, series = _is_percent(layout[f"{sizes}axis"]), []
    for trace in traces:
        values = [each or 0 for each in trace[sizes]]
        texts = [f"{rounded(100 * each)}%" if is_percent else rounded(each) for each in values]
        if all(isinstance(each, int) for each in values):
            texts = [f"{each:,}" for each in values]
        colour = trace["marker"]["color"]
        colours = [colour] if isinstance(colour, str) else colour
        series.append(BarSeries(trace["name"], values, texts, colours))
    categories = [each if isinstance(each, str) else f"{each:g}" for each in traces[0][names]]
    title = layout.get("meta") or joined(
        [_title(layout[f"{a}axis"]) for a in (sizes, names)], " / "
    )
    return Bars(title, categories, series, is_percent)


def _naming_the_window(axis: Axis, settings: Settings) -> Axis:
    """A live chart leaves the window to the slider beside it, which a slide does not have."""
    titles: dict[str, str] = {
        T("Chance of this or more"): T(
            "Chance of this or more in {period}", period=settings.period
        ),
        T("Chance in the window (%)"): T(
            "Chance in the next {years:g} years (%)", years=settings.years
        ),
    }
    return replace(axis, title=titles.get(axis.title, axis.title))


def chart_exhibit(figure: Figure, settings: Settings) -> Bars | Lines | None:
    """None for a kind of figure that a deck has no chart for. Bands are left out, and dots by
    name become bars."""
    traces, layout = figure["data"], figure["layout"]
    if traces and all(t["type"] == "bar" or isinstance(next(iter(t["x"]), 0), str) for t in traces):
        return _bars(traces, layout)
    if any(trace["type"] != "scatter" for trace in traces):
        return None
    plain = (t for t in traces if "fill" not in t and t.get("showlegend", True))
    series = [line for line in map(_line, plain) if line.x]
    if not series or any(isinstance(v, str) for line in series for v in (line.x[0], line.y[0])):
        return None
    x = _axis(layout["xaxis"], [value for line in series for value in line.x])
    y = _axis(layout["yaxis"], [value for line in series for value in line.y])
    return Lines(layout.get("meta", ""), x, _naming_the_window(y, settings), series)
