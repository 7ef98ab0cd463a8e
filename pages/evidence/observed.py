"""The Observed page: hazard straight from a century of intensities (Stein et al. 2006)."""

from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.observed import QUANTILES, ObservedCell, observed_cell
from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding
from hazard_core.ground_motion.measures import JMA, describe_level
from hazard_core.intensity.cities import STEIN_CITIES
from hazard_core.intensity.model import CLASSES
from hazard_core.intensity.observed import CELL_MESH
from hazard_core.intensity.record import KANTO, count_interval
from hazard_core.settings import SettingError, Settings
from hazard_core.workspace import Workspace
from hazard_core.workspace.map_cells import CellGrid
from pages.kit import colours, parts
from pages.kit.colours import PROBABILITY, Scale
from pages.kit.controls.shaking import class_control
from pages.kit.export_links import file_links
from pages.kit.figures.base import (
    Figure,
    axis,
    band,
    blank,
    dots,
    error_bars,
    figure,
    line,
    log_axis,
)
from pages.kit.maps import raster
from pages.kit.maps.component import box_of, map_view
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot

_SHOWN = {
    "best": T("Chance"),
    "low": T("Low end of its 95% range"),
    "high": T("High end of its 95% range"),
    "highest": T("Highest intensity observed"),
}
_HIGHEST = Scale(
    (3, 4, 5, 6, 7),
    tuple(colours.JMA[name] for name in ("2", "3", "4", "5 upper", "6 lower", "7")),
    (T("2 or less"), "3", "4", "5", "6", "7"),
)


def layout(view: View, panel: Panel) -> list[Any]:
    laws = {"exponential": T("Exponential"), "power": T("Power law")}
    controls = [
        panel.field(
            "cells",
            T("Map shows"),
            T("What the colours stand for."),
            panel.dropdown("cells", _SHOWN),
        ),
        class_control(panel),
        panel.field(
            "law",
            T("Decay with intensity"),
            T("How much rarer each class is."),
            panel.radio("law", laws),
        ),
    ]
    return [
        slot("headline", "headline"),
        row(
            card(None, *map_view(), row(*controls, class_name="tools"), class_name="wide"),
            card(T("This cell's record"), chart("cell"), slot("cities")),
        ),
        slot("notes"),
    ]


def intensity_level(settings: Settings) -> float:
    """These pages are about intensity, whichever measure the other pages show."""
    level = settings.focus_level if settings.measure == "jma" else 5.5
    if level < CLASSES[0] - 0.5:
        raise SettingError(T("level: these models begin at intensity 3."), "level")
    return level


def _cell_figure(cell: ObservedCell) -> Figure:
    if not cell.years_watched:
        return blank(T("No station has stood in this cell."))
    seen, years = cell.counts > 0, cell.years_watched
    low, high = (each[seen] / years for each in count_interval(cell.counts.astype(int)))
    rates = cell.counts[seen] / years
    counts = [f"  {count:,.0f}" for count in cell.counts[seen]]
    name = T("Counted in {years:.0f} years", years=years)
    traces = [
        line(T("Fitted"), CLASSES, cell.rates["best"], hoverinfo="y"),
        band(T("95% range"), CLASSES, cell.rates["low"], cell.rates["high"]),
        dots(
            name,
            np.array(CLASSES)[seen],
            rates,
            1,
            error_y=error_bars(rates, low, high),
            text=counts,
            mode="markers+text",
            textposition="middle right",
        ),
    ]
    return figure(
        traces,
        axis(T("JMA intensity"), tickvals=list(CLASSES), range=[2.8, 6.3]),
        log_axis(T("Times a year, this or more"), 1e-3, 30),
    )


def _chances(cell: ObservedCell, sites: Any, which: str) -> np.ndarray:
    level = intensity_level(cell.settings)
    return cell.model.chances(sites, cell.settings.years, level, QUANTILES[which])


@keep_latest(2)
def _cities(workspace: Workspace, law: str) -> list[Any]:
    """No slider changes it."""
    rows = []
    for city, (published, lon, lat) in STEIN_CITIES.items():
        cell = observed_cell(workspace, Settings(lon=lon, lat=lat, years=30, law=law))
        best, low, high = (percent(cell.chances(which)[-1]) for which in QUANTILES)
        rows.append(
            [
                from_data(city),
                T("{best} ({low} to {high})", best=best, low=low, high=high),
                percent(published),
            ]
        )
    note = T("The paper had 400 years, with 1703 and 1855 in them. The archive has one century.")
    return [
        parts.table([T("Intensity 6 in 30 years"), T("Computed"), T("Published")], rows),
        parts.explanation(note),
    ]


def update(view: View) -> Slots:
    settings = view.settings
    cell = observed_cell(view.workspace, settings)
    counts, level = cell.model.counts, describe_level(JMA, intensity_level(settings))
    best, low, high = (_chances(cell, settings.site, which)[0] for which in QUANTILES)
    grid, place = CellGrid.holding(CELL_MESH, *CELL_MESH.locate(counts.centres))
    values, scale = counts.cells["highest"].to_numpy(float), _HIGHEST
    title = T("Highest intensity observed")
    if settings.cells != "highest":
        values, scale = _chances(cell, counts.centres, settings.cells), PROBABILITY
        title = T(
            "{shown}: {level} or more in {years:g} years",
            shown=_SHOWN[settings.cells],
            level=level,
            years=settings.years,
        )
    ordered = values[np.argsort(place)]
    context = [T("From {source}", source=counts.source)]
    if not np.isnan(best):
        context[:0] = [
            T("95% range {low} to {high}", low=percent(low), high=percent(high)),
            T("watched for {years:.0f} years", years=cell.years_watched),
        ]
    slope = counts.slopes.loc[("kanto", settings.law)]
    slopes = T(
        "The slope for Kanto is {slope:.2f} ± {sigma:.2f}; the rest of Japan has its own.", **slope
    )
    sentence = T(
        "chance of {level} or more in this 5 km cell in {years:g} years",
        level=level,
        years=settings.years,
    )
    number = "" if np.isnan(best) else percent(best)
    sentence = sentence if number else T("This 5 km cell has too little record for a figure.")
    return {
        "finding": Finding(
            sentence,
            joined(context, " · "),
            notes=[*cell.notices, slopes],
            number=number,
            shows=["map", "cell"],
        ),
        "map": {
            "site": [settings.lon, settings.lat],
            "click": "site",
            "fit": box_of(KANTO),
            "image": raster.overlay(grid, ordered, scale),
        },
        "map-legend": [
            *parts.legend(title, raster.legend_entries(scale, ordered)),
            parts.explanation(T("A blank cell has no data.")),
        ],
        "map-badge": parts.badge("fitted"),
        "cell": _cell_figure(cell),
        "cities": _cities(view.workspace, settings.law),
        "exports": file_links(view, {"observed.csv": T("All cells as CSV")}),
    }


def _cells_csv(view: View) -> pd.DataFrame:
    cell = observed_cell(view.workspace, view.settings)
    counts, settings = cell.model.counts, view.settings
    chances = {f"probability_{which}": _chances(cell, counts.centres, which) for which in QUANTILES}
    labels = {
        "level": intensity_level(settings),
        "window_years": settings.years,
        "law": settings.law,
    }
    return counts.cells.assign(**chances, **labels, basis="fitted", source=str(counts.source))


PAGE = Page(
    "observed",
    T("Observed: what was felt"),
    ("site", "years"),
    layout,
    update,
    exports={"observed.csv": _cells_csv},
)
