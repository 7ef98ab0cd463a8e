"""The nearest long-running station's record, for the site page."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.checking import expected_counts
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent, rounded
from hazard_core.ground_motion.measures import class_label, jma_class
from hazard_core.intensity.record import CLASSES, station_record, strongest_felt
from hazard_core.intensity.scores import LEVELS, nearest_station
from pages.kit import parts
from pages.kit.figures.base import dots, error_bars
from pages.kit.page import View

_MAX_DISTANCE_KM = 60
_SPLIT_CLASSES_FROM = np.datetime64("1996-10-01")


def station_traces(view: View) -> list[dict[str, Any]]:
    """Its rates as chances in the window. A class never felt shows only its upper limit."""
    settings, record = view.settings, station_record(view.usable_archive)
    row, distance_km = nearest_station(record, settings.site)
    if (settings.measure, settings.ground) != ("jma", "surface") or distance_km > _MAX_DISTANCE_KM:
        return []
    counts, station = record.counts(with_aftershocks=True)[row], record.table.iloc[row]
    best, low, high = record.chances(row, settings.years)
    shown = np.where(counts > 0, best, high)
    name = T(
        "Felt at {station}, {distance:.0f} km (95%)",
        station=from_data(station["name"]),
        distance=distance_km,
    )
    words = [
        percent(b) if n else T("never; under {chance}", chance=percent(h))
        for n, b, h in zip(counts, best, high, strict=True)
    ]
    trace = dots(
        name,
        LEVELS,
        shown,
        6,
        9,
        error_y=error_bars(shown, np.maximum(low, 1e-6), high),
        text=words,
        hovertemplate="%{text}",
    )
    trace["marker"] |= {
        "symbol": ["circle" if n else "triangle-down-open" for n in counts],
        "color": "#8a1c7c",
    }
    return [trace]


def _epicentre(event: Any) -> str:
    if event.is_built_in:
        return T("not in the data; 2011's strongest only")
    return T("never located") if np.isnan(event.lon) else f"{event.lon:.1f}, {event.lat:.1f}"


def _felt_table(view: View, row: int) -> Any:
    archive = view.usable_archive
    if archive is None or not station_record(archive).is_from_archive:
        return parts.explanation(
            T("The strongest shakings are listed once JMA's archive is loaded.")
        )
    rows = [
        [
            f"{each.time:%Y-%m-%d}",
            class_label(jma_class(each.intensity))
            if each.time >= _SPLIT_CLASSES_FROM
            else str(each.intensity_class),
            "–" if np.isnan(each.magnitude) else f"{each.magnitude:.1f}",
            _epicentre(each),
        ]
        for each in strongest_felt(archive, row, 8).itertuples()
    ]
    return parts.table(
        [T("Strongest shaking felt"), T("JMA intensity"), T("Magnitude"), T("Epicentre")], rows
    )


def station_detail(view: View) -> list[Any]:
    settings, record = view.settings, station_record(view.usable_archive)
    row, distance_km = nearest_station(record, settings.site)
    if distance_km > _MAX_DISTANCE_KM:
        return [
            html.P(T("No long-running Kanto station is within {limit} km.", limit=_MAX_DISTANCE_KM))
        ]
    station = record.table.iloc[row]
    try:
        (expected,) = expected_counts(view.workspace, settings, record, slice(row, row + 1))
    except InputError:
        expected = np.full(len(LEVELS), np.nan)
    rows = [
        [T("{name} or more", name=k), *counts, rounded(own)]
        for k, *counts, own in zip(
            CLASSES,
            record.counts(True)[row].tolist(),
            record.counts(False)[row].tolist(),
            expected,
            strict=True,
        )
    ]
    sentence = T(
        "{station}, {distance:.0f} km away, was watched for {years:.0f} years in {source}. Its "
        "ground may differ from this site's.",
        station=from_data(station["name"]),
        distance=distance_km,
        years=station["years"],
        source=record.source,
    )
    counts_table = parts.table(
        [T("JMA intensity"), T("Recorded"), T("Without aftershocks"), T("This model expects")], rows
    )
    return [html.P(sentence), parts.row(html.Div(counts_table), html.Div(_felt_table(view, row)))]
